// Package regularfile reads files whose names come from a user's text. A pipe, a device or standard
// input could block for ever, so each is refused before it is opened.
package regularfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// ErrNotRegular is matched by the error for a folder, a pipe, a device or standard input.
var ErrNotRegular = errors.New("not a regular file")

// OS is the operating system's files, under any path that os.Open takes.
var OS fs.FS = system{}

type system struct{}

func (system) Open(name string) (fs.File, error) { return os.Open(name) }

func (system) Stat(name string) (fs.FileInfo, error) {
	info, err := os.Stat(name)
	// /dev/stdin and its like are links, which lead to a regular file when the input is redirected.
	if _, notLink := os.Readlink(name); err == nil && notLink == nil {
		if input, _ := os.Stdin.Stat(); input != nil && os.SameFile(info, input) {
			return nil, &fs.PathError{Op: "open", Path: name, Err: ErrNotRegular}
		}
	}
	return info, err
}

// Read returns the content of a regular file of at most limit bytes.
func Read(path string, limit int64) ([]byte, error) { return ReadFS(OS, path, limit) }

// ReadFS is Read for a file in fsys.
func ReadFS(fsys fs.FS, name string, limit int64) ([]byte, error) {
	info, err := fs.Stat(fsys, name)
	if failed := (*fs.PathError)(nil); errors.As(err, &failed) {
		failed.Op = "open"
	}
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, &fs.PathError{Op: "open", Path: name, Err: ErrNotRegular}
	case info.Size() > limit:
		return nil, fmt.Errorf("%s is larger than the limit of %d MB", name, limit>>20)
	}
	f, err := fsys.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	// The kernel's own files look regular, but have no size and may never end.
	content := make([]byte, info.Size())
	if _, err := io.ReadFull(f, content); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return content, nil
}

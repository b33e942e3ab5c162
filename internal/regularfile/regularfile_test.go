//go:build unix

package regularfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestRead(t *testing.T) {
	in := func(dir string) func(string) string {
		return func(name string) string { return filepath.Join(dir, name) }
	}(t.TempDir())
	err := errors.Join(os.WriteFile(in("plain"), []byte("1 2"), 0o600), syscall.Mkfifo(in("pipe"), 0o600),
		os.Symlink(in("plain"), in("link")), os.Symlink(in("pipe"), in("piped")))
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]error{
		in("plain"): nil, in("link"): nil, in("absent"): fs.ErrNotExist,
		in("pipe"): ErrNotRegular, in("piped"): ErrNotRegular, in("."): ErrNotRegular, os.DevNull: ErrNotRegular,
	} {
		if content, err := Read(name, 3); !errors.Is(err, want) || want == nil && string(content) != "1 2" {
			t.Errorf("%s: got %q and %v, want %v", name, content, err, want)
		}
	}
	if _, err := Read(in("plain"), 2); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("past the limit, got %v", err)
	}

	input := os.Stdin
	defer func() { os.Stdin = input }()
	if os.Stdin, err = os.Open(in("plain")); err != nil {
		t.Fatal(err)
	}
	defer os.Stdin.Close()
	if _, err := Read(in("link"), 3); !errors.Is(err, ErrNotRegular) {
		t.Errorf("a link to redirected input gives %v", err)
	}
}

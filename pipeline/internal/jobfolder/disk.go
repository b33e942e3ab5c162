package jobfolder

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/lastro/lastro/internal/atomicfile"
)

// syncTree flushes everything under root. Flushes that run together share the journal's commits.
func syncTree(root string) error {
	var g errgroup.Group
	g.SetLimit(16)
	err := filepath.WalkDir(root, func(path string, d fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		g.Go(func() error {
			if d.IsDir() {
				return atomicfile.SyncDir(path)
			}
			f, err := os.OpenFile(path, os.O_RDWR, 0) // Windows flushes only what is open for writing.
			if err != nil {
				return err
			}
			return errors.Join(f.Sync(), f.Close())
		})
		return nil
	})
	return errors.Join(err, g.Wait())
}

// symlink gives errors.ErrUnsupported on a volume without links, such as FAT, and on Windows, which
// cannot replace a link to a folder in one step.
func symlink(target, link string) error {
	if runtime.GOOS == "windows" {
		return errors.ErrUnsupported
	}
	err := os.Symlink(target, link)
	if errors.Is(err, fs.ErrPermission) {
		return errors.ErrUnsupported
	}
	return err
}

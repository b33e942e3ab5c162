package runs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/lastro/lastro/internal/badinput"
)

// CheckTarget refuses a path at which a rename would destroy a run's file, a link or a folder.
func CheckTarget(path string) error {
	dir, name := filepath.Split(path)
	if name == "" || name == Latest {
		return badinput.Errorf("%s cannot name an output file", path)
	}
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return badinput.Wrap(err)
	}
	if !info.Mode().IsRegular() {
		return badinput.Errorf("%s is a folder, a link or a device; name a file", path)
	}
	run, err := enclosingRun(dir)
	if err != nil {
		return err
	}
	if run != "" {
		return badinput.Errorf("%s is in the run %s, whose files are never overwritten; choose another path", path, run)
	}
	return nil
}

// enclosingRun returns the run folder that dir is or lies in, once links are followed, or "".
func enclosingRun(dir string) (string, error) {
	// Links come first: making a path absolute would cancel "latest/.." by its spelling.
	if !filepath.IsAbs(dir) {
		working, err := os.Getwd()
		if err != nil {
			return "", err
		}
		dir = working + string(filepath.Separator) + dir
	}
	dir, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return "", err
	}
	for ; !IsRun(dir); dir = filepath.Dir(dir) {
		if dir == filepath.Dir(dir) {
			return "", nil
		}
	}
	return dir, nil
}

// IsRun reports whether dir is a run folder.
func IsRun(dir string) bool {
	_, errManifest := os.Stat(filepath.Join(dir, ManifestFile))
	_, errDraws := os.Stat(filepath.Join(dir, DrawsFile))
	return errManifest == nil && errDraws == nil
}

// CheckOutside is CheckTarget that also refuses a new file in a run folder, or in no existing folder.
func CheckOutside(path string) error {
	dir, _ := filepath.Split(path)
	run, err := enclosingRun(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return badinput.Errorf("the folder %s does not exist", dir)
	case err != nil:
		return err
	case run != "":
		return badinput.Errorf("%s is in the run %s, which is never altered; choose another path", path, run)
	}
	return CheckTarget(path)
}

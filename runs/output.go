package runs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/textfile"
)

// CheckTarget refuses a path at which a rename would destroy a run's file, a model, settings, a link or a folder.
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
	if isSource(path) {
		return badinput.Errorf("%s is a model or a settings file, which is never overwritten; choose another path", path)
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

var (
	sourceExtensions = []string{".mod", ".dyn", ".inc", ".m", ".toml"}
	// sourceLine begins a declaration, a macro directive, or a table of pipeline.toml.
	sourceLine = regexp.MustCompile(`(?m)^\s*((var|varexo|parameters)\s+\w|(model|shocks|estimated_params|steady_state_model)\s*[;(]|@#|\[(run|jobs|series|providers)[.\]])`)
)

// isSource goes by the content too, since --config and @#include take any name.
func isSource(path string) bool {
	if slices.Contains(sourceExtensions, strings.ToLower(filepath.Ext(path))) {
		return true
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	start, _ := io.ReadAll(io.LimitReader(f, 1<<16))
	return sourceLine.MatchString(textfile.Decode(start))
}

// CheckOutput refuses a path that is one of the files from which the run was made.
func (r *Run) CheckOutput(path string) error {
	m := &r.Manifest
	inputs := slices.Concat(m.ModelFiles, m.Settings.Files(), []string{m.Origin.Data})
	for _, s := range m.Series {
		inputs = append(inputs, s.Location)
	}
	target, _ := os.Stat(path)
	for _, name := range inputs {
		if input, err := os.Stat(name); err == nil && os.SameFile(input, target) {
			return badinput.Errorf("%s is an input of the run, which is never overwritten; choose another path", path)
		}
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
	_, errSummary := os.Stat(filepath.Join(dir, SummaryFile))
	return errManifest == nil && (errDraws == nil || errSummary == nil)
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

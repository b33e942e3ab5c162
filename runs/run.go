package runs

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
)

// The files of a run folder.
const (
	ManifestFile    = "manifest.json"
	ObservablesFile = "observables.arrow"
	DrawsFile       = "draws.parquet"
	TransitionsFile = "transitions.parquet" // under nuts, the sampler's own record of each draw
	SummaryFile     = "summary.csv"
	HistoryFile     = "history.csv"
	WarmStartFile   = "warm_start.parquet"
	ReportFile      = "report.html"
	AcceptedFile    = "accepted.txt" // there when the user has overruled the gate
)

// Latest is the name, in a job's folder, of its newest converged run.
const Latest = "latest"

// Run is an open run folder.
type Run struct {
	Dir      string
	Manifest Manifest
}

// Open opens a run folder, a job's `latest`, or a job's folder, which stands for its `latest`.
// Links are followed once, so the Run stays the same while newer ones are published.
func Open(name string) (*Run, error) {
	dir, err := resolve(name)
	if err != nil {
		return nil, err
	}
	file := filepath.Join(dir, ManifestFile)
	content, err := os.ReadFile(file)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, badinput.Errorf("%s is not a run folder, nor a job with a converged run: it has no %s and no %s", name, ManifestFile, Latest)
	} else if err != nil {
		return nil, err
	}
	r := &Run{Dir: dir}
	err = json.Unmarshal(content, &r.Manifest)
	switch m := &r.Manifest; {
	case m.FormatVersion > FormatVersion:
		return nil, badinput.Errorf("%s has format version %d, and this program reads up to %d: use a newer one", file, m.FormatVersion, FormatVersion)
	case err != nil:
		return nil, badinput.Errorf("%s is damaged: %w", file, err)
	case m.FormatVersion < 1 || !filepath.IsLocal(m.ModelFile) || !m.consistent():
		return nil, badinput.Errorf("%s is damaged, or not Lastro's", file)
	}
	return r, nil
}

// List opens the runs in a job's folder, the newest first. A folder counts only if its manifest
// can be read and gives the folder's name as its id.
func List(job string) ([]*Run, error) {
	entries, err := os.ReadDir(job)
	var all []*Run
	for _, e := range slices.Backward(entries) {
		if r, err := Open(filepath.Join(job, e.Name())); err == nil && e.IsDir() && r.Manifest.RunID == e.Name() {
			all = append(all, r)
		}
	}
	return all, badinput.Wrap(err)
}

// consistent reports whether every list by parameter has the right length.
func (m *Manifest) consistent() bool {
	var lists [][]float64
	if m.Truth != nil {
		lists = append(lists, m.Truth)
	}
	if mode := m.Mode; mode != nil {
		if mode.Covariance != nil && len(mode.Covariance) != len(m.Parameters) {
			return false
		}
		lists = append(append(lists, mode.Point), mode.Covariance...)
		for _, p := range mode.Peaks {
			lists = append(lists, p.Point)
		}
		if mode.Saved != nil {
			lists = append(lists, mode.Saved.Point)
		}
	}
	return !slices.ContainsFunc(lists, func(list []float64) bool { return len(list) != len(m.Parameters) })
}

func resolve(name string) (string, error) {
	if _, err := os.Lstat(filepath.Join(name, Latest)); err == nil {
		name = filepath.Join(name, Latest)
	}
	info, err := os.Stat(name)
	if err != nil {
		return "", badinput.Errorf("there is no run at %s: %w", name, errors.Unwrap(err))
	}
	if !info.IsDir() {
		if filepath.Base(name) != Latest {
			return "", badinput.Errorf("%s is a file: name the run's folder", name)
		}
		id, err := os.ReadFile(name) // Where there are no links, `latest` holds the run's id.
		if err != nil {
			return "", err
		}
		name = filepath.Join(filepath.Dir(name), strings.TrimSpace(string(id)))
	}
	dir, err := filepath.EvalSymlinks(name)
	return dir, badinput.Wrap(err)
}

// Path returns the path of a file in the folder.
func (r *Run) Path(name string) string { return filepath.Join(r.Dir, name) }

// Observables returns the table that the run was given, before the model's own options cut it.
func (r *Run) Observables() (*data.Table, error) {
	if err := r.checkHash(ObservablesFile, r.Manifest.Hashes.Observables); err != nil {
		return nil, err
	}
	f, err := os.Open(r.Path(ObservablesFile))
	if err != nil {
		return nil, badinput.Wrap(err)
	}
	defer f.Close()
	table, err := data.ReadIPC(f)
	if err != nil {
		return nil, badinput.Errorf("%s: %w", f.Name(), err)
	}
	return table, nil
}

// Draws opens the draws. The caller closes the reader.
func (r *Run) Draws() (*Draws, error) {
	if r.Manifest.ModeOnly {
		return nil, badinput.Errorf("%s stopped at the mode, and has no draws; name the folder of a run that has", r.Dir)
	}
	return OpenDraws(r.Path(DrawsFile))
}

// Input returns the folder's copy of a file that the job's settings name.
func (r *Run) Input(name string) ([]byte, error) {
	content, err := os.ReadFile(r.Path(InputFile(name)))
	return content, badinput.Wrap(err)
}

// InputFile returns where a run folder keeps the file that the settings call name. The prefix
// keeps apart equal names from different folders.
func InputFile(name string) string {
	sum := sha256.Sum256([]byte(name))
	return filepath.Join("inputs", fmt.Sprintf("%x-%s", sum[:4], path.Base(strings.ReplaceAll(name, `\`, "/"))))
}

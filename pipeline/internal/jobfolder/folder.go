// Package jobfolder manages <out>/<job>: its lock, its runs, `latest`, and the files for operators.
//
// Every change to what a reader can see is one rename, so a process may die at any moment.
package jobfolder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/filelock"
	"github.com/lastro/lastro/runs"
)

const (
	lockFile    = ".lock"
	workDir     = ".work"
	trashPrefix = ".trash-"
	idLayout    = "20060102T150405.000Z"
)

// Folder is a job's folder. Only the holder of its lock may change it.
type Folder struct{ Dir string }

// Lock creates the folder if need be, takes its lock, and clears what a dead process left.
func (f Folder) Lock() (*filelock.Lock, error) {
	if err := os.MkdirAll(f.Dir, 0o777); err != nil {
		return nil, err
	}
	lock, err := filelock.Acquire(f.path(lockFile))
	if errors.Is(err, filelock.ErrHeld) {
		return nil, fmt.Errorf("%s is in use by another run: %w", f.Dir, err)
	} else if err != nil {
		return nil, err
	}
	if err := f.sweep(); err != nil {
		lock.Release()
		return nil, err
	}
	return lock, nil
}

// LockChain lets a process extend one chain while others extend theirs. It keeps Lock out.
func (f Folder) LockChain(index int) (release func(), err error) {
	job, err := filelock.AcquireShared(f.path(lockFile))
	if err != nil {
		return nil, err
	}
	chain, err := filelock.Acquire(filepath.Join(f.WorkDir(), fmt.Sprint(lockFile, "-", index)))
	if err != nil {
		job.Release()
		return nil, err
	}
	return func() { chain.Release(); job.Release() }, nil
}

func (f Folder) sweep() error {
	entries, err := os.ReadDir(f.Dir)
	for _, e := range entries {
		if slices.ContainsFunc([]string{trashPrefix, ".latest.tmp", "." + StatusFile + ".tmp", "." + MetricsFile + ".tmp"},
			func(prefix string) bool { return strings.HasPrefix(e.Name(), prefix) }) {
			err = errors.Join(err, os.RemoveAll(f.path(e.Name())))
		}
	}
	return err
}

func (f Folder) path(name string) string { return filepath.Join(f.Dir, name) }

// WorkDir returns where the run in progress keeps its checkpoints.
func (f Folder) WorkDir() string { return f.path(workDir) }

// ClearWork removes the work folder.
func (f Folder) ClearWork() error { return f.remove(workDir) }

// remove hides a folder before it empties it, so that none is ever seen half removed.
func (f Folder) remove(name string) error {
	trash := f.path(trashPrefix + name)
	if err := os.Rename(f.path(name), trash); errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	return os.RemoveAll(trash)
}

// NewRunID returns an id that no run here has. Ids sort by time.
func (f Folder) NewRunID(started time.Time) string {
	for ; ; started = started.Add(time.Millisecond) {
		if id := started.UTC().Format(idLayout); !f.Has(id) {
			return id
		}
	}
}

// Has reports whether there is a finished run of that id.
func (f Folder) Has(id string) bool {
	_, err := os.Lstat(f.path(id))
	return err == nil
}

// Run opens a finished run.
func (f Folder) Run(id string) (*runs.Run, error) { return runs.Open(f.path(id)) }

// Latest opens the newest converged run, and returns nil when there is none.
func (f Folder) Latest() (*runs.Run, error) {
	if !f.Has(runs.Latest) {
		return nil, nil
	}
	return f.Run(runs.Latest)
}

// Adopt flushes the complete run folder dir to disk and moves it here, under its id.
func (f Folder) Adopt(dir, id string) error {
	if err := syncTree(dir); err != nil {
		return err
	}
	if err := os.Rename(dir, f.path(id)); err != nil {
		return err
	}
	return atomicfile.SyncDir(f.Dir)
}

// Publish points `latest` at the run id: by a relative link, or by a file that holds the id where
// the system has no links.
func (f Folder) Publish(id string) error {
	link := f.path(".latest.tmp")
	switch err := symlink(id, link); {
	case errors.Is(err, errors.ErrUnsupported):
		return atomicfile.WriteBytes(f.path(runs.Latest), []byte(id+"\n"))
	case err != nil:
		return err
	}
	if err := os.Rename(link, f.path(runs.Latest)); err != nil {
		return errors.Join(err, os.Remove(link))
	}
	return atomicfile.SyncDir(f.Dir)
}

// CheckLatest refuses a `latest` that no rename can replace.
func (f Folder) CheckLatest() error {
	path := f.path(runs.Latest)
	if info, err := os.Lstat(path); err != nil || !info.IsDir() {
		return nil //nolint:nilerr // There is none yet.
	}
	remedy := "Move it away"
	if run, err := f.Latest(); err == nil && !f.Has(run.Manifest.RunID) {
		remedy = "Rename it to its run id, " + run.Manifest.RunID
	}
	return badinput.Errorf("%s is a real folder, and should be a link to a run: a copy or restore that follows links leaves it so. "+
		"%s, and the next run makes the link again", path, remedy)
}

// Prune removes all but `latest` and the newest keep runs of each kind, and returns the ids removed.
// Experiments are counted apart, so that they never push out regular runs. A folder is a run only if
// its name is a run id and its manifest gives that same id.
func (f Folder) Prune(keep int) (removed []string, err error) {
	latest, err := f.Latest()
	if err != nil {
		return nil, err
	}
	all, err := runs.List(f.Dir)
	var regular, experiments int
	for _, run := range all {
		id, seen := run.Manifest.RunID, &regular
		if _, err := time.Parse(idLayout, id); err != nil {
			continue
		}
		if run.Manifest.Experiment {
			seen = &experiments
		}
		if *seen++; *seen <= keep || latest != nil && filepath.Base(latest.Dir) == id {
			continue
		}
		if err := f.remove(id); err != nil {
			return removed, err
		}
		removed = append(removed, id)
	}
	return removed, err
}

package main

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/runs"
)

// openRun opens a run's folder, a job's folder, or the `latest` of the job that has this name.
func (a *app) openRun(name string) (*runs.Run, error) { return runs.Open(a.runPath(name)) }

// lastTwoRuns opens a job's two newest runs, the older first.
func (a *app) lastTwoRuns(job string) (pair [2]*runs.Run, err error) {
	dir := a.runPath(job)
	all, err := runs.List(dir)
	if err != nil {
		_, why := runs.Open(dir) // It names the cause as the other commands do.
		return pair, cmp.Or(why, err)
	}
	if len(all) < 2 {
		return pair, badinput.Errorf("%s has fewer than two runs: name two runs or jobs to compare", dir)
	}
	return [2]*runs.Run{all[1], all[0]}, nil
}

// runPath returns name itself if runs are there, and otherwise the folder of the job with that name.
func (a *app) runPath(name string) string {
	if all, _ := runs.List(name); len(all) > 0 || runs.IsRun(name) || filepath.Base(name) != name {
		return name
	}
	p, err := a.project()
	if err != nil {
		a.log.Warn(err)
		return name
	}
	dir := p.Dir(strings.TrimSuffix(name, ".mod"))
	if _, err := os.Stat(dir); err == nil || slices.Contains(p.JobNames(), name) {
		return dir
	}
	return name
}

// spareInputs refuses output paths that are the project's data. Settings that cannot be read name none.
func (a *app) spareInputs(paths ...string) (err error) {
	for _, path := range paths {
		if _, absent := os.Stat(path); absent != nil {
			continue
		}
		if p, unreadable := a.project(); unreadable == nil {
			err = errors.Join(err, p.CheckOutput(path))
		}
	}
	return err
}

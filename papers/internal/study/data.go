package study

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/runs"
)

// Lacking reports whether err says that a series is not to be had. Bad data are a failure instead.
func Lacking(err error) bool { return errors.Is(err, ingest.ErrUnavailable) }

// Series builds a table. The recipe may name the series of the built-in pipeline.toml besides its own.
func (s *Sheet) Series(ctx context.Context, recipe ingest.Recipe) (*data.Table, error) {
	builtin, err := s.Recipe("")
	if err != nil {
		return nil, err
	}
	known := maps.Clone(builtin.Series)
	maps.Copy(known, recipe.Series)
	recipe.Series = known
	table, series, err := s.pipeline.Build(ctx, recipe)
	if err != nil {
		return nil, err
	}
	s.noteSeries(series)
	return table, table.WriteCSV(s.read)
}

// Recipe returns how a built-in job makes its observables.
func (s *Sheet) Recipe(job string) (ingest.Recipe, error) { return s.pipeline.Recipe(job) }

// Job returns a converged run of a built-in job, and links to its report. The pipeline resumes or
// reuses an earlier run.
func (s *Sheet) Job(ctx context.Context, name string) (*runs.Run, error) {
	jobs, err := s.pipeline.Jobs(name)
	if err != nil {
		return nil, err
	}
	result, err := jobs[0].Run(ctx)
	if err != nil {
		return nil, fmt.Errorf("job %s: %w", name, err)
	}
	run, err := runs.Open(result.Dir)
	if err != nil {
		return nil, err
	}
	s.noteSeries(run.Manifest.Series)
	report, err := filepath.Rel(s.dir, filepath.Join(result.Dir, runs.ReportFile))
	if err != nil {
		return nil, err
	}
	s.Link("The full report of the job "+name, filepath.ToSlash(report))
	_, err = fmt.Fprintln(s.read, run.Manifest.Hashes)
	return run, err
}

func (s *Sheet) noteSeries(series []ingest.SeriesInfo) {
	for _, info := range series {
		if !slices.ContainsFunc(s.series, func(old ingest.SeriesInfo) bool { return old.Name == info.Name }) {
			s.series = append(s.series, info)
		}
	}
}

package pipeline

import (
	"context"
	"errors"
	"path/filepath"
	"time"

	"github.com/lastro/lastro/pipeline/internal/jobfolder"
	"github.com/lastro/lastro/runs"
)

// begin records that an attempt has started.
func (e *env) begin(job string) *jobfolder.Attempt {
	attempt := &jobfolder.Attempt{Job: job, State: jobfolder.Running, Started: time.Now().UTC()}
	e.record(attempt)
	return attempt
}

// end records how an attempt went, and returns its error as the user should read it.
func (e *env) end(ctx context.Context, attempt *jobfolder.Attempt, result *Result, err error) error {
	switch {
	case err == nil && result.Unchanged:
		attempt.State = jobfolder.Unchanged
	case err == nil:
		attempt.State = jobfolder.Converged
	case errors.Is(err, ErrHeld):
		attempt.State = jobfolder.Held
	case errors.Is(err, ErrNotConverged):
		attempt.State = jobfolder.NotConverged
	case ctx.Err() != nil:
		attempt.State, err = jobfolder.Interrupted, interruption{ctx.Err()}
	default:
		attempt.State = jobfolder.Failed
	}
	if result != nil {
		attempt.RunID = filepath.Base(result.Dir)
		if run, err := runs.Open(result.Dir); err == nil {
			attempt.LocalPeak, attempt.Surprises = run.Manifest.LocalPeak, run.Manifest.Surprises
		}
	}
	if err == nil && attempt.LocalPeak {
		attempt.Message = "converged on a local peak"
	}
	if err != nil {
		attempt.Message = err.Error()
	}
	attempt.Finished = time.Now().UTC()
	e.record(attempt)
	return err
}

func (e *env) record(attempt *jobfolder.Attempt) {
	if e.aside {
		return
	}
	if err := e.folder.Record(*attempt, e.policy.Metrics); err != nil {
		e.log.WithError(err).Warn("could not write the status and metrics files")
	}
}

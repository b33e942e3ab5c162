package pipeline

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

// publish reads back the run that the work has made, and concludes it.
func (w *work) publish() (*Result, error) {
	run, err := w.folder.Run(w.manifest.RunID)
	if err == nil {
		err = run.Check()
	}
	if err != nil { // The next attempt must start afresh. The cause is not wrapped: it is no fault of the input.
		return nil, errors.Join(fmt.Errorf("the finished run cannot be read back: %s", err.Error()), w.folder.ClearWork())
	}
	return w.conclude(run)
}

// conclude makes a finished run `latest` if it may be, clears up, and says how it went.
func (e *env) conclude(run *runs.Run) (*Result, error) {
	m := &run.Manifest
	result := &Result{Dir: filepath.Join(e.folder.Dir, m.RunID), Converged: m.Converged, Held: m.Converged && run.Held()}
	if result.Published = m.Converged && !result.Held && !e.aside; result.Published {
		if err := e.folder.Publish(m.RunID); err != nil {
			return nil, err
		}
	}
	e.tidy(run)
	if result.Held {
		return result, heldError(run, result.Dir)
	}
	for _, s := range m.Surprises {
		e.log.Warn(s.Text)
	}
	if !m.Converged {
		return result, notConverged(m)
	}
	verdict := "converged"
	if m.LocalPeak {
		verdict += " on a local peak"
	}
	log := e.log.WithFields(logrus.Fields{"run": result.Dir, "evaluations": m.Evaluations, "sampling_seconds": rounded(m.SamplingSeconds)})
	if result.Published {
		log.Info(verdict + " and published")
	} else {
		log.Info(verdict + "; an experiment leaves a gated job's `latest` as it was")
	}
	return result, nil
}

func notConverged(m *runs.Manifest) error {
	const shown = 3
	why := strings.Join(m.Problems[:min(shown, len(m.Problems))], "; ")
	if more := len(m.Problems) - shown; more > 0 {
		why += fmt.Sprintf("; and %d more", more)
	}
	if m.ModeOnly {
		return fmt.Errorf("%w, so `latest` stays as it was: %s", ErrNotConverged, why)
	}
	return fmt.Errorf("%w after %d draws a chain, so `latest` stays as it was: %s", ErrNotConverged, m.Sampling.Draws, why)
}

// lastRun returns what a new run is set against: the job's `latest` or, if that is gone or its record
// is damaged, the newest other run that could have been. It is nil when there is none.
func (e *env) lastRun() *runs.Run {
	run, err := e.folder.Latest()
	if run != nil {
		if err = run.CheckRecord(); err == nil {
			return run
		}
	}
	if err != nil {
		e.log.WithError(err).Warn("the job's latest run cannot be read, and is passed over")
	}
	all, _ := runs.List(e.folder.Dir)
	if i := slices.IndexFunc(all, func(r *runs.Run) bool { return publishable(r) && r.CheckRecord() == nil }); i >= 0 {
		return all[i]
	}
	return nil
}

// reuse makes sure that an earlier run of the same inputs is whole and is `latest`. The result is nil
// when it is past mending, and must be sampled again.
func (e *env) reuse(ctx context.Context, run *runs.Run) (*Result, error) {
	log, id := e.log.WithField("run_id", run.Manifest.RunID), filepath.Base(run.Dir)
	if err := run.Check(); err != nil {
		log.WithError(err).Warn("the job's latest run is damaged, and is sampled again")
		return nil, nil
	}
	if damage := run.CheckReport(); damage != nil {
		log.WithError(damage).Warn("the report of the job's latest run is damaged, and is written again")
		if err := writeReport(ctx, run); err != nil {
			return nil, err
		}
	}
	if latest, _ := e.folder.Latest(); latest == nil || latest.Dir != run.Dir {
		log.Warn("`latest` did not name a whole run, and is made again")
		if err := e.folder.Publish(id); err != nil {
			return nil, err
		}
	}
	log.Info("observables, model, settings and program are unchanged: no sampling; --force overrides")
	e.tidy(run) // The process that published it may have died before this.
	return &Result{Dir: filepath.Join(e.folder.Dir, id), Converged: true, Unchanged: true, Published: true}, nil
}

func writeReport(ctx context.Context, run *runs.Run) error {
	if err := reports.Write(ctx, run); err != nil {
		return err
	}
	return run.Seal()
}

// tidy removes a finished run's checkpoints, and applies retention. The run is safe by now, so a failure is only a warning.
func (e *env) tidy(finished *runs.Run) {
	if planned, err := e.savedPlan(); err == nil && planned.RunID == finished.Manifest.RunID {
		if err := e.folder.ClearWork(); err != nil {
			e.log.WithError(err).Warn("could not remove the checkpoints")
		}
	}
	if e.policy.Keep == 0 {
		return
	}
	removed, err := e.folder.Prune(e.policy.Keep)
	if len(removed) > 0 {
		e.log.WithFields(logrus.Fields{"keep": e.policy.Keep, "runs": removed}).Info("removed old runs")
	}
	if err != nil {
		e.log.WithError(err).Warn("could not remove old runs")
	}
}

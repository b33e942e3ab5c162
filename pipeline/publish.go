package pipeline

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/runs"
)

// publish makes a finished run `latest` if it converged, and clears up.
func (w *work) publish() (*Result, error) {
	id := w.manifest.RunID
	run, err := w.folder.Run(id)
	if err == nil {
		err = run.Check()
	}
	if err != nil { // The next attempt must start afresh. The cause is not wrapped: it is no fault of the input.
		return nil, errors.Join(fmt.Errorf("the finished run cannot be read back: %s", err.Error()), w.folder.ClearWork())
	}
	m := &run.Manifest
	if m.Converged {
		if err := w.folder.Publish(id); err != nil {
			return nil, err
		}
	}
	if err := w.folder.ClearWork(); err != nil {
		w.log.WithError(err).Warn("could not remove the checkpoints")
	}
	w.prune()
	result := &Result{Dir: filepath.Join(w.folder.Dir, id), Converged: m.Converged}
	if !m.Converged {
		const shown = 3
		why := strings.Join(m.Problems[:min(shown, len(m.Problems))], "; ")
		if more := len(m.Problems) - shown; more > 0 {
			why += fmt.Sprintf("; and %d more", more)
		}
		return result, fmt.Errorf("%w after %d draws a chain, so `latest` stays as it was: %s", ErrNotConverged, m.Sampling.Draws, why)
	}
	w.log.WithFields(logrus.Fields{"run": result.Dir, "evaluations": m.Evaluations, "sampling_seconds": rounded(m.SamplingSeconds)}).Info("converged and published")
	return result, nil
}

// lastRun returns the job's `latest`, or nil when there is none that is whole.
func (e *env) lastRun() *runs.Run {
	run, err := e.folder.Latest()
	if run != nil {
		err = run.Check()
	}
	if err != nil {
		e.log.WithError(err).Warn("the job's latest run cannot be read, and is passed over")
		return nil
	}
	return run
}

// tidy does what follows publishing, in case the process that published last died before it.
func (e *env) tidy(last *runs.Run) error {
	if planned, err := e.savedPlan(); err == nil && planned.RunID == last.Manifest.RunID {
		if err := e.folder.ClearWork(); err != nil {
			return err
		}
	}
	e.prune()
	return nil
}

// prune applies retention. The run is published by now, so a failure is only a warning.
func (e *env) prune() {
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

package pipeline

import (
	"context"
	"encoding"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/runs"
)

// prepare is the stage before the chains: the mode, then the warm-up that freezes the proposal.
func (w *work) prepare(ctx context.Context) (*mcmc.Mode, *mcmc.Tuning, error) {
	former, err := w.former()
	if err != nil {
		return nil, nil, err
	}
	mode, err := w.mode(ctx, former)
	if err != nil {
		return nil, nil, err
	}
	tuning, err := w.tune(0, func(m mcmc.Monitor) (*mcmc.Tuning, error) {
		return mcmc.Tune(ctx, w.target, mcmc.Start{Mode: mode, Former: former}, metropolis(w.manifest.Settings.Sampler), m)
	})
	return mode, tuning, err
}

// afterRestarts keeps apart the checkpoints of each start of the chains, since a resumed run goes through them all.
func afterRestarts(name string, restarts int) string {
	if restarts == 0 {
		return name
	}
	return fmt.Sprint(name, "-restart-", restarts)
}

// tune returns the saved outcome of a warm-up, or else runs it.
func (w *work) tune(restarts int, warmUp func(mcmc.Monitor) (*mcmc.Tuning, error)) (*mcmc.Tuning, error) {
	tuning, name := new(mcmc.Tuning), afterRestarts("tuning", restarts)
	if w.restore(name, tuning.UnmarshalBinary) {
		return tuning, nil
	}
	err := w.monitored(afterRestarts("warmup", restarts), "warm-up", func(m mcmc.Monitor) (err error) {
		tuning, err = warmUp(m)
		return err
	})
	if err != nil {
		return nil, err
	}
	w.log.WithFields(logrus.Fields{"evaluations": tuning.Counts().Evaluations, "blocks": tuning.Settings().Blocks}).Info("warm-up done")
	w.warn(tuning.Warnings())
	return tuning, w.save(name, tuning)
}

func (w *work) warn(warnings []mcmc.Warning) {
	for _, warning := range warnings {
		w.log.Warn(warning.String())
	}
}

func (w *work) save(name string, v encoding.BinaryMarshaler) error {
	state, err := v.MarshalBinary()
	if err != nil {
		return err
	}
	return w.store.Save(name, state)
}

// monitored runs a computation of many steps from its checkpoint. It saves a step's state when the
// interval has passed, or the computation is cut short.
func (w *work) monitored(name, stage string, compute func(mcmc.Monitor) error) error {
	const steps = 1000
	var unsaved []byte
	saved := time.Now()
	m := mcmc.Monitor{
		Progress: func(p mcmc.Progress) { w.progress.set(stage, int64(p.Fraction*steps), steps) },
		Save: func(state []byte) error {
			if unsaved = state; time.Since(saved) < w.interval() {
				return nil
			}
			unsaved, saved = nil, time.Now()
			return w.store.Save(name, state)
		},
	}
	w.restore(name, func(state []byte) error {
		m.Resume = state
		return nil
	})
	w.progress.set(stage, 0, steps)
	err := compute(m)
	if m.Resume != nil && errors.Is(err, mcmc.ErrBadState) {
		w.log.WithError(err).WithField("checkpoint", name).Warn("a checkpoint cannot be used: its stage starts again")
		m.Resume = nil
		err = compute(m)
	}
	if err != nil && unsaved != nil {
		err = errors.Join(err, w.store.Save(name, unsaved))
	}
	return err
}

// rounded is a number for the log: short, and null in JSON when it is undefined.
func rounded(v float64) runs.Number { return runs.Number(math.Round(v*1e4) / 1e4) }

package pipeline

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/pipeline/internal/drawlog"
)

// A chain is a Markov chain with its draws on disk. Chains share no file.
type chain struct {
	work    *work
	name    string
	sampler *mcmc.Chain
	draws   *drawlog.Log
	nuts    bool // each draw is followed by its transition
}

// chainState is a chain's checkpoint. It is saved after the draws that it describes.
type chainState struct {
	Draws   drawlog.Mark `json:"draws"`
	Sampler []byte       `json:"sampler"`
}

// openChain returns chain index, counted from 0, where its checkpoint left it. The caller closes its draws.
func (w *work) openChain(tuning *mcmc.Tuning, restarts, index int) (*chain, error) {
	c := &chain{work: w, name: afterRestarts(fmt.Sprint("chain-", index+1), restarts), nuts: tuning.Settings().NUTS}
	columns := len(w.target.Names)
	if c.nuts {
		columns += len(transitionColumns)
	}
	open := func(s chainState) (err error) {
		if c.sampler, err = mcmc.NewChain(w.target, tuning, index); err != nil {
			return err
		}
		if s.Sampler != nil {
			if err := c.sampler.UnmarshalBinary(s.Sampler); err != nil {
				return err
			}
		}
		c.draws, err = drawlog.Open(filepath.Join(w.store.Dir, c.name+".draws"), columns, s.Draws)
		return err
	}
	resumed := w.restore(c.name, func(state []byte) error {
		var s chainState
		if err := json.Unmarshal(state, &s); err != nil {
			return err
		}
		return open(s)
	})
	if resumed {
		return c, nil
	}
	return c, open(chainState{})
}

// extend runs the chain until it has length draws, with a checkpoint at each interval and at the end.
func (c *chain) extend(ctx context.Context, length int) error {
	reported := c.sweeps()
	report := func() {
		now := c.sweeps()
		c.work.progress.add(now - reported)
		reported = now
	}
	var row []float64
	keep := func(theta []float64, logPosterior float64) error {
		if row = append(row[:0], theta...); c.nuts {
			row = appendTransition(row, c.sampler.Transition())
		}
		c.draws.Append(logPosterior, row)
		if c.draws.Len()%50 == 0 {
			report()
		}
		return c.draws.Err()
	}
	for c.sampler.Len() < length && ctx.Err() == nil {
		stretch, cancel := context.WithTimeout(ctx, c.work.interval())
		err := c.sampler.Run(stretch, length-c.sampler.Len(), keep)
		cancel()
		report()
		if err != nil && !errors.Is(err, stretch.Err()) {
			return err
		}
		if err := c.save(); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// sweeps measures progress. Unlike the number of draws, it also grows while the chain drops its start.
func (c *chain) sweeps() int64 { return int64(c.sampler.Sweeps()) }

func (c *chain) save() (err error) {
	var s chainState
	if s.Draws, err = c.draws.Sync(); err != nil {
		return err
	}
	if s.Sampler, err = c.sampler.MarshalBinary(); err != nil {
		return err
	}
	state, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return c.work.store.Save(c.name, state)
}

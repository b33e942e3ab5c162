package mcmc

import (
	"context"
	"runtime"
	"sync/atomic"

	"github.com/lastro/lastro/internal/parallel"
)

// crew is one walker for each core.
type crew struct {
	target  Target
	walkers []*walker
}

func newCrew(t Target) crew {
	c := crew{t, make([]*walker, runtime.GOMAXPROCS(0))}
	for i := range c.walkers {
		c.walkers[i] = newWalker(t)
	}
	return c
}

// run shares n small jobs among the walkers. Each job has its own random stream, so it does not matter who takes it.
func (c crew) run(ctx context.Context, n int, seed uint64, job func(w *walker, i int)) error {
	var taken atomic.Int64
	return parallel.For(ctx, len(c.walkers), func(k int) error {
		w := c.walkers[k]
		for i := int(taken.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(taken.Add(1)) - 1 {
			w.source = *stream(seed, forSMC, i)
			job(w, i)
		}
		return nil
	})
}

// takeCounts returns the walkers' work since the last call.
func (c crew) takeCounts() Counts {
	var all Counts
	for _, w := range c.walkers {
		all.Add(w.takeCounts())
	}
	return all
}

// rates returns the walkers' proposals since the last takeCounts.
func (c crew) rates() (block, fitted Rate) {
	for _, w := range c.walkers {
		block.add(w.tally.Block)
		fitted.add(w.tally.Fitted)
	}
	return block, fitted
}

package pipeline

import (
	"context"
	"fmt"

	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/runs"
)

// transitionColumns are Stan's names for what the no-U-turn sampler records of each draw, in Stan's order.
var transitionColumns = []string{"accept_stat__", "stepsize__", "treedepth__", "n_leapfrog__", "divergent__", "energy__"}

func appendTransition(row []float64, t mcmc.Transition) []float64 {
	divergent := 0.0
	if t.Divergent {
		divergent = 1
	}
	return append(row, t.Acceptance, t.StepSize, float64(t.Depth), float64(t.Leapfrogs), divergent, t.Energy)
}

// writeTransitions writes transitions.parquet, and sums it up for the manifest.
func (w *work) writeTransitions(ctx context.Context, s *sample, run *runs.Run) error {
	trees, draws := new(runs.Trees), s.sampling.Chains*s.sampling.Draws
	s.sampling.Trees, s.sampling.Acceptance = trees, make([]float64, s.sampling.Chains)
	err := s.write(ctx, run.Path(runs.TransitionsFile), transitionColumns, s.transitions, func(chain int, _ float64, row []float64) {
		acceptance, step, depth, divergent := row[0], row[1], row[2], row[4]
		s.sampling.Acceptance[chain] += acceptance / float64(s.sampling.Draws)
		trees.StepSize, trees.MaxDepth = step, max(trees.MaxDepth, int(depth))
		trees.MeanDepth += depth / float64(draws)
		trees.Divergent += int(divergent)
		if depth == mcmc.MaxTreeDepth {
			trees.Saturated++
		}
	})
	warn := func(count int, what string) {
		if count > 0 {
			warning := fmt.Sprintf("%d of %d trajectories %s; compare the result with the default sampler's", count, draws, what)
			s.sampling.Warnings = append(s.sampling.Warnings, warning)
			w.log.Warn(warning)
		}
	}
	warn(trees.Divergent, "diverged, or ran into a point that the model rejects")
	warn(trees.Saturated, "reached the limit on tree depth")
	return err
}

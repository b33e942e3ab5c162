package sovereign

import (
	"context"
	"fmt"
)

// A Simulation summarises a path. Its moments leave out default and the 20 quarters after it, and are unfiltered.
type Simulation struct {
	Moments  Moments
	Counted  int // the quarters behind them
	Warnings []Warning

	solution             *Solution
	meanOutput, meanDebt float64 // log Y in percent, and B
}

// A Warning says why moments may describe the grid and not the economy, and what to change.
type Warning struct {
	Kind    string `json:"kind"` // debt_at_top, inflow_bound, no_equilibrium, few_quarters or spread_outlier
	Message string `json:"message"`
}

const batches = 40

// Simulate takes the moments of a Path. Their errors come from cutting it into 40 batches.
func (s *Solution) Simulate(ctx context.Context, quarters int, seed uint64) (*Simulation, error) {
	var parts [batches]tally
	var limits limits
	t, repaid, counted, highest := 0, 0, false, 0.0
	for q := range s.Path(quarters, seed) {
		if t%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		part := &parts[t*batches/quarters]
		if q.Counted {
			x := observe(q.Now, q.Before)
			if s.grid.Local != nil { // The debt is in domestic goods already.
				x[burdenSeries] /= q.Now[TermsOfTrade]
			}
			part.add(&x)
			highest = max(highest, x[spreadSeries])
		} else if counted {
			part.defaults++
		}
		if q.next >= 0 {
			repaid++
			limits.add(&s.policy[q.z].choices[q.debt].limits)
		}
		t, counted = t+1, q.Counted
	}
	var whole tally
	var each []Moments
	for i := range parts {
		whole.merge(&parts[i])
		each = append(each, parts[i].moments())
	}
	sim := &Simulation{
		Moments: withErrors(whole.moments(), each), Counted: int(whole.n), Warnings: limits.warnings(s.grid, repaid),
		solution: s, meanOutput: whole.mean(outputSeries), meanDebt: whole.mean(debtSeries),
	}
	// A government on the brink of default may sell bonds for next to nothing, at yields without bound.
	outlier := (highest - whole.mean(spreadSeries)) / whole.deviation(spreadSeries)
	switch {
	case sim.Counted < max(quarters/20, 100):
		sim.Warnings = append(sim.Warnings, Warning{"few_quarters", fmt.Sprintf(
			"only %d of %d quarters are more than %d after a default, and moments rest on those; raise quarters, or make default rarer with a larger penalty (lambda0, lambda1)",
			sim.Counted, quarters, recovery)})
	case outlier*outlier > 0.2*whole.n && highest > 1:
		sim.Warnings = append(sim.Warnings, Warning{"spread_outlier", fmt.Sprintf(
			"one quarter on the brink of default, with a spread of %.3g%%, makes %.0f%% of the spread's variance, so its sd and correlations depend on the seed; "+
				"a smaller taste_default or debt_max makes such quarters rarer", highest, 100*outlier*outlier/whole.n)})
	}
	return sim, nil
}

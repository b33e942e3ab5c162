package sovereign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
)

// Options say how to solve. The zero value is the fast method, from the start.
type Options struct {
	// Plain solves for the private equilibrium at every (z, B, B') in every iteration, and takes no short cut.
	Plain bool
	// Start is the solution of a similar model with as many ZNodes, from which to iterate.
	Start *Solution
	// MaxIterations is 3000 if zero.
	MaxIterations int
}

const defaultIterations = 3000

// ErrNotConverged is wrapped by the error of a model that is valid, but for which no equilibrium was found.
var ErrNotConverged = errors.New("not converged")

// Solve iterates on the government's values, the bond price and the private sector's expectations
// together. It accepts an answer only when a plain step, which looks at every choice, leaves it in place.
// The result is the same on any number of cores.
//
// If the iteration cycles or runs out, Solve returns its last state as well as an error that wraps ErrNotConverged.
func Solve(ctx context.Context, m Model, o Options) (*Solution, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	it := newIteration(m, o.Plain)
	if err := it.begin(ctx, o.Start); err != nil {
		return nil, err
	}
	s := &Solution{grid: it.grid, ahead: it.ahead, policy: make([]policy, m.ZNodes)}
	for settled, refuted := false, 0; ; {
		s.Iterations++
		last := it.pace.cycle || s.Iterations >= cmp.Or(o.MaxIterations, defaultIterations)
		plain, decide := o.Plain || settled || last || refuted >= searchChecks, (*searcher).step
		if plain {
			s.PlainSteps++
			decide = s.record
		}
		change, err := it.step(ctx, decide)
		if err != nil {
			return nil, err
		}
		s.Step, s.ValueChange, s.PriceChange = it.pace.share(), change.value(), change.prices
		switch size := change.size(); {
		case math.IsNaN(size) || math.IsInf(size, 0):
			return nil, fmt.Errorf("%w: after %d iterations values or expectations are no longer finite; %s", ErrNotConverged, s.Iterations, explosive)
		case plain && size < 1, (settled || last) && size < slack:
			s.Converged = true
			return s, nil
		case last:
			s.Cycle = it.pace.cycle
			return s, s.failure()
		case settled:
			// The search is given up first, and then the interpolation.
			refuted++
			it.searchThoroughly()
			if refuted > 1 {
				for _, r := range it.rows {
					r.curves = nil
				}
			}
		}
		// After a stall, a cycle too small to matter may be all that is left.
		settled = change.size() < 1 || it.pace.stage > 0 && change.size() < slack/4
		if err := it.advance(change); err != nil {
			return nil, err
		}
	}
}

// searchChecks is how many plain steps may refute the fast ones before all are plain.
const searchChecks = 3

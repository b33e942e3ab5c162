package mcmc

import (
	"context"
	"slices"

	"github.com/lastro/lastro/internal/parallel"
)

// Maximum is where one climb of [Maxima] ended.
type Maximum struct {
	Point   []float64
	Density Density
}

// Maxima climbs from each start, in parallel, and returns where each climb ended, in the same order. Unlike
// [FindMode] it chooses among none and stays in the target's own parameters, so an end can lie on a bound.
// A start that has no density is returned as it is.
func Maxima(ctx context.Context, t Target, starts [][]float64) ([]Maximum, error) {
	if err := t.validate(); err != nil {
		return nil, err
	}
	const tolerance = 1e-7
	ends := make([]Maximum, len(starts))
	return ends, parallel.For(ctx, len(starts), func(i int) error {
		s, point := newPeakSearch(t, stream(0, forMode, i)), starts[i]
		if s.at(point).Rejected == 0 {
			point = s.theta(s.ownProblem().Maximize(ctx, t.ownSpace().coordinates(point), tolerance, s.random).X)
		}
		ends[i] = Maximum{slices.Clone(point), s.at(point)}
		return nil
	})
}

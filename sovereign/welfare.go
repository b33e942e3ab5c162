package sovereign

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Welfare is the households' value Vh under the government's policies, at median productivity and no
// debt, with their own discount factor and no taste shocks. It is given as 100 (1−β) Vh: under log
// utility, the difference of two such is a gain in percent of consumption.
func (s *Solution) Welfare(ctx context.Context, beta float64) (float64, error) {
	g, outcomes := s.grid, s.Policies()
	last := g.DebtNodes
	ahead, next, now := g.newPopulation(), g.newPopulation(), g.newPopulation()
	for ctx.Err() == nil {
		for z, row := range outcomes {
			future, v, p := ahead.Row(z), now.Row(z), &s.policy[z]
			excluded := row[last][Utility] + beta*future[last]
			for b, c := range p.choices {
				repaying := row[b][Utility] + beta*floats.Dot(p.chances(b), future[c.first:c.end])
				v[b] = c.repay*repaying + (1-c.repay)*excluded
			}
			v[last] = g.Iota*v[0] + (1-g.Iota)*excluded
		}
		next.Mul(&g.transition, &now)
		low, high := math.Inf(1), math.Inf(-1)
		for z := range g.ZNodes {
			for b, v := range next.Row(z) {
				low, high = min(low, v-ahead.At(z, b)), max(high, v-ahead.At(z, b))
			}
		}
		// The moves still to come lie between the least and the greatest of this one (MacQueen 1966).
		if !(high-low > 1e-9) {
			z, share := between(g.middle(), g.ZNodes)
			return 100 * ((1-beta)*((1-share)*now.At(z, 0)+share*now.At(z+1, 0)) + beta*(low+high)/2), nil
		}
		ahead, next = next, ahead
	}
	return 0, ctx.Err()
}

package sovereign

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/parallel"
)

// A Shock is unforeseen, and comes in quarter 0.
type Shock struct {
	LogZ  float64 // moves productivity, which then follows its own law
	Money float64 // log m, in the interest rate rule for one quarter
}

// A Response holds the economy's means without a shock, and from the quarter of the shock on.
type Response struct {
	Baseline Outcome
	Path     []Outcome
}

// Deviation returns a variable's distance from its baseline: in points a year for inflation, the rate and
// the spread, in points for shares and probabilities, and otherwise in percent.
func (r *Response) Deviation(v Variable) []float64 {
	scale := 100 / r.Baseline[v]
	switch v {
	case Inflation, NominalRate:
		scale = 400
	case TradeBalance, Wedge, Default, Utility:
		scale = 100
	case Spread:
		scale = 1
	}
	deviations := make([]float64, len(r.Path))
	for t := range r.Path {
		deviations[t] = scale * (r.Path[t][v] - r.Baseline[v])
	}
	return deviations
}

// Respond shocks the stationary distribution and follows its means, which is the limit of Koop, Pesaran
// and Potter's (1996) panel. The debt and its spread are averaged over those who repay.
func (s *Solution) Respond(ctx context.Context, shock Shock, quarters int) (*Response, error) {
	if most := 2 * s.grid.deviation(); !(math.Abs(shock.LogZ) <= most) {
		return nil, badinput.Errorf("a shock of %g to log productivity would push much of the distribution off its grid; the limit is %.3g, two unconditional deviations", shock.LogZ, most)
	}
	before, err := s.stationary(ctx)
	if err != nil {
		return nil, err
	}
	g, now := s.grid, s.grid.newPopulation()
	for z := range g.ZNodes {
		below, share := between(float64(z)+shock.LogZ/g.spacing, g.ZNodes)
		floats.AddScaled(now.Row(below), 1-share, before.Row(z))
		floats.AddScaled(now.Row(below+1), share, before.Row(z))
	}
	r, policy := &Response{Baseline: s.average(&before)}, s
	if shock.Money != 0 {
		if policy, err = s.surprised(ctx, shock.Money); err != nil {
			return nil, err
		}
	}
	for range quarters {
		r.Path = append(r.Path, policy.average(&now))
		now, policy = policy.propagate(&now, g.Iota), s
	}
	return r, nil
}

// surprised returns the choices in a quarter with a monetary shock, which leaves the schedules as they are.
func (s *Solution) surprised(ctx context.Context, money float64) (*Solution, error) {
	g := s.grid
	shocked := &Solution{grid: g, ahead: s.ahead, policy: make([]policy, g.ZNodes), money: money}
	return shocked, parallel.For(ctx, g.ZNodes, func(z int) error {
		r := g.newSearcher(z, s.ahead.Row(z))
		if r.state.Money = money; !r.exclude() {
			return r.noEquilibrium()
		}
		shocked.record(r, make([]float64, s.ahead.Cols))
		return nil
	})
}

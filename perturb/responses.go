package perturb

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/badinput"
)

// Responses returns T_i^k R_i: the first-order responses to one standard deviation of each shock alone,
// while a regime, from 0, lasts. Each has a row for each period and a column for each declared variable.
// The solution must have Rules.
func (s *Solution) Responses(regime, periods int) []*mat.Dense {
	rule, ns := s.Rules[regime], len(s.States)
	all, y := make([]*mat.Dense, len(s.Model.Shocks)), make([]float64, len(rule.First))
	for shock := range all {
		all[shock] = mat.NewDense(periods, s.Model.Declared, nil)
		z := make([]float64, len(rule.First[0]))
		z[ns+shock] = s.sd(shock)
		for t := range periods {
			for v, row := range rule.First {
				y[v] = floats.Dot(row, z)
			}
			all[shock].SetRow(t, y[:s.Model.Declared])
			clear(z)
			copy(z, pick(y, s.States))
		}
	}
	return all
}

// Generalised holds generalised responses (Koop, Pesaran and Potter, 1996), by shock. Each has a row for each
// period and a column for each of Simulation.Variables.
type Generalised struct {
	Mean, Error []*mat.Dense
	Troubles    []Trouble
}

// maxResponses bounds the numbers in Generalised.Mean.
const maxResponses = 1 << 18

// Generalised averages, over the paths, what one more standard deviation of each shock in the first period
// changes. A path and its twin share their burn-in and their random numbers, but their regimes may part.
func (r *Simulator) Generalised(ctx context.Context) (*Generalised, error) {
	shocks, size := len(r.solution.Model.Shocks), r.plan.Periods*len(r.shown)
	if shocks*size > maxResponses {
		return nil, badinput.Errorf("the responses would have %d values, above the limit of %d: ask for fewer variables or periods", shocks*size, maxResponses)
	}
	sums, done := make([][]float64, r.teams()), make([]float64, r.teams())
	for team := range sums {
		sums[team] = make([]float64, shocks*size)
	}
	troubles, err := r.eachPath(ctx, func(team, path int) (*Trouble, error) {
		changes, trouble, err := r.branch(ctx, path)
		if changes != nil {
			floats.Add(sums[team], changes)
			done[team]++
		}
		return trouble, err
	})
	if err != nil {
		return nil, err
	}
	g, teams := &Generalised{Troubles: troubles}, make([]tally, r.teams())
	for shock := range shocks {
		mean, errors := make([]float64, size), make([]float64, size)
		for k := range size {
			for team := range teams {
				teams[team] = tally{n: done[team], sum: sums[team][shock*size+k]}
			}
			e := estimate(teams, 1)
			mean[k], errors[k] = e.Mean, e.Error
		}
		g.Mean = append(g.Mean, mat.NewDense(r.plan.Periods, len(r.shown), mean))
		g.Error = append(g.Error, mat.NewDense(r.plan.Periods, len(r.shown), errors))
	}
	return g, nil
}

// branch returns one path's changes by shock, period and variable, or nil if it or a twin explodes.
func (r *Simulator) branch(ctx context.Context, path int) (changes []float64, trouble *Trouble, err error) {
	base, random := r.newWalker(path), r.newDraws(path)
	for t := -r.plan.Burn; t < 0; t++ {
		if ok, err := base.step(random.next(t)); !ok {
			return nil, base.watch.trouble, err
		}
		if t%4096 == 0 && ctx.Err() != nil {
			break
		}
	}
	twins := make([]*walker, len(random.shocks))
	for shock := range twins {
		twins[shock] = r.newWalker(path)
		twins[shock].moveTo(base)
	}
	n := len(r.shown)
	changes = make([]float64, len(twins)*r.plan.Periods*n)
	for t := range r.plan.Periods {
		shocks, u := random.next(t)
		if ok, err := base.step(shocks, u); !ok {
			return nil, base.watch.trouble, err
		}
		for shock, twin := range twins {
			own := shocks
			if t == 0 {
				own = slices.Clone(shocks)
				own[shock] += r.solution.sd(shock)
			}
			if ok, err := twin.step(own, u); !ok {
				return nil, twin.watch.trouble, err
			}
			floats.SubTo(changes[(shock*r.plan.Periods+t)*n:][:n], twin.y[:n], base.y[:n])
		}
	}
	return changes, base.watch.trouble, ctx.Err()
}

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

// Generalised averages what one more standard deviation of each shock changes over the given periods.
// Twins branch off each path that often, and at least once. They share the path's past and its random
// numbers, but their regimes may part from it.
func (r *Simulator) Generalised(ctx context.Context, periods int) (*Generalised, error) {
	shocks, size := len(r.solution.Model.Shocks), periods*len(r.shown)
	if limit := maxResponses / max(shocks*len(r.shown), 1); periods < 1 || periods > limit {
		return nil, badinput.Errorf("responses of these variables may last from 1 to %d periods, not %d", limit, periods)
	}
	starts := max(r.plan.Periods/periods, 1)
	cuts := min(r.cuts(), starts)
	sums, done := make([][]float64, r.teams()*cuts), make([]float64, r.teams()*cuts)
	for k := range sums {
		sums[k] = make([]float64, shocks*size)
	}
	troubles, err := r.eachPath(ctx, func(team, path int) (*Trouble, error) {
		return r.branch(ctx, path, starts, periods, func(start int, changes []float64) {
			k := team*cuts + start*cuts/starts
			floats.Add(sums[k], changes)
			done[k]++
		})
	})
	if err != nil {
		return nil, err
	}
	g, batches := &Generalised{Troubles: troubles}, make([]tally, len(sums))
	for shock := range shocks {
		mean, errors := make([]float64, size), make([]float64, size)
		for k := range size {
			for i := range batches {
				batches[i] = tally{n: done[i], sum: sums[i][shock*size+k]}
			}
			e := estimate(batches, cuts)
			mean[k], errors[k] = e.Mean, e.Error
		}
		g.Mean, g.Error = append(g.Mean, mat.NewDense(periods, len(r.shown), mean)), append(g.Error, mat.NewDense(periods, len(r.shown), errors))
	}
	return g, nil
}

// branch passes visit the changes, by shock, period and variable, from each start along one path.
// It ends where the path or a twin explodes.
func (r *Simulator) branch(ctx context.Context, path, starts, periods int, visit func(start int, changes []float64)) (*Trouble, error) {
	base, random, n := r.newWalker(path), r.newDraws(path), len(r.shown)
	twins := make([]*walker, len(random.shocks))
	for shock := range twins {
		twins[shock] = r.newWalker(path)
	}
	changes := make([]float64, len(twins)*periods*n)
	for t := -r.plan.Burn; t < starts*periods; t++ {
		if t%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for k := 0; k < len(twins) && t >= 0 && t%periods == 0; k++ {
			twins[k].moveTo(base)
		}
		shocks, u := random.next(t)
		if ok, err := base.step(shocks, u); !ok {
			return base.watch.trouble, err
		}
		if t < 0 {
			continue
		}
		for k, twin := range twins {
			own := shocks
			if t%periods == 0 {
				own = slices.Clone(shocks)
				own[k] += r.solution.sd(k)
			}
			if ok, err := twin.step(own, u); !ok {
				return twin.watch.trouble, err
			}
			floats.SubTo(changes[(k*periods+t%periods)*n:][:n], twin.y[:n], base.y[:n])
		}
		if (t+1)%periods == 0 {
			visit(t/periods, changes)
		}
	}
	return base.watch.trouble, nil
}

package perturb

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/badinput"
)

// shockLaw is the distribution of a period's shocks.
type shockLaw struct {
	cov    []float64
	factor [][]float64 // the rows of the lower Cholesky factor, each from its first nonzero to its diagonal
	given  [][]float64 // by shock and period
	reach  int         // periods with a given shock
}

func newShockLaw(s *Solution, plan Simulation) (*shockLaw, error) {
	n := len(s.Model.Shocks)
	law := &shockLaw{cov: s.Point.ShockCov, given: make([][]float64, n)}
	for _, g := range plan.Shocks {
		k, err := index(s.Model.Shocks, "shock", g.Name)
		switch {
		case err != nil:
			return nil, err
		case law.given[k] != nil:
			return nil, badinput.Errorf("the shock %s is given twice", g.Name)
		case len(g.Values) > plan.Periods:
			return nil, badinput.Errorf("%s is given for %d periods, but a path has %d", g.Name, len(g.Values), plan.Periods)
		}
		law.given[k], law.reach = g.Values, max(law.reach, len(g.Values))
	}
	for k := range n {
		row := s.factor[k*n:][:k+1]
		for len(row) > 1 && row[0] == 0 {
			row = row[1:]
		}
		law.factor = append(law.factor, row)
	}
	return law, nil
}

// impose fixes period t's given shocks, and moves the others by their regression on each.
func (law *shockLaw) impose(shocks []float64, t int) {
	n, cov := len(shocks), slices.Clone(law.cov)
	for k, values := range law.given {
		if t >= len(values) || math.IsNaN(values[t]) {
			continue
		}
		if row := slices.Clone(cov[k*n:][:n]); row[k] > 1e-12*law.cov[k*n+k] {
			floats.AddScaled(shocks, (values[t]-shocks[k])/row[k], row)
			for i, c := range row {
				floats.AddScaled(cov[i*n:][:n], -c/row[k], row)
				cov[i*n+k], cov[k*n+i] = 0, 0
			}
		}
		shocks[k] = values[t]
	}
}

// draws is one path's randomness. Regimes have a stream of their own, so that chains leave the shocks as they are.
type draws struct {
	*shockLaw
	expected        bool
	normal, uniform *rand.Rand
	shocks          []float64
}

func (r *Simulator) newDraws(path int) *draws {
	mix := rand.NewPCG(r.plan.Seed, uint64(path))
	stream := func() *rand.Rand { return rand.New(rand.NewPCG(mix.Uint64(), mix.Uint64())) }
	return &draws{r.shocks, r.plan.Expected, stream(), stream(), make([]float64, len(r.shocks.factor))}
}

// next returns period t's shocks, and the uniform number that picks its regime.
func (d *draws) next(t int) (shocks []float64, u float64) {
	shocks = d.shocks
	if d.expected {
		clear(shocks)
	} else {
		for k := range shocks {
			shocks[k] = d.normal.NormFloat64()
		}
		for k := len(shocks) - 1; k >= 0; k-- {
			row, sum := d.factor[k], 0.0
			for l, z := range shocks[k+1-len(row) : k+1] {
				sum += row[l] * z
			}
			shocks[k] = sum
		}
	}
	if t >= 0 && t < d.reach {
		d.impose(shocks, t)
	}
	return shocks, d.uniform.Float64()
}

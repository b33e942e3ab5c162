package theory

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/roots"
)

var (
	errExplosive     = errors.New("the model has no stable equilibrium")
	errIndeterminate = errors.New("the model has many equilibria")
)

// zeroRoot is the largest root that counts as zero, and so as stable. In N zero is a double root,
// which rounding splits by the square root of the machine's precision.
const zeroRoot = 1e-6

// Solve finds the equilibrium of a regime that lasts for ever, with no use of the propositions.
func (e Economy) Solve(r Regime) (Solution, error) {
	start, err := stableSubspace(e.system(r))
	if err != nil {
		return Solution{}, err
	}
	s, err := e.refine(riccati{{e.system(r), 0}}, start)
	if err != nil {
		return Solution{}, err
	}
	return s[0], nil
}

// SolveSwitching finds the equilibrium in each of two regimes that alternate, starting from each regime's own.
// The paper's test of uniqueness, equation A.53, bounds only means, so another equilibrium may pass it too:
// in Proposition 8, once σ > μ + ρ, this finds one in which debt moves nothing.
func (e Economy) SolveSwitching(r, n Regime, s Switching) (inR, inN Solution, err error) {
	startR, err := stableSubspace(e.system(r))
	if err != nil {
		return inR, inN, err
	}
	// N may be stable only because it ends, and then has no equilibrium of its own.
	startN, err := stableSubspace(e.system(n))
	if err != nil {
		startN = startR
	}
	both, err := e.refine(riccati{{e.system(r), s.ToN}, {e.system(n), s.ToR}}, slices.Concat(startR, startN))
	if err != nil {
		return inR, inN, err
	}
	return both[0], both[1], nil
}

// stableSubspace returns Γ, by rows, such that m = Γn spans the roots that are not positive.
// It uses the matrix sign function (Roberts 1980, Int. J. Control 32), which repeated roots do not trouble.
func stableSubspace(system *mat.Dense) ([]float64, error) {
	root := realRoots(system)
	switch {
	case !(root[states-1] <= zeroRoot):
		return nil, errExplosive
	case root[states] <= zeroRoot:
		return nil, errIndeterminate
	}
	sign := shifted(system, -root[states]/2)
	var inverse, Γ mat.Dense
	for range 60 {
		if err := inverse.Inverse(sign); err != nil {
			return nil, err
		}
		sign.Add(sign, &inverse)
		sign.Scale(0.5, sign)
	}
	// The subspace is the null space of sign + I.
	sign = shifted(sign, 1)
	if Γ.Solve(sign.Slice(0, jumps+states, 0, jumps), sign.Slice(0, jumps+states, jumps, jumps+states)) != nil {
		return nil, errExplosive
	}
	Γ.Scale(-1, &Γ)
	return Γ.RawMatrix().Data, nil
}

// riccati is equations A.50 and A.51, for one regime or two. Its unknowns are each regime's Γ, by rows.
type riccati []struct {
	system *mat.Dense
	exit   float64 // the rate at which the regime is left for the other
}

func (q riccati) other(x int) int { return (x + 1) % len(q) }

func rule(all []float64, x int) *mat.Dense {
	return mat.NewDense(jumps, states, all[x*jumps*states:][:jumps*states])
}

// drift returns m' and n' as functions of n, when m = Γn: AΓ + B and CΓ + D.
func drift(system, Γ *mat.Dense) (ofJumps, ofStates mat.Matrix) {
	const size = jumps + states
	var d mat.Dense
	d.Mul(system.Slice(0, size, 0, jumps), Γ)
	d.Add(&d, system.Slice(0, size, jumps, size))
	return d.Slice(0, jumps, 0, states), d.Slice(jumps, size, 0, states)
}

// Residuals are Γ(CΓ + D) + σ(Γ_other − Γ) − (AΓ + B).
func (q riccati) Residuals(all []float64) []float64 {
	residuals := make([]float64, len(all))
	for x, regime := range q {
		Γ, other, residual := rule(all, x), rule(all, q.other(x)), rule(residuals, x)
		ofJumps, ofStates := drift(regime.system, Γ)
		residual.Mul(Γ, ofStates)
		residual.Apply(func(i, j int, v float64) float64 {
			return v + regime.exit*(other.At(i, j)-Γ.At(i, j)) - ofJumps.At(i, j)
		}, residual)
	}
	return residuals
}

// Jacobian takes central differences, which are exact for quadratic equations.
func (q riccati) Jacobian(all, _, matrix []float64) bool {
	for j := range all {
		up, down := slices.Clone(all), slices.Clone(all)
		up[j]++
		down[j]--
		below := q.Residuals(down)
		for i, above := range q.Residuals(up) {
			matrix[i*len(all)+j] = (above - below[i]) / 2
		}
	}
	return true
}

// refine solves the equations from start, and accepts the solution if it passes the paper's tests of uniqueness and stability.
func (e Economy) refine(q riccati, start []float64) ([]Solution, error) {
	newton := roots.NewNewton(q, len(start))
	if !newton.Search(start) {
		return nil, errExplosive
	}
	solutions := make([]Solution, len(q))
	// sunspots is U of equation A.53. variance is A.54 for debt alone: the shocks decay, and nothing depends on z but λ.
	sunspots, variance := mat.NewDense(jumps*len(q), jumps*len(q), nil), mat.NewDense(len(q), len(q), nil)
	for x, regime := range q {
		Γ, other := rule(newton.Point(), x), q.other(x)
		_, F := drift(regime.system, Γ)
		solutions[x] = Solution{economy: e, rule: Γ, drift: F}
		own := sunspots.Slice(x*jumps, (x+1)*jumps, x*jumps, (x+1)*jumps).(*mat.Dense)
		own.Mul(Γ, regime.system.Slice(jumps, jumps+states, 0, jumps))
		own.Sub(shifted(regime.system.Slice(0, jumps, 0, jumps), regime.exit), own)
		variance.Set(x, x, 2*F.At(debt, debt)-regime.exit)
		if other != x {
			variance.Set(other, x, regime.exit)
			for i := range jumps {
				sunspots.Set(x*jumps+i, other*jumps+i, -regime.exit)
			}
		}
	}
	growth := slices.Max(realRoots(variance))
	switch {
	case !(growth <= zeroRoot):
		return nil, errExplosive
	case !(realRoots(sunspots)[0] > zeroRoot):
		return nil, errIndeterminate
	}
	for x := range solutions {
		solutions[x].DebtGrowth = growth
	}
	return solutions, nil
}

// realRoots returns the real parts of a's eigenvalues in ascending order, or NaNs if they cannot be found.
func realRoots(a *mat.Dense) []float64 {
	parts := slices.Repeat([]float64{math.NaN()}, a.RawMatrix().Rows)
	var eigen mat.Eigen
	if eigen.Factorize(a, mat.EigenNone) {
		for i, v := range eigen.Values(nil) {
			parts[i] = real(v)
		}
	}
	slices.Sort(parts)
	return parts
}

// shifted returns a + by·I.
func shifted(a mat.Matrix, by float64) *mat.Dense {
	s := mat.DenseCopyOf(a)
	for i := range s.RawMatrix().Rows {
		s.Set(i, i, s.At(i, i)+by)
	}
	return s
}

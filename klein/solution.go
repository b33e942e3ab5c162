package klein

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/qz"
	"github.com/lastro/lastro/model"
)

// Status says whether a model has exactly one stable solution, and if not, why.
type Status uint8

const (
	// Determinate means exactly one stable solution.
	Determinate Status = iota
	// Indeterminate means fewer unstable roots than forward-looking variables.
	Indeterminate
	// NoStableSolution means more unstable roots than forward-looking variables.
	NoStableSolution
	// RankFailure means that the counts agree, but the forward-looking variables cannot offset the
	// unstable roots.
	RankFailure
	// Singular means that the equations do not pin the variables down, as when one is redundant.
	Singular
	// NotConverged means that the Jacobian is not finite or the decomposition failed.
	NotConverged
)

// String returns the status in lower case with underscores, as in "no_stable_solution".
func (s Status) String() string {
	return [...]string{"determinate", "indeterminate", "no_stable_solution", "rank_failure", "singular", "not_converged"}[s]
}

// Solution is the outcome of solving a model.
type Solution struct {
	Status Status
	// States lists the variables that appear with a lag, in ascending order.
	States []int
	// Transition and Impact have a row for every variable. They are nil unless the model is
	// determinate, and when they would have no columns.
	Transition, Impact *mat.Dense
	// Eigenvalues holds a root for each state and each forward-looking variable, smallest first.
	// Unstable counts those outside the unit circle, and Forward the variables that appear with a lead.
	Eigenvalues       []complex128
	Unstable, Forward int
}

const (
	// defaultCriterion lets unit roots count as stable.
	defaultCriterion = 1 + 1e-6
	// The tolerances apply to a Jacobian whose rows and columns are scaled to size one.
	singularTolerance = 1e-11
	rankTolerance     = 1e-9
)

func criterion(m *model.Model) float64 { return cmp.Or(m.Options.QZCriterion, defaultCriterion) }

// appearing lists the variables that appear with a timing, in ascending order.
func appearing(m *model.Model, timing model.Timing) []int {
	var list []int
	for _, e := range m.Entries {
		if e.Timing == timing {
			list = append(list, e.Variable)
		}
	}
	slices.Sort(list)
	return slices.Compact(list)
}

// verdict compares the number of stable roots with the number of states.
func verdict(stable, states int) Status {
	switch {
	case stable > states:
		return Indeterminate
	case stable < states:
		return NoStableSolution
	}
	return Determinate
}

// decompose returns the number of stable roots of A k(+1) = B k. Its eigenvalues in qz's sense are
// the reciprocals of the roots, which puts the stable ones near the top before any reordering.
func decompose(p *qz.Pencil, limit float64) (stable int, status Status) {
	if !p.Decompose() {
		return 0, NotConverged
	}
	if p.Singular(singularTolerance) {
		return 0, Singular
	}
	return p.Classify(1 / limit), Determinate
}

// policy returns, transposed, the rest of k as a function of its first elements, the states, on
// the stable subspace: (Z₂₁Z₁₁⁻¹)'.
func policy(p *qz.Pencil, states int) (linalg.Matrix, Status) {
	if !p.Order() {
		return linalg.Matrix{}, NotConverged
	}
	basis := p.Zt.Block(0, 0, states, p.Zt.Cols)
	if _, smallest := basis.Reduce(states); smallest < rankTolerance {
		return linalg.Matrix{}, RankFailure
	}
	return basis.Block(0, states, states, basis.Cols-states), Determinate
}

// setRoots keeps the smallest roots: any past the states and forward variables are infinite.
func (s *Solution) setRoots(roots []complex128, limit float64) {
	slices.SortStableFunc(roots, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) })
	s.Eigenvalues = roots[:len(s.States)+s.Forward]
	for _, root := range s.Eigenvalues {
		if cmplx.Abs(root) >= limit {
			s.Unstable++
		}
	}
}

// tabulate returns a matrix of the given elements, or nil if it would be empty.
func tabulate(rows, cols int, element func(i, j int) float64) *mat.Dense {
	if rows == 0 || cols == 0 {
		return nil
	}
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(i, j int, _ float64) float64 { return element(i, j) }, m)
	return m
}

// scaling holds powers of two that bring each equation and each variable to size one, so that
// tolerances and pivots do not depend on units. A scaled variable is the original over its scale.
type scaling struct{ equation, variable []float64 }

func newScaling(n int) scaling { return scaling{make([]float64, n), make([]float64, n)} }

// fit reports false if the Jacobian is not finite.
func (s scaling) fit(entries []model.Entry, jacobian []float64) bool {
	clear(s.equation)
	clear(s.variable)
	for k, e := range entries {
		size := math.Abs(jacobian[k])
		if !(size <= math.MaxFloat64) {
			return false
		}
		if e.Timing != model.Shock && size > s.equation[e.Equation] {
			s.equation[e.Equation] = size
		}
	}
	invertSizes(s.equation)
	for k, e := range entries {
		if size := math.Abs(jacobian[k]) * s.equation[e.Equation]; e.Timing != model.Shock && size > s.variable[e.Variable] {
			s.variable[e.Variable] = size
		}
	}
	invertSizes(s.variable)
	return true
}

// invertSizes replaces each size by the power of two that takes it into [1, 2).
func invertSizes(sizes []float64) {
	const exponent, one = 0x7ff << 52, 0x3ff << 52
	for i, v := range sizes {
		sizes[i] = 1
		if v > 1e-300 && v < 1e300 {
			sizes[i] = math.Float64frombits(2*one - math.Float64bits(v)&exponent)
		}
	}
}

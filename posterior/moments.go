package posterior

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/stationary"
	"github.com/lastro/lastro/klein"
	"github.com/lastro/lastro/model"
)

// moments gives the responses and second moments of the solver's last solution, in which a variable
// is T x[t-1] + R e[t], for the states x and shocks e ~ N(0, Q). It allocates only at a unit root.
type moments struct {
	model    *model.Model
	solver   *klein.Solver
	states   []int
	shockCov []float64

	doubling   *stationary.Doubling
	transposed linalg.Matrix // T' of the states
	variance   linalg.Matrix // Σ, of the states less their trends
	trends     *mat.Dense    // nil without unit roots

	origin, next []float64 // [x[t-1]; e[t]], as advance leaves them
}

func newMoments(m *model.Model, solver *klein.Solver) *moments {
	n, k := len(solver.States()), len(m.Shocks)
	return &moments{
		model: m, solver: solver, states: solver.States(), doubling: stationary.NewDoubling(n),
		transposed: linalg.New(n, n), variance: linalg.New(n, n), origin: make([]float64, n+k), next: make([]float64, n+k),
	}
}

// take turns to a new solution, and solves Σ = TΣT' + RQR' if the model needs it.
func (m *moments) take(shockCov []float64) {
	m.shockCov, m.trends = shockCov, nil
	if len(m.model.MomentBounds) == 0 && !m.model.Options.EndogenousPrior {
		return
	}
	m.setNoise()
	if !m.doubling.Variance(&m.variance, &m.transposed) {
		m.splitTrends()
	}
}

// setNoise sets transposed, and variance to RQR'.
func (m *moments) setNoise() {
	for i, state := range m.states {
		clear(m.origin)
		m.coverShocks(state)
		for j, other := range m.states {
			m.variance.Set(i, j, m.value(other))
			m.transposed.Set(j, i, m.solver.Rule(state)[j])
		}
	}
}

// splitTrends finds the variance of the stationary part.
func (m *moments) splitTrends() {
	n, k := len(m.states), len(m.model.Shocks)
	rules, factor := mat.NewDense(n, n+k, nil), mat.NewDense(k, k, nil)
	for i, state := range m.states {
		rules.SetRow(i, m.solver.Rule(state))
	}
	parts, ok := stationary.Split(mat.DenseCopyOf(rules.Slice(0, n, 0, n)), stationary.UnitRoot)
	if !ok {
		m.variance.Set(0, 0, math.NaN())
		return
	}
	linalg.Cholesky(factor.RawMatrix().Data, m.shockCov, k)
	var impact mat.Dense
	impact.Mul(rules.Slice(0, n, n, n+k), factor)
	variance := parts.Variance(&impact)
	for i := range n {
		copy(m.variance.Row(i), variance.RawRowView(i))
	}
	m.trends = parts.Trends
}

// value returns a variable's value at the origin.
func (m *moments) value(variable int) float64 { return floats.Dot(m.solver.Rule(variable), m.origin) }

// advance moves the origin on by a period, in which there is no shock.
func (m *moments) advance() {
	clear(m.next)
	for i, state := range m.states {
		m.next[i] = m.value(state)
	}
	m.origin, m.next = m.next, m.origin
}

// strike sets the origin to one shock, from the steady state. Values are then impulse responses.
func (m *moments) strike(shock int, size float64) {
	clear(m.origin)
	m.origin[len(m.states)+shock] = size
}

// cover sets the origin to its covariance with a variable, [ΣT'; QR']. Values are then covariances
// with that variable, at as many leads as the origin has advanced.
func (m *moments) cover(variable int) {
	for i := range m.states {
		m.origin[i] = floats.Dot(m.variance.Row(i), m.solver.Rule(variable)[:len(m.states)])
	}
	m.coverShocks(variable)
}

func (m *moments) coverShocks(variable int) {
	onShocks := m.solver.Rule(variable)[len(m.states):]
	for j := range onShocks {
		m.origin[len(m.states)+j] = floats.Dot(m.shockCov[j*len(onShocks):][:len(onShocks)], onShocks)
	}
}

// varianceOf is NaN for a variable that has a unit root.
func (m *moments) varianceOf(variable int) float64 {
	if m.trends != nil && loadsOn(m.trends, m.solver.Rule(variable)[:len(m.states)]) {
		return math.NaN()
	}
	m.cover(variable)
	return m.value(variable)
}

// loadsOn reports whether a variable with these coefficients on the states follows one of the trends.
func loadsOn(trends *mat.Dense, onStates []float64) bool {
	var loadings mat.VecDense
	loadings.MulVec(trends.T(), mat.NewVecDense(len(onStates), onStates))
	return loadings.Norm(2) > 1e-8*max(1, floats.Norm(onStates, 2))
}

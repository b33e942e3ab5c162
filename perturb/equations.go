package perturb

import (
	"math"
	"slices"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/model"
)

// singular is the pivot, in scaled equations, under which they count as dependent.
const singular = 1e-11

// equations writes a regime's expected Jacobian as a dense matrix, with the columns
//
//	current variables, the states last | z: lagged states, shocks, 1 | the leads, for each next regime.
//
// Equations and variables are scaled by powers of two, so that tolerances do not depend on units.
type equations struct {
	entries         []model.Entry
	n, nz           int
	states, forward []int
	position        []int // of each variable among the current ones
	atZ, atLeads    int
	columns         []int // by entry; a lead's is for the first next regime

	point       *model.RegimePoint
	p           []float64 // the transition matrix that agents expect
	anticipates bool      // an equation has a(+1)
	weight      []float64 // by equation
	unit        []float64 // by variable: a scaled variable is the original over this
	factor      []float64 // by entry
}

// newEquations counts as states the variables that have a lag in either order's derivatives.
func newEquations(m *model.Model, hessian []model.HessianEntry) equations {
	n := len(m.Variables)
	q := equations{
		entries: m.Entries, n: n, position: make([]int, n), p: make([]float64, m.Regimes()*m.Regimes()),
		weight: make([]float64, n), unit: make([]float64, n), factor: make([]float64, len(m.Entries)),
	}
	lagged, led := make([]bool, n), make([]bool, n)
	for _, e := range m.Entries {
		if e.Timing != model.Shock {
			lagged[e.Variable] = lagged[e.Variable] || e.Timing == model.Lag
			led[e.Variable] = led[e.Variable] || e.Timing == model.Lead
		}
	}
	for _, h := range hessian {
		for _, a := range h.By {
			if a.Timing == model.Lag {
				lagged[a.Variable] = true
			}
		}
	}
	var others []int
	for v := range n {
		if led[v] {
			q.forward = append(q.forward, v)
		}
		if lagged[v] {
			q.states = append(q.states, v)
		} else {
			others = append(others, v)
		}
	}
	for k, v := range slices.Concat(others, q.states) {
		q.position[v] = k
	}
	q.nz, q.atZ = len(q.states)+len(m.Shocks)+1, linalg.Padded(n)
	q.atLeads = q.atZ + linalg.Padded(q.nz)
	for _, e := range m.Entries {
		q.columns = append(q.columns, q.column(e))
	}
	return q
}

func (q *equations) column(e model.Entry) int {
	switch e.Timing {
	case model.Lag:
		return q.atZ + q.state(e.Variable)
	case model.Current:
		return q.position[e.Variable]
	case model.Lead:
		return q.atLeads + slices.Index(q.forward, e.Variable)
	default:
		return q.atZ + len(q.states) + e.Variable
	}
}

// state returns a variable's place among the states, which is negative if it is not one.
func (q *equations) state(v int) int { return q.position[v] - (q.n - len(q.states)) }

func (q *equations) regimes() int { return len(q.point.Regimes) }

// row returns the expected probabilities of each regime after regime i.
func (q *equations) row(i int) []float64 { return q.p[i*q.regimes():][:q.regimes()] }

// newMatrix has room for the given number of next regimes.
func (q *equations) newMatrix(next int) linalg.Matrix {
	return linalg.New(q.n, q.atLeads+next*len(q.forward))
}

// take moves to a point, and fits the scales to it.
func (q *equations) take(point *model.RegimePoint) {
	q.point, q.anticipates = point, false
	copy(q.p, point.Transition)
	clear(q.factor)
	for _, r := range point.Regimes {
		for _, x := range r.Toward {
			q.anticipates = q.anticipates || !q.sameDynamics(x.Jacobian, r.Toward[0].Jacobian)
		}
	}
	for _, r := range point.Regimes {
		for j, x := range r.Toward {
			for k := 0; k < len(x.Jacobian) && (j == 0 || q.anticipates); k++ {
				q.factor[k] = max(q.factor[k], math.Abs(x.Jacobian[k]))
			}
		}
	}
	clear(q.weight)
	clear(q.unit)
	for k, e := range q.entries {
		if e.Timing != model.Shock {
			q.weight[e.Equation] = max(q.weight[e.Equation], q.factor[k])
		}
	}
	invertSizes(q.weight)
	for k, e := range q.entries {
		if e.Timing != model.Shock {
			q.unit[e.Variable] = max(q.unit[e.Variable], q.factor[k]*q.weight[e.Equation])
		}
	}
	invertSizes(q.unit)
	for k, e := range q.entries {
		q.factor[k] = q.weight[e.Equation] * q.unitOf(model.Argument{Variable: e.Variable, Timing: e.Timing})
	}
}

func (q *equations) unitOf(a model.Argument) float64 {
	if a.Timing == model.Shock {
		return 1
	}
	return q.unit[a.Variable]
}

// unitOfZ is the unit of z's k-th element.
func (q *equations) unitOfZ(k int) float64 {
	if k < len(q.states) {
		return q.unit[q.states[k]]
	}
	return 1
}

func invertSizes(sizes []float64) {
	for i, v := range sizes {
		_, exponent := math.Frexp(v)
		sizes[i] = math.Ldexp(1, min(1-exponent, 500))
	}
}

// sameDynamics compares two Jacobians, but for the shocks.
func (q *equations) sameDynamics(a, b []float64) bool {
	if len(a) == 0 || &a[0] == &b[0] {
		return true
	}
	for k, e := range q.entries {
		if a[k] != b[k] && e.Timing != model.Shock {
			return false
		}
	}
	return true
}

// fill writes regime i's equations. Next regime j's leads go, times its probability, to the block group[j].
func (q *equations) fill(m *linalg.Matrix, i int, group []int) {
	m.Zero()
	for j, p := range q.row(i) {
		if p == 0 {
			continue
		}
		x := &q.point.Regimes[i].Toward[j]
		for k, e := range q.entries {
			column := q.columns[k]
			if e.Timing == model.Lead {
				column += group[j] * len(q.forward)
			}
			m.Data[e.Equation*m.Stride+column] += p * q.factor[k] * x.Jacobian[k]
		}
		for equation, residual := range x.Residual {
			m.Data[equation*m.Stride+q.atZ+q.nz-1] += p * q.weight[equation] * residual
		}
	}
}

// gap is a variable's scaled steady state in regime j, less that in regime i.
func (q *equations) gap(v, i, j int) float64 {
	return (q.point.Regimes[j].SteadyState[v] - q.point.Regimes[i].SteadyState[v]) / q.unit[v]
}

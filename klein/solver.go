package klein

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/klein/internal/qz"
	"github.com/lastro/lastro/model"
)

// Solver solves one model at many values of its Jacobian. It eliminates the static variables, and
// keeps the exogenous ones out of the pencil. It is not safe for concurrent use.
type Solver struct {
	structure
	model  *model.Model
	limit  float64
	scale  scaling
	pencil *qz.Pencil
	status Status

	// Columns called inputs stand for the lagged states, then the shocks.
	rule linalg.Matrix // variables × inputs

	// work holds the equations of the static and dynamic variables. The next three are blocks of it.
	work, current, lead, inputs linalg.Matrix
	direct, throughExogenous    []placement

	onStates, onDrivers linalg.Matrix // the forward variables' rule: on dynamic, and transposed on drivers
	drivers, expected   linalg.Matrix // the exogenous states, and their part of expectations, by inputs
	sylvester           linalg.Matrix
	carried             []float64
}

// placement sends a Jacobian entry to a row of work. Scaled is false for a column of inputs.
type placement struct {
	entry, row, column int
	scaled             bool
}

// NewSolver prepares to solve m. A root is stable when its modulus is below limit; zero means the
// limit that [Solve] uses.
func NewSolver(m *model.Model, limit float64) *Solver {
	if limit == 0 {
		limit = criterion(m)
	}
	s := &Solver{structure: analyse(m), model: m, limit: limit, scale: newScaling(len(m.Variables))}
	rows, dynamic, forward := len(s.equations), len(s.dynamic), len(s.forward)
	drivers, inputs := len(s.states)-s.lagged, len(s.states)+len(m.Shocks)
	atCurrent := linalg.Padded(len(s.static))
	atLead := atCurrent + linalg.Padded(dynamic)
	atInputs := atLead + linalg.Padded(forward)

	s.work = linalg.New(rows, atInputs+inputs)
	s.current = s.work.Block(0, atCurrent, rows, dynamic)
	s.lead = s.work.Block(0, atLead, rows, forward)
	s.inputs = s.work.Block(0, atInputs, rows, inputs)
	s.pencil = qz.New(s.lagged + forward)
	s.rule = linalg.New(len(m.Variables), inputs)
	s.onStates, s.onDrivers = linalg.New(forward, dynamic), linalg.New(drivers, forward)
	s.drivers, s.expected = linalg.New(drivers, inputs), linalg.New(forward, inputs)
	s.sylvester, s.carried = linalg.New(forward, forward+1), make([]float64, forward)

	for row, equation := range s.equations {
		for _, k := range s.entries[equation] {
			e := m.Entries[k]
			p := placement{entry: k, row: row, scaled: true}
			switch {
			case e.Timing == model.Shock || e.Timing == model.Lag:
				p.column, p.scaled = atInputs+s.input(e), false
			case s.isExogenous[e.Variable]:
				s.throughExogenous = append(s.throughExogenous, p)
				continue
			case e.Timing == model.Lead:
				p.column = atLead + slices.Index(s.forward, slices.Index(s.dynamic, e.Variable))
			case slices.Contains(s.static, e.Variable):
				p.column = slices.Index(s.static, e.Variable)
			default:
				p.column = atCurrent + slices.Index(s.dynamic, e.Variable)
			}
			s.direct = append(s.direct, p)
		}
	}
	return s
}

// input returns the column of inputs for a lag or a shock.
func (s *Solver) input(e model.Entry) int {
	if e.Timing == model.Shock {
		return len(s.states) + e.Variable
	}
	return s.state[e.Variable]
}

// States lists the lagged variables in the order that [Solver.Rule] uses.
func (s *Solver) States() []int { return s.states }

// Rule returns a variable's coefficients on the lagged [Solver.States], then on the shocks, after a
// determinate Solve. The next Solve overwrites them.
func (s *Solver) Rule(variable int) []float64 { return s.rule.Row(variable) }

// Solve solves the model for one value of its Jacobian.
func (s *Solver) Solve(jacobian []float64) Status {
	s.status = s.solve(jacobian)
	return s.status
}

func (s *Solver) solve(jacobian []float64) Status {
	if !s.scale.fit(s.model.Entries, jacobian) {
		return NotConverged
	}
	explosive, ok := s.solveExogenous(jacobian)
	if !ok {
		return Singular
	}
	s.fill(jacobian)
	if _, smallest := s.work.Reduce(len(s.static)); smallest < singularTolerance {
		return Singular
	}
	s.fillPencil()
	stable, status := decompose(s.pencil, s.limit)
	if status != Determinate {
		return status
	}
	if status := verdict(stable-explosive, s.lagged); status != Determinate {
		return status
	}
	if explosive > 0 {
		return RankFailure
	}
	forward, status := policy(s.pencil, s.lagged)
	if status != Determinate {
		return status
	}
	return s.substitute(&forward)
}

// solveExogenous fills the exogenous variables' rows of the rule, and counts their explosive roots.
func (s *Solver) solveExogenous(jacobian []float64) (explosive int, ok bool) {
	for _, p := range s.exogenous {
		if jacobian[p.own] == 0 {
			return 0, false
		}
		row, factor := s.rule.Row(p.variable), -1/jacobian[p.own]
		clear(row)
		for _, k := range s.entries[p.equation] {
			if e := s.model.Entries[k]; e.Timing != model.Current {
				row[s.input(e)] += factor * jacobian[k]
			} else if k != p.own {
				s.rule.AddScaled(p.variable, factor*jacobian[k], &s.rule, e.Variable)
			}
		}
		if j := s.state[p.variable]; j >= 0 {
			copy(s.drivers.Row(j-s.lagged), row)
			if math.Abs(row[j]) >= s.limit {
				explosive++
			}
		}
	}
	return explosive, true
}

// fill writes the other equations, with the exogenous variables replaced by their rules.
func (s *Solver) fill(jacobian []float64) {
	clear(s.work.Data)
	for _, p := range s.direct {
		e := &s.model.Entries[p.entry]
		v := jacobian[p.entry] * s.scale.equation[e.Equation]
		if p.scaled {
			v *= s.scale.variable[e.Variable]
		}
		s.work.Set(p.row, p.column, v)
	}
	for _, p := range s.throughExogenous {
		e := &s.model.Entries[p.entry]
		v := jacobian[p.entry] * s.scale.equation[e.Equation]
		if e.Timing == model.Current {
			s.inputs.AddScaled(p.row, v, &s.rule, e.Variable)
			continue
		}
		for j, weight := range s.rule.Row(e.Variable)[s.lagged:len(s.states)] {
			if weight != 0 {
				s.inputs.AddScaled(p.row, v*weight, &s.drivers, j)
			}
		}
	}
}

// fillPencil writes the dynamic equations as A k(+1) = B k, for k = (states(-1), forward variables).
// A variable that is both stands twice in k, and gets an equation that says so.
func (s *Solver) fillPencil() {
	p := s.pencil
	p.Clear()
	extra := len(s.dynamic)
	for i := range s.dynamic {
		row := len(s.static) + i
		current, lead, lag := s.current.Row(row), s.lead.Row(row), s.inputs.Row(row)
		for j, v := range s.dynamic[:s.lagged] {
			p.SetA(i, j, current[j])
			p.SetB(i, j, -lag[j]*s.scale.variable[v])
		}
		for j, at := range s.forward {
			p.SetA(i, s.lagged+j, lead[j])
			if at >= s.lagged {
				p.SetB(i, s.lagged+j, -current[at])
			}
		}
	}
	for j, at := range s.forward {
		if at < s.lagged {
			p.SetA(extra, at, 1)
			p.SetB(extra, s.lagged+j, 1)
			extra++
		}
	}
}

// substitute completes the rule, given the forward variables' dependence on the endogenous states.
func (s *Solver) substitute(forward *linalg.Matrix) Status {
	static, dynamic := len(s.static), len(s.dynamic)
	s.onStates.Transpose(forward)
	s.current.AddMul(&s.current, 1, &s.lead, &s.onStates)
	lower := s.current.Block(static, 0, dynamic, s.work.Cols-linalg.Padded(static))
	if _, smallest := lower.Reduce(dynamic); smallest == 0 || !s.solveSylvester() {
		return Singular
	}
	s.expected.MulT(&s.onDrivers, &s.drivers)
	s.inputs.AddMul(&s.inputs, 1, &s.lead, &s.expected)

	upper, loading := s.inputs.Block(0, 0, static, s.inputs.Cols), s.current.Block(0, 0, static, dynamic)
	solved := s.inputs.Block(static, 0, dynamic, s.inputs.Cols)
	upper.AddMul(&upper, -1, &loading, &solved)
	for i, v := range s.static {
		s.rule.SetScaled(v, -s.scale.variable[v], &upper, i)
	}
	for i, v := range s.dynamic {
		s.rule.SetScaled(v, -s.scale.variable[v], &solved, i)
	}
	return Determinate
}

// solveSylvester finds the forward variables' dependence G on the exogenous states. Their rows of
// work now read G + X G R + U = 0, and R, the exogenous transition, is triangular: G follows one
// column at a time, from the last.
func (s *Solver) solveSylvester() bool {
	static, forward := len(s.static), len(s.forward)
	for j := s.drivers.Rows - 1; j >= 0; j-- {
		column := s.lagged + j
		clear(s.carried)
		for i := j + 1; i < s.drivers.Rows; i++ {
			if r := s.drivers.At(i, column); r != 0 {
				for k, g := range s.onDrivers.Row(i) {
					s.carried[k] += g * r
				}
			}
		}
		root := s.drivers.At(j, column)
		for i, at := range s.forward {
			row, known := s.sylvester.Row(i), s.inputs.At(static+at, column)
			for k, x := range s.lead.Row(static + at) {
				row[k] = root * x
				known += x * s.carried[k]
			}
			row[i]++
			row[forward] = -known
		}
		if root != 0 {
			if _, smallest := s.sylvester.Reduce(forward); smallest == 0 {
				return false
			}
		}
		for i := range forward {
			s.onDrivers.Set(j, i, s.sylvester.At(i, forward))
		}
	}
	return true
}

// Solution returns the outcome of the last Solve in new memory, in the form that [Solve] gives.
func (s *Solver) Solution() *Solution {
	m := s.model
	out := &Solution{Status: s.status, States: appearing(m, model.Lag), Forward: len(appearing(m, model.Lead))}
	if s.status == Singular || s.status == NotConverged {
		return out
	}
	roots := s.pencil.Reciprocals()
	for j := range s.drivers.Rows {
		roots = append(roots, complex(s.drivers.At(j, s.lagged+j), 0))
	}
	out.setRoots(append(roots, slices.Repeat([]complex128{cmplx.Inf()}, out.Forward-len(s.forward))...), s.limit)
	if s.status == Determinate {
		n := len(m.Variables)
		out.Transition = tabulate(n, len(s.states), func(i, j int) float64 { return s.rule.At(i, s.state[out.States[j]]) })
		out.Impact = tabulate(n, len(m.Shocks), func(i, j int) float64 { return s.rule.At(i, len(s.states)+j) })
	}
	return out
}

package klein

import (
	"math/cmplx"
	"slices"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/qz"
	"github.com/lastro/lastro/model"
)

// Solver solves one model at many values of its Jacobian. It eliminates the static variables, and
// keeps the exogenous ones out of the pencil. On all but small models it tries doubling first, and the
// QZ only if that does not show one stable solution beyond doubt. It is not safe for concurrent use.
type Solver struct {
	structure
	model  *model.Model
	limit  float64
	scale  scaling
	status Status

	pencil     pencil
	quick      *quick // nil where the QZ is quicker
	schur      *qz.Pencil
	decomposed bool // whether the last Solve has filled schur

	// Columns called inputs stand for the lagged states, then the shocks.
	rule linalg.Matrix // variables × inputs

	// work holds the equations of the static and dynamic variables. The next three are blocks of it.
	work, current, lead, inputs linalg.Matrix
	direct, throughExogenous    []placement

	onStates, onDrivers linalg.Matrix // the forward variables' rule: on dynamic, and on drivers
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
	order := s.lagged + forward
	s.pencil, s.schur = pencil{linalg.New(order, order), linalg.New(order, order)}, qz.New(order)
	if order >= quickOrder && s.lagged > 0 && forward > 0 {
		s.quick = newQuick(s.lagged, forward, drivers)
	}
	s.rule = linalg.New(len(m.Variables), inputs)
	s.onStates, s.onDrivers = linalg.New(forward, dynamic), linalg.New(forward, drivers)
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
	s.decomposed = false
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
	if !s.eliminateStatic(jacobian) {
		return Singular
	}
	s.fillPencil()
	if s.quick != nil && explosive == 0 {
		if s.solveQuickly(jacobian) {
			return Determinate
		}
		s.eliminateStatic(jacobian)
	}
	return s.solveByQZ(explosive)
}

func (s *Solver) solveByQZ(explosive int) Status {
	stable, status := s.decompose()
	if status != Determinate {
		return status
	}
	if status := verdict(stable-explosive, s.lagged); status != Determinate {
		return status
	}
	if explosive > 0 {
		return RankFailure
	}
	forward, status := policy(s.schur, s.lagged)
	if status != Determinate {
		return status
	}
	s.onStates.Transpose(&forward)
	if s.impose() == 0 || !s.solveSylvester() {
		return Singular
	}
	s.complete()
	return Determinate
}

func (s *Solver) decompose() (stable int, status Status) {
	s.decomposed = true
	s.schur.Load(&s.pencil.a, &s.pencil.b)
	return decompose(s.schur, s.limit)
}

// Solution returns the outcome of the last Solve in new memory, in the form that [Solve] gives.
func (s *Solver) Solution() *Solution {
	m := s.model
	out := &Solution{Status: s.status, States: appearing(m, model.Lag), Forward: len(appearing(m, model.Lead))}
	if s.status == Singular || s.status == NotConverged {
		return out
	}
	if !s.decomposed {
		s.decompose()
	}
	roots := s.schur.Reciprocals()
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

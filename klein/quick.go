package klein

import "github.com/lastro/lastro/internal/linalg"

// The quick method takes a rule from doubling, and then checks it without relying on how it was found.
// If y = T y(-1) meets the equations, and M = Current + Lead T, then
//
//	Lead z² + Current z + Lag = (Lead z + M)(z − T).
//
// So the model's roots are the eigenvalues of T and the reciprocals of those of the feedback −M⁻¹Lead.
// If the first are stable and the second are not, the solution is unique. Any other outcome, or a near
// one, is left to the QZ: the quick method never gives a verdict but Determinate.

const (
	// quickOrder is the order of the pencil from which the quick method beats the QZ.
	quickOrder = 12
	// A rule's residual, relative to its size, must be about what the QZ leaves.
	residualTolerance = 1e-13
	seriesTolerance   = 1e-12
	// These keep well clear of singularTolerance and rankTolerance.
	clearPivot  = 1e-7
	largestRule = 1e6
)

type quick struct {
	doubling                        *doubling
	transition, feedback, exogenous powers
	// residual is the forward variables' rule on the states that follows from onStates, less onStates.
	residual                    linalg.Matrix
	spareStates, spareExogenous linalg.Matrix
}

func newQuick(states, forward, drivers int) *quick {
	return &quick{
		doubling:   newDoubling(states, forward),
		transition: newPowers(states), feedback: newPowers(forward), exogenous: newPowers(drivers),
		residual: linalg.New(forward, states), spareStates: linalg.New(forward, states), spareExogenous: linalg.New(forward, drivers),
	}
}

// solveQuickly reports whether it has found the rule, and shown it to be the only stable one.
// It overwrites work.
func (s *Solver) solveQuickly(jacobian []float64) bool {
	q := s.quick
	rule := q.doubling.solve(&s.pencil)
	if rule == nil {
		return false
	}
	for refined := false; ; refined = true {
		for i := range rule.Rows {
			copy(s.onStates.Row(i), rule.Row(i))
		}
		size := linalg.Dot(rule, rule)
		if !(size < largestRule*largestRule) || s.impose() < clearPivot {
			return false
		}
		s.readRule()
		if linalg.Dot(&q.residual, &q.residual) < residualTolerance*residualTolerance*(1+size) {
			break
		}
		// Newton's step D solves D = residual + feedback D T.
		if refined || !sum(&q.residual, &q.spareStates, &q.feedback, &q.transition) {
			return false
		}
		rule.Add(1, &q.residual)
		s.eliminateStatic(jacobian)
	}
	if !s.sumSylvester() || !q.transition.inside() || !q.feedback.inside() {
		return false
	}
	s.complete()
	return s.meetsExpectations()
}

// readRule takes the transition, the feedback and the residual from work, after impose.
func (s *Solver) readRule() {
	q, static := s.quick, len(s.static)
	onStates := func(to []float64, at int) {
		for j, v := range s.inputs.Row(static + at)[:s.lagged] {
			to[j] = -v * s.scale.variable[s.states[j]]
		}
	}
	for i := range s.lagged {
		onStates(q.transition.power.Row(i), i)
	}
	for i, at := range s.forward {
		residual, feedback := q.residual.Row(i), q.feedback.power.Row(i)
		onStates(residual, at)
		for j, v := range s.onStates.Row(i)[:s.lagged] {
			residual[j] -= v
		}
		for j, v := range s.lead.Row(static + at) {
			feedback[j] = -v
		}
	}
	q.transition.start(s.limit)
	q.feedback.start(1 / s.limit)
}

// sumSylvester solves the equation of solveSylvester as the series G = −Σ (−X)ᵗ U Rᵗ.
func (s *Solver) sumSylvester() bool {
	q := s.quick
	for i, at := range s.forward {
		g := s.onDrivers.Row(i)
		for j, u := range s.inputs.Row(len(s.static) + at)[s.lagged:len(s.states)] {
			g[j] = -u
		}
	}
	for j := range s.drivers.Rows {
		copy(q.exogenous.power.Row(j), s.drivers.Row(j)[s.lagged:])
	}
	q.exogenous.start(s.limit)
	return sum(&s.onDrivers, &q.spareExogenous, &q.feedback, &q.exogenous)
}

// meetsExpectations reports whether the forward variables respond to each exogenous state as they were
// expected to, after complete. Those states have units of their own, so each is judged alone.
func (s *Solver) meetsExpectations() bool {
	for j := range s.drivers.Rows {
		var size, residual float64
		for i, at := range s.forward {
			expected := s.onDrivers.At(i, j)
			gap := expected + s.inputs.At(len(s.static)+at, s.lagged+j)
			size, residual = size+expected*expected, residual+gap*gap
		}
		if !(residual <= seriesTolerance*seriesTolerance*size) {
			return false
		}
	}
	return true
}

package klein

import (
	"math"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/model"
)

// These steps take a Solver from the Jacobian to the smallest pencil.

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

// eliminateStatic writes the other equations, with the exogenous variables replaced by their rules, and
// frees the last of them of the static variables. It reports false if those are not determined.
func (s *Solver) eliminateStatic(jacobian []float64) bool {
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
	_, smallest := s.work.Reduce(len(s.static))
	return smallest >= singularTolerance
}

// pencil is A k(+1) = B k.
type pencil struct{ a, b linalg.Matrix }

// fillPencil writes the dynamic equations for k = (states(-1), forward variables).
// A variable that is both stands twice in k, and gets an equation that says so.
func (s *Solver) fillPencil() {
	p := &s.pencil
	for i := range s.dynamic {
		row, a, b := len(s.static)+i, p.a.Row(i), p.b.Row(i)
		current, lag := s.current.Row(row), s.inputs.Row(row)
		copy(a, current[:s.lagged])
		copy(a[s.lagged:], s.lead.Row(row))
		for j, v := range s.dynamic[:s.lagged] {
			b[j] = -lag[j] * s.scale.variable[v]
		}
		for j, at := range s.forward {
			if at >= s.lagged {
				b[s.lagged+j] = -current[at]
			}
		}
	}
	for j, at := range s.forward {
		if at < s.lagged {
			p.a.Set(len(s.dynamic)+j, at, 1)
			p.b.Set(len(s.dynamic)+j, s.lagged+j, 1)
		}
	}
}

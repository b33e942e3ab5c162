package klein

import "github.com/lastro/lastro/internal/linalg"

// These steps take a Solver from the forward variables' rule on the states to the whole rule.

// impose puts onStates in place of expectations, solves for the dynamic variables, and returns the smallest pivot.
func (s *Solver) impose() float64 {
	static, dynamic := len(s.static), len(s.dynamic)
	s.current.AddMul(&s.current, 1, &s.lead, &s.onStates)
	lower := s.current.Block(static, 0, dynamic, s.work.Cols-linalg.Padded(static))
	_, smallest := lower.Reduce(dynamic)
	return smallest
}

// complete writes the rule, given onDrivers.
func (s *Solver) complete() {
	static, dynamic := len(s.static), len(s.dynamic)
	s.expected.Mul(&s.onDrivers, &s.drivers)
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
				for k := range s.carried {
					s.carried[k] += s.onDrivers.At(k, i) * r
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
			s.onDrivers.Set(i, j, s.sylvester.At(i, forward))
		}
	}
	return true
}

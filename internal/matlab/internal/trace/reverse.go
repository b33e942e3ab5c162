package trace

import (
	"math"
	"slices"
)

// Reverse fills byInputs with the derivatives of a weighted sum of the outputs of the last Run, which
// must have succeeded. It reports false where they may not exist. It does not allocate.
func (t *Tape) Reverse(weights, byInputs []float64) bool {
	ok := t.main.reverse(weights, 0)
	if t.main.collect(byInputs); !ok {
		for _, s := range t.steps {
			s.take()
		}
	}
	return ok && allFinite(byInputs)
}

// reverse passes the weights of the outputs back to the inputs, and to other steps whose id is least or more.
func (f *function) reverse(weights []float64, least int) bool {
	for k, s := range f.last.end.outputs {
		s.add(weights[k], least)
	}
	for s := f.last.previous; s != nil; s = s.previous {
		switch {
		case s.kind == search && !s.root.transmit(least):
			return false
		case s.kind == decision && (s.jump == Anywhere || s.jump == AtTie && s.x.value == s.y.value):
			return false
		case s.reached:
			byX, byY := s.op.Slopes(s.x.value, s.y.value, s.value)
			by := s.take()
			s.x.add(by*byX, least)
			s.y.add(by*byY, least)
		}
	}
	return true
}

// add passes over a NaN that has no weight. Any other zero goes on, since times an infinite slope it is no zero.
func (s *step) add(by float64, least int) {
	if s.id >= least && (by != 0 || isFinite(s.value)) {
		s.by, s.reached = s.by+by, true
	}
}

func (s *step) take() (by float64) {
	by, s.by, s.reached = s.by, 0, false
	return by
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func allFinite(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return !isFinite(x) })
}

// collect moves the derivatives by the inputs into by.
func (f *function) collect(by []float64) {
	for k, s := range f.inputs {
		by[k] = s.take()
	}
}

// transmit passes the derivatives by a root on to what its residuals read, by the implicit function theorem.
func (r *root) transmit(least int) bool {
	if r.collect(r.byRoot); !slices.ContainsFunc(r.byRoot, func(by float64) bool { return by != 0 }) {
		return true
	}
	multipliers, ok := r.implicit.Multipliers(r.x, r.byRoot)
	ok = ok && r.reverse(multipliers, least)
	r.collect(r.byRoot)
	return ok
}

// Jacobian is the exact one, at the point where the residuals were last run.
func (r *root) Jacobian(x, _, matrix []float64) bool {
	for i := range x {
		row := matrix[i*len(x):][:len(x)]
		clear(row)
		if row[i] = 1; r.stopped || !r.reverse(row, r.inputs[0].id) {
			return false
		}
		r.collect(row)
	}
	return allFinite(matrix)
}

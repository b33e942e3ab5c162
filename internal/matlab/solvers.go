package matlab

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/roots"
)

// The solvers work to rounding error, so their options change nothing. Where MATLAB's would return
// the last point tried, these return NaN, so that code which ignores the flag cannot use it.
func solverBuiltins() map[string]*builtin {
	options := simple(0, many, func(*Machine, []Value) Value { return newRecord() })
	return map[string]*builtin{
		"optimset": options, "optimoptions": options,
		"fsolve": {2, many, (*Machine).fsolve},
		"fzero":  {2, many, (*Machine).fzero},
		"csolve": {2, many, (*Machine).csolve},
	}
}

// equations is a function of the user's, with the arguments that follow the unknowns.
type equations struct {
	*Machine
	handle *handle
	rows   int // of the unknowns
	extra  []Value
}

func (m *Machine) equations(args []Value, firstExtra int) equations {
	return equations{m, m.function(args[0]), m.array(args[1]).rows, args[min(len(args), firstExtra):]}
}

func (e equations) at(x []float64) array {
	return e.array(e.single(e.callHandle(e.handle, slices.Concat([]Value{Matrix(e.rows, slices.Clone(x))}, e.extra), 1)))
}

func (e equations) Residuals(x []float64) []float64 {
	f := e.at(x).values
	if len(f) != len(x) {
		e.refusef("solving %d equations for %d unknowns is not supported", len(f), len(x))
	}
	return f
}

// Jacobian takes forward differences, or backward ones at the edge of the domain.
func (e equations) Jacobian(x, f, matrix []float64) bool {
	e.spend(math.Pow(float64(len(x)), 3) / cheap)
	moved, column := slices.Clone(x), make([]float64, len(x))
	finite := func() bool { return floats.Norm(column, 1) <= math.MaxFloat64 }
	for j := range x {
		step := 0x1p-26 * max(math.Abs(x[j]), 0.01)
		for _, side := range [...]float64{step, -step} {
			moved[j] = x[j] + side
			if floats.Scale(1/(moved[j]-x[j]), floats.SubTo(column, e.Residuals(moved), f)); finite() {
				break
			}
		}
		if moved[j] = x[j]; !finite() {
			return false
		}
		for i, d := range column {
			matrix[i*len(x)+j] = d
		}
	}
	return true
}

// solve returns a root and the residuals there.
func (e equations) solve(start Value) (x, f Value, found bool) {
	guess, unreal := e.array(start).values, e.unreal
	if e.spend(math.Pow(float64(len(guess)), 2)); len(guess) == 0 {
		e.failf("the starting point is empty")
	}
	newton := roots.NewNewton(e, len(guess))
	if !newton.Search(guess) {
		none := e.apply(start, func(float64) float64 { return math.NaN() })
		return none, none, false
	}
	e.unreal = unreal // a point that was only tried does not count
	return Matrix(e.rows, newton.Point()), e.at(newton.Point()).value(), true
}

func outcome(x, f Value, found bool) []Value {
	flag := number(-2)
	if found {
		flag = 1
	}
	return []Value{x, f, flag, Part(map[string]Value{})}
}

func (m *Machine) fsolve(args []Value, _ int) []Value {
	return outcome(m.equations(args, 3).solve(args[1]))
}

// csolve is Sims's solver, whose code for success is 0.
func (m *Machine) csolve(args []Value, _ int) []Value {
	x, _, found := m.equations(args, 5).solve(args[1])
	return []Value{x, number(4 * truth(!found))}
}

func (m *Machine) fzero(args []Value, _ int) []Value {
	e, ends, unreal := m.equations(args, 3), m.array(args[1]).values, m.unreal
	e.rows = 1
	f := func(x float64) float64 { return e.Residuals([]float64{x})[0] }
	var x, to float64
	found := true
	switch len(ends) {
	case 1:
		x, to, found = roots.Bracket(f, ends[0])
	case 2:
		if x, to = ends[0], ends[1]; !(f(x)*f(to) <= 0) {
			m.raisef("the function given to fzero has no change of sign from %v to %v", x, to)
		}
	default:
		m.failf("fzero starts from one point or two, not %d", len(ends))
	}
	if found {
		x, found = roots.Between(f, x, to)
	}
	if !found {
		return outcome(number(math.NaN()), number(math.NaN()), false)
	}
	m.unreal = unreal
	return outcome(number(x), number(f(x)), true)
}

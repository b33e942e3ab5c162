package matlab

import (
	"math"
	"slices"

	"github.com/lastro/lastro/internal/matlab/internal/trace"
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

func (e equations) residuals(x []float64) []float64 {
	e.spend(float64(len(x)*len(x)) / cheap) // a column's share of the linear algebra
	f := e.at(x).values
	if len(f) != len(x) {
		e.refusef("solving %d equations for %d unknowns is not supported", len(f), len(x))
	}
	return f
}

// solve returns a root, the residuals there and the flag, as fsolve does.
func (e equations) solve(method trace.Method, start []float64, size int) []Value {
	x, unreal := make([]float64, size), e.unreal
	var outcome trace.Outcome
	if e.tape != nil {
		x, outcome = e.traceSearch(method, start, size)
	} else if outcome = method(e.residuals, size)(start, x); outcome == trace.Stopped {
		e.raisef("the function given to fzero has no change of sign from %v to %v", start[0], start[1])
	}
	if outcome != trace.Found {
		none := Matrix(e.rows, slices.Repeat([]float64{math.NaN()}, size))
		return []Value{none, none, number(-2), unknown()}
	}
	e.unreal = unreal // a point that was only tried does not count
	return []Value{Matrix(e.rows, x), e.at(x).value(), number(1), unknown()}
}

func (e equations) solveSystem(start Value) []Value {
	guess := e.array(start).values
	if e.spend(math.Pow(float64(len(guess)), 2)); len(guess) == 0 {
		e.failf("the starting point is empty")
	}
	return e.solve(newton, guess, len(guess))
}

func (m *Machine) fsolve(args []Value, _ int) []Value {
	return m.equations(args, 3).solveSystem(args[1])
}

// csolve is Sims's solver, whose code for success is 0.
func (m *Machine) csolve(args []Value, _ int) []Value {
	results := m.equations(args, 5).solveSystem(args[1])
	return []Value{results[0], number(4 * truth(m.scalar(results[2]) < 0))}
}

func (m *Machine) fzero(args []Value, _ int) []Value {
	e, ends := m.equations(args, 3), m.array(args[1]).values
	if e.rows = 1; len(ends) != 1 && len(ends) != 2 {
		m.failf("fzero starts from one point or two, not %d", len(ends))
	}
	return e.solve(bracketing, ends, 1)
}

func outcome(found bool) trace.Outcome {
	if found {
		return trace.Found
	}
	return trace.NotFound
}

func newton(residuals func([]float64) []float64, size int) trace.Search {
	n := roots.NewNewton(roots.Differenced(residuals, size), size)
	return func(start, x []float64) trace.Outcome {
		found := n.Search(start)
		copy(x, n.Point())
		return outcome(found)
	}
}

// bracketing starts from one point, or from two between which the residual must change sign.
func bracketing(residuals func([]float64) []float64, _ int) trace.Search {
	point := make([]float64, 1)
	f := func(x float64) float64 { point[0] = x; return residuals(point)[0] }
	return func(ends, x []float64) trace.Outcome {
		from, to, found := ends[0], ends[len(ends)-1], true
		if len(ends) == 1 {
			from, to, found = roots.Bracket(f, from)
		} else if !(f(from)*f(to) <= 0) {
			return trace.Stopped
		}
		if found {
			x[0], found = roots.Between(f, from, to)
		}
		return outcome(found)
	}
}

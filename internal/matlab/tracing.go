package matlab

import (
	"errors"
	"slices"

	"github.com/lastro/lastro/internal/matlab/internal/trace"
)

// While a Machine is traced, tokens stand for the numbers that depend on the draw. Whatever reads a
// number must go through do, decide or compare, or else refuse a token by needFixed.

// traceable lists the builtins that do so, or that only move their numbers. No other is given a token.
var traceable = set(`assert assignin cumprod cumsum diag double error feval fsolve fzero csolve imag inv ischar isempty
	isfield isreal isscalar kron length logical max mean min mod norm not numel optimoptions optimset power prod real rem
	repmat reshape set_param_value size struct sum transpose`)

// wording are the builtins that may also put a token in the message of an error, which a trace never shows.
var wording = set("sprintf num2str int2str")

const (
	maxSteps = 400_000 // recorded in one run
	maxTurns = 6       // of one comparison in a loop, beyond which every draw would take a branch of its own
)

// tracing is the state of a Machine whose arithmetic is recorded.
type tracing struct {
	tape    *trace.Tape // nil if it is not
	steps   int
	turns   map[site]turns
	inexact *Error // the first comparison in a loop
}

type site struct {
	in   *unit
	line int
	test *trace.Op
}

type turns struct {
	count int
	last  bool
}

func (m *Machine) varies(x float64) bool { return m.tape != nil && trace.IsToken(x) }

// records reports whether an operation on x and y is a step on the tape.
func (m *Machine) records(x, y float64) bool {
	if !m.varies(x) && !m.varies(y) {
		return false
	}
	if m.steps++; m.steps > maxSteps {
		m.refusef("it takes more than %d steps of arithmetic", maxSteps)
	}
	return true
}

func (m *Machine) do(op *trace.Op, x, y float64) float64 {
	if m.tape != nil && m.records(x, y) {
		return m.tape.Apply(op, x, y)
	}
	return op.Value(x, y)
}

// decide is for a test that hides nothing from the derivatives, such as the choice of a pivot.
func (m *Machine) decide(test *trace.Op, x, y float64) bool {
	if m.records(x, y) {
		return m.tape.Decide(test, x, y, trace.Nowhere)
	}
	return test.Value(x, y) != 0
}

// compare is for a test of the user's.
func (m *Machine) compare(test *trace.Op, x, y float64) bool {
	switch {
	case !m.records(x, y):
		return test.Value(x, y) != 0
	case m.loops == 0:
		return m.tape.Decide(test, x, y, trace.AtTie)
	case m.inexact == nil:
		m.inexact = m.errorf(Unsupported, "a loop tests a number that depends on the draw")
	}
	holds, at := m.tape.Decide(test, x, y, trace.Anywhere), site{m.frame.in, m.line, test}
	if before := m.turns[at]; holds != before.last {
		if m.turns[at] = (turns{before.count + 1, holds}); before.count == maxTurns {
			m.refusef("a loop searches by trial and error")
		}
	}
	return holds
}

// IsZero is x == 0, for a number that code has returned.
func (m *Machine) IsZero(x float64) bool { return m.compare(equal, x, 0) }

func (m *Machine) needFixed(what string, values ...float64) {
	if m.tape != nil && slices.ContainsFunc(values, trace.IsToken) {
		m.refusef("%s depends on the draw", what)
	}
}

// admit keeps tokens from a builtin that would take them for NaN.
func (m *Machine) admit(name string, args []Value) {
	if m.tape == nil || traceable[name] || elementwise[name] != nil || predicates[name] != nil || distributions[name] != nil ||
		m.inMessage && wording[name] {
		return
	}
	for _, v := range args {
		a, _ := numeric(v)
		m.needFixed("an argument of "+name, a.values...)
	}
}

// traceSearch puts a solver on the tape. Its residuals may be recorded long after the code around
// them has ended, so they keep the global variables as they are now.
func (e equations) traceSearch(method trace.Method, start []float64, size int) ([]float64, trace.Outcome) {
	at, globals := e.place, map[sharedName]Value{}
	at.loops = 0
	for name, v := range e.shared {
		globals[name] = v.share()
	}
	x, outcome, err := e.tape.Solve(method, func(x []float64) (f []float64, err error) {
		stopped := e.aside(at, globals, func() { f = e.residuals(x) })
		switch {
		case stopped == nil:
			return f, nil
		case stopped.Cause == Raised:
			return nil, trace.ErrStopped
		}
		return nil, stopped
	}, start, size)
	var why *Error
	switch {
	case errors.As(err, &why):
		panic(why)
	case err != nil:
		e.refusef("%w", err)
	case outcome == trace.Stopped:
		e.raisef("the solver stops")
	}
	return x, outcome
}

// aside runs f at another place and among other global variables, which it must not set.
func (m *Machine) aside(at place, globals map[sharedName]Value, f func()) *Error {
	defer func(p place, shared map[sharedName]*variable, t map[site]turns) {
		m.place, m.shared, m.turns = p, shared, t
	}(m.place, m.shared, m.turns)
	m.place, m.shared, m.turns = at, map[sharedName]*variable{}, map[site]turns{}
	for name, v := range globals {
		m.shared[name] = &variable{value: v, borrowed: true}
	}
	stopped := guard(f)
	for _, v := range m.shared {
		if m.place = at; !v.borrowed && v.value != nil {
			return m.errorf(Unsupported, "the function given to a solver sets a global or persistent variable")
		}
	}
	return stopped
}

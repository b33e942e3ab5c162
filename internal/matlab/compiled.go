package matlab

import (
	"errors"
	"slices"

	"github.com/lastro/lastro/internal/matlab/internal/trace"
)

// Routine computes numbers from numbers by calls of a Machine.
type Routine struct {
	// Run may move numbers about, but look at them only through [Machine.IsZero].
	Run func(m *Machine, arguments, results []float64) error
	// Rejection is matched by the errors of Run that are a verdict on the arguments.
	Rejection error

	Arguments []float64
	Varying   []int // the places of those arguments that change from one run to the next
	Results   int
}

// Compiled repeats the arithmetic of a Routine without the interpreter, in one goroutine.
type Compiled struct {
	routine Routine
	machine *Machine
	tape    *trace.Tape
	varying []float64
}

// Compile returns a compiled routine. Each branch of the code is traced when a run first takes it.
// The library must be sealed.
func (l *Library) Compile(r Routine) *Compiled {
	c := &Compiled{routine: r, machine: l.NewMachine(), varying: make([]float64, len(r.Varying))}
	if c.tape = trace.New(c.record, len(r.Varying)); len(r.Varying) > 0 {
		c.machine.tape = c.tape
	}
	return c
}

func (c *Compiled) record(varying []float64) (results []float64, err error) {
	r, m := c.routine, c.machine
	arguments, results := slices.Clone(r.Arguments), make([]float64, r.Results)
	for k, place := range r.Varying {
		arguments[place] = varying[k]
	}
	m.turns = map[site]turns{}
	if why := guard(func() { err = r.Run(m, arguments, results) }); why != nil || errors.As(err, &why) && why.Cause != Raised {
		return nil, why
	}
	if errors.Is(err, r.Rejection) {
		return nil, trace.ErrStopped
	}
	return results, err
}

// Run gives the routine's results to the last bit, or reports that it rejects the arguments. It
// allocates only on a new branch. An error says why this run is left to the interpreter.
func (c *Compiled) Run(arguments, results []float64) (rejected bool, err error) {
	for k, place := range c.routine.Varying {
		c.varying[k] = arguments[place]
	}
	c.machine.spent, c.machine.loads, c.machine.steps = 0, 0, 0
	outputs, err := c.tape.Run(c.varying)
	if errors.Is(err, trace.ErrStopped) {
		return true, nil
	}
	copy(results, outputs)
	return false, err
}

// Reverse sets the derivatives by the varying arguments of a weighted sum of the results of the last
// Run, which must have given some. It reports false where they may not exist. It does not allocate.
func (c *Compiled) Reverse(weights, byArguments []float64) bool {
	if !c.tape.Reverse(weights, c.varying) {
		return false
	}
	for k, place := range c.routine.Varying {
		byArguments[place] = c.varying[k]
	}
	return true
}

// Inexact tells why a branch that has been traced has no derivatives, if one has none.
func (c *Compiled) Inexact() *Error { return c.machine.inexact }

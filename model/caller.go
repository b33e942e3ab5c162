package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/model/internal/expr"
)

// stage is a call at one calibration. It reads the inputs so far, and fills the next ones.
type stage struct {
	matlab.Routine
	tape  *expr.Tape // gives the arguments
	first int
}

// stages binds the calls. In b, their results are the inputs from first on.
func (s *system) stages(g *expr.Graph, b binding, first int) (stages []stage) {
	bound := s.atRest(g, b)
	for _, c := range s.closed.calls {
		arguments := each(c.arguments, bound)
		r := matlab.Routine{Run: c.run, Rejection: ErrSteadyState, Arguments: make([]float64, len(arguments)), Results: c.results}
		for k, n := range arguments {
			var fixed bool
			if r.Arguments[k], fixed = g.Value(n); !fixed {
				r.Varying = append(r.Varying, k)
			}
		}
		stages, first = append(stages, stage{r, g.Compile(arguments), first}), first+c.results
	}
	return stages
}

// tryCompiling traces a program's MATLAB code at the initial values. What fails there is left to the interpreter.
func (m *Model) tryCompiling(p *program) {
	if p.stages == nil || p.defect != nil {
		return
	}
	c, inputs := m.system.newCaller(p.stages, true), make([]float64, p.estimated+m.system.closed.returned)
	copy(inputs, each(m.Estimated, func(e Estimated) float64 { return e.Initial }))
	if _, err := c.replay(inputs); err != nil {
		m.notice("the steady state's MATLAB code is not compiled, and so is slower: %v", err)
		p.inexact = errors.New("the steady state's MATLAB code is not compiled")
		return
	}
	p.compiled = true
	for _, s := range c.stages {
		if why := s.compiled.Inexact(); why != nil {
			p.inexact = why
		}
	}
}

// caller runs stages in memory of its own.
type caller struct {
	system  *system
	stages  []stageMemory
	machine *matlab.Machine
	notReal *matlab.Error

	// Of the last draw.
	inputs    []float64
	replayed  bool // it did without the interpreter
	rejection rejection
}

type stageMemory struct {
	stage
	memory, by []float64
	compiled   *matlab.Compiled // nil if the interpreter serves
}

func (s *system) newCaller(stages []stage, compiled bool) *caller {
	c := &caller{system: s, machine: s.library.NewMachine()}
	for _, stage := range stages {
		own := stageMemory{stage: stage, memory: stage.tape.NewMemory()}
		if compiled {
			own.compiled, own.by = s.library.Compile(stage.Routine), make([]float64, len(own.memory))
		}
		c.stages = append(c.stages, own)
	}
	return c
}

// prepare computes a stage's arguments, and returns them with the place of its results.
func (s *stageMemory) prepare(inputs []float64) (arguments, results []float64) {
	s.tape.Run(inputs, s.memory)
	return s.memory[:len(s.Arguments)], inputs[s.first:][:s.Results]
}

// fill sets the inputs that the stages give.
func (c *caller) fill(inputs []float64) error {
	if c.inputs, c.replayed = inputs, false; c.stages[0].compiled != nil {
		rejected, err := c.replay(inputs)
		if c.replayed = err == nil; rejected {
			return c.explain(ErrSteadyState)
		} else if c.replayed {
			return nil
		}
	}
	return c.interpret(inputs)
}

func (c *caller) replay(inputs []float64) (rejected bool, err error) {
	for k := 0; k < len(c.stages) && !rejected && err == nil; k++ {
		rejected, err = c.stages[k].compiled.Run(c.stages[k].prepare(inputs))
	}
	return rejected, err
}

// interpret is the plain twin of replay.
func (c *caller) interpret(inputs []float64) error {
	c.notReal = nil
	for _, s := range c.stages {
		arguments, results := s.prepare(inputs)
		err := s.Run(c.machine, arguments, results)
		if c.notReal = cmp.Or(c.notReal, c.machine.NotReal()); err != nil {
			return c.explain(err)
		}
	}
	return nil
}

// reverse passes the derivatives by the stages' results on to the inputs before them, if it can.
func (c *caller) reverse(byInputs []float64) bool {
	for _, s := range slices.Backward(c.stages) {
		if !c.replayed || !s.compiled.Reverse(byInputs[s.first:][:s.Results], s.by) {
			return false
		}
		s.tape.Reverse(s.memory, s.by, byInputs)
	}
	return true
}

// explain adds the likely origin of a failure.
func (c *caller) explain(err error) error {
	switch {
	case c.replayed:
		c.rejection = rejection{c, err}
		return &c.rejection
	case c.notReal == nil || !errors.Is(err, ErrSteadyState):
		return err
	}
	return fmt.Errorf("%w (%w)", err, c.notReal)
}

// rejection is the failure of a replayed draw. The interpreter puts it into words, only when asked.
type rejection struct {
	caller *caller
	cause  error
}

func (r *rejection) Unwrap() error { return r.cause }

func (r *rejection) Error() string {
	plain := r.caller.system.newCaller(each(r.caller.stages, func(s stageMemory) stage { return s.stage }), false)
	if err := plain.interpret(slices.Clone(r.caller.inputs)); err != nil {
		return err.Error()
	}
	return plain.explain(r.cause).Error()
}

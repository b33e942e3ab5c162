package model

import (
	"fmt"
	"math"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/model/internal/expr"
)

// call is MATLAB code that the steady state goes through at each draw. Its results are symbols of
// kind returned, numbered on from those of the calls before it.
type call struct {
	arguments []expr.Node
	results   int
	run       func(machine *matlab.Machine, arguments, results []float64) error
}

// addCall appends a call to the closed form, and returns its results.
func (s *system) addCall(c call) []expr.Node {
	nodes := make([]expr.Node, c.results)
	for k := range nodes {
		nodes[k] = s.current(returned, s.closed.returned+k)
	}
	s.closed.calls, s.closed.returned = append(s.closed.calls, c), s.closed.returned+c.results
	return nodes
}

// classify tells a draw that the code rejects from code that cannot be run.
func classify(stopped *matlab.Error) error {
	if stopped.Cause == matlab.Raised {
		return fmt.Errorf("%w: %w", ErrSteadyState, stopped)
	}
	return badinput.Errorf("%w: %w", ErrMATLAB, stopped)
}

// functionCall is a function of scalars with scalar results.
func functionCall(name string, arguments []expr.Node, results int) call {
	return call{arguments, results, func(machine *matlab.Machine, in, out []float64) error {
		values, stopped := machine.Call(name, each(in, func(x float64) matlab.Value { return matlab.Column(x) }), results, nil)
		if stopped != nil {
			return classify(stopped)
		}
		for k := range out {
			numbers, _ := matlab.Numbers(values[k])
			if len(numbers) != 1 {
				return badinput.Errorf("%w: %s.m: result %d must be one number", ErrMATLAB, name, k+1)
			}
			out[k] = numbers[0]
		}
		return nil
	}}
}

// settled is what the closed form makes of a calibration.
type settled struct {
	variables, parameters []float64
	notReal               bool
}

// settleAt runs the closed form once, at the given parameters.
func (m *Model) settleAt(parameters []float64) (settled, error) {
	s, g := m.system, expr.New()
	b := m.calibration.bind(g)
	b[parameter], b[returned] = each(parameters, g.Const), unknowns(g, 0, s.closed.returned)
	c, results := s.newCaller(s.stages(g, b, 0), false), make([]float64, s.closed.returned)
	if err := c.interpret(results); err != nil {
		return settled{}, err
	}
	b[returned] = each(results, g.Const)
	b = s.settle(g, b)
	return settled{constants(g, b[endogenous]), constants(g, b[parameter]), c.notReal != nil}, nil
}

func nearlyEqual(x, y float64) bool {
	return x == y || math.Abs(x-y) <= 1e-8*max(1, math.Abs(y)) || math.IsNaN(x) && math.IsNaN(y)
}

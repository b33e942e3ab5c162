package model

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/model/internal/expr"
)

// steadyFile is NAME_steadystate.m: [ys, params, check] = f(ys, exo, M_, options_), or before
// Dynare 4.6 [ys, check] = f(ys, exo) with a global M_.
type steadyFile struct {
	name                  string
	arguments, results    int
	variables, parameters int
	structure             modelStructure
}

// readSteadyFile makes the closed form one call, of the parameters and of initval.
func (l *loader) readSteadyFile() {
	s, name := l.system, l.Name+"_steadystate"
	switch {
	case !l.files.has(name + ".m"):
		return
	case s.closed != nil:
		l.notice("as in Dynare, steady_state_model is used and %s.m is not", name)
		return
	}
	arguments, results, stopped := s.library.Signature(name)
	switch {
	case stopped != nil:
		l.err = classify(stopped)
		return
	case arguments > 4 || results == 0:
		l.err = badinput.Errorf("%s.m must start with: function [ys, params, check] = %s(ys, exo, M_, options_)", name, name)
		return
	}
	f := &steadyFile{name, arguments, min(results, max(arguments-1, 2)), l.Declared, len(l.Parameters), l.newStructure()}
	var inputs []expr.Node
	for _, group := range []symbol{{endogenous, f.variables}, {parameter, f.parameters}, {exogenous, len(l.Shocks)}, {deterministic, len(s.deterministic)}} {
		for i := range group.index {
			inputs = append(inputs, s.current(group.kind, i))
		}
	}
	s.closed = &closedForm{file: name + ".m"}
	outputs := s.addCall(call{inputs, f.variables + f.parameters, f.run})
	s.closed.variables, s.closed.parameters = outputs[:f.variables], outputs[f.variables:]
}

func (f *steadyFile) run(machine *matlab.Machine, in, out []float64) error {
	guess, exogenous := matlab.Column(in[:f.variables]...), matlab.Column(in[len(out):]...)
	structure := f.structure.with(in[f.variables:len(out)])
	options := matlab.Part(map[string]matlab.Value{})
	arguments := []matlab.Value{guess, exogenous, structure, options}
	results, stopped := machine.Call(f.name, arguments[:f.arguments], f.results, map[string]matlab.Value{"M_": structure, "options_": options})
	if stopped != nil {
		return classify(stopped)
	}
	if f.results < 3 {
		results = slices.Insert(results, 1, matlab.Fields(machine.Global("M_"))["params"])
	}
	if len(results) == 3 {
		if check, _ := matlab.Numbers(results[2]); len(check) > 0 && !slices.ContainsFunc(check, machine.IsZero) {
			return fmt.Errorf("%w: %s.m returns check = %v", ErrSteadyState, f.name, check[0])
		}
	}
	levels, _ := matlab.Numbers(results[0])
	parameters, _ := matlab.Numbers(results[1])
	if len(levels) < f.variables || len(parameters) != f.parameters {
		return badinput.Errorf("%w: %s.m returns %d values for %d variables, and %d for %d parameters",
			ErrMATLAB, f.name, len(levels), f.variables, len(parameters), f.parameters)
	}
	copy(out, levels[:f.variables])
	copy(out[f.variables:], parameters)
	return nil
}

// tryCalls runs the MATLAB code once, so that what cannot be run is refused at once.
func (m *Model) tryCalls() error {
	if m.system.closed == nil || m.system.closed.calls == nil {
		return nil
	}
	first, err := m.settleAt(m.parametersAt(m.calibratedTheta()))
	if errors.Is(err, ErrMATLAB) {
		return err
	}
	if file := m.system.closed.file; err == nil && file != "" {
		if again, err := m.settleAt(first.parameters); err == nil && !slices.EqualFunc(again.parameters, first.parameters, nearlyEqual) {
			m.notice("%s changes the parameters again each time it runs: each draw starts from the calibration, where Dynare starts from the last draw", file)
		}
	}
	return nil
}

// fileEffect tells whether the steady-state file sets a parameter, and whether it reads it, by trying two values.
func (m *Model) fileEffect(index int) (sets, reads bool) {
	values := m.parametersAt(m.calibratedTheta())
	first, err := m.settleAt(values)
	if err != nil {
		return false, true
	}
	if values[index] += 1e-4 * max(math.Abs(values[index]), 0.01); math.IsNaN(values[index]) {
		values[index] = 0.5
	}
	second, err := m.settleAt(values)
	if err != nil {
		return false, true
	}
	same := func(a, b []float64) bool { return slices.EqualFunc(a, b, nearlyEqual) }
	return second.parameters[index] != values[index], !same(first.parameters, second.parameters) || !same(first.variables, second.variables)
}

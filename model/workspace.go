package model

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/model/internal/source"
	"github.com/lastro/lastro/model/internal/syntax"
)

// helper is a variable of MATLAB's workspace.
type helper struct {
	value   matlab.Value // nil if a statement that could not be run has set it
	setAt   source.Pos
	failure *matlab.Error // why its value, or a field of it, is not known
	stale   bool          // it is the copy of a parameter that MATLAB code has since changed
}

var dynareVariables = strings.Fields("M_ oo_ options_ estim_params_ bayestopt_ dataset_")

// workspaceValue is a variable as a line of MATLAB in the file sees it. A parameter shows through a
// copy, which the line may overwrite.
func (s *script) workspaceValue(name string) (v matlab.Value, exists bool) {
	h, isHelper := s.helpers[name]
	switch p := s.symbols[name]; {
	case isHelper:
		return h.value, true
	case name == "M_":
		return s.structure.with(slices.Clone(s.calibration.values[parameter])), true
	case p.kind == parameter:
		s.read = append(s.read, p.index)
		return known(s.calibration.values[parameter][p.index]), true
	}
	return nil, slices.Contains(dynareVariables, name)
}

func known(x float64) matlab.Value {
	if math.IsNaN(x) {
		return nil
	}
	return matlab.Column(x)
}

// execute runs code for the statement n, and keeps what it sets.
func (s *script) execute(n *syntax.Native, code string) *matlab.Error {
	s.read = nil
	assigned, stopped := s.session.Run(code)
	saved := s.system.library.Saved(s.saves)
	s.saves += len(saved)
	s.noteWritten(n.Pos, saved...)
	for _, name := range slices.Sorted(maps.Keys(assigned)) {
		h := helper{value: assigned[name], setAt: n.Pos}
		if numbers, _ := matlab.Numbers(h.value); s.session.NotReal() != nil && slices.ContainsFunc(numbers, math.IsNaN) {
			h.value, h.failure = nil, s.session.NotReal()
		}
		if within(name, dynareVariables...) {
			s.takeParameters(n, name, h.value)
		} else if s.helpers[name] = h; n.Targets != nil {
			s.feed(n.Targets[0], s.read...)
		} else {
			s.feed("the MATLAB code on "+s.line(n.Pos), s.read...)
		}
	}
	return stopped
}

// takeParameters takes the parameters from an M_ that MATLAB code has changed, and refuses any other of Dynare's variables.
func (s *script) takeParameters(n *syntax.Native, name string, structure matlab.Value) {
	values := s.calibration.values[parameter]
	changed, _ := matlab.Numbers(matlab.Fields(structure)["params"])
	if name != "M_" || len(changed) != len(values) {
		s.fail(n.Pos, "the MATLAB statement %.60q sets %s, which is not supported", n.Code, name)
		return
	}
	for i, v := range changed {
		if math.Float64bits(v) == math.Float64bits(values[i]) {
			continue
		}
		name := s.Parameters[i].Name
		if _, shadowed := s.helpers[name]; !shadowed { // the workspace keeps the old value
			s.helpers[name] = helper{value: known(values[i]), setAt: n.Pos, stale: true}
		}
		if values[i] = v; math.IsNaN(v) {
			s.unset[i] = unsetCause{n.Pos, "is given a value that is not a real number"}
		}
		s.feed(name, s.read...)
	}
}

// forget marks the targets of n as unknown. The other fields of a structure stay.
func (s *script) forget(n *syntax.Native, why *matlab.Error) {
	for _, target := range n.Targets {
		root, _, isField := strings.Cut(target, ".")
		if s.skip(n); within(root, dynareVariables...) {
			continue
		}
		h := helper{setAt: n.Pos, failure: why}
		if isField {
			assigned, _ := s.session.Forget(target)
			h.value = assigned[root]
		}
		s.helpers[root] = h
	}
}

func reason(stopped *matlab.Error) string {
	switch {
	case stopped == nil:
		return ""
	case stopped.File == "":
		return ": " + stopped.Err.Error()
	}
	return ": " + stopped.Error()
}

// warnOfShadows tells of MATLAB assignments that look as if they set a parameter.
func (s *script) warnOfShadows() {
	for i, p := range s.Parameters {
		h, ok := s.helpers[p.Name]
		if numbers, _ := matlab.Numbers(h.value); ok && !h.stale && !slices.Equal(numbers, s.calibration.values[parameter][i:i+1]) {
			s.noticeOf("as in Dynare, a line of MATLAB code sets a MATLAB variable and not the parameter of that name: %s", p.Name+" on "+s.line(h.setAt))
		}
	}
}

// modelStructure holds the fields of Dynare's M_ that do not change.
type modelStructure map[string]matlab.Value

func (m *Model) newStructure() modelStructure {
	names := func(symbols []Symbol) matlab.Value {
		return matlab.Names(each(symbols, func(s Symbol) string { return s.Name }))
	}
	count := func(n int) matlab.Value { return matlab.Column(float64(n)) }
	return modelStructure{
		"param_names": names(m.Parameters), "param_nbr": count(len(m.Parameters)),
		"endo_names": names(m.Variables[:m.Declared]), "endo_nbr": count(m.Declared), "orig_endo_nbr": count(m.Declared),
		"exo_names": names(m.Shocks), "exo_nbr": count(len(m.Shocks)), "fname": matlab.Text(m.Name),
	}
}

// with returns M_ at some values of the parameters, which it does not copy.
func (fixed modelStructure) with(parameters []float64) matlab.Value {
	fields := maps.Clone(fixed)
	fields["params"] = matlab.Column(parameters...)
	return matlab.Part(fields)
}

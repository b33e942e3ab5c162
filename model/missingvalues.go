package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model/internal/source"
	"github.com/lastro/lastro/model/internal/syntax"
)

// unsetCause is what to tell the user if a parameter turns out to be needed and to have no value.
type unsetCause struct {
	at   source.Pos
	text string
}

// whyNaN explains an assignment whose result is NaN.
func (s *script) whyNaN(a *syntax.Assignment) unsetCause {
	for pending := []*syntax.Expr{a.Value}; len(pending) > 0; pending = append(pending[1:], pending[0].Args...) {
		e := pending[0]
		if p := s.symbols[e.Text]; p.kind == parameter && math.IsNaN(s.calibration.values[parameter][p.index]) {
			return unsetCause{e.Pos, fmt.Sprintf("is computed from %s, which has no value yet", e.Text)}
		}
	}
	return unsetCause{a.Pos, "is given a value that is not a real number"}
}

// explainUnset looks among MATLAB's variables for the assignments that were meant for unset parameters.
func (s *script) explainUnset() {
	const most = 20 // spelling is slow to compare, and only the first cause is shown
	undeclared := slices.DeleteFunc(s.names(), func(name string) bool { return s.symbols[name].kind != 0 })
	slices.Sort(undeclared)
	compared := 0
	for i, p := range s.Parameters {
		if !math.IsNaN(s.calibration.values[parameter][i]) {
			continue
		}
		if h, ok := s.helpers[p.Name]; ok && !h.stale {
			s.unset[i] = unsetCause{h.setAt, "is set only as a MATLAB variable: the line starts with an undeclared name, or precedes the declaration"}
			continue
		}
		if compared++; compared > most {
			continue
		}
		for _, name := range undeclared {
			if suggest.Hint(name, []string{p.Name}) != "" {
				s.unset[i].text += fmt.Sprintf(" (%s sets %s, which is not declared)", s.line(s.helpers[name].setAt), name)
				break
			}
		}
	}
}

// unsetParameters returns an error if the model needs a parameter that has no value.
// It is not an error of Load, because Set may yet give one.
func (m *Model) unsetParameters() error {
	values := m.parametersAt(m.calibratedTheta())
	if closed := m.system.closed; closed != nil && closed.file != "" {
		s, err := m.settleAt(values)
		if err != nil || s.notReal {
			return nil //nolint:nilerr // Other parameters may do better, and the evaluator reports these.
		}
		values = s.parameters
	}
	needed := slices.DeleteFunc(slices.Clone(m.system.needs), func(i int) bool { return !math.IsNaN(values[i]) })
	if len(needed) == 0 {
		return nil
	}
	// The earliest cause is the likeliest to lie behind the others.
	slices.SortStableFunc(needed, func(i, j int) int { return int(m.unset[i].at - m.unset[j].at) })
	names := each(needed, func(i int) string { return m.Parameters[i].Name })
	cause := m.unset[needed[0]]
	return m.text.Errorf(cause.at, "%s %s; the model needs parameters that have no value: %s", names[0], cause.text, list(names))
}

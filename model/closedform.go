package model

import (
	"cmp"
	"maps"
	"slices"

	"github.com/lastro/lastro/model/internal/expr"
	"github.com/lastro/lastro/model/internal/syntax"
)

// closedScope reads steady_state_model blocks, whose lines see those above them.
type closedScope struct {
	*loader
	assigned map[string]expr.Node
}

func (l *loader) readClosedForm(statements []syntax.Statement) {
	in := closedScope{l, map[string]expr.Node{}}
	for _, block := range only[*syntax.Assignments](statements) {
		if block.Text != "steady_state_model" {
			continue
		}
		l.system.closed = cmp.Or(l.system.closed, &closedForm{})
		for _, a := range block.List {
			in.assign(a)
		}
	}
	if l.system.closed == nil {
		return
	}
	var unset []string
	l.system.closed.parameters, _ = in.values(parameter, l.Parameters)
	l.system.closed.variables, unset = in.values(endogenous, l.Variables[:l.Declared])
	for _, i := range l.system.parametersIn(slices.Concat(l.system.closed.reads(), l.system.closed.parameters)) {
		if l.system.derives(i) {
			l.noticeOf("steady_state_model reads %s before it sets it: each draw reads the calibration, where Dynare reads the last draw's value", l.Parameters[i].Name)
		}
	}
	if unset != nil {
		l.notice("steady_state_model does not set %s: the value in initval, or 0, is used", list(unset))
	}
}

func (in closedScope) assign(a syntax.Assignment) {
	var values []expr.Node
	if a.Others == nil {
		values = []expr.Node{in.lower(a.Value, in)}
	} else if values = in.callFunction(a.Value, 1+len(a.Others)); values == nil {
		in.fail(a.Value.Pos, "several results need a MATLAB function beside the model, and there is no %s.m", a.Value.Text)
		return
	}
	for i, target := range append([]syntax.Word{a.Word}, a.Others...) {
		if k := in.symbols[target.Text].kind; k == exogenous || k == deterministic {
			in.fail(target.Pos, "%s is %s: set it in initval, not in steady_state_model", target.Text, k)
		} else if k == switching {
			in.needsState(target)
		}
		in.assigned[target.Text] = values[i]
	}
}

// callFunction returns the results of a function of the user's, or nil if e calls none.
func (in closedScope) callFunction(e *syntax.Expr, results int) []expr.Node {
	if e.Kind != syntax.Call || isBuiltin(e.Text) || !in.files.has(e.Text+".m") {
		return nil
	}
	if _, _, stopped := in.system.library.Signature(e.Text); stopped != nil {
		in.fail(e.Pos, "%w", classify(stopped))
	}
	if len(in.system.closed.calls) == maxSolves {
		in.fail(e.Pos, "steady_state_model makes more than the limit of %d calls of MATLAB functions", maxSolves)
	}
	return in.system.addCall(functionCall(e.Text, in.lowerAll(e.Args, in), results))
}

// values returns what the block leaves in each symbol, and the names that it does not assign.
func (in closedScope) values(k kind, symbols []Symbol) (nodes []expr.Node, unset []string) {
	for i, s := range symbols {
		n, ok := in.assigned[s.Name]
		if !ok {
			n, unset = in.system.current(k, i), append(unset, s.Name)
		}
		nodes = append(nodes, n)
	}
	return nodes, unset
}

func (in closedScope) names() []string { return slices.Collect(maps.Keys(in.assigned)) }

func (in closedScope) resolve(e *syntax.Expr) (expr.Node, bool) {
	if results := in.callFunction(e, 1); results != nil {
		return results[0], true
	}
	if e.Kind == syntax.Call {
		return expr.Zero, false
	}
	if n, ok := in.assigned[e.Text]; ok {
		return n, true
	}
	s, ok := in.symbols[e.Text]
	if !ok {
		return expr.Zero, false
	}
	if s.kind == switching {
		return in.system.byState(s.index, 0, func(value int) expr.Node {
			n, _ := in.resolve(&syntax.Expr{Word: syntax.Word{Text: in.Parameters[value].Name}, Kind: syntax.Name})
			return n
		}), true
	}
	if s.kind == endogenous {
		in.fail(e.Pos, "%s is used before steady_state_model sets it", e.Text)
	}
	return in.system.leaf(leaf{symbol: s}), true
}

// derives reports whether steady_state_model sets the parameter.
func (s *system) derives(index int) bool {
	return s.closed != nil && s.closed.parameters[index] != s.current(parameter, index)
}

// overrides names what sets a parameter at each draw, if anything does, and tells whether that also reads it.
func (m *Model) overrides(index int) (by string, reads bool) {
	switch s := m.system; {
	case s.closed != nil && s.closed.file != "":
		if sets, reads := m.fileEffect(index); sets {
			return s.closed.file, reads
		}
	case s.derives(index):
		return "steady_state_model", slices.Contains(s.needs, index)
	}
	return "", true
}

// settle replaces the variables and parameters of b by what the closed form makes of them.
func (s *system) settle(g *expr.Graph, b binding) binding {
	bound := s.atRest(g, b)
	b[endogenous], b[parameter] = each(s.closed.variables, bound), each(s.closed.parameters, bound)
	return b
}

func each[T, U any](items []T, f func(T) U) []U {
	results := make([]U, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

package model

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/model/internal/expr"
	"github.com/lastro/lastro/model/internal/source"
	"github.com/lastro/lastro/model/internal/syntax"
)

// mayInterpret reports whether an assignment is sure to run, and leaves Dynare's own variables alone.
func (s *script) mayInterpret(n *syntax.Native) bool {
	return s.mode() == running && s.err == nil && !slices.ContainsFunc(n.Targets, func(target string) bool {
		root, _, _ := strings.Cut(target, ".")
		return slices.Contains(dynareVariables, root)
	})
}

// interpret runs a MATLAB assignment that is more than arithmetic. Failing is no error until something needs its targets.
func (s *script) interpret(n *syntax.Native) *matlab.Error {
	s.computed = n.Targets[0]
	assigned, stopped := s.machine.Assign(n.Code, s.workspaceValue)
	if stopped != nil {
		return stopped
	}
	for _, name := range slices.Sorted(maps.Keys(assigned)) {
		s.setHelper(name, s.asHelper(assigned[name], n.Pos))
		s.storeFields(name, assigned[name], n.Pos)
	}
	return nil
}

var dynareVariables = strings.Fields("M_ oo_ options_ estim_params_ bayestopt_ dataset_ Sigma_e")

// workspaceValue is a variable as a line of MATLAB in the file sees it.
func (s *script) workspaceValue(name string) (v matlab.Value, exists bool) {
	h, isHelper := s.helpers[name]
	switch p := s.symbols[name]; {
	case isHelper && h.values != nil:
		return matlab.Matrix(h.rows, h.values), true
	case isHelper:
		return h.other, true
	case p.kind == parameter:
		value, _ := s.resolve(&syntax.Expr{Word: syntax.Word{Text: name}, Kind: syntax.Name})
		if x, _ := s.system.graph.Value(value); !math.IsNaN(x) {
			return matlab.Column(x), true
		}
		return nil, true
	}
	return nil, slices.Contains(dynareVariables, name)
}

func (s *script) asHelper(v matlab.Value, at source.Pos) helper {
	h := helper{setAt: at, other: v}
	switch values, rows := matlab.Numbers(v); {
	case !slices.ContainsFunc(values, math.IsNaN):
		h.values, h.rows = values, rows
	case s.machine.NotReal() != nil: // as in try
		h.other, h.failure = nil, s.machine.NotReal()
	}
	return h
}

// maxStored bounds the work of giving the fields of structures names of their own.
const maxStored = 1_000_000

// storeFields makes a helper of each field of v, for Dynare's statements to read.
func (s *script) storeFields(name string, v matlab.Value, at source.Pos) {
	root, _, _ := strings.Cut(name, ".")
	fields := matlab.Fields(v)
	if s.stored += len(fields) * len(name); s.stored > maxStored {
		return
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		field := name + "." + key
		if _, known := s.helpers[field]; !known {
			s.fields[root] = append(s.fields[root], field)
		}
		s.helpers[field] = s.asHelper(fields[key], at)
		s.storeFields(field, fields[key], at)
	}
}

// resolveFunction gives the value of a call of the user's own function, in a Dynare statement.
func (s *script) resolveFunction(e *syntax.Expr, in scope) (expr.Node, bool) {
	if e.Kind != syntax.Call || s.probing || !s.companions.has(e.Text+".m") {
		return expr.Zero, false
	}
	arguments, result := each(e.Args, func(a *syntax.Expr) float64 { return s.constant(a, in) }), []float64{0}
	if s.calls++; s.calls > maxSolves {
		s.fail(e.Pos, "the file makes more than the limit of %d calls of MATLAB functions", maxSolves)
	}
	if s.err == nil {
		if err := functionCall(e.Text, nil, 1).run(s.system.library.NewMachine(), arguments, result); err != nil {
			s.fail(e.Pos, "%w", err)
		}
	}
	return s.system.graph.Const(result[0]), true
}

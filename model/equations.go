package model

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lastro/lastro/model/internal/expr"
	"github.com/lastro/lastro/model/internal/syntax"
)

// modelScope reads model blocks.
type modelScope struct {
	*loader
	locals        map[string]expr.Node
	predetermined map[symbol]bool
	external      map[string]bool
}

func (in *modelScope) readEquations(equations []syntax.Equation) {
	var dynamic, static []equation
	still := in.system.rewriter(atRest)
	for _, e := range equations {
		value := in.lower(e.Value, in)
		if e.Odds {
			in.defineProbability(e.Local, value)
		}
		if e.Local.Text != "" {
			in.define(e.Local, value)
			continue
		}
		label := in.text.Origin(e.Pos).String()
		if name, ok := findOption(e.Tags, "name"); ok {
			label += fmt.Sprintf(", %q", name.Value)
		}
		in.system.tagged = in.system.tagged || hasOption(e.Tags, "static")
		if !hasOption(e.Tags, "static") {
			dynamic = append(dynamic, equation{value, fmt.Sprintf("equation %d (%s)", len(dynamic)+1, label)})
		}
		if !hasOption(e.Tags, "dynamic") {
			static = append(static, equation{still(value), fmt.Sprintf("equation %d (%s)", len(static)+1, label)})
		}
	}
	switch {
	case len(dynamic) != in.Declared || in.Declared == 0:
		in.fail(in.modelBlock, "the model has %d equations for %d endogenous variables%s", len(dynamic), in.Declared, in.unused())
	case len(static) != len(dynamic):
		in.fail(in.modelBlock, "the model must have as many [static] equations as [dynamic] ones")
	case in.unused() != "":
		in.fail(in.modelBlock, "the model does not determine every variable%s", in.unused())
	}
	in.system.dynamic, in.system.static = append(dynamic, in.system.dynamic...), static
}

func (in *modelScope) unused() string {
	used := make([]bool, len(in.Variables))
	for _, f := range in.system.leaves {
		if f.kind == endogenous {
			used[f.index] = true
		}
	}
	var names []string
	for i, v := range in.Variables[:in.Declared] {
		if !used[i] {
			names = append(names, v.Name)
		}
	}
	if names == nil {
		return ""
	}
	return "; no equation has " + list(names)
}

func (in *modelScope) define(name syntax.Word, value expr.Node) {
	if s, ok := in.symbols[name.Text]; ok {
		in.fail(name.Pos, "%s is %s, so it cannot be a model-local variable", name.Text, s.kind)
	}
	if _, ok := in.locals[name.Text]; ok {
		in.fail(name.Pos, "the model-local variable %s is defined twice", name.Text)
	}
	in.locals[name.Text] = value
}

func (in *modelScope) names() []string { return slices.Collect(maps.Keys(in.locals)) }

func (in *modelScope) resolve(e *syntax.Expr) (expr.Node, bool) {
	if n, ok := in.locals[e.Text]; ok {
		if e.Kind == syntax.Call {
			in.fail(e.Pos, "the model-local variable %s cannot have a lead or lag", e.Text)
		}
		return n, true
	}
	s, ok := in.symbols[e.Text]
	if !ok {
		return in.operator(e)
	}
	f := leaf{symbol: s}
	if e.Kind == syntax.Call {
		f.shift = in.periods(e, e.Args)
	}
	if in.predetermined[s] {
		f.shift--
	}
	if s.kind == switching {
		return in.system.byState(s.index, f.shift, func(value int) expr.Node {
			return in.system.leaf(leaf{symbol: symbol{parameter, value}, shift: f.shift})
		}), true
	}
	if !in.system.dated(f) {
		f.shift = 0
	}
	return in.system.leaf(f), true
}

// periods reads the length of a lead or lag.
func (in *modelScope) periods(e *syntax.Expr, args []*syntax.Expr) int {
	v, known := in.system.graph.Value(in.lower(args[0], in))
	if !known || len(args) != 1 || v != float64(int(v)) {
		in.fail(e.Pos, "the lead or lag of %s must be a whole number; is a * missing?", e.Text)
	} else if v > maxVariables || v < -maxVariables {
		in.fail(e.Pos, "a lead or lag may be at most %d periods long", maxVariables)
	}
	return int(v)
}

// operator handles what looks like a function but acts on time.
func (in *modelScope) operator(e *syntax.Expr) (expr.Node, bool) {
	s := in.system
	switch name := strings.ToLower(e.Text); {
	case name == "steady_state" && len(e.Args) == 1:
		return s.rewriter(atRest)(in.lower(e.Args[0], in)), true
	case name == "diff" && len(e.Args) == 1:
		x := in.lower(e.Args[0], in)
		return s.graph.Binary(expr.Sub, x, s.shifted(x, -1)), true
	case name == "expectation" && len(e.Args) == 2:
		when := in.periods(e, e.Args[:1])
		a := auxiliary{value: s.shifted(in.lower(e.Args[1], in), -when)}
		index := slices.Index(s.auxiliaries, a) + s.declared
		if index < s.declared {
			index = in.addAuxiliary(fmt.Sprintf("expectation#%d", len(s.auxiliaries)+1), a)
		}
		return s.leaf(leaf{symbol: symbol{endogenous, index}, shift: when}), true
	case in.external[e.Text] && !isBuiltin(e.Text):
		in.fail(e.Pos, "the external_function %s is not supported in the model block, and would change the result", e.Text)
	}
	return expr.Zero, false
}

package model

import (
	"fmt"

	"github.com/lastro/lastro/model/internal/expr"
)

// auxiliary is a variable that the file does not declare.
type auxiliary struct {
	value  expr.Node // what it equals
	logged bool      // under loglinear: true for a copy of a declared variable
	ahead  bool      // it stands in for a lead of more than one period
	of     int       // if so, the variable whose next value it is
}

func (l *loader) addAuxiliary(name string, a auxiliary) int {
	s, index := l.system, len(l.Variables)
	if index >= maxVariables {
		l.fail(l.modelBlock, "with auxiliaries for its leads and lags, the model exceeds the limit of %d variables", maxVariables)
	}
	l.Variables = append(l.Variables, Symbol{Name: name})
	s.auxiliaries = append(s.auxiliaries, a)
	residual := s.graph.Binary(expr.Sub, s.current(endogenous, index), a.value)
	s.dynamic = append(s.dynamic, equation{residual, "the definition of " + name})
	return index
}

// addLogarithms gives each variable of var(log) its auxiliary LOG_name, which also keeps its steady
// state positive. Dynare then writes the equations in the logarithm, which gives the same expansion.
func (l *loader) addLogarithms(variables []int) {
	for _, i := range variables {
		l.addAuxiliary("LOG_"+l.Variables[i].Name, auxiliary{value: l.system.graph.Unary(expr.Log, l.system.current(endogenous, i))})
	}
}

// shortenShifts makes every lead and lag one period long, and every shock current, through chains of
// auxiliaries named x(-1), x(-2) and so on. Dynare wraps whole nonlinear terms in its auxiliaries
// instead; by certainty equivalence the first-order solution is the same.
func (l *loader) shortenShifts() {
	s := l.system
	holders := map[leaf]int{}
	var near func(leaf) leaf
	// holder returns the variable whose current value is f.
	holder := func(f leaf) int {
		if f.kind == endogenous && f.shift == 0 {
			return f.index
		}
		if _, ok := holders[f]; !ok && l.err == nil {
			names := l.Variables
			if f.kind == exogenous {
				names = l.Shocks
			}
			to := near(f)
			a := auxiliary{s.leaf(to), f.kind == endogenous && f.index < s.declared, f.shift > 0, to.index}
			holders[f] = l.addAuxiliary(fmt.Sprintf("%s(%+d)", names[f.index].Name, f.shift), a)
		}
		return holders[f]
	}
	near = func(f leaf) leaf {
		if f.shift == 0 || !f.moves() {
			return f
		}
		step := max(-1, min(f.shift, 1))
		f.shift -= step
		return leaf{symbol: symbol{endogenous, holder(f)}, shift: step}
	}
	rewrite := s.rewriter(near)
	for i := range len(s.dynamic) {
		residual := rewrite(s.dynamic[i].residual) // may append, so index afterwards
		s.dynamic[i].residual = residual
	}
}

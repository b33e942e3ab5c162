package model

import (
	"maps"
	"math"
	"slices"

	"github.com/lastro/lastro/model/internal/expr"
	"github.com/lastro/lastro/model/internal/syntax"
)

// number evaluates an expression outside the model block. It notes that the parameters in it went
// into the value of target, unless that is empty.
func (s *script) number(e *syntax.Expr, target string) float64 {
	s.computed = target
	return s.constant(e, s)
}

// numbers evaluates the fields of a row. An empty one is NaN.
func (s *script) numbers(fields []*syntax.Expr) []float64 {
	return each(fields, func(e *syntax.Expr) float64 {
		if e == nil {
			return math.NaN()
		}
		return s.number(e, "")
	})
}

func (s *script) names() []string { return slices.Collect(maps.Keys(s.helpers)) }

func (s *script) resolve(e *syntax.Expr) (expr.Node, bool) {
	v, declared := s.symbols[e.Text]
	if !declared || e.Kind == syntax.Call {
		return s.resolveHelper(e, s)
	}
	if v.kind == switching {
		s.needsState(e.Word)
		return expr.Zero, true
	}
	if feeds := s.calibration.feeds[v.index]; v.kind == parameter && s.computed != "" && s.computed != e.Text &&
		(feeds == nil || feeds[len(feeds)-1] != s.computed) {
		s.calibration.feeds[v.index] = append(feeds, s.computed)
	}
	if v.kind == parameter && s.computed == shocksBlock {
		s.calibration.inShocks[v.index] = true
	}
	return s.system.graph.Const(s.calibration.values[v.kind][v.index]), true
}

// matlabScope reads MATLAB lines, which see a parameter through a workspace copy that they may overwrite.
type matlabScope struct{ *script }

func (in matlabScope) resolve(e *syntax.Expr) (expr.Node, bool) {
	if _, shadowed := in.helpers[e.Text]; shadowed || in.symbols[e.Text].kind != parameter || e.Kind == syntax.Call {
		return in.resolveHelper(e, in)
	}
	return in.script.resolve(e)
}

// trendScope reads observation_trends, where a parameter follows the draw.
type trendScope struct{ *script }

func (in trendScope) resolve(e *syntax.Expr) (expr.Node, bool) {
	if _, declared := in.symbols[e.Text]; !declared || e.Kind == syntax.Call {
		return in.resolveHelper(e, in)
	}
	p, _ := in.lookup(e.Word, parameter)
	return in.system.leaf(leaf{symbol: p}), true
}

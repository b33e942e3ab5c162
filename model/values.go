package model

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/matlab"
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

func (s *script) constant(e *syntax.Expr, in scope) float64 {
	v, ok := s.system.graph.Value(s.lower(e, in))
	if !ok {
		s.fail(e.Pos, "this value must not depend on a parameter")
	}
	return v
}

func (s *script) resolve(e *syntax.Expr) (expr.Node, bool) {
	v, declared := s.symbols[e.Text]
	switch {
	case !declared || e.Kind == syntax.Call:
		return s.resolveMATLAB(e, s)
	case v.kind == switching:
		s.needsState(e.Word)
		return expr.Zero, true
	case v.kind == parameter:
		s.feed(s.computed, v.index)
	}
	return s.system.graph.Const(s.calibration.values[v.kind][v.index]), true
}

// feed notes that parameters have gone into the value of target, unless that is empty.
func (s *script) feed(target string, parameters ...int) {
	c := s.calibration
	for _, i := range parameters {
		if feeds := c.feeds[i]; target != "" && target != s.Parameters[i].Name && (feeds == nil || feeds[len(feeds)-1] != target) {
			c.feeds[i] = append(feeds, target)
		}
		c.inShocks[i] = c.inShocks[i] || target == shocksBlock
	}
}

var matlabConstants = map[string]float64{"pi": math.Pi, "eps": 0x1p-52, "true": 1, "false": 0}

// resolveMATLAB gives meaning, in one of Dynare's statements, to MATLAB's variables, constants and functions.
func (s *script) resolveMATLAB(e *syntax.Expr, in scope) (expr.Node, bool) {
	g := s.system.graph
	constant, isConstant := matlabConstants[e.Text]
	reduces := (e.Text == "min" || e.Text == "max") && len(e.Args) == 1
	switch {
	case s.isHelper(e):
		return g.Const(s.element(e, in)), true
	case e.Kind == syntax.Name:
		return g.Const(constant), isConstant
	case isBuiltin(e.Text) && !reduces, !s.session.Knows(e.Text):
		return expr.Zero, false
	}
	v, stopped := s.session.Call(e.Text, each(e.Args, func(a *syntax.Expr) matlab.Value { return s.operand(a, in) }))
	numbers, _ := matlab.Numbers(v)
	if len(numbers) != 1 {
		s.fail(e.Pos, "%s does not give one number%s", e.Text, reason(stopped))
		return expr.Zero, true
	}
	return g.Const(numbers[0]), true
}

func (s *script) isHelper(e *syntax.Expr) bool {
	root, _, isField := strings.Cut(e.Text, ".")
	_, ok := s.helpers[root]
	return ok || root == "M_" && isField
}

// operand evaluates an expression, which may be the name of a whole matrix.
func (s *script) operand(e *syntax.Expr, in scope) matlab.Value {
	if _, declared := s.symbols[e.Text]; e.Kind == syntax.Name && !declared && s.isHelper(e) {
		values, rows := s.matrix(e)
		return matlab.Matrix(rows, values)
	}
	return matlab.Column(s.constant(e, in))
}

// matrix returns the numbers in a variable of MATLAB's, or in a field of one.
func (s *script) matrix(e *syntax.Expr) (values []float64, rows int) {
	v, stopped := s.session.Evaluate(e.Text)
	if values, rows = matlab.Numbers(v); values != nil {
		return values, rows
	}
	root, _, _ := strings.Cut(e.Text, ".")
	if h, ok := s.helpers[root]; ok {
		s.fail(e.Pos, "%s comes from MATLAB code on %s that is not supported%s", e.Text, s.line(h.setAt), reason(h.failure))
	}
	s.fail(e.Pos, "%s has no numbers%s", e.Text, reason(stopped))
	return []float64{0}, 1
}

// element evaluates x, x(i) or x(i, j).
func (s *script) element(e *syntax.Expr, in scope) float64 {
	values, rows := s.matrix(e)
	extents := [][]int{nil, {len(values)}, {rows, len(values) / rows}}
	if len(e.Args) > 2 || len(e.Args) == 0 && len(values) > 1 {
		s.fail(e.Pos, "%s has %d elements, where one number is needed", e.Text, len(values))
		return 0
	}
	offset, stride := 0, 1
	for k, extent := range extents[len(e.Args)] {
		i := s.constant(e.Args[k], in)
		if i != math.Trunc(i) || i < 1 || i > float64(extent) {
			s.fail(e.Pos, "the index %v of %s is not from 1 to %d", i, e.Text, extent)
			return 0
		}
		offset, stride = offset+stride*(int(i)-1), stride*extent
	}
	return values[offset]
}

// eachValue visits the values of a path, each with its periods. A vector has a value for each period of its range.
func (s *script) eachValue(p syntax.Path, last int, visit func(periods periodRange, value float64)) {
	ranges := s.ranges(p.Periods, 1, last)
	if len(ranges) != len(p.Values) {
		s.fail(p.Pos, "%s has %d values for %d periods or ranges of periods", p.Text, len(p.Values), len(ranges))
		return
	}
	s.computed = "the path of " + p.Text
	for k, r := range ranges {
		values, _ := matlab.Numbers(s.operand(p.Values[k], s))
		switch {
		case slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }):
			s.fail(p.Values[k].Pos, "a value for %s is not finite; is a parameter not yet set?", p.Text)
		case len(values) == 1:
			visit(r, values[0])
		case len(values) != r.to-r.from+1:
			s.fail(p.Values[k].Pos, "%s has %d values for the periods %d:%d", p.Text, len(values), r.from, r.to)
		default:
			for t, v := range values {
				visit(periodRange{r.from + t, r.from + t}, v)
			}
		}
	}
}

// trendScope reads observation_trends, where a parameter follows the draw.
type trendScope struct{ *script }

func (in trendScope) resolve(e *syntax.Expr) (expr.Node, bool) {
	if _, declared := in.symbols[e.Text]; !declared || e.Kind == syntax.Call {
		return in.resolveMATLAB(e, in)
	}
	p, _ := in.lookup(e.Word, parameter)
	return in.system.leaf(leaf{symbol: p}), true
}

package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/model/internal/expr"
	"github.com/lastro/lastro/model/internal/source"
	"github.com/lastro/lastro/model/internal/syntax"
)

// helper is a MATLAB variable. It has no values if a line too rich to follow has set it.
type helper struct {
	values  []float64 // by column
	rows    int
	setAt   source.Pos
	other   matlab.Value  // in place of values: text, a structure or a function
	failure *matlab.Error // why it has neither, if that is known
	stale   bool          // the copy of a parameter that set_param_value has since changed
}

var (
	matlabConstants = map[string]float64{"pi": math.Pi, "eps": 0x1p-52, "true": 1, "false": 0}
	// These have no derivative here, so they serve only outside the model. real is safe, because
	// whatever would be complex is NaN.
	matlabFunctions = map[string]func(float64) float64{
		"floor": math.Floor, "ceil": math.Ceil, "round": math.Round, "fix": math.Trunc, "log2": math.Log2,
		"gamma": math.Gamma, "real": func(v float64) float64 { return v },
	}
	reductions = map[string]func([]float64) float64{
		"sum": floats.Sum, "prod": floats.Prod, "min": slices.Min[[]float64], "max": slices.Max[[]float64],
		"mean":   func(v []float64) float64 { return floats.Sum(v) / float64(len(v)) },
		"length": func(v []float64) float64 { return float64(len(v)) },
	}
)

func (s *script) constant(e *syntax.Expr, in scope) float64 {
	v, ok := s.system.graph.Value(s.lower(e, in))
	if !ok {
		s.fail(e.Pos, "this value must not depend on a parameter")
	}
	return v
}

// array evaluates a matrix of scalars, a whole helper, or a scalar.
func (s *script) array(e *syntax.Expr, in scope) helper {
	if h := s.helpers[e.Text]; e.Kind == syntax.Name && len(h.values) > 1 {
		return helper{values: h.values, rows: h.rows}
	}
	if e.Kind != syntax.Matrix || len(e.Args) == 0 {
		return helper{values: []float64{s.constant(e, in)}, rows: 1}
	}
	h := helper{values: make([]float64, len(e.Args)), rows: int(e.Value)}
	columns := len(e.Args) / h.rows
	for k, element := range e.Args {
		h.values[k%columns*h.rows+k/columns] = s.constant(element, in)
	}
	return h
}

// resolveHelper gives meaning to MATLAB's variables, constants and functions.
func (s *script) resolveHelper(e *syntax.Expr, in scope) (expr.Node, bool) {
	g := s.system.graph
	if h, ok := s.helpers[e.Text]; ok {
		return g.Const(s.element(h, e, in)), true
	}
	if v, ok := matlabConstants[e.Text]; ok && e.Kind == syntax.Name {
		return g.Const(v), true
	}
	if f, ok := matlabFunctions[e.Text]; ok && len(e.Args) == 1 {
		return g.Const(f(s.constant(e.Args[0], in))), true
	}
	if f, ok := reductions[e.Text]; ok && len(e.Args) == 1 {
		h := s.array(e.Args[0], in)
		if h.rows > 1 && h.rows < len(h.values) {
			s.fail(e.Pos, "%s of a matrix is not supported", e.Text)
		}
		return g.Const(f(h.values)), true
	}
	if !isBuiltin(e.Text) {
		return s.resolveFunction(e, in)
	}
	return expr.Zero, false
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

// element evaluates x, x(i) or x(i, j).
func (s *script) element(h helper, e *syntax.Expr, in scope) float64 {
	if h.values == nil {
		s.fail(e.Pos, "%s comes from MATLAB code on %s that is not supported%s", e.Text, s.line(h.setAt), reason(h.failure))
		return 0
	}
	extents := [][]int{nil, {len(h.values)}, {h.rows, len(h.values) / h.rows}}
	if len(e.Args) > 2 || len(e.Args) == 0 && len(h.values) > 1 {
		s.fail(e.Pos, "%s has %d elements, where one number is needed", e.Text, len(h.values))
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
	return h.values[offset]
}

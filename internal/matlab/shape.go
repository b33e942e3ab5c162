package matlab

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/matlab/internal/trace"
)

// constants also fill a matrix of the size that their arguments give.
var constants = map[string]float64{
	"NaN": math.NaN(), "nan": math.NaN(), "NA": math.NaN(), "Inf": math.Inf(1), "inf": math.Inf(1), "pi": math.Pi,
	"zeros": 0, "ones": 1, "false": 0, "true": 1,
}

func shapeBuiltins() map[string]*builtin {
	ofMatrix := func(f func(*Machine, array) array) *builtin {
		return ofOne(func(m *Machine, v Value) Value { return f(m, m.array(v)).value() })
	}
	group := map[string]*builtin{
		"size":     {1, 2, (*Machine).size},
		"numel":    ofOne(func(_ *Machine, v Value) Value { return number(count(v)) }),
		"isempty":  ofOne(func(_ *Machine, v Value) Value { return boolean(count(v) == 0) }),
		"isscalar": ofOne(func(_ *Machine, v Value) Value { return boolean(count(v) == 1) }),
		"length": ofOne(func(_ *Machine, v Value) Value {
			rows, columns := v.size()
			return number(min(rows*columns, max(rows, columns)))
		}),
		"eps":      simple(0, 0, func(*Machine, []Value) Value { return number(0x1p-52) }),
		"eye":      simple(1, 2, func(m *Machine, args []Value) Value { return m.identity(m.shape(args)).value() }),
		"reshape":  simple(2, 3, (*Machine).reshape),
		"linspace": simple(3, 3, (*Machine).linspace),
		"repmat": simple(2, 3, func(m *Machine, args []Value) Value {
			rows, columns := m.shape(args[1:])
			return m.kronecker(m.build(rows, columns, func(int, int) float64 { return 1 }), m.array(args[0])).value()
		}),
		"cell": simple(1, 2, func(m *Machine, args []Value) Value {
			rows, columns := m.shape(args)
			return cell{grid: fill(m, rows, columns, func(int, int) Value { return array{} })}
		}),
		"kron":      simple(2, 2, func(m *Machine, args []Value) Value { return m.kronecker(m.array(args[0]), m.array(args[1])).value() }),
		"transpose": ofOne((*Machine).transpose),
		"find":      ofMatrix((*Machine).find),
		"diag":      ofMatrix((*Machine).diagonal),
		"inv":       ofMatrix((*Machine).inverse),
		"chol":      ofMatrix((*Machine).cholesky),
		"roots":     ofMatrix((*Machine).polynomialRoots),
		"det":       ofOne(func(m *Machine, v Value) Value { return number(m.determinant(m.array(v))) }),
		"rcond":     ofOne(func(m *Machine, v Value) Value { return number(m.conditioning(m.array(v))) }),
		"norm":      simple(1, 2, (*Machine).norm),
	}
	for name, x := range constants {
		group[name] = simple(0, 2, func(m *Machine, args []Value) Value {
			rows, columns := m.shape(args)
			return array{fill(m, rows, columns, func(int, int) float64 { return x }), name == "true" || name == "false"}.value()
		})
	}
	return group
}

// shape reads (), (n), (rows, columns) or ([rows columns]).
func (m *Machine) shape(args []Value) (rows, columns int) {
	if len(args) == 0 {
		return 1, 1
	}
	if a := m.array(args[0]); len(args) == 1 && len(a.values) == 2 {
		args = []Value{number(a.values[0]), number(a.values[1])}
	}
	return m.extent(args[0]), m.extent(args[len(args)-1])
}

func (m *Machine) size(args []Value, wanted int) []Value {
	rows, columns := args[0].size()
	switch {
	case len(args) == 2:
		return []Value{[]number{number(rows), number(columns)}[m.dimension(args[1])]}
	case wanted < 2:
		return []Value{Matrix(1, []float64{float64(rows), float64(columns)})}
	}
	return []Value{number(rows), number(columns)}
}

// dimension is 0 for down and 1 for across.
func (m *Machine) dimension(v Value) int {
	x := m.scalar(v)
	if x != 1 && x != 2 {
		m.refusef("the dimension must be 1 or 2")
	}
	return int(x) - 1
}

func (m *Machine) reshape(args []Value) Value {
	a := m.array(args[0])
	if len(args) == 3 {
		for k := 1; k <= 2; k++ { // [] stands for the size that fits
			if count(args[k]) == 0 {
				args[k] = number(len(a.values) / max(m.extent(args[3-k]), 1))
			}
		}
	}
	if a.rows, a.columns = m.shape(args[1:]); int64(a.rows)*int64(a.columns) != int64(len(a.values)) {
		m.failf("%d elements cannot be reshaped to %dx%d", len(a.values), a.rows, a.columns)
	}
	return a.value()
}

func (m *Machine) linspace(args []Value) Value {
	from, to, n := m.scalar(args[0]), m.scalar(args[1]), m.extent(args[2])
	return m.build(1, n, func(_, j int) float64 {
		if j == n-1 {
			return to
		}
		return from + float64(j)*(to-from)/float64(n-1)
	}).value()
}

// norms gather the sizes of the elements, by order.
var norms = map[float64]*trace.Op{
	1: plus, 2: hypotenuse, math.Inf(1): choosing(func(y, x float64) bool { return y > x || math.IsNaN(y) }),
}

func (m *Machine) norm(args []Value) Value {
	a, order := m.array(args[0]), 2.0
	if len(args) == 2 {
		order = m.scalar(args[1])
	}
	if m.spend(float64(len(a.values))); !a.isVector() || !(order >= 1) {
		m.refusef("this use of norm is not supported")
	}
	if op := norms[order]; op != nil {
		return number(m.fold(op, 0, m.array(m.apply(a, func(x float64) float64 { return m.do(elementwise["abs"], x, 0) })).values))
	}
	m.needFixed("an argument of norm", a.values...)
	return number(floats.Norm(a.values, order))
}

package matlab

import (
	"math"

	"github.com/lastro/lastro/internal/matlab/internal/trace"
)

type operator struct {
	element *trace.Op
	logical bool
	matrix  func(m *Machine, a, b array) (array, bool) // false where it acts element by element
}

func relation(f func(x, y float64) bool) *operator {
	return &operator{element: holding(f), logical: true}
}

var operators = map[string]*operator{
	"+":  {element: plus},
	"-":  {element: minus},
	".*": {element: times},
	"./": {element: over},
	".^": {element: raised},
	"*":  {element: times, matrix: (*Machine).product},
	"/":  {element: over, matrix: (*Machine).divideRight},
	`\`:  {element: under, matrix: (*Machine).divideLeft},
	"^":  {element: raised, matrix: (*Machine).power},
	"==": {element: equal, logical: true},
	"~=": {element: differs, logical: true},
	"!=": {element: differs, logical: true},
	">":  {element: exceeds, logical: true},
	"<":  relation(func(x, y float64) bool { return x < y }),
	"<=": relation(func(x, y float64) bool { return x <= y }),
	">=": relation(func(x, y float64) bool { return x >= y }),
	"&":  relation(func(x, y float64) bool { return x != 0 && y != 0 }),
	"|":  relation(func(x, y float64) bool { return x != 0 || y != 0 }),
}

func (m *Machine) binary(op *operator, left, right Value) Value {
	element := func(x, y float64) float64 {
		if op.logical {
			return truth(m.compare(op.element, x, y))
		}
		z := m.do(op.element, x, y)
		if math.IsNaN(z) && x < 0 && !math.IsNaN(y) && op.element == raised {
			m.notReal("a power", x)
		}
		return z
	}
	x, first := left.(number)
	if y, second := right.(number); first && second && !op.logical {
		return number(element(float64(x), float64(y)))
	}
	a, b := m.operand(left, op), m.operand(right, op)
	if op.matrix != nil {
		if c, ok := op.matrix(m, a, b); ok {
			return c.value()
		}
	}
	return array{m.pairwise(a, b, element).grid, op.logical}.value()
}

// operand lets text be compared, character by character.
func (m *Machine) operand(v Value, op *operator) array {
	if t, ok := v.(text); ok && op.logical {
		return m.build(min(len(t), 1), len(t), func(_, j int) float64 { return float64(t[j]) })
	}
	return m.array(v)
}

func (m *Machine) unary(op string, v Value) Value {
	switch op {
	case "-":
		return m.apply(v, func(x float64) float64 { return m.do(negative, x, 0) })
	case "+":
		return m.apply(v, func(x float64) float64 { return x })
	case "'":
		return m.transpose(v)
	case "(":
		return v
	}
	return m.test(v, m.IsZero)
}

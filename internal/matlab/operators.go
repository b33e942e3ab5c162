package matlab

import "math"

type operator struct {
	element func(x, y float64) float64
	logical bool
	matrix  func(m *Machine, a, b array) (array, bool) // false where it acts element by element
}

func relation(f func(x, y float64) bool) *operator {
	return &operator{element: func(x, y float64) float64 { return truth(f(x, y)) }, logical: true}
}

func times(x, y float64) float64  { return x * y }
func divide(x, y float64) float64 { return x / y }
func differ(x, y float64) bool    { return x != y }

var operators = map[string]*operator{
	"+":  {element: func(x, y float64) float64 { return x + y }},
	"-":  {element: func(x, y float64) float64 { return x - y }},
	".*": {element: times},
	"./": {element: divide},
	".^": {element: math.Pow},
	"*":  {element: times, matrix: (*Machine).product},
	"/":  {element: divide, matrix: (*Machine).divideRight},
	`\`:  {element: func(x, y float64) float64 { return y / x }, matrix: (*Machine).divideLeft},
	"^":  {element: math.Pow, matrix: (*Machine).power},
	"==": relation(func(x, y float64) bool { return x == y }),
	"~=": relation(differ),
	"!=": relation(differ),
	"<":  relation(func(x, y float64) bool { return x < y }),
	"<=": relation(func(x, y float64) bool { return x <= y }),
	">":  relation(func(x, y float64) bool { return x > y }),
	">=": relation(func(x, y float64) bool { return x >= y }),
	"&":  relation(func(x, y float64) bool { return x != 0 && y != 0 }),
	"|":  relation(func(x, y float64) bool { return x != 0 || y != 0 }),
}

func (m *Machine) binary(n *node, left, right Value) Value {
	op := n.operator
	element := func(x, y float64) float64 {
		z := op.element(x, y)
		if math.IsNaN(z) && x < 0 && !math.IsNaN(y) && n.text[len(n.text)-1] == '^' {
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
		return m.apply(v, func(x float64) float64 { return -x })
	case "+":
		return m.apply(v, func(x float64) float64 { return x })
	case "'":
		return m.transpose(v)
	case "(":
		return v
	}
	return m.test(v, func(x float64) bool { return x == 0 })
}

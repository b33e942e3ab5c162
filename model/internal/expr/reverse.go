package expr

import "math"

// Reverse adds to byInputs the derivatives of a weighted sum of the outputs, at the Run that left
// memory. The weights begin by, which is as long as memory, and is left zero. Reverse does not allocate.
//
// A value that is not finite and has no weight, as in a branch not taken, passes nothing on. An
// infinite slope gives NaN even without weight: in cbrt(x)^3 at 0, zero would be wrong.
func (t *Tape) Reverse(memory, by, byInputs []float64) {
	for i := len(t.code) - 1; i >= 0; i-- {
		c := t.code[i]
		weight := by[c.dst]
		if weight == 0 && !(math.Abs(memory[c.dst]) <= math.MaxFloat64) {
			continue
		}
		switch c.op {
		case input:
			byInputs[c.a] += weight
		case move:
			by[c.a] += weight
		default:
			first, second := c.op.partials(memory[c.a], memory[c.b], memory[c.dst])
			by[c.a] += weight * first
			by[c.b] += weight * second
		}
	}
	clear(by)
}

// partials differentiates f = op(x, y) by each operand, as Graph.Gradient does.
func (op Op) partials(x, y, f float64) (first, second float64) {
	switch op {
	case Add:
		return 1, 1
	case Sub:
		return 1, -1
	case Mul:
		return y, x
	case Div:
		return 1 / y, -f / y
	case Neg:
		return -1, 0
	case Pow:
		if f == 0 {
			return y * math.Pow(x, y-1), 0
		}
		return y * f / x, f * math.Log(x)
	case Min:
		return indicator(x < y), indicator(x >= y)
	case Max:
		return indicator(x > y), indicator(x <= y)
	case Less, LessEqual, Equal, NotEqual, Sign:
		return 0, 0
	default:
		return slopes[op](x, f), 0
	}
}

// slopes differentiates f = op(x).
var slopes = [...]func(x, f float64) float64{
	Exp:     func(_, f float64) float64 { return f },
	Log:     func(x, _ float64) float64 { return 1 / x },
	Log10:   func(x, _ float64) float64 { return math.Log10E / x },
	Sqrt:    func(_, f float64) float64 { return 0.5 / f },
	Cbrt:    func(_, f float64) float64 { return 1 / (3 * f * f) },
	Abs:     func(x, _ float64) float64 { return sign(x) },
	Sin:     func(x, _ float64) float64 { return math.Cos(x) },
	Cos:     func(x, _ float64) float64 { return -math.Sin(x) },
	Tan:     func(_, f float64) float64 { return 1 + f*f },
	Asin:    func(_, f float64) float64 { return 1 / math.Cos(f) },
	Acos:    func(_, f float64) float64 { return -1 / math.Sin(f) },
	Atan:    func(x, _ float64) float64 { return 1 / (1 + x*x) },
	Sinh:    func(x, _ float64) float64 { return math.Cosh(x) },
	Cosh:    func(x, _ float64) float64 { return math.Sinh(x) },
	Tanh:    func(_, f float64) float64 { return 1 - f*f },
	Asinh:   func(_, f float64) float64 { return 1 / math.Cosh(f) },
	Acosh:   func(_, f float64) float64 { return 1 / math.Sinh(f) },
	Atanh:   func(x, _ float64) float64 { return 1 / (1 - x*x) },
	Erf:     func(x, _ float64) float64 { return 2 / math.SqrtPi * math.Exp(-x*x) },
	Erfc:    func(x, _ float64) float64 { return -2 / math.SqrtPi * math.Exp(-x*x) },
	Erfcinv: func(_, f float64) float64 { return -math.SqrtPi / 2 * math.Exp(f*f) },
}

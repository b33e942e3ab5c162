package expr

import "math"

// Op is an operator or an elementary function.
type Op uint8

// Add to NotEqual take two operands, and the rest one. A comparison gives 0 or 1.
const (
	constant Op = iota
	input
	Add
	Sub
	Mul
	Div
	Pow
	Min
	Max
	Less
	LessEqual
	Equal
	NotEqual
	Neg
	Exp
	Log
	Log10
	Sqrt
	Cbrt
	Abs
	Sign
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Tanh
	Asinh
	Acosh
	Atanh
	Erf
	Erfc
	Erfcinv
	move // only on a tape
)

func (op Op) binary() bool { return op >= Add && op <= NotEqual }

var functions = [...]func(float64) float64{
	Exp: math.Exp, Log: math.Log, Log10: math.Log10, Sqrt: math.Sqrt, Cbrt: math.Cbrt,
	Abs: math.Abs, Sign: sign, Erf: math.Erf, Erfc: math.Erfc, Erfcinv: math.Erfcinv,
	Sin: math.Sin, Cos: math.Cos, Tan: math.Tan, Asin: math.Asin, Acos: math.Acos, Atan: math.Atan,
	Sinh: math.Sinh, Cosh: math.Cosh, Tanh: math.Tanh, Asinh: math.Asinh, Acosh: math.Acosh, Atanh: math.Atanh,
}

func (op Op) apply(x, y float64) float64 {
	switch op {
	case Add:
		return x + y
	case Sub:
		return x - y
	case Mul:
		return x * y
	case Div:
		return x / y
	case Pow:
		return math.Pow(x, y)
	case Min:
		return min(x, y)
	case Max:
		return max(x, y)
	case Less:
		return indicator(x < y)
	case LessEqual:
		return indicator(x <= y)
	case Equal:
		return indicator(x == y)
	case NotEqual:
		return indicator(x != y)
	case Neg:
		return -x
	default:
		return functions[op](x)
	}
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func sign(x float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return x
	}
	return math.Copysign(1, x)
}

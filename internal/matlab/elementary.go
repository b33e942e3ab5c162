package matlab

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/lastro/lastro/internal/matlab/internal/trace"
)

// The operations on single numbers. The interpreter and its trace both compute with these.
var (
	plus     = ofTwo(func(x, y float64) float64 { return x + y }, func(_, _, _ float64) (float64, float64) { return 1, 1 })
	minus    = ofTwo(func(x, y float64) float64 { return x - y }, func(_, _, _ float64) (float64, float64) { return 1, -1 })
	times    = ofTwo(func(x, y float64) float64 { return x * y }, func(x, y, _ float64) (float64, float64) { return y, x })
	over     = ofTwo(func(x, y float64) float64 { return x / y }, func(_, y, z float64) (float64, float64) { return 1 / y, -z / y })
	under    = ofTwo(func(x, y float64) float64 { return y / x }, func(x, _, z float64) (float64, float64) { return -z / x, 1 / x })
	negative = sloped(func(x float64) float64 { return -x }, func(_, _ float64) float64 { return -1 })
	raised   = ofTwo(math.Pow, func(x, y, z float64) (float64, float64) {
		if z == 0 {
			return y * math.Pow(x, y-1), 0
		}
		return y * math.Pow(x, y-1), z * math.Log(x)
	})
	hypotenuse = ofTwo(math.Hypot, func(x, y, z float64) (float64, float64) {
		if z == 0 {
			return 0, 0
		}
		return x / z, y / z
	})
	remainder = ofTwo(math.Mod, func(x, y, _ float64) (float64, float64) { return 1, -math.Trunc(x / y) })
	modulus   = ofTwo(func(x, y float64) float64 {
		if y == 0 {
			return x
		}
		return x - math.Floor(x/y)*y
	}, func(x, y, _ float64) (float64, float64) { return 1, -math.Floor(x / y) })

	equal   = holding(func(x, y float64) bool { return x == y })
	differs = holding(func(x, y float64) bool { return x != y })
	exceeds = holding(func(x, y float64) bool { return x > y })
	isNaN   = holding(func(x, _ float64) bool { return math.IsNaN(x) })
)

const halfRootPi = math.SqrtPi / 2

// elementwise gives each function with its derivative at x, where its value is y.
var elementwise = map[string]*trace.Op{
	"exp":     sloped(math.Exp, func(_, y float64) float64 { return y }),
	"expm1":   sloped(math.Expm1, func(x, _ float64) float64 { return math.Exp(x) }),
	"log":     sloped(math.Log, func(x, _ float64) float64 { return 1 / x }),
	"log10":   sloped(math.Log10, func(x, _ float64) float64 { return 1 / (x * math.Ln10) }),
	"log2":    sloped(math.Log2, func(x, _ float64) float64 { return 1 / (x * math.Ln2) }),
	"log1p":   sloped(math.Log1p, func(x, _ float64) float64 { return 1 / (1 + x) }),
	"sqrt":    sloped(math.Sqrt, func(_, y float64) float64 { return 1 / (2 * y) }),
	"cbrt":    sloped(math.Cbrt, func(_, y float64) float64 { return 1 / (3 * y * y) }),
	"abs":     sloped(math.Abs, func(x, _ float64) float64 { return sign(x) }),
	"sin":     sloped(math.Sin, func(x, _ float64) float64 { return math.Cos(x) }),
	"cos":     sloped(math.Cos, func(x, _ float64) float64 { return -math.Sin(x) }),
	"tan":     sloped(math.Tan, func(_, y float64) float64 { return 1 + y*y }),
	"asin":    sloped(math.Asin, func(x, _ float64) float64 { return 1 / math.Sqrt(1-x*x) }),
	"acos":    sloped(math.Acos, func(x, _ float64) float64 { return -1 / math.Sqrt(1-x*x) }),
	"atan":    sloped(math.Atan, func(x, _ float64) float64 { return 1 / (1 + x*x) }),
	"sinh":    sloped(math.Sinh, func(x, _ float64) float64 { return math.Cosh(x) }),
	"cosh":    sloped(math.Cosh, func(x, _ float64) float64 { return math.Sinh(x) }),
	"tanh":    sloped(math.Tanh, func(_, y float64) float64 { return 1 - y*y }),
	"asinh":   sloped(math.Asinh, func(x, _ float64) float64 { return 1 / math.Hypot(x, 1) }),
	"acosh":   sloped(math.Acosh, func(x, _ float64) float64 { return 1 / math.Sqrt(x*x-1) }),
	"atanh":   sloped(math.Atanh, func(x, _ float64) float64 { return 1 / (1 - x*x) }),
	"erf":     sloped(math.Erf, func(x, _ float64) float64 { return math.Exp(-x*x) / halfRootPi }),
	"erfc":    sloped(math.Erfc, func(x, _ float64) float64 { return -math.Exp(-x*x) / halfRootPi }),
	"erfinv":  sloped(math.Erfinv, func(_, y float64) float64 { return halfRootPi * math.Exp(y*y) }),
	"erfcinv": sloped(math.Erfcinv, func(_, y float64) float64 { return -halfRootPi * math.Exp(y*y) }),
	"gamma":   sloped(math.Gamma, func(x, y float64) float64 { return y * mathext.Digamma(x) }),
	"gammaln": sloped(func(x float64) float64 { y, _ := math.Lgamma(x); return y }, func(x, _ float64) float64 { return mathext.Digamma(x) }),

	"floor": stepped(math.Floor), "ceil": stepped(math.Ceil), "round": stepped(math.Round), "fix": stepped(math.Trunc), "sign": stepped(sign),
}

func ofTwo(f func(x, y float64) float64, slopes func(x, y, z float64) (byX, byY float64)) *trace.Op {
	return &trace.Op{Value: f, Slopes: slopes}
}

func sloped(f func(float64) float64, slope func(x, y float64) float64) *trace.Op {
	return ofTwo(func(x, _ float64) float64 { return f(x) }, func(x, _, y float64) (float64, float64) { return slope(x, y), 0 })
}

func stepped(f func(float64) float64) *trace.Op {
	return sloped(f, func(_, _ float64) float64 { return 0 })
}

func holding(f func(x, y float64) bool) *trace.Op {
	return &trace.Op{Value: func(x, y float64) float64 { return truth(f(x, y)) }}
}

// choosing gives y where it beats x, and else x.
func choosing(beats func(y, x float64) bool) *trace.Op {
	return ofTwo(func(x, y float64) float64 {
		if beats(y, x) {
			return y
		}
		return x
	}, func(x, y, _ float64) (float64, float64) { return truth(!beats(y, x)), truth(beats(y, x)) })
}

func sign(x float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return x
	}
	return math.Copysign(1, x)
}

package matlab

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

var elementwise = map[string]func(float64) float64{
	"exp": math.Exp, "expm1": math.Expm1, "abs": math.Abs, "sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "atan": math.Atan,
	"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh, "floor": math.Floor, "ceil": math.Ceil, "round": math.Round,
	"fix": math.Trunc, "erf": math.Erf, "erfc": math.Erfc, "erfinv": math.Erfinv, "erfcinv": math.Erfcinv, "gamma": math.Gamma,
	"log": math.Log, "log10": math.Log10, "log2": math.Log2, "log1p": math.Log1p, "sqrt": math.Sqrt, "asin": math.Asin, "acos": math.Acos,
	"asinh": math.Asinh, "acosh": math.Acosh, "atanh": math.Atanh, "cbrt": math.Cbrt,
	"gammaln": func(x float64) float64 { y, _ := math.Lgamma(x); return y },
	"real":    func(x float64) float64 { return x },
	"double":  func(x float64) float64 { return x },
	"imag":    func(x float64) float64 { return 0 * math.Atan(x) }, // NaN stays, as it may stand for a complex number
	"sign": func(x float64) float64 {
		if x == 0 || math.IsNaN(x) {
			return x
		}
		return math.Copysign(1, x)
	},
}

var predicates = map[string]func(float64) bool{
	"isnan": math.IsNaN, "isinf": func(x float64) bool { return math.IsInf(x, 0) },
	"isfinite": func(x float64) bool { return math.Abs(x) <= math.MaxFloat64 },
	"logical":  func(x float64) bool { return x != 0 }, "not": func(x float64) bool { return x == 0 },
}

// distributions take the point, the mean and the standard deviation.
var distributions = map[string]func(distuv.Normal, float64) float64{
	"normcdf": distuv.Normal.CDF, "normpdf": distuv.Normal.Prob,
	"norminv": func(d distuv.Normal, p float64) float64 {
		if !(p >= 0 && p <= 1) {
			return math.NaN()
		}
		return d.Quantile(p)
	},
	"logncdf": func(d distuv.Normal, x float64) float64 { return d.CDF(math.Log(max(x, 0))) },
	"lognpdf": func(d distuv.Normal, x float64) float64 {
		if x <= 0 {
			return 0
		}
		return d.Prob(math.Log(x)) / x
	},
}

func mathBuiltins() map[string]*builtin {
	group := map[string]*builtin{
		"rem": ofPairs(math.Mod),
		"power": simple(2, 2, func(m *Machine, args []Value) Value {
			return m.binary(&node{text: ".^", operator: operators[".^"]}, args[0], args[1])
		}),
		"mod": ofPairs(func(x, y float64) float64 {
			if y == 0 {
				return x
			}
			return x - math.Floor(x/y)*y
		}),
		"isreal": ofOne(func(m *Machine, v Value) Value {
			return boolean(m.unreal == nil || !slices.ContainsFunc(m.array(m.apply(v, math.Abs)).values, math.IsNaN))
		}),
	}
	for name, f := range elementwise {
		group[name] = ofOne(func(m *Machine, v Value) Value {
			return m.apply(v, func(x float64) float64 {
				y := f(x)
				if math.IsNaN(y) && !math.IsNaN(x) {
					m.notReal(name, x)
				}
				return y
			})
		})
	}
	for name, f := range predicates {
		group[name] = ofOne(func(m *Machine, v Value) Value { return m.test(v, f) })
	}
	for name, f := range distributions {
		group[name] = simple(1, 3, func(m *Machine, args []Value) Value {
			given := slices.Concat(args, []Value{number(0), number(1)}[len(args)-1:])
			d := distuv.Normal{Mu: m.scalar(given[1]), Sigma: m.scalar(given[2])}
			if !(d.Sigma > 0) {
				d.Sigma = math.NaN()
			}
			return m.apply(args[0], func(x float64) float64 { return f(d, x) })
		})
	}
	return group
}

func ofPairs(f func(x, y float64) float64) *builtin {
	return simple(2, 2, func(m *Machine, args []Value) Value { return m.pairwise(m.array(args[0]), m.array(args[1]), f).value() })
}

package matlab

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lastro/lastro/internal/matlab/internal/trace"
)

var predicates = map[string]*trace.Op{
	"isnan":    isNaN,
	"isinf":    holding(func(x, _ float64) bool { return math.IsInf(x, 0) }),
	"isfinite": holding(func(x, _ float64) bool { return math.Abs(x) <= math.MaxFloat64 }),
}

// The standard normal distribution, and what keeps a number in a domain.
var (
	normalBelow    = sloped(distuv.UnitNormal.CDF, func(z, _ float64) float64 { return distuv.UnitNormal.Prob(z) })
	normalDensity  = sloped(distuv.UnitNormal.Prob, func(z, density float64) float64 { return -z * density })
	normalQuantile = sloped(func(p float64) float64 {
		if !(p >= 0 && p <= 1) {
			return math.NaN()
		}
		return distuv.UnitNormal.Quantile(p)
	}, func(_, z float64) float64 { return 1 / distuv.UnitNormal.Prob(z) })
	unlessPositive = choosing(func(_, x float64) bool { return x <= 0 })
)

type normal struct {
	*Machine
	mean, deviation float64
}

func (n normal) score(x float64) float64 { return n.do(over, n.do(minus, x, n.mean), n.deviation) }
func (n normal) below(x float64) float64 { return n.do(normalBelow, n.score(x), 0) }
func (n normal) density(x float64) float64 {
	return n.do(over, n.do(normalDensity, n.score(x), 0), n.deviation)
}

var distributions = map[string]func(normal, float64) float64{
	"normcdf": normal.below, "normpdf": normal.density,
	"norminv": func(n normal, p float64) float64 {
		return n.do(plus, n.mean, n.do(times, n.deviation, n.do(normalQuantile, p, 0)))
	},
	"logncdf": func(n normal, x float64) float64 {
		return n.below(n.do(elementwise["log"], n.do(unlessPositive, x, 0), 0))
	},
	"lognpdf": func(n normal, x float64) float64 {
		if n.decide(operators["<="].element, x, 0) {
			return 0
		}
		return n.do(over, n.density(n.do(elementwise["log"], x, 0)), x)
	},
}

func mathBuiltins() map[string]*builtin {
	same := ofOne(func(m *Machine, v Value) Value { return m.unary("+", v) })
	group := map[string]*builtin{
		"rem": ofPairs(remainder), "mod": ofPairs(modulus), "real": same, "double": same,
		"power": simple(2, 2, func(m *Machine, args []Value) Value {
			return m.binary(operators[".^"], args[0], args[1])
		}),
		"not":     ofOne(func(m *Machine, v Value) Value { return m.unary("~", v) }),
		"logical": ofOne(func(m *Machine, v Value) Value { return m.unary("~", m.unary("~", v)) }),
		"isreal":  ofOne((*Machine).isReal),
		"imag": ofOne(func(m *Machine, v Value) Value {
			return m.apply(v, func(x float64) float64 {
				if m.isNaN(x) { // it may stand for a complex number
					return math.NaN()
				}
				return 0
			})
		}),
	}
	for name, f := range elementwise {
		group[name] = ofOne(func(m *Machine, v Value) Value {
			return m.apply(v, func(x float64) float64 {
				y := m.do(f, x, 0)
				if math.IsNaN(y) && !math.IsNaN(x) {
					m.notReal(name, x)
				}
				return y
			})
		})
	}
	for name, f := range predicates {
		group[name] = ofOne(func(m *Machine, v Value) Value { return m.test(v, func(x float64) bool { return m.decide(f, x, 0) }) })
	}
	for name, f := range distributions {
		group[name] = simple(1, 3, func(m *Machine, args []Value) Value {
			given := slices.Concat(args, []Value{number(0), number(1)}[len(args)-1:])
			n := normal{m, m.element(given[1]), m.do(unlessPositive, m.element(given[2]), math.NaN())}
			return m.apply(args[0], func(x float64) float64 { return f(n, x) })
		})
	}
	return group
}

func (m *Machine) isNaN(x float64) bool { return m.decide(isNaN, x, 0) }

func (m *Machine) isReal(v Value) Value {
	a, _ := numeric(v)
	m.spend(float64(len(a.values)))
	doubtful := slices.ContainsFunc(a.values, m.isNaN)
	if doubtful && m.tape != nil { // a trace does not keep where NaN came from
		m.refusef("isreal is given NaN")
	}
	return boolean(!doubtful || m.unreal == nil)
}

func ofPairs(op *trace.Op) *builtin {
	return simple(2, 2, func(m *Machine, args []Value) Value { return m.combine(op, args[0], args[1]) })
}

func (m *Machine) combine(op *trace.Op, a, b Value) Value {
	return m.pairwise(m.array(a), m.array(b), func(x, y float64) float64 { return m.do(op, x, y) }).value()
}

package matlab

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/matlab/internal/trace"
)

// A sweep turns each column of a matrix, or a vector, into another.
type sweep func([]float64) []float64

func total(f func([]float64) float64) sweep {
	return func(x []float64) []float64 { return []float64{f(x)} }
}

// totals may be given the dimension as a second argument.
var totals = map[string]func(m *Machine, x []float64) []float64{
	"sum":  func(m *Machine, x []float64) []float64 { return []float64{m.fold(plus, 0, x)} },
	"prod": func(m *Machine, x []float64) []float64 { return []float64{m.fold(times, 1, x)} },
	"mean": func(m *Machine, x []float64) []float64 {
		return []float64{m.do(over, m.fold(plus, 0, x), float64(len(x)))}
	},
	"cumsum":  func(m *Machine, x []float64) []float64 { return m.accumulate(plus, x) },
	"cumprod": func(m *Machine, x []float64) []float64 { return m.accumulate(times, x) },
	"nanmean": func(_ *Machine, x []float64) []float64 {
		return []float64{mean(slices.DeleteFunc(slices.Clone(x), math.IsNaN))}
	},
	"all": func(_ *Machine, x []float64) []float64 { return []float64{truth(!slices.Contains(x, 0))} },
	"any": func(_ *Machine, x []float64) []float64 {
		return []float64{truth(slices.ContainsFunc(x, func(v float64) bool { return v != 0 && !math.IsNaN(v) }))}
	},
}

func (m *Machine) fold(op *trace.Op, result float64, x []float64) float64 {
	for _, v := range x {
		result = m.do(op, result, v)
	}
	return result
}

func (m *Machine) accumulate(op *trace.Op, x []float64) []float64 {
	running := slices.Clone(x)
	for k := 1; k < len(x); k++ {
		running[k] = m.do(op, running[k-1], x[k])
	}
	return running
}

var sweeps = map[string]sweep{
	"demean": func(x []float64) []float64 { return lessLine(x, 0) },
	"var":    total(variance),
	"std":    total(func(x []float64) float64 { return math.Sqrt(variance(x)) }),
	"diff": func(x []float64) []float64 {
		if len(x) == 0 {
			return nil
		}
		return floats.SubTo(make([]float64, len(x)-1), x[1:], x[:len(x)-1])
	},
}

func columnBuiltins() map[string]*builtin {
	group := map[string]*builtin{"min": extreme(-1), "max": extreme(1), "detrend": simple(1, 2, (*Machine).detrend)}
	for name, f := range totals {
		group[name] = simple(1, 2, func(m *Machine, args []Value) Value {
			swept := m.along(func(x []float64) []float64 { return f(m, x) }, args[0], args[1:])
			return array{swept, name == "any" || name == "all"}.value()
		})
	}
	for name, f := range sweeps {
		group[name] = ofOne(func(m *Machine, v Value) Value { return array{grid: m.along(f, v, nil)}.value() })
	}
	return group
}

// along sweeps v in the dimension given, or else down unless it is a row.
func (m *Machine) along(f sweep, v Value, dimension []Value) grid[float64] {
	g := m.array(v).grid
	across := g.rows == 1
	if len(dimension) > 0 {
		across = m.dimension(dimension[0]) == 1
	} else if g.rows == 0 && g.columns == 0 {
		g.columns = 1
	}
	if across {
		g = turn(m, g)
	}
	m.spend(float64(len(g.values) + g.columns))
	swept := grid[float64]{columns: g.columns}
	for j := range g.columns {
		column := f(g.values[j*g.rows:][:g.rows])
		swept.rows, swept.values = len(column), append(swept.values, column...)
	}
	if across {
		return turn(m, swept)
	}
	return swept
}

// extreme makes max, or with a negative sign min. Both pass over NaN.
func extreme(sign float64) *builtin {
	beats := func(x, best float64) bool { return sign*x > sign*best || math.IsNaN(best) && !math.IsNaN(x) }
	place := func(x []float64) (best int) {
		for k, v := range x {
			if beats(v, x[best]) {
				best = k
			}
		}
		return best
	}
	better := choosing(beats)
	return &builtin{1, 3, func(m *Machine, args []Value, wanted int) []Value {
		switch {
		case len(args) == 2:
			return []Value{m.combine(better, args[0], args[1])}
		case count(args[0]) == 0:
			return []Value{array{}, array{}}
		}
		by := func(f func([]float64) float64) Value {
			return array{grid: m.along(total(f), args[0], args[min(len(args), 2):])}.value()
		}
		best := by(func(x []float64) float64 { return m.fold(better, x[0], x[1:]) })
		if wanted < 2 {
			return []Value{best}
		}
		m.needFixed("the place of a maximum or minimum", m.array(args[0]).values...)
		return []Value{best, by(func(x []float64) float64 { return float64(place(x) + 1) })}
	}}
}

func (m *Machine) detrend(args []Value) Value {
	f := func(x []float64) []float64 { return lessLine(x, slope(x)) }
	if len(args) == 2 {
		if f = sweeps["demean"]; args[1] != Value(number(0)) && args[1] != Value(text("constant")) {
			m.refusef("this use of detrend is not supported")
		}
	}
	return array{grid: m.along(f, args[0], nil)}.value()
}

func variance(x []float64) float64 {
	d := lessLine(x, 0)
	return floats.Dot(d, d) / float64(max(len(x)-1, min(len(x), 1)))
}

func mean(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v
	}
	return sum / float64(len(x))
}

// slope is that of the least-squares line through x against time.
func slope(x []float64) float64 {
	var cross, square float64
	for i, v := range lessLine(x, 0) {
		t := float64(i) - float64(len(x)-1)/2
		cross, square = cross+t*v, square+t*t
	}
	return cross / max(square, math.SmallestNonzeroFloat64)
}

// lessLine subtracts the line of the given slope through the mean.
func lessLine(x []float64, slope float64) []float64 {
	m, y := mean(x), make([]float64, len(x))
	for i, v := range x {
		y[i] = v - m - slope*(float64(i)-float64(len(x)-1)/2)
	}
	return y
}

package matlab

import (
	"math"
	"strconv"
	"strings"
)

func textBuiltins() map[string]*builtin {
	return map[string]*builtin{
		"deblank": ofText(func(s string) string { return strings.TrimRight(s, " \t\n\x00") }),
		"strtrim": ofText(strings.TrimSpace),
		"lower":   ofText(strings.ToLower),
		"upper":   ofText(strings.ToUpper),
		"strcmp":  comparison(func(a, b string) bool { return a == b }),
		"strcmpi": comparison(strings.EqualFold),
		"sprintf": simple(1, many, func(m *Machine, args []Value) Value { return text(m.format(m.text(args[0]), args[1:])) }),
		"int2str": ofOne(func(m *Machine, v Value) Value { return text(digits(math.Round(m.element(v)))) }),
		"num2str": simple(1, 2, (*Machine).numberText),
		"strcat": simple(1, many, func(m *Machine, args []Value) Value {
			var joined strings.Builder
			for _, v := range args {
				joined.WriteString(strings.TrimRight(m.text(v), " \t\n"))
			}
			return text(joined.String())
		}),
		"char": simple(1, many, func(m *Machine, args []Value) Value {
			names := m.texts(args)
			if len(names) == 1 {
				return text(names[0])
			}
			return Names(names)
		}),
		"cellstr":  simple(1, 1, func(m *Machine, args []Value) Value { return cell{grid: Names(m.texts(args)).(cell).grid} }),
		"strmatch": simple(2, 3, (*Machine).matchNames),
		"strrep": simple(3, 3, func(m *Machine, args []Value) Value {
			whole, old, by := m.text(args[0]), m.text(args[1]), m.text(args[2])
			if m.spend(float64(len(whole)) * float64(len(by))); old == "" {
				return args[0]
			}
			return text(strings.ReplaceAll(whole, old, by))
		}),
		"ischar": ofOne(func(_ *Machine, v Value) Value { _, ok := v.(text); return boolean(ok) }),
	}
}

// texts lists the strings among values, and in their cells.
func (m *Machine) texts(values []Value) []string {
	var all []string
	for _, v := range values {
		inner := []Value{v}
		if c, ok := v.(cell); ok {
			inner = c.values
		}
		m.spend(float64(len(inner)))
		for _, v := range inner {
			all = append(all, m.text(v))
		}
	}
	return all
}

func ofText(f func(string) string) *builtin {
	return ofOne(func(m *Machine, v Value) Value {
		if c, ok := v.(cell); ok {
			return cell{fill(m, c.rows, c.columns, func(i, j int) Value { return text(f(m.text(c.at(i, j)))) }), c.padded}
		}
		return text(f(m.text(v)))
	})
}

// comparison compares a string with another, or with each in a cell array.
func comparison(alike func(a, b string) bool) *builtin {
	return simple(2, 2, func(m *Machine, args []Value) Value {
		one, others := args[0], args[1]
		if _, ok := one.(cell); ok {
			one, others = others, one
		}
		same := func(other Value) bool {
			a, first := one.(text)
			b, second := other.(text)
			return first && second && alike(m.text(a), m.text(b))
		}
		c, ok := others.(cell)
		if !ok {
			return boolean(same(others))
		}
		m.text(one)
		return array{fill(m, c.rows, c.columns, func(i, j int) float64 { return truth(same(c.at(i, j))) }), true}.value()
	})
}

func (m *Machine) matchNames(args []Value) Value {
	wanted := strings.TrimRight(m.text(args[0]), " ")
	var places []float64
	for k, name := range m.texts(args[1:2]) {
		if strings.TrimRight(name, " ") == wanted || len(args) == 2 && strings.HasPrefix(name, wanted) {
			places = append(places, float64(k+1))
		}
	}
	return Column(places...)
}

// digits writes a whole number in full, and any other as MATLAB's num2str does: to four decimals or five digits.
func digits(x float64) string {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return strings.TrimPrefix(strconv.FormatFloat(x, 'g', -1, 64), "+")
	case x == math.Trunc(x) && math.Abs(x) < 1e15:
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', min(max(int(math.Floor(math.Log10(math.Abs(x))))+5, 5), 16), 64)
}

func (m *Machine) numberText(args []Value) Value {
	if t, ok := args[0].(text); ok {
		return t
	}
	x := m.element(args[0])
	if len(args) == 1 {
		return text(digits(x))
	}
	layout, ok := args[1].(text)
	if !ok {
		layout = text("%." + strconv.Itoa(m.extent(args[1])) + "g")
	}
	return text(strings.TrimSpace(m.format(string(layout), args[:1])))
}

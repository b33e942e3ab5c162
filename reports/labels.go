package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/reports/chart"
)

func names(symbols []model.Symbol) []string {
	return each(symbols, func(s model.Symbol) string { return s.Name })
}

func variableNames(m *model.Model, variables []int) []string {
	return each(variables, func(v int) string { return m.Variables[v].Name })
}

func observedNames(m *model.Model) []string { return variableNames(m, m.Observed) }

// find returns the symbol of that name, or a bare one.
func find(symbols []model.Symbol, name string) model.Symbol {
	if i := slices.IndexFunc(symbols, func(s model.Symbol) bool { return s.Name == name }); i >= 0 {
		return symbols[i]
	}
	return model.Symbol{Name: name}
}

func words(s model.Symbol) string { return cmp.Or(s.LongName, s.Name) }

// title labels a panel or a line: the long name, and then the symbol.
func title(s model.Symbol) string {
	if s.LongName == "" || s.LongName == s.Name {
		return chart.Math(s.TeX, s.Name)
	}
	return s.LongName + ", " + chart.Math(s.TeX, s.Name)
}

func symbolCell(s model.Symbol) Cell { return Symbol(s.Name, s.TeX) }

// parameter returns the symbol of an estimated parameter, which need not be a declared one.
func (r *report) parameter(name string) model.Symbol {
	s := find(r.model.Parameters, name)
	if i := slices.Index(r.manifest.Parameters, name); i >= 0 {
		s.TeX = r.model.Estimated[i].TeX
	}
	return s
}

func (r *report) parameterTitle(i int) string {
	return chart.Math(r.model.Estimated[i].TeX, r.model.Estimated[i].Name)
}

// significant shows v to three digits.
func significant(v float64) Cell { return Number(v, Decimals(v, 3)) }

// probability shows three decimals, and two digits of what is smaller.
func probability(p float64) Cell {
	c := Number(p, 3)
	if p > 0 && p < 0.001 {
		c.text = strconv.FormatFloat(p, 'e', 1, 64)
	}
	return c
}

func percent(share float64) string { return fmt.Sprintf("%.4g%%", 100*share) }

func numbers(decimals int, values ...float64) []Cell {
	return each(values, func(v float64) Cell { return Number(v, decimals) })
}

func texts(values ...string) []Cell { return each(values, Text) }

func flaggedIf(flag bool, c Cell) Cell {
	if flag {
		return c.Flagged()
	}
	return c
}

// count writes n with commas and its noun, which takes an s in the plural.
func count[N int | int64](n N, noun string) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if n != 1 {
		noun += "s"
	}
	return digits + " " + noun
}

// list joins items as prose does, and counts those past the eighth.
func list(items []string) string {
	const most = 8
	if len(items) > most+1 {
		items = append(items[:most:most], fmt.Sprintf("%d more", len(items)-most))
	}
	if n := len(items) - 1; n > 0 {
		return strings.Join(items[:n], ", ") + " and " + items[n]
	}
	return strings.Join(items, "")
}

func sentence(s string) string { return strings.TrimRight(s, ". \n") + "." }

// capital is for the report's own words: a name from the model keeps its case.
func capital(s string) string { return strings.ToUpper(s[:1]) + s[1:] }

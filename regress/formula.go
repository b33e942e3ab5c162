package regress

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
)

// Formula names the columns of a regression, as in "y ~ x1 + x2".
type Formula struct {
	response   term
	regressors []term
}

// term is a product of columns. The constant is the product of none.
type term struct {
	factors []factor
	common  bool
}

type factor struct {
	column string
	lag    int
}

var (
	lagged     = regexp.MustCompile(`^lag\s*\((.*)\)$`)
	minusOne   = regexp.MustCompile(`\s-\s*1\s*$`)
	arithmetic = regexp.MustCompile(`\*|\^|\s-\s`)
)

// ParseFormula reads "y ~ x1 + x2". A term is a column, lag(column) for the row before, or a product a:b.
// There is a constant unless a term is 0 or the formula ends in "- 1". The terms named in common do not switch.
func ParseFormula(text string, common ...string) (Formula, error) {
	var f Formula
	left, right, _ := strings.Cut(text, "~")
	if strings.Count(text, "~") != 1 || strings.Contains(left, "+") {
		return f, badinput.Errorf(`the formula %q is not of the form "y ~ x1 + x2"`, text)
	}
	var terms []term
	var names []string
	constant := true
	for i, part := range strings.Split(left+"+"+minusOne.ReplaceAllString(right, "+0"), "+") {
		if part = strings.TrimSpace(part); i > 0 && (part == "0" || part == "1") {
			constant = constant && part == "1"
			continue
		}
		t := parseTerm(part)
		switch {
		case slices.ContainsFunc(t.factors, func(x factor) bool { return x.column == "" }):
			return f, badinput.Errorf("the formula %q lacks a name beside a ~, a + or a colon", text)
		case arithmetic.MatchString(part):
			return f, badinput.Errorf("the formula cannot compute %q: a term is a column, lag(column) or a product a:b", part)
		case slices.Contains(names, t.name()):
			return f, badinput.Errorf("the formula %q has %s twice", text, t.name())
		}
		names, terms = append(names, t.name()), append(terms, t)
	}
	f.response, f.regressors, names = terms[0], terms[1:], names[1:]
	if constant {
		f.regressors, names = slices.Insert(f.regressors, 0, term{}), slices.Insert(names, 0, ConstantName)
	}
	for _, name := range common {
		i := slices.Index(names, parseTerm(name).name())
		if i < 0 {
			return f, badinput.Errorf("%q cannot be common to the regimes, as it is no regressor of %q%s", name, text, suggest.Hint(name, names))
		}
		f.regressors[i].common = true
	}
	return f, nil
}

func parseTerm(text string) term {
	var t term
	for name := range strings.SplitSeq(text, ":") {
		x := factor{column: strings.TrimSpace(name)}
		for m := lagged.FindStringSubmatch(x.column); m != nil; m = lagged.FindStringSubmatch(x.column) {
			x = factor{strings.TrimSpace(m[1]), x.lag + 1}
		}
		t.factors = append(t.factors, x)
	}
	return t
}

func (t term) name() string {
	if t.factors == nil {
		return ConstantName
	}
	var names []string
	for _, x := range t.factors {
		names = append(names, strings.Repeat("lag(", x.lag)+x.column+strings.Repeat(")", x.lag))
	}
	return strings.Join(names, ":")
}

// Columns returns the names of the columns that f reads, once each.
func (f Formula) Columns() []string {
	var names []string
	for _, t := range append([]term{f.response}, f.regressors...) {
		for _, x := range t.factors {
			if !slices.Contains(names, x.column) {
				names = append(names, x.column)
			}
		}
	}
	return names
}

// Design takes f's columns from a table.
func (f Formula) Design(table *data.Table) (Design, error) {
	for _, name := range f.Columns() {
		if !slices.Contains(table.Names(), name) {
			return Design{}, badinput.Errorf("there is no column %q%s", name, suggest.Hint(name, table.Names()))
		}
	}
	d := Design{Y: f.response.column(table)}
	for i := range table.Len() {
		d.Periods = append(d.Periods, table.Period(i))
	}
	for _, t := range f.regressors {
		d.X = append(d.X, t.column(table))
	}
	return d, nil
}

func (t term) column(table *data.Table) Column {
	product := slices.Repeat([]float64{1}, table.Len())
	for _, x := range t.factors {
		values, _ := table.Column(x.column)
		values = append(slices.Repeat([]float64{math.NaN()}, x.lag), values...)
		for i := range product {
			product[i] *= values[i]
		}
	}
	return Column{t.name(), product, t.common}
}

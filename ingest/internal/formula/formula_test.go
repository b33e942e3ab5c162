package formula

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/timeseries"
)

var nan = math.NaN()

func series(start data.Period, values ...float64) Value {
	return Value{Series: timeseries.Series{Start: start, Values: values}}
}

var known = map[string]Value{
	"q":     series(data.Quarter(2000, 1), 1, 2, 4, 8, 16),
	"late":  series(data.Quarter(2000, 3), 10, 20, 30, 40),
	"holed": series(data.Quarter(2000, 1), 1, 2, nan, 4),
	"mês":   series(data.Month(1999, 12), 9, 1, 2, 6, 4, nan, 5, 7, 8, 9, 3),
	"wave":  series(data.Quarter(2000, 2), 12, 9, 8, 11, 12, 9, 8, 11, 12, 9, 8, 11, 12),
}

func evaluate(text string, scope Scope) (Value, error) {
	e, err := Parse(text)
	if err != nil {
		return Value{}, err
	}
	scope.Lookup = func(name string) (Value, error) { return known[name], nil }
	return e.Eval(&scope)
}

func show(v Value) string {
	if !v.isSeries() {
		return fmt.Sprintf("%.6g", v.number)
	}
	rounded := v.Series.Map(func(_ data.Period, x float64) float64 { return math.Round(x*1e9)/1e9 + 0 })
	return fmt.Sprintf("%s %.6g", v.Series.Start, rounded.Values)
}

// The results are worked by hand.
func TestValues(t *testing.T) {
	for text, want := range map[string]string{
		"-3^2":                                   "-9",
		"2^-1 * 4":                               "2",
		"2^3^2":                                  "512",
		"10 - 4 - 3 + 8 / 4 / 2":                 "4",
		" (1 + .5e1)\n* --2 ":                    "12",
		"log(exp(2)) + sqrt(abs(-9))":            "5",
		"late / q":                               "2000Q3 [2.5 2.5 1.875]",
		"holed^0":                                "2000Q1 [1 1 NaN 1]",
		"lag(q)":                                 "2000Q2 [1 2 4 8 16]",
		"diff(q, 2)":                             "2000Q3 [3 6 12]",
		"diff(log(q)) / log(2)":                  "2000Q2 [1 1 1 1]",
		"diff(holed)":                            "2000Q2 [1]",
		"window(q, 2000Q4)":                      "2000Q4 [8 16]",
		"window(mês, 2000-02, '2000Q1')":         "2000-02 [2 6]",
		"splice(q, late)":                        "2000Q1 [1 2 10 20 30 40]",
		"splice(q, late, 2001)":                  "2000Q1 [1 2 4 8 30 40]",
		"splice(q, late, 2000Q2)":                "2000Q1 [1 NaN 10 20 30 40]",
		"splice(q, window(late, 2030))":          "2000Q1 [1 2 4 8 16]",
		"cumsum(q)":                              "2000Q1 [1 3 7 15 31]",
		"cumprod(holed + 1)":                     "2000Q1 [2 6]",
		"quarterly_sum(mês)":                     "2000Q1 [9 NaN 24]",
		"quarterly_mean(mês)":                    "2000Q1 [3 NaN 8]",
		"quarterly_last(mês)":                    "2000Q1 [6 NaN 9]",
		"annual_mean(q)":                         "2000 [3.75]",
		"demean(late)":                           "2000Q3 [-15 -5 5 15]",
		"detrend(window(q, 2000, 2000Q3))":       "2000Q1 [0.166667 -0.333333 0.166667]",
		"hp_trend(holed, 1600)":                  "2000Q1 [1 2 NaN 4]",
		"hp_cycle(q, 5) + hp_trend(q, 5)":        "2000Q1 [1 2 4 8 16]",
		"annual_sum(x11_additive(wave))":         "2001 [40 40]",
		"window(x11_additive(wave), 2003)":       "2003Q1 [10 10]",
		"window(x11_multiplicative(wave), 2003)": "2003Q1 [10 10]",
	} {
		if v, err := evaluate(text, Scope{}); err != nil || show(v) != want {
			t.Errorf("%s = %s (%v), want %s", text, show(v), err, want)
		}
	}
}

func TestDemeanUsesTheSample(t *testing.T) {
	last := data.Quarter(2001, 1)
	v, err := evaluate("demean(q)", Scope{Start: data.Quarter(2000, 3), Missing: []data.Span{{First: last, Last: last}}})
	if want := "2000Q1 [-5 -4 -2 2 10]"; err != nil || show(v) != want {
		t.Errorf("got %s (%v), want %s", show(v), err, want)
	}
}

func TestMissingPeriodsHaveNoWeightInAnyFit(t *testing.T) {
	start, collapse := data.Quarter(2010, 1), data.Span{First: data.Quarter(2020, 2), Last: data.Quarter(2020, 4)}
	calm, hit := make([]float64, 56), make([]float64, 56)
	for i := range calm {
		calm[i] = 100 + float64(i+i%4) + math.Sin(float64(i*i))
		if hit[i] = calm[i]; collapse.Contains(start.Add(i)) {
			hit[i] -= 30
		}
	}
	known["calm"], known["hit"] = series(start, calm...), series(start, hit...)
	for _, text := range []string{"demean(X)", "detrend(X)", "hp_cycle(X, 1600)", "x11_additive(X)", "x11_multiplicative(X)"} {
		gap := func(missing ...data.Span) float64 {
			v, err := evaluate(strings.Replace(text, "X", "calm", 1)+" - "+strings.Replace(text, "X", "hit", 1), Scope{Missing: missing})
			if err != nil || v.Series.Count() != len(calm) {
				t.Fatalf("%s: %s (%v)", text, show(v), err)
			}
			return floats.Norm(v.Series.Window(data.Period{}, data.Quarter(2020, 1)).Values, 1) +
				floats.Norm(v.Series.Window(data.Quarter(2021, 1), data.Period{}).Values, 1)
		}
		if marked, unmarked := gap(collapse), gap(); marked != 0 || unmarked < 1 {
			t.Errorf("%s: the collapse moves other periods by %g when marked, and %g when not", text, marked, unmarked)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		text   string
		column int
		words  string
	}{
		{"", 1, "formula ends"},
		{"mês +", 6, "formula ends"},
		{"(q + 1", 7, `expected ")"`},
		{"q 2", 3, "expected an operator, found '2'"},
		{"1,5 * q", 2, "found ','"},
		{"q ** 2", 4, "found '*'"},
		{"1e999", 1, "too large"},
		{"2 * hp_cicle(q, 1)", 5, `did you mean "hp_cycle"`},
		{"q - q(-1)", 5, "lag(q, 1)"},
		{"hp_cycle(q)", 1, "too few arguments: write hp_cycle(x, lambda)"},
		{"log(q, 10)", 8, "too many"},
		{"window(q, 2000Q5)", 11, "expected a period"},
		{"window(q, 2001, 2000)", 1, "2001 is after 2000"},
		{"hp_cycle(1600, q)", 1, "argument 1 of hp_cycle must be a series"},
		{"lag(q, q)", 1, "must be a number"},
		{"lag(q, -1)", 1, "must be whole"},
		{"hp_trend(q, 0)", 1, "lambda"},
		{"mês / q", 5, "mixes monthly and quarterly data; bring the monthly side to quarterly with quarterly_mean"},
		{"splice(q, mês)", 1, "mixes"},
		{"monthly_sum(q)", 1, "quarterly data cannot be made monthly"},
		{"1 + log(q - 3)", 5, "log(-2) in 2000Q1 is not a finite number"},
		{"1 / (q - 4)", 3, "1 / 0 in 2000Q3"},
		{"cumprod(q * 1e200)", 1, "2000Q2 is not a finite"},
		{"x11_additive(q)", 1, "needs 3 years"},
		{"x11_additive(annual_sum(q))", 1, "monthly or quarterly"},
		{"x11_multiplicative(-wave)", 1, "positive"},
		{"hp_cycle(window(q, 2030), 1)", 1, "0 values"},
		{strings.Repeat("(", 200), 101, "nested"},
		{strings.Repeat("1+", 6000), 1, "longer"},
	} {
		_, err := evaluate(c.text, Scope{})
		var e *Error
		if !errors.As(err, &e) || e.Column != c.column || !strings.Contains(e.Cause, c.words) {
			t.Errorf("%.40s: got %v, want column %d: %s", c.text, err, c.column, c.words)
		}
	}
}

func FuzzFormula(f *testing.F) {
	for name, function := range functions {
		args := map[kind]string{aSeries: "wave", aNumber: "2", aSeriesOrNumber: "q^2", aPeriod: "2001Q1"}
		var list []string
		for _, k := range function.params {
			list = append(list, args[k])
		}
		f.Add(name + "(" + strings.Join(list, ", ") + ")")
	}
	f.Fuzz(func(t *testing.T, text string) {
		v, err := evaluate(text, Scope{})
		if err != nil && !errors.As(err, new(*Error)) {
			t.Errorf("%v has no column", err)
		}
		if err == nil && strings.Contains(show(v), "Inf") && math.IsInf(floats.Norm(v.Series.Values, math.Inf(1)), 0) {
			t.Errorf("%s is not finite", show(v))
		}
	})
}

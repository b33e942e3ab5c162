package formula

import (
	"fmt"
	"math"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/timeseries"
)

// A Value is a series, a survey or a number. Inside a call it may also be a period.
type Value struct {
	Series timeseries.Series
	Survey timeseries.Survey
	number float64
	period data.Period
}

// OnlyExpected is the cause of an error where a survey stands for a series.
const OnlyExpected = "a survey has many forecasts a day: write expected(survey, decisions)"

// isSeries reports whether Series holds the value.
func (v Value) isSeries() bool { return !v.Series.Start.IsZero() }

func (v Value) at(p data.Period) float64 {
	if v.isSeries() {
		return v.Series.At(p)
	}
	return v.number
}

// A Scope is what a formula is evaluated in.
type Scope struct {
	// Lookup gives the value of a name. Its errors are passed on as they are.
	Lookup func(name string) (Value, error)
	// Start and End bound the sample. A zero one is open.
	Start, End data.Period
	// Missing periods have no weight in what is fitted.
	Missing []data.Span
}

// Eval computes the formula. An error of its own is an *Error.
func (e *Expression) Eval(s *Scope) (Value, error) { return e.root.eval(s) }

type node interface {
	eval(*Scope) (Value, error)
}

func (v Value) eval(*Scope) (Value, error) { return v, nil }

func (r Reference) eval(s *Scope) (Value, error) { return s.Lookup(r.Name) }

func (c call) eval(s *Scope) (Value, error) {
	args := make([]Value, len(c.args))
	for i, arg := range c.args {
		v, err := arg.eval(s)
		if err != nil {
			return Value{}, err
		}
		switch k := c.function.params[i]; {
		case k == aSurvey && v.Survey == nil:
			return Value{}, errorAt(c.column, `argument %d of %s must be a survey, from source = "focus"`, i+1, c.name)
		case k != aSurvey && v.Survey != nil:
			return Value{}, errorAt(c.column, "%s", OnlyExpected)
		case k == aSeries && !v.isSeries():
			return Value{}, errorAt(c.column, "argument %d of %s must be a series, not a number", i+1, c.name)
		case k == aNumber && v.isSeries():
			return Value{}, errorAt(c.column, "argument %d of %s must be a number, not a series", i+1, c.name)
		}
		args[i] = v
	}
	result, err := c.function.apply(s, args)
	if err != nil {
		return Value{}, errorAt(c.column, "%q fails: %v", c.name, err)
	}
	result.Series = result.Series.Trim()
	return result, nil
}

func sameFrequency(a, b Value) error {
	if !a.isSeries() || !b.isSeries() || a.Series.Frequency() == b.Series.Frequency() {
		return nil
	}
	f, g := a.Series.Frequency(), b.Series.Frequency()
	return fmt.Errorf("it mixes %s and %s data; bring the %s side to %[4]s with %[4]s_mean, %[4]s_sum or %[4]s_last",
		f, g, max(f, g), min(f, g))
}

// pointwise applies f period by period. A result that is not finite is an error, never a missing
// value: describe says what was attempted.
func pointwise(a, b Value, f func(x, y float64) float64, describe func(x, y float64) string) (Value, error) {
	if err := sameFrequency(a, b); err != nil {
		return Value{}, err
	}
	var err error
	apply := func(p data.Period, _ float64) float64 {
		x, y := a.at(p), b.at(p)
		if math.IsNaN(x) || math.IsNaN(y) {
			return math.NaN()
		}
		z := f(x, y)
		if err == nil && (math.IsNaN(z) || math.IsInf(z, 0)) {
			err = notFinite(describe(x, y), p)
		}
		return z
	}
	var result Value
	switch {
	case a.isSeries():
		result.Series = a.Series.Map(apply)
	case b.isSeries():
		result.Series = b.Series.Map(apply)
	default:
		result.number = apply(data.Period{}, 0)
	}
	return result, err
}

func notFinite(what string, p data.Period) error {
	if p.IsZero() {
		return fmt.Errorf("%s is not a finite number", what)
	}
	return fmt.Errorf("%s in %s is not a finite number", what, p)
}

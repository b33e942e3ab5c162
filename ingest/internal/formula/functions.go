package formula

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/timeseries"
	"github.com/lastro/lastro/ingest/internal/x11"
)

// kind is what an argument must be.
type kind uint8

const (
	aSeries kind = iota
	aNumber
	aSeriesOrNumber
	aPeriod
	aSurvey
)

type function struct {
	usage    string
	params   []kind
	optional int // how many of the last params may be left out
	reach    reach
	apply    func(s *Scope, args []Value) (Value, error)
}

const (
	maxLag = 10_000
	// Beyond this the HP system is too ill conditioned for float64. Daily data take about 1e11.
	maxLambda = 1e12
)

func add(x, y float64) float64      { return x + y }
func subtract(x, y float64) float64 { return x - y }
func multiply(x, y float64) float64 { return x * y }
func divide(x, y float64) float64   { return x / y }
func second(_, y float64) float64   { return y }

func mean(x []float64) float64 { return floats.Sum(x) / float64(len(x)) }
func last(x []float64) float64 { return x[len(x)-1] }

var operators = map[string]function{
	"+": operator("+", add),
	"-": operator("-", subtract),
	"*": operator("*", multiply),
	"/": operator("/", divide),
	"^": operator("^", math.Pow),
}

var functions = map[string]function{
	"log":   elementary("log", math.Log),
	"log10": elementary("log10", math.Log10),
	"exp":   elementary("exp", math.Exp),
	"sqrt":  elementary("sqrt", math.Sqrt),
	"abs":   elementary("abs", math.Abs),

	"lag":     {"x, periods", []kind{aSeries, aNumber}, 1, lagReach, lag},
	"diff":    {"x, periods", []kind{aSeries, aNumber}, 1, lagReach, diff},
	"window":  {"x, first, last", []kind{aSeries, aPeriod, aPeriod}, 1, windowReach, window},
	"splice":  {"older, newer, first period of newer", []kind{aSeries, aSeries, aPeriod}, 1, spliceReach, splice},
	"rebase":  {"x, base period", []kind{aSeries, aPeriod}, 0, rebaseReach, rebase},
	"cumsum":  cumulative(add),
	"cumprod": cumulative(multiply),

	"before":       nearby(timeseries.Series.Latest, -1),
	"on_or_before": nearby(timeseries.Series.Latest, 0),
	"on_or_after":  nearby(timeseries.Series.Next, 0),
	"after":        nearby(timeseries.Series.Next, 1),
	"only_on":      {"x, calendar", []kind{aSeries, aSeries}, 0, yearsBefore(0), onlyOn},
	"expected":     {"survey, decisions", []kind{aSurvey, aSeries}, 0, yearsBefore(1), expected},

	"monthly_mean":   aggregation(data.Monthly, mean),
	"monthly_sum":    aggregation(data.Monthly, floats.Sum),
	"monthly_last":   aggregation(data.Monthly, last),
	"quarterly_mean": aggregation(data.Quarterly, mean),
	"quarterly_sum":  aggregation(data.Quarterly, floats.Sum),
	"quarterly_last": aggregation(data.Quarterly, last),
	"annual_mean":    aggregation(data.Annual, mean),
	"annual_sum":     aggregation(data.Annual, floats.Sum),
	"annual_last":    aggregation(data.Annual, last),

	"demean":             lessSampleFit(timeseries.Series.Mean),
	"detrend":            lessSampleFit(timeseries.Series.Line),
	"hp_cycle":           hodrickPrescott(subtract),
	"hp_trend":           hodrickPrescott(second),
	"x11_additive":       seasonallyAdjusted(x11.Additive),
	"x11_multiplicative": seasonallyAdjusted(x11.Multiplicative),
}

func operator(symbol string, f func(x, y float64) float64) function {
	return function{params: []kind{aSeriesOrNumber, aSeriesOrNumber}, reach: yearsBefore(0), apply: func(_ *Scope, args []Value) (Value, error) {
		return pointwise(args[0], args[1], f, func(x, y float64) string { return fmt.Sprintf("%g %s %g", x, symbol, y) })
	}}
}

func elementary(name string, f func(float64) float64) function {
	return function{"x", []kind{aSeriesOrNumber}, 0, yearsBefore(0), func(_ *Scope, args []Value) (Value, error) {
		return pointwise(args[0], Value{},
			func(x, _ float64) float64 { return f(x) },
			func(x, _ float64) string { return fmt.Sprintf("%s(%g)", name, x) })
	}}
}

// combine is pointwise for a series and one derived from it, where only overflow can go wrong.
func combine(x, y timeseries.Series, f func(x, y float64) float64) (Value, error) {
	return pointwise(Value{Series: x}, Value{Series: y}, f, func(_, _ float64) string { return "the result" })
}

// count returns the whole number that is the optional second argument.
func count(args []Value, unit string, otherwise, most int) (int, error) {
	if len(args) < 2 {
		return otherwise, nil
	}
	n := args[1].number
	if n != math.Trunc(n) || n < 0 || n > float64(most) {
		return 0, fmt.Errorf("the number of %s must be whole and from 0 to %d, not %g", unit, most, n)
	}
	return int(n), nil
}

func lag(s *Scope, args []Value) (Value, error) {
	n, err := count(args, "periods", 1, maxLag)
	return Value{Series: args[0].Series.Lag(n).Window(data.Period{}, s.End)}, err
}

func diff(s *Scope, args []Value) (Value, error) {
	earlier, err := lag(s, args)
	if err != nil {
		return Value{}, err
	}
	return combine(args[0].Series, earlier.Series, subtract)
}

func window(_ *Scope, args []Value) (Value, error) {
	from, to := args[1].period, data.Period{}
	if len(args) > 2 {
		to = args[2].period
		if timeseries.LastDay(to).Compare(from) < 0 {
			return Value{}, fmt.Errorf("%s is after %s", from, to)
		}
	}
	return Value{Series: args[0].Series.Window(from, to)}, nil
}

func splice(_ *Scope, args []Value) (Value, error) {
	if err := sameFrequency(args[0], args[1]); err != nil {
		return Value{}, err
	}
	older, newer := args[0].Series, args[1].Series
	at := newer.Start
	if len(args) > 2 {
		at = args[2].period
	} else if len(newer.Values) == 0 {
		return args[0], nil
	}
	return Value{Series: timeseries.Splice(older, newer, at)}, nil
}

func cumulative(f func(total, v float64) float64) function {
	return function{"x", []kind{aSeries}, 0, allHistory, func(_ *Scope, args []Value) (Value, error) {
		return combine(args[0].Series, args[0].Series.Accumulate(f), second)
	}}
}

// aggregation looks at the year before, since a period in which a series begins is judged more strictly.
func aggregation(f data.Frequency, reduce func([]float64) float64) function {
	return function{"x", []kind{aSeries}, 0, yearsBefore(1), func(_ *Scope, args []Value) (Value, error) {
		x := args[0].Series
		if x.Frequency() < f {
			return Value{}, fmt.Errorf("%s data cannot be made %s", x.Frequency(), f)
		}
		aggregated := x.Aggregate(f, reduce)
		return combine(aggregated, aggregated, second)
	}}
}

// lessSampleFit subtracts from a series what is fitted to its values within the sample.
func lessSampleFit(fit func(timeseries.Series) (timeseries.Series, error)) function {
	return function{"x", []kind{aSeries}, 0, allHistory, func(s *Scope, args []Value) (Value, error) {
		x := args[0].Series
		fitted, err := fit(x.Window(s.Start, data.Period{}).Over(x.Start, x.End()).Without(s.Missing))
		if err != nil {
			return Value{}, err
		}
		return combine(x, fitted, subtract)
	}}
}

func hodrickPrescott(part func(x, trend float64) float64) function {
	return function{"x, lambda", []kind{aSeries, aNumber}, 0, allHistory, func(s *Scope, args []Value) (Value, error) {
		x, lambda := args[0].Series, args[1].number
		if lambda <= 0 || lambda > maxLambda {
			return Value{}, fmt.Errorf("lambda must be above 0 and at most %g, not %g", maxLambda, lambda)
		}
		trend, err := x.Without(s.Missing).HPTrend(lambda)
		if err != nil {
			return Value{}, err
		}
		return combine(x, trend, part)
	}}
}

func seasonallyAdjusted(mode x11.Mode) function {
	return function{"x", []kind{aSeries}, 0, allHistory, func(s *Scope, args []Value) (Value, error) {
		x := args[0].Series
		factors, err := x.Without(s.Missing).SeasonalFactors(mode)
		if err != nil {
			return Value{}, err
		}
		return combine(x, factors, mode.Remove)
	}}
}

package formula

import (
	"errors"
	"fmt"
	"math"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/timeseries"
)

const maxSkip = 365

// nearby returns the function that gives each day what look finds from shift days later.
func nearby(look func(x timeseries.Series, skip int) timeseries.Series, shift int) function {
	return function{"x, days", []kind{aSeries, aNumber}, 1, nearbyReach, func(s *Scope, args []Value) (Value, error) {
		x := args[0].Series
		skip, err := count(args, "days", x.Closure(), maxSkip)
		if err != nil {
			return Value{}, err
		}
		return Value{Series: look(x, skip).Lag(-shift).Window(data.Period{}, s.End)}, nil
	}}
}

func onlyOn(_ *Scope, args []Value) (Value, error) {
	return pointwise(args[1], args[0], second, nil)
}

func expected(_ *Scope, args []Value) (Value, error) {
	decisions := args[1].Series
	if decisions.Frequency() != data.Daily {
		return Value{}, fmt.Errorf("the decisions must be daily, not %s", decisions.Frequency())
	}
	series, err := args[0].Survey.Expected(decisions)
	return Value{Series: series}, err
}

func rebase(_ *Scope, args []Value) (Value, error) {
	x, base := args[0].Series, args[1].period
	if x.Frequency() < base.Frequency() {
		return Value{}, errors.New("the base is shorter than the periods of the series")
	}
	level := x.Aggregate(base.Frequency(), mean).At(base)
	if math.IsNaN(level) {
		return Value{}, fmt.Errorf("the series does not cover %s", base)
	}
	return pointwise(args[0], Value{number: level}, divide, func(x, y float64) string { return fmt.Sprintf("%g / %g", x, y) })
}

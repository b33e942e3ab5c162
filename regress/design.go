package regress

import (
	"math"
	"slices"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
)

// ConstantName is the name of the column of ones.
const ConstantName = "constant"

// Column is one variable, with a value for each event. NaN is a missing value.
type Column struct {
	Name   string
	Values []float64
	// Common gives a regressor one coefficient in all regimes.
	Common bool
}

// Design is the data of a regression of Y on X. An event that lacks any value is left out.
type Design struct {
	Periods []data.Period
	Y       Column
	X       []Column
}

// complete returns the rows in which every design has all its values.
func complete(designs ...Design) ([]int, error) {
	periods := designs[0].Periods
	lacking := make([]bool, len(periods))
	for _, d := range designs {
		if len(d.X) == 0 {
			return nil, badinput.Errorf("%s has no regressor", d.Y.Name)
		}
		for _, c := range append([]Column{d.Y}, d.X...) {
			if len(c.Values) != len(periods) {
				return nil, badinput.Errorf("%s has %d values for %d events", c.Name, len(c.Values), len(periods))
			}
			if !slices.ContainsFunc(c.Values, func(v float64) bool { return !math.IsNaN(v) }) {
				return nil, badinput.Errorf("%s has no value at any event", c.Name)
			}
			for t, v := range c.Values {
				if math.Abs(v) > 1e100 {
					return nil, badinput.Errorf("%s is %g at %s, too large to square", c.Name, v, periods[t])
				}
				lacking[t] = lacking[t] || math.IsNaN(v)
			}
		}
	}
	var rows []int
	for t := range periods {
		if !lacking[t] {
			rows = append(rows, t)
		}
	}
	return rows, nil
}

func (c Column) at(rows []int) []float64 {
	values := make([]float64, len(rows))
	for i, t := range rows {
		values[i] = c.Values[t]
	}
	return values
}

func enoughEvents(events, parameters int) error {
	if events <= parameters {
		return badinput.Errorf("too few events: %d have every value, and %d parameters need at least %d", events, parameters, parameters+1)
	}
	return nil
}

// Package x11 estimates seasonal factors by the X-11 method, with its default filters and limits.
//
// The method is that of Shiskin, Young and Musgrave (1967), "The X-11 variant of the Census Method II
// seasonal adjustment program". Comments name its tables. There is no ARIMA extension and no
// calendar regression.
package x11

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Mode is how trend, season and irregular combine.
type Mode uint8

// The two decompositions.
const (
	Additive Mode = iota
	Multiplicative
)

// Remove takes a component out of a value.
func (m Mode) Remove(value, component float64) float64 {
	if m == Multiplicative {
		return value / component
	}
	return value - component
}

func (m Mode) restore(value, component float64) float64 {
	if m == Multiplicative {
		return value * component
	}
	return value + component
}

// neutral is the component that changes nothing.
func (m Mode) neutral() float64 { return float64(m) }

const minYears = 3

// A Method is X-11 for one kind of series.
type Method struct {
	Mode   Mode
	Period int // 12 or 4
	Phase  int // the season of the first value, from 0
}

// Factors returns the seasonal factor of each value of x. A NaN in x gets a factor too, and no say in the others.
func (m Method) Factors(x []float64) ([]float64, error) {
	if err := m.check(x); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(x, math.IsNaN) {
		return m.factors(x), nil
	}
	return m.factorsAcrossGaps(x), nil
}

func (m Method) check(x []float64) error {
	counts := make([]int, m.Period)
	for t, v := range x {
		if m.Mode == Multiplicative && v <= 0 {
			return errors.New("multiplicative adjustment needs positive values")
		}
		if !math.IsNaN(v) {
			counts[t%m.Period]++
		}
	}
	if years := slices.Min(counts); years < minYears {
		return fmt.Errorf("seasonal adjustment needs %d years of every season, and there are %d", minYears, years)
	}
	return nil
}

// factors makes the method's three passes. Each starts from the series less the extremes that the last one found.
func (m Method) factors(x []float64) []float64 {
	trend := m.trend(x, true)
	seasonal := m.seasonal(m.replaceExtremes(m.remove(x, trend), 0, filter3x5), filter3x5) // B10
	clean := m.withoutExtremes(x, trend, seasonal)                                         // C1

	trend = m.trend(clean, false)
	seasonal = m.seasonal(m.remove(clean, trend), filter3x5) // C10
	clean = m.withoutExtremes(x, trend, seasonal)            // D1

	ratios := m.remove(clean, m.trend(clean, false)) // D9
	return m.seasonal(ratios, m.chooseFilter(ratios))
}

// trend is tables 2 to 7 of a pass: a rough adjustment, then a Henderson filter.
func (m Method) trend(x []float64, firstPass bool) []float64 {
	half := m.Period / 2
	ratios := m.remove(x[half:len(x)-half], yearlyAverage(x, m.Period))
	if firstPass {
		ratios = m.replaceExtremes(ratios, half, filter3x3)
	}
	inner := m.seasonal(ratios, filter3x3)
	// The half year lost at each end takes the factors of the nearest year.
	n := len(inner)
	seasonal := slices.Concat(inner[half:m.Period], inner, inner[n-m.Period:n-half])
	adjusted := m.remove(x, seasonal)
	return m.chooseHenderson(adjusted, firstPass).apply(adjusted)
}

func (m Method) remove(x, component []float64) []float64 {
	out := make([]float64, len(x))
	for t := range x {
		out[t] = m.Mode.Remove(x[t], component[t])
	}
	return out
}

// movement sums the absolute changes from one value to the next, relative ones if multiplicative.
func (m Method) movement(x []float64) float64 {
	var sum float64
	for t := 1; t < len(x); t++ {
		sum += math.Abs(m.Mode.Remove(x[t], x[t-1]) - m.Mode.neutral())
	}
	return sum
}

// season returns every period-th value of x, from index first.
func season(x []float64, first, period int) []float64 {
	var out []float64
	for t := first; t < len(x); t += period {
		out = append(out, x[t])
	}
	return out
}

// bySeason applies f to the values of each season in turn.
func bySeason(x []float64, period int, f func(first int, values []float64) []float64) []float64 {
	out := make([]float64, len(x))
	for first := range period {
		for year, v := range f(first, season(x, first, period)) {
			out[first+year*period] = v
		}
	}
	return out
}

package x11

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// An irregular has full weight up to lowerLimit standard deviations, and none from upperLimit.
const (
	lowerLimit = 1.5
	upperLimit = 2.5
)

// weights grades each irregular against a five-year moving standard deviation, which is itself
// computed a second time without the values that the first found extreme. The irregular starts
// offset values into the series.
func (m Method) weights(irregular []float64, offset int) []float64 {
	size := make([]float64, len(irregular))
	for t, v := range irregular {
		size[t] = math.Abs(v - m.Mode.neutral())
	}
	phase := (m.Phase + offset) % m.Period
	ordinary := slices.Clone(size)
	for t, sd := range movingSD(size, phase, m.Period) {
		if size[t] > upperLimit*sd {
			ordinary[t] = math.NaN()
		}
	}
	weights := movingSD(ordinary, phase, m.Period)
	for t, sd := range weights {
		weights[t] = 1
		if size[t] > lowerLimit*sd {
			weights[t] = max(0, (upperLimit-size[t]/sd)/(upperLimit-lowerLimit))
		}
	}
	return weights
}

// movingSD gives each value the root mean square over the five calendar years around its own.
// The first and last two years take the five whole years nearest, and any part year. NaNs are left out.
func movingSD(size []float64, phase, period int) []float64 {
	n := len(size)
	firstWhole := (period - phase) % period
	lastWhole := n - (phase+n)%period
	out := make([]float64, n)
	for year := -phase; year < n; year += period {
		from, to := year-2*period, year+3*period
		switch {
		case from < -phase:
			from, to = 0, firstWhole+5*period
		case to >= n+period:
			from, to = lastWhole-5*period, n
		}
		if lastWhole-firstWhole < 5*period {
			from, to = 0, n
		}
		var sum, count float64
		for _, v := range size[max(from, 0):min(to, n)] {
			if !math.IsNaN(v) {
				sum, count = sum+v*v, count+1
			}
		}
		for t := max(year, 0); t < min(year+period, n); t++ {
			out[t] = math.Sqrt(sum / count)
		}
	}
	return out
}

// replaceExtremes averages each extreme detrended value with four ordinary ones of its season (B4, B9).
func (m Method) replaceExtremes(ratios []float64, offset int, f filter) []float64 {
	weights := m.weights(m.remove(ratios, m.seasonal(ratios, f)), offset)
	return bySeason(ratios, m.Period, func(first int, values []float64) []float64 {
		return replaced(values, season(weights, first, m.Period))
	})
}

func replaced(values, weights []float64) []float64 {
	const neighbours = 4
	var ordinary []float64
	for year, w := range weights {
		if w == 1 {
			ordinary = append(ordinary, values[year])
		}
	}
	out, before := slices.Clone(values), 0
	for year, w := range weights {
		switch {
		case w == 1:
			before++
		case len(ordinary) < neighbours:
			out[year] = stat.Mean(values, nil)
		default:
			from := min(max(before-neighbours/2, 0), len(ordinary)-neighbours)
			out[year] = (w*values[year] + neighbours*stat.Mean(ordinary[from:from+neighbours], nil)) / (w + neighbours)
		}
	}
	return out
}

// withoutExtremes shrinks each irregular in x by its weight (tables 13, 17 and 20).
func (m Method) withoutExtremes(x, trend, seasonal []float64) []float64 {
	irregular := m.remove(m.remove(x, seasonal), trend)
	out, neutral := slices.Clone(x), m.Mode.neutral()
	for t, w := range m.weights(irregular, 0) {
		if w < 1 {
			out[t] = m.Mode.restore(m.Mode.Remove(x[t], irregular[t]), neutral+w*(irregular[t]-neutral))
		}
	}
	return out
}

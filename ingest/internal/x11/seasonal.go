package x11

import (
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Below this many years the seasonal pattern is taken not to move.
const movingYears = 5

// seasonal smooths each season's detrended values over the years, and centres the result on every year.
func (m Method) seasonal(ratios []float64, f filter) []float64 {
	rough := bySeason(ratios, m.Period, func(_ int, values []float64) []float64 {
		if len(ratios) < movingYears*m.Period {
			return slices.Repeat([]float64{stat.Mean(values, nil)}, len(values))
		}
		return f.apply(values)
	})
	level := yearlyAverage(rough, m.Period)
	return m.remove(rough, padded(level, level[0], level[len(level)-1], m.Period/2))
}

func padded(x []float64, before, after float64, n int) []float64 {
	return slices.Concat(slices.Repeat([]float64{before}, n), x, slices.Repeat([]float64{after}, n))
}

// chooseFilter takes a longer seasonal filter the steadier the seasons are against the noise.
// A ratio between two filters' ranges is computed again without the last year, up to five times.
func (m Method) chooseFilter(ratios []float64) filter {
	n := len(ratios) - (m.Phase+len(ratios))%m.Period
	for dropped := 0; dropped <= 5 && n >= movingYears*m.Period; dropped, n = dropped+1, n-m.Period {
		switch r := m.movingSeasonality(ratios[:n]); {
		case r < 2.5:
			return filter3x3
		case r >= 3.5 && r <= 5.5:
			return filter3x5
		case r > 6.5:
			return filter3x9
		}
	}
	return filter3x5
}

// movingSeasonality is the yearly movement of the irregular over that of the seasonal (table D9A).
func (m Method) movingSeasonality(ratios []float64) float64 {
	var irregular, seasonal float64
	for first := range m.Period {
		values := season(ratios, first, m.Period)
		n := len(values)
		extended := padded(values, stat.Mean(values[:3], nil), stat.Mean(values[n-3:], nil), 3)
		smooth := make([]float64, n)
		for t := range smooth {
			smooth[t] = stat.Mean(extended[t:t+7], nil)
		}
		// The padding damps the changes near the ends: the six there count as 5.98 and 4.90 whole ones.
		changes := float64(n - 1)
		irregular += m.movement(m.remove(values, smooth)) * changes / (changes - 6 + 5.97997)
		seasonal += m.movement(smooth) * changes / (changes - 6 + 4.89898)
	}
	return irregular / seasonal
}

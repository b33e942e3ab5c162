package x11

import (
	"math"
	"slices"
)

// gapRounds is fixed because the graded weights make the fills wander slightly instead of converging.
const gapRounds = 4

// factorsAcrossGaps fills the gaps with values that carry no news: first from the same season of
// the nearest years, then from a straight line through the adjusted series and the factors so far.
func (m Method) factorsAcrossGaps(x []float64) []float64 {
	filled := bySeason(x, m.Period, func(_ int, values []float64) []float64 { return interpolated(values) })
	factors := m.factors(filled)
	for range gapRounds {
		for t, adjusted := range interpolated(m.remove(x, factors)) {
			if math.IsNaN(x[t]) {
				filled[t] = m.Mode.restore(adjusted, factors[t])
			}
		}
		factors = m.factors(filled)
	}
	return factors
}

// interpolated joins the values of x by straight lines, and repeats the first and last outwards.
func interpolated(x []float64) []float64 {
	out, last := slices.Clone(x), -1
	for t, v := range x {
		if math.IsNaN(v) {
			continue
		}
		for s := last + 1; s < t; s++ {
			out[s] = v
			if last >= 0 {
				out[s] += (x[last] - v) * float64(t-s) / float64(t-last)
			}
		}
		last = t
	}
	for s := last + 1; s < len(x); s++ {
		out[s] = x[last]
	}
	return out
}

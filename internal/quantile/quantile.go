// Package quantile finds quantiles as R does by default.
package quantile

import "math"

// Of interpolates between sorted values.
func Of(sorted []float64, mass float64) float64 {
	whole, part := math.Modf(mass * float64(len(sorted)-1))
	low := sorted[int(whole)]
	if part == 0 || sorted[int(whole)+1] == low {
		return low
	}
	return (1-part)*low + part*sorted[int(whole)+1]
}

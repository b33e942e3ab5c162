package quantile

import "math"

// Shortest returns the shortest interval that holds the given share of sorted values.
func Shortest(sorted []float64, mass float64) (low, high float64) {
	n := len(sorted)
	span := min(n-1, max(1, int(math.RoundToEven(mass*float64(n)))))
	best := 0
	for i := range n - span {
		if sorted[i+span]-sorted[i] < sorted[best+span]-sorted[best] {
			best = i
		}
	}
	return sorted[best], sorted[best+span]
}

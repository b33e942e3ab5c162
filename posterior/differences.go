package posterior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// differences is the adjoint's plain twin. They are central, but for a parameter at an edge of the density.
func (p *Posterior) differences(theta []float64) []float64 {
	target := p.Target()
	density, moved, gradient := target.NewEvaluator(), slices.Clone(theta), make([]float64, len(theta))
	here := density(theta).LogPosterior()
	rounding := 1e-15 * (1 + math.Abs(here))
	for _, factor := range nudges {
		if gap := math.Abs(density(floats.ScaleTo(moved, factor, theta)).LogPosterior() - here); !math.IsInf(gap, 0) {
			rounding = max(rounding, gap)
		}
	}
	copy(moved, theta)
	for i, x := range theta {
		at := func(step float64) float64 {
			moved[i] = x + step
			return density(moved).LogPosterior()
		}
		step := 0.02 * max(math.Abs(x), min(target.PriorSD[i], 1))
		gradient[i] = extrapolate(func(h float64) float64 { return (at(h) - at(-h)) / (2 * h) }, step, 4, rounding)
		for _, side := range [...]float64{1, -1} {
			if math.IsNaN(gradient[i]) {
				gradient[i] = extrapolate(func(h float64) float64 { return (at(side*h) - here) / (side * h) }, step, 2, rounding)
			}
		}
		moved[i] = x
	}
	return gradient
}

// extrapolate finds a difference quotient's limit by Richardson's method, or NaN. Halving the step
// divides the quotient's error by ratio. Of all steps and orders it takes the estimate that is nearest
// to its neighbours, allowing for the function's rounding.
func extrapolate(quotient func(h float64) float64, step, ratio, rounding float64) float64 {
	const halvings, orders = 24, 4
	best, least := math.NaN(), math.Inf(1)
	before := [orders + 1]float64{math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	for k := 0; k < halvings && rounding/step < least; k, step = k+1, step/2 {
		row, gain := [orders + 1]float64{quotient(step)}, ratio
		for j := range orders {
			row[j+1] = row[j] + (row[j]-before[j])/(gain-1)
			if gap := math.Abs(row[j+1]-before[j]) + rounding/step; gap < least {
				best, least = row[j+1], gap
			}
			gain *= ratio
		}
		before = row
	}
	return best
}

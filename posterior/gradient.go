package posterior

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/kalman"
)

// NoGradient says why Target has no NewGradient, or is nil if it has one.
func (p *Posterior) NoGradient() error { return p.noGradient() }

var errNoDerivative = errors.New("the steady state or the solution is not pinned down, or has no finite derivative")

func (p *Posterior) seekAdjoint() error {
	switch err := p.model.NoAdjoint(); {
	case err != nil:
		return err
	case p.options.Start == kalman.Diffuse:
		return kalman.ErrNoAdjoint
	case p.model.Options.EndogenousPrior && p.model.EstimatesTrends():
		return errors.New("endogenous_prior depends on estimated trends")
	}
	// A failure at every point shows only in use. The initial values themselves may sit on a kink.
	var verdict error
	a, r, theta, gradient := p.newAdjoint(), rand.New(rand.NewPCG(1, 1)), p.Initial(), p.Initial()
	for range 8 {
		for i, e := range p.model.Estimated {
			theta[i] = min(max(e.Initial+1e-4*(math.Abs(e.Initial)+1e-3)*r.NormFloat64(), e.Lower), e.Upper)
		}
		if d, ok := a.differentiate(theta, gradient); ok {
			return nil
		} else if d.Rejected == 0 {
			verdict = errNoDerivative
		}
	}
	return verdict
}

// Gradient is the derivative of the log posterior by each estimated parameter.
type Gradient struct {
	// Values has NaN where the density is rejected on both sides of a parameter, as of a fixed one.
	Values []float64
	// NoAdjoint is nil if they are exact. Otherwise it says why they are by differences.
	NoAdjoint error
	// Rounding is the most that an exact derivative moves, relative to the larger of its size and 1,
	// when the parameters change in their last digits.
	Rounding float64
}

// Gradient differentiates the log posterior at theta. If theta is rejected, the error says why.
func (p *Posterior) Gradient(theta []float64) (Gradient, error) {
	if _, err := p.Evaluate(theta); err != nil {
		return Gradient{}, err
	}
	g := Gradient{Values: make([]float64, len(theta)), NoAdjoint: p.NoGradient()}
	if g.NoAdjoint == nil {
		a := p.newAdjoint()
		if _, ok := a.differentiate(theta, g.Values); ok {
			g.Rounding = a.rounding(theta, g.Values)
			return g, nil
		}
		g.NoAdjoint = errNoDerivative
	}
	g.Values = p.differences(theta)
	return g, nil
}

// nudges change the parameters in their last digits, so that only the rounding differs.
var nudges = [...]float64{1 - 1e-15, 1 + 1e-15}

func (a *adjoint) rounding(theta, gradient []float64) (largest float64) {
	moved, other := slices.Clone(theta), slices.Clone(gradient)
	for _, factor := range nudges {
		if _, ok := a.differentiate(floats.ScaleTo(moved, factor, theta), other); ok {
			for i, v := range gradient {
				largest = max(largest, math.Abs(other[i]-v)/max(math.Abs(v), 1))
			}
		}
	}
	return largest
}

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

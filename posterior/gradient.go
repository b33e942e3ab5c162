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

var errNoDerivative = errors.New("the steady state or the solution is not pinned down, sits on a branch, or has no finite derivative")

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

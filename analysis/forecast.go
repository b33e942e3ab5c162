package analysis

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/posterior"
)

// Forecast returns the distribution of the variables after the sample, periods by variables, in
// levels. It carries the uncertainty about future shocks and about the last period's states.
func Forecast(ctx context.Context, p *posterior.Posterior, s *posterior.StateSpace, periods int) (Band, error) {
	return ensembleOf(p, s).Forecast(ctx, periods)
}

// Forecast is the function [Forecast] with the uncertainty about the parameters added. Its quantiles
// are those of the mixture of each draw's normal forecast, so they have no simulation noise.
func (e *Ensemble) Forecast(ctx context.Context, periods int) (Band, error) {
	if periods < 1 {
		return Band{}, badinput.Errorf("a forecast needs at least 1 period, not %d", periods)
	}
	smoothed, err := e.smooth(ctx)
	if err != nil {
		return Band{}, err
	}
	means, sds := make([]*mat.Dense, len(smoothed)), matrices(len(smoothed), periods, len(e.variables))
	err = parallel.For(ctx, len(smoothed), func(d int) error {
		s := e.spaces[d]
		means[d] = pickColumns(baseline(e.posterior, s, e.posterior.Data().Len(), periods), e.variables)
		predict(restrict(declared(s, s.ShockFactor), e.variables), smoothed[d].end, periods, func(t int, mean []float64, variance *mat.Dense) {
			floats.Add(means[d].RawRowView(t), mean)
			for v := range mean {
				sds[d].Set(t, v, math.Sqrt(variance.At(v, v)))
			}
		})
		return nil
	})
	if err != nil {
		return Band{}, err
	}
	band := emptyBand(periods, len(e.variables), e.level)
	return band, parallel.For(ctx, periods, func(t int) error {
		m := mixture{mean: make([]float64, len(means)), sd: make([]float64, len(means))}
		for v := range e.variables {
			for d := range means {
				m.mean[d], m.sd[d] = means[d].At(t, v), sds[d].At(t, v)
			}
			band.set(t, v, floats.Sum(m.mean)/float64(len(means)), m.quantile)
		}
		return nil
	})
}

// predict calls visit with the mean and variance of the outputs in each period after the end state.
// Both are valid during the call only.
func predict(sys *kalman.System, end endState, periods int, visit func(t int, mean []float64, variance *mat.Dense)) {
	n, p, k := sys.Dims()
	means := propagate(sys, end.mean, mat.NewDense(periods, k, nil))
	fromShocks := mat.NewDense(p, p, nil)
	var term, variance, carried, next mat.Dense
	state := end.spread
	impulses(sys, periods, func(t int, response *mat.Dense) {
		term.Mul(response, response.T())
		fromShocks.Add(fromShocks, &term)
		term.Zero()
		if n > 0 {
			carried.Mul(sys.C, state)
			term.Mul(&carried, carried.T())
			next.Mul(sys.A, state)
			state = mat.DenseCopyOf(&next)
		}
		variance.Add(fromShocks, &term)
		visit(t, means.RawRowView(t), &variance)
	})
}

// mixture gives equal weight to normal distributions, whose standard deviation may be zero.
type mixture struct{ mean, sd []float64 }

// at returns the distribution function and the density of its continuous part.
func (m mixture) at(x float64) (cdf, pdf float64) {
	for d, mean := range m.mean {
		switch sd := m.sd[d]; {
		case sd > 0:
			z := (x - mean) / sd
			cdf += math.Erfc(-z/math.Sqrt2) / 2
			pdf += math.Exp(-z*z/2) / (sd * math.Sqrt2 * math.SqrtPi)
		case x >= mean:
			cdf++
		}
	}
	return cdf / float64(len(m.mean)), pdf / float64(len(m.mean))
}

// quantile takes Newton steps inside a shrinking bracket, which the components' own quantiles give.
func (m mixture) quantile(mass float64) float64 {
	z := distuv.UnitNormal.Quantile(mass)
	low, high, x := math.Inf(1), math.Inf(-1), 0.0
	for d, mean := range m.mean {
		q := mean + z*m.sd[d]
		low, high, x = min(low, q), max(high, q), x+q/float64(len(m.mean))
	}
	for range 100 {
		if low == high {
			return low
		}
		cdf, pdf := m.at(x)
		if math.Abs(cdf-mass) < 1e-10 {
			break
		}
		if cdf < mass {
			low = x
		} else {
			high = x
		}
		if x -= (cdf - mass) / pdf; !(low < x && x < high) {
			x = (low + high) / 2
		}
	}
	return x
}

package analysis

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/mcmc"
)

// ellipsoid is a normal distribution over the parameters that vary.
type ellipsoid struct {
	centre  []float64 // of all parameters
	free    []int
	factor  *mat.Dense // lower Cholesky
	logPeak float64
	white   []float64
}

func newEllipsoid(centre []float64, covariance mat.Symmetric) (*ellipsoid, bool) {
	free := slices.DeleteFunc(count(len(centre)), func(i int) bool { return covariance.At(i, i) == 0 })
	if len(free) == 0 {
		return nil, false
	}
	var sub mat.SymDense
	sub.SubsetSym(covariance, free)
	var chol mat.Cholesky
	if !chol.Factorize(&sub) || !finite(chol.LogDet()) {
		return nil, false
	}
	return &ellipsoid{
		centre: centre, free: free, factor: mat.DenseCopyOf(chol.RawU().T()), white: make([]float64, len(free)),
		logPeak: -(float64(len(free))*logTwoPi + chol.LogDet()) / 2,
	}, true
}

// fitEllipsoid accumulates the draws' mean and covariance by Welford's method, and counts them.
func fitEllipsoid(draws Draws, dim int) (*ellipsoid, int, error) {
	if dim == 0 {
		return nil, 0, errors.New("no parameter is estimated")
	}
	mean, delta, sums := make([]float64, dim), make([]float64, dim), make([]float64, dim*dim)
	n := 0
	err := draws(func(_ float64, theta []float64) {
		n++
		floats.SubTo(delta, theta, mean)
		floats.AddScaled(mean, 1/float64(n), delta)
		for i := range dim {
			floats.AddScaled(sums[i*dim+i:(i+1)*dim], theta[i]-mean[i], delta[i:])
		}
	})
	if err != nil {
		return nil, 0, err
	}
	floats.Scale(1/float64(n), sums)
	e, ok := newEllipsoid(mean, mat.NewSymDense(dim, sums))
	if !ok || n <= dim {
		return nil, 0, errors.New("the covariance of the draws is not positive definite")
	}
	return e, n, nil
}

// distance returns the squared Mahalanobis distance from the centre.
func (e *ellipsoid) distance(theta []float64) float64 {
	for r, i := range e.free {
		row := e.factor.RawRowView(r)
		e.white[r] = (theta[i] - e.centre[i] - floats.Dot(row[:r], e.white[:r])) / row[r]
	}
	return floats.Dot(e.white, e.white)
}

// evaluator returns the target's log posterior at centre + factor z, which is -Inf where it is not defined.
func (e *ellipsoid) evaluator(target mcmc.Target) func(z []float64) float64 {
	evaluate, theta := target.NewEvaluator(), slices.Clone(e.centre)
	return func(z []float64) float64 {
		for row, i := range e.free {
			if theta[i] = e.centre[i] + floats.Dot(e.factor.RawRowView(row), z); theta[i] < target.Lower[i] || theta[i] > target.Upper[i] {
				return math.Inf(-1)
			}
		}
		if v := evaluate(theta).LogPosterior(); finite(v) {
			return v
		}
		return math.Inf(-1)
	}
}

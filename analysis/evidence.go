package analysis

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/mcmc"
)

var logTwoPi = math.Log(2 * math.Pi)

// Laplace returns the log marginal likelihood of a normal posterior with the given log density at its
// mode and the given covariance, the inverse of minus the Hessian. Parameters with zero variance count
// as fixed. The approximation is poor when the mode lies on a bound.
func Laplace(logPosterior float64, covariance mat.Symmetric) (float64, error) {
	e, ok := newEllipsoid(make([]float64, covariance.SymmetricDim()), covariance)
	if !ok {
		return 0, errors.New("the covariance at the mode is not positive definite")
	}
	return logPosterior - e.logPeak, nil
}

// Draws calls visit on every posterior draw, with its log posterior density.
type Draws func(visit func(logPosterior float64, theta []float64)) error

// DrawsOf serves draws that are in memory.
func DrawsOf(thetas [][]float64, logPosteriors []float64) Draws {
	return func(visit func(float64, []float64)) error {
		for i, theta := range thetas {
			visit(logPosteriors[i], theta)
		}
		return nil
	}
}

// Evidence is an estimate of the log marginal likelihood.
type Evidence struct {
	LogDensity float64
	// Uncorrected is Geweke's figure, as Dynare prints it. It takes the weighting density to lie wholly
	// where the posterior is defined, and is too high when it does not.
	Uncorrected float64
	// Spread is the range of the estimates over the truncations. Above about 1, more draws are needed.
	Spread float64
}

// truncations is how many weighting densities are averaged: those that keep 10%, 20%, ..., 90% of a normal.
const truncations = 9

// HarmonicMean returns Geweke's (1999) modified harmonic mean estimate. It passes over the draws twice
// and keeps none. It evaluates the target a few thousand times, to learn how much of each weighting
// density falls outside the bounds or where the model has no solution.
func HarmonicMean(draws Draws, target mcmc.Target) (Evidence, error) {
	e, n, err := fitEllipsoid(draws, len(target.Names))
	if err != nil {
		return Evidence{}, err
	}
	var radii, sums [truncations]float64
	for j := range radii {
		radii[j] = distuv.ChiSquared{K: float64(len(e.free))}.Quantile(truncationMass(j))
		sums[j] = math.Inf(-1)
	}
	// Each draw is added to the smallest ellipsoid that holds it, and the shells are summed afterwards.
	err = draws(func(logPosterior float64, theta []float64) {
		distance := e.distance(theta)
		if j, _ := slices.BinarySearch(radii[:], distance); j < truncations {
			sums[j] = logAdd(sums[j], e.logPeak-distance/2-logPosterior)
		}
	})
	if err != nil {
		return Evidence{}, err
	}
	var out Evidence
	var corrected [truncations]float64
	sum := math.Inf(-1)
	for j, share := range e.supported(target) {
		sum = logAdd(sum, sums[j])
		estimate := math.Log(float64(n)*truncationMass(j)) - sum
		corrected[j] = estimate + math.Log(share)
		out.Uncorrected += estimate / truncations
		out.LogDensity += corrected[j] / truncations
	}
	if !finite(out.LogDensity) {
		return Evidence{}, errors.New("the modified harmonic mean needs more draws near the posterior mean")
	}
	out.Spread = floats.Max(corrected[:]) - floats.Min(corrected[:])
	return out, nil
}

func truncationMass(j int) float64 { return float64(j+1) / (truncations + 1) }

func logAdd(a, b float64) float64 {
	if math.IsInf(min(a, b), -1) {
		return max(a, b)
	}
	return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b)))
}

// supported returns the share of each truncated normal on which the target is defined, from the same
// number of points in each shell.
func (e *ellipsoid) supported(target mcmc.Target) (shares [truncations]float64) {
	const perShell = 300
	r := parallel.Stream(1, 0)
	logPosterior := e.evaluator(target)
	chi := distuv.ChiSquared{K: float64(len(e.free))}
	var defined float64
	for j := range shares {
		for point := range perShell {
			z := fillNormal(r, e.white)
			radius := math.Sqrt(chi.Quantile(truncationMass(j) - truncationMass(0)*(float64(point)+0.5)/perShell))
			floats.Scale(radius/floats.Norm(z, 2), z)
			if finite(logPosterior(z)) {
				defined++
			}
		}
		shares[j] = defined / float64((j+1)*perShell)
	}
	return shares
}

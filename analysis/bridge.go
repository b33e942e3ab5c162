package analysis

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/mcmc"
)

// Bridge estimates the log marginal likelihood, and its Monte Carlo standard error, by Meng and Wong's
// (1996) bridge sampling. The draws come in the order of their chains, each with its log posterior.
// A normal density q is fitted to the first half, and the bridge is laid from the second, since using the
// same draws for both would bias it. It evaluates the target a few thousand times.
func Bridge(ctx context.Context, thetas [][]float64, logPosteriors []float64, target mcmc.Target) (logDensity, standardError float64, _ error) {
	const batches, perBatch = 20, 150
	half := len(thetas) / 2
	if half < 2*batches || len(logPosteriors) != len(thetas) {
		return 0, 0, errors.New("bridge sampling needs at least 80 draws, each with its log posterior")
	}
	q, _, err := fitEllipsoid(DrawsOf(thetas[:half], logPosteriors), len(target.Names))
	if err != nil {
		return 0, 0, err
	}
	// Both samples hold log(p/q), for p the posterior times the marginal likelihood.
	fromPosterior, fromNormal := slices.Clone(logPosteriors[half:]), make([]float64, batches*perBatch)
	for i, theta := range thetas[half:] {
		fromPosterior[i] -= q.logPeak - q.distance(theta)/2
	}
	err = parallel.For(ctx, batches, func(b int) error {
		r, z, logPosterior := parallel.Stream(1, b), make([]float64, len(q.free)), q.evaluator(target)
		for i := range perBatch {
			fillNormal(r, z)
			fromNormal[b*perBatch+i] = logPosterior(z) - (q.logPeak - floats.Dot(z, z)/2)
		}
		return nil
	})
	if err != nil {
		return 0, 0, err
	}
	// The marginal likelihood Z solves E_q[p/(p + Zq)] = E_posterior[Zq/(p + Zq)].
	logDensity = stat.Mean(fromPosterior, nil)
	for range 1000 {
		a, b := logistic(fromNormal, logDensity, 1), logistic(fromPosterior, logDensity, -1)
		step := math.Log(stat.Mean(a, nil) / stat.Mean(b, nil))
		if logDensity += step; math.Abs(step) < 1e-10 {
			return logDensity, math.Hypot(relativeError(a, len(a)), relativeError(b, batches)), nil
		}
	}
	return 0, 0, errors.New("the draws overlap too little with a normal density for bridge sampling")
}

// logistic returns 1/(1 + exp(-slope (x - centre))) of each x.
func logistic(xs []float64, centre, slope float64) []float64 {
	out := make([]float64, len(xs))
	for i, x := range xs {
		out[i] = 1 / (1 + math.Exp(-slope*(x-centre)))
	}
	return out
}

// relativeError is that of the mean of x, from the means of consecutive batches, which allow for autocorrelation.
func relativeError(x []float64, batches int) float64 {
	means := make([]float64, batches)
	for b := range means {
		means[b] = stat.Mean(x[b*len(x)/batches:(b+1)*len(x)/batches], nil)
	}
	mean, sd := stat.MeanStdDev(means, nil)
	return sd / math.Sqrt(float64(batches)) / mean
}

package posterior

import (
	"errors"
	"math"

	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/klein"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/model"
)

// The values of mcmc.Density.Rejected. Checkpoints count by them, so new ones go at the end.
const (
	outOfBounds = iota + 1
	noSteadyState
	badCovariance
	indeterminate
	noStableSolution
	rankFailure
	unsolved
	nonstationary
	singularForecast
	brokenCode
	outsideCalibration
	badProbability
	notErgodic
	notFound
)

var causes = []string{
	"outside the bounds", "no steady state", "covariance not positive definite", "indeterminate",
	"no stable solution", "rank failure", "singular model", "nonstationary", "singular forecast variance",
	model.ErrMATLAB.Error(), "outside irf_calibration or moment_calibration", "probability outside [0, 1]",
	"no single long-run distribution of the regimes", "no solution found",
}

var causeOfStatus = [...]int{
	klein.Indeterminate: indeterminate, klein.NoStableSolution: noStableSolution, klein.RankFailure: rankFailure,
	klein.Singular: unsolved, klein.NotConverged: unsolved,
}

// evaluator is one goroutine's means to evaluate the likelihood.
type evaluator interface {
	// likelihood returns the log likelihood, or else a cause that is not zero.
	likelihood(theta []float64) (value float64, cause int)
	// explain says in words why likelihood gave that cause.
	explain(theta []float64, cause int) error
}

func (p *Posterior) newEvaluator() evaluator {
	if len(p.model.Chains) > 0 {
		return p.newSwitching()
	}
	return p.newWorkspace()
}

func (p *Posterior) density(e evaluator, theta []float64) mcmc.Density {
	logPrior := p.logPrior(theta)
	if math.IsInf(logPrior, 0) || math.IsNaN(logPrior) {
		return mcmc.Density{LogLikelihood: math.Inf(-1), LogPrior: math.Inf(-1), Rejected: outOfBounds}
	}
	logLikelihood, cause := e.likelihood(theta)
	if cause != 0 {
		logLikelihood = math.Inf(-1)
	}
	return mcmc.Density{LogLikelihood: logLikelihood, LogPrior: logPrior, Rejected: cause}
}

func modelCause(err error) int {
	switch {
	case errors.Is(err, model.ErrMATLAB):
		return brokenCode
	case errors.Is(err, model.ErrProbability):
		return badProbability
	}
	return noSteadyState
}

func filterCause(logLikelihood float64, err error) int {
	switch {
	case err == nil && math.Abs(logLikelihood) <= math.MaxFloat64:
		return 0
	case errors.Is(err, kalman.ErrNonstationary):
		return nonstationary
	case errors.Is(err, kalman.ErrNotErgodic):
		return notErgodic
	case errors.Is(err, model.ErrProbability):
		return badProbability
	}
	return singularForecast
}

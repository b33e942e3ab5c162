package posterior

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/model"
)

// check refuses what no search could mend. Initial values that are merely rejected pass: the mode
// search looks for others.
func (p *Posterior) check() error {
	m, theta := p.model, p.Initial()
	if err := p.checkSingularity(nil, nil); err != nil {
		return err
	}
	if i := slices.IndexFunc(theta, math.IsNaN); i >= 0 {
		return fmt.Errorf("the estimated parameter %s has neither an initial value nor a prior", m.Estimated[i].Name)
	}
	if len(m.Chains) > 0 {
		return p.checkSwitching()
	}
	if err := p.checkOptions(); err != nil {
		return err
	}
	at, err := m.NewEvaluator().At(theta)
	if err != nil {
		return nil //nolint:nilerr // Evaluate reports it.
	}
	if err := p.checkSingularity(at.ShockCov, at.ErrorCov); err != nil {
		return err
	}
	if err := p.checkPrefilter(at.Mean); err != nil {
		return err
	}
	return p.checkUnitRoots(at)
}

func (p *Posterior) checkOptions() error {
	m := p.model
	if p.options.Start == kalman.Conditional {
		switch {
		case len(m.MeasurementErrors) > 0 || len(m.Shocks) != len(m.Observed):
			return errors.New("conditional_likelihood needs as many shocks as observables, and no measurement error")
		case math.IsNaN(mat.Sum(p.y)):
			return errors.New("conditional_likelihood cannot take missing values: shorten the sample, or drop the option")
		case len(m.Volatilities) > 0:
			return errors.New("conditional_likelihood cannot be combined with heteroskedastic_filter")
		}
	}
	if !m.Options.EndogenousPrior {
		return nil
	}
	if p.options.Start != kalman.Stationary {
		return fmt.Errorf("endogenous_prior needs the filter's stationary start, not the %v one", p.options.Start)
	}
	return p.newVariancePrior().check()
}

// checkSingularity refuses a period with more values than disturbances, of which, given their
// covariances, only those with a variance count. Series of mixed frequency may outnumber them, and so
// may the first of several periods, whose states are unknown too.
func (p *Posterior) checkSingularity(shockCov, errorCov []float64) error {
	m, note := p.model, ""
	errors := len(m.MeasurementErrors)
	if errorCov != nil {
		errors, note = varying(errorCov, len(m.Observed), nil), " that have a variance"
	}
	for t := min(1, p.table.Len()-1); t < p.table.Len(); t++ {
		shocks := len(m.Shocks)
		if shockCov != nil {
			shocks = varying(shockCov, shocks, p.sizesAt(t))
		}
		seen := len(m.Observed) - floats.Count(math.IsNaN, p.y.RawRowView(t))
		if len(m.Shocks)+len(m.MeasurementErrors) == 0 {
			seen = len(m.Observed)
		}
		if seen > shocks+errors {
			return fmt.Errorf("%v has more observables (%d) than shocks (%d) and measurement errors (%d)%s, so the likelihood is singular; "+
				"observe fewer variables, or add shocks or measurement errors", p.table.Period(t), seen, shocks, errors, note)
		}
	}
	return nil
}

// varying counts the variances that are not zero at the given sizes, which may be nil.
func varying(cov []float64, n int, sizes []size) int {
	count := 0
	for i := range n {
		varies := cov[i*n+i] != 0
		if sizes != nil {
			varies = sizes[i].value != 0 && (varies || sizes[i].absolute)
		}
		if varies {
			count++
		}
	}
	return count
}

func (p *Posterior) checkPrefilter(means []float64) error {
	m := p.model
	if i := slices.IndexFunc(means, func(mean float64) bool { return math.Abs(mean) > 1e-9 }); i >= 0 && m.Options.Prefilter {
		return fmt.Errorf("prefilter removes the data's means, but the steady state of %s is %g, not zero; drop one of the two",
			m.Variables[m.Observed[i]].Name, means[i])
	}
	return nil
}

func (p *Posterior) checkUnitRoots(at *model.Point) error {
	s, err := Solve(p.model, at)
	if err != nil || p.options.Start != kalman.Stationary {
		return nil //nolint:nilerr // Only a solution can show a unit root.
	}
	var names []string
	for _, v := range s.trending() {
		names = append(names, p.model.Variables[v].Name)
	}
	if names == nil {
		return nil
	}
	return fmt.Errorf("a unit root in %s leaves no stationary distribution to start the filter from; "+
		"add diffuse_filter to the estimation command, or make these variables stationary", strings.Join(names, ", "))
}

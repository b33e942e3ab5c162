package posterior

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/perturb"
)

var causeOfVerdict = [...]int{
	perturb.Indeterminate: indeterminate, perturb.Unstable: noStableSolution, perturb.NotFound: notFound, perturb.Singular: unsolved,
}

// switching is one goroutine's memory for the likelihood of a model with Markov chains.
//
// The filter's states are the lagged variables, then any others that probabilities depend on. All are
// measured from their steady state in the first regime.
type switching struct {
	*Posterior
	evaluator *model.RegimeEvaluator
	solver    *perturb.Solver
	factors
	states []int
	system *kalman.Switching
	filter *kalman.KimFilter

	point   *model.RegimePoint
	verdict perturb.Status
	failure error // of the last evaluation's model or filter

	offset []float64 // the first regime's steady state less another's, by lagged variable
}

func (p *Posterior) newSwitching() *switching {
	m := p.model
	stationaryOnly := *m
	stationaryOnly.Options.QZCriterion = p.stableLimit()
	w := &switching{Posterior: p, solver: perturb.NewSolver(&stationaryOnly), factors: newFactors(m)}
	var err error
	if w.evaluator, err = m.NewRegimeEvaluator(1); err != nil {
		panic(err) // New has made one.
	}
	w.states, w.offset = slices.Clone(w.solver.States()), make([]float64, len(w.solver.States()))
	return w
}

// prepare makes the filter, once a point has shown which variables the probabilities read.
func (w *switching) prepare() {
	for _, v := range w.point.Transitions().Variables() {
		if !slices.Contains(w.states, v) {
			w.states = append(w.states, v)
		}
	}
	w.system = w.emptySwitching(w.model.Observed, w.point.Transitions(), w.point.Regimes[0].SteadyState)
	var err error
	if w.filter, err = kalman.NewKimFilter(w.system, w.y, w.options.Presample); err != nil {
		panic(err) // New has checked the data and the options.
	}
}

// emptySwitching has the given outputs. Its probabilities follow odds, with the states measured from origin.
func (w *switching) emptySwitching(outputs []int, odds *model.Transitions, origin []float64) *kalman.Switching {
	m := w.model
	s := &kalman.Switching{Transition: make([]float64, len(w.point.Transition))}
	for range m.Regimes() {
		s.Regimes = append(s.Regimes, kalman.Regime{
			System: *emptySystem(m, w.states, outputs),
			Drift:  make([]float64, len(w.states)), Constant: make([]float64, len(outputs)), Slope: make([]float64, len(outputs)),
		})
	}
	if len(odds.Variables()) > 0 {
		states, levels := w.states, make([]float64, len(m.Variables))
		s.Endogenous = func(regime int, x []float64) ([]float64, error) {
			for a, v := range states {
				levels[v] = origin[v] + x[a]
			}
			return odds.From(regime, levels)
		}
	}
	return s
}

func (w *switching) likelihood(theta []float64) (float64, int) {
	if cause := w.solve(theta); cause != 0 {
		return 0, cause
	}
	var value float64
	value, w.failure = w.filter.LogLikelihood(w.system)
	return value, filterCause(value, w.failure)
}

// solve fills system, or returns the cause of a rejection.
func (w *switching) solve(theta []float64) int {
	if w.point, w.failure = w.evaluator.At(theta); w.failure != nil {
		return modelCause(w.failure)
	}
	if w.failure = w.factorise(w.model, w.point.ShockCov, w.point.ErrorCov); w.failure != nil {
		return badCovariance
	}
	if w.verdict = w.solver.Solve(w.point); w.verdict != perturb.Determinate {
		return causeOfVerdict[w.verdict]
	}
	if w.system == nil {
		w.prepare()
	}
	w.write(w.system, w.model.Observed)
	for j := range w.system.Regimes {
		fillErrors(&w.system.Regimes[j].System, w.model, w.errors)
	}
	return 0
}

// write turns each regime's rule, y = s_j + c_j + T_j (y(-1) − s_j) + R_j e, into s.
func (w *switching) write(s *kalman.Switching, outputs []int) {
	lagged, first := w.solver.States(), w.point.Regimes[0].SteadyState
	copy(s.Transition, w.point.Transition)
	for j, at := range w.point.Regimes {
		regime := &s.Regimes[j]
		r := rules{func(v int) []float64 { return w.solver.Rule(j, v) }, len(lagged), len(w.model.Shocks)}
		r.write(&regime.System, w.states, outputs, w.shocks)
		for a, v := range lagged {
			w.offset[a] = first[v] - at.SteadyState[v]
		}
		// shift is a variable less its steady state in this regime, when the filter's state is zero.
		shift := func(v int) float64 {
			rule := r.of(v)
			return rule[len(rule)-1] + floats.Dot(rule[:len(lagged)], w.offset)
		}
		for a, v := range w.states {
			regime.Drift[a] = at.SteadyState[v] - first[v] + shift(v)
		}
		for a, v := range outputs {
			regime.Constant[a] = at.SteadyState[v] + shift(v)
			if i := slices.Index(w.model.Observed, v); i >= 0 {
				regime.Constant[a], regime.Slope[a] = w.level(at.Mean, at.Trend, i, 0)+shift(v), at.Trend[i]
			}
		}
	}
}

func (w *switching) explain(_ []float64, cause int) error {
	switch {
	case cause == singularForecast:
		return errTied
	case w.failure != nil:
		return errors.New(w.failure.Error()) // The evaluator reuses its errors.
	case w.verdict == perturb.Unstable:
		return fmt.Errorf("%s, or has a unit root: the filter starts from the stationary distribution", w.verdict.Explanation())
	}
	return errors.New(w.verdict.Explanation())
}

// checkSwitching is the part of check that is for a model with Markov chains.
func (p *Posterior) checkSwitching() error {
	m := p.model
	for _, c := range []struct {
		asked bool
		what  string
	}{
		{m.Options.Start == model.Wide, "lik_init=2"}, {m.Options.Start == model.Diffuse, "diffuse_filter"},
		{m.Options.Start == model.Conditional, "conditional_likelihood"}, {m.Options.EndogenousPrior, "endogenous_prior"},
		{len(m.Volatilities) > 0, "heteroskedastic_shocks"},
		{len(m.ResponseBounds) > 0, "irf_calibration"}, {len(m.MomentBounds) > 0, "moment_calibration"},
	} {
		if c.asked {
			return fmt.Errorf("%s is not supported with Markov chains: remove it", c.what)
		}
	}
	evaluator, err := m.NewRegimeEvaluator(1)
	if err != nil {
		return err
	}
	at, err := evaluator.At(p.Initial())
	if err != nil {
		return nil //nolint:nilerr // Evaluate reports it.
	}
	for _, regime := range at.Regimes {
		if err := p.checkPrefilter(regime.Mean); err != nil {
			return err
		}
	}
	return p.checkSingularity(at.ShockCov, at.ErrorCov)
}

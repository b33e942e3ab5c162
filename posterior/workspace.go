package posterior

import (
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/klein"
	"github.com/lastro/lastro/model"
)

// workspace is one goroutine's memory for the likelihood of a model with one regime.
type workspace struct {
	*Posterior
	evaluator *model.Evaluator
	solver    *klein.Solver
	factors
	system   *kalman.System
	filter   *kalman.Filter
	constant []float64
	scaled   []float64 // the shocks' factor in an episode

	// These are nil unless the model needs them.
	moments   *moments
	variances *variancePrior
}

func (p *Posterior) newWorkspace() *workspace {
	m := p.model
	w := &workspace{
		Posterior: p, evaluator: m.NewEvaluator(), solver: klein.NewSolver(m, p.stableLimit()),
		factors: newFactors(m), constant: make([]float64, len(m.Observed)), scaled: make([]float64, len(m.Shocks)*len(m.Shocks)),
	}
	w.system = emptySystem(m, w.solver.States(), m.Observed)
	w.system.Episodes = p.emptyEpisodes(w.system)
	var err error
	if w.filter, err = kalman.NewFilter(w.system, p.y, p.options); err != nil {
		panic(err) // New has checked the data and the options.
	}
	if len(m.ResponseBounds) > 0 || len(m.MomentBounds) > 0 || m.Options.EndogenousPrior {
		w.moments = newMoments(m, w.solver)
	}
	if m.Options.EndogenousPrior {
		w.variances = p.newVariancePrior()
	}
	return w
}

func (w *workspace) likelihood(theta []float64) (float64, int) {
	at, cause := w.solve(theta)
	if cause != 0 {
		return 0, cause
	}
	if w.moments != nil {
		if w.moments.take(at.ShockCov); !w.moments.calibrated() {
			return 0, outsideCalibration
		}
	}
	for i := range w.constant {
		w.constant[i] = w.level(at.Mean, at.Trend, i, 0)
	}
	value, err := w.filter.LogLikelihood(w.system, w.constant, at.Trend)
	if err == nil && w.variances != nil {
		value += w.variances.logDensity(w.moments, at)
	}
	return value, filterCause(value, err)
}

// solve fills system, or returns the cause of a rejection.
func (w *workspace) solve(theta []float64) (*model.Point, int) {
	at, err := w.evaluator.At(theta)
	if err != nil {
		return nil, modelCause(err)
	}
	if w.factorise(w.model, at.ShockCov, at.ErrorCov) != nil {
		return nil, badCovariance
	}
	if status := w.solver.Solve(at.Jacobian); status != klein.Determinate {
		return nil, causeOfStatus[status]
	}
	s, r := w.system, rules{w.solver.Rule, len(w.solver.States()), len(w.model.Shocks)}
	r.write(s, w.solver.States(), w.model.Observed, w.shocks)
	fillErrors(s, w.model, w.errors)
	for i, e := range s.Episodes {
		w.episodes[i].scale(w.scaled, w.shocks)
		episode := kalman.System{A: s.A, B: e.B, C: s.C, D: e.D}
		r.write(&episode, w.solver.States(), w.model.Observed, w.scaled)
		fillErrors(&episode, w.model, w.errors)
	}
	return at, 0
}

package posterior

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/stationary"
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/perturb"
)

// Notices says where this likelihood can differ from Dynare's or from what the file seems to ask, as
// judged at the initial values. The model has notices of its own.
func (p *Posterior) Notices() []string {
	var notices []string
	if p.revealsLate() {
		notices = append(notices, "the observables reveal a trend only after the first period, as with a slope or a seasonal unit root: "+
			"it stays diffuse here, while Dynare 5 can take it for a known zero and then gives another likelihood")
	}
	if p.sizesAt(0) != nil {
		notices = append(notices, fmt.Sprintf("as in Dynare's likelihood, heteroskedastic_shocks has no effect on the sample's first period, %v", p.table.Period(0)))
	} else if len(p.model.Volatilities) > 0 && p.episodes == nil {
		notices = append(notices, "heteroskedastic_shocks changes no period of the sample: its periods are rows of the data, counted from 1")
	}
	if p.model.Options.EndogenousPrior {
		notices = append(notices, fmt.Sprintf("endogenous_prior takes the data's variances from %v to %v; its density counts as part of the log likelihood",
			p.table.Period(p.newVariancePrior().first), p.table.Period(p.table.Len()-1)))
	}
	if len(p.model.Chains) > 0 {
		// Evaluate reports initial values that are rejected.
		_ = p.withSwitching(p.Initial(), func(w *switching) error {
			notices = append(notices, w.notices()...)
			return nil
		})
	}
	return notices
}

// notices are those of the last evaluation.
func (w *switching) notices() (notices []string) {
	m, regimes := w.model, w.point.Regimes
	looksAhead := slices.ContainsFunc(m.Entries, func(e model.Entry) bool { return e.Timing == model.Lead })
	if looksAhead && slices.ContainsFunc(regimes, func(r model.Regime) bool { return !floats.EqualApprox(r.SteadyState, regimes[0].SteadyState, 1e-10) }) {
		notices = append(notices, "the regimes have different steady states, and the solution is of "+perturb.Describe(m, 1))
	}
	for _, c := range m.Chains {
		if c.Endogenous {
			notices = append(notices, fmt.Sprintf("the probabilities of the chain %s depend on variables: the filter evaluates them at "+
				"each regime's filtered mean, and its start and the solution at the steady state", c.Name))
		}
	}
	for regime, share := range w.filter.Probabilities().Predicted.RawRowView(0) {
		if share == 0 {
			notices = append(notices, fmt.Sprintf("the filter starts from the chain's long run, in which %s never occurs: "+
				"for a break within the sample, give the way back to it a small probability", m.RegimeName(regime)))
		}
	}
	return notices
}

func (p *Posterior) revealsLate() bool {
	if p.options.Start != kalman.Diffuse {
		return false
	}
	s, err := p.StateSpace(p.Initial())
	if err != nil || len(s.States) == 0 {
		return false
	}
	system := s.System()
	// Which trends Dynare drops depends on its choice of basis, so every case in which it might is told of.
	parts, ok := stationary.Split(system.A, stationary.UnitRoot)
	return ok && parts.RevealedLate(system.A, system.C)
}

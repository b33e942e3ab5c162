package posterior

import (
	"fmt"

	"github.com/lastro/lastro/internal/stationary"
	"github.com/lastro/lastro/kalman"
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
	return append(notices, p.switchingNotices()...)
}

func (p *Posterior) switchingNotices() (notices []string) {
	m := p.model
	for _, c := range m.Chains {
		if c.Endogenous {
			notices = append(notices, fmt.Sprintf("the probabilities of the chain %s depend on variables: the filter evaluates them at "+
				"each regime's filtered mean, and its start and the solution at the steady state", c.Name))
		}
	}
	probabilities, err := p.Probabilities(p.Initial())
	if err != nil {
		return notices
	}
	for regime, share := range probabilities.Predicted.RawRowView(0) {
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

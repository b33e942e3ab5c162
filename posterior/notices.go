package posterior

import (
	"github.com/lastro/lastro/internal/stationary"
	"github.com/lastro/lastro/kalman"
)

// Notices says where this likelihood can differ from Dynare's, as judged at the initial values.
// The model has notices of its own.
func (p *Posterior) Notices() []string {
	if p.options.Start != kalman.Diffuse {
		return nil
	}
	s, err := p.StateSpace(p.Initial())
	if err != nil || len(s.States) == 0 {
		return nil
	}
	system := s.System()
	// Which trends Dynare drops depends on its choice of basis, so every case in which it might is told of.
	if parts, ok := stationary.Split(system.A, stationary.UnitRoot); !ok || !parts.RevealedLate(system.A, system.C) {
		return nil
	}
	return []string{"the observables reveal a trend only after the first period, as with a slope or a seasonal unit root: " +
		"it stays diffuse here, while Dynare 5 can take it for a known zero and then gives another likelihood"}
}

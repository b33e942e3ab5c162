package analysis

import "github.com/lastro/lastro/posterior"

// EnsembleOf is the ensemble of one solved model without data. It cannot smooth, and its paths must start
// from the steady state.
func EnsembleOf(s *posterior.StateSpace) *Ensemble {
	return &Ensemble{spaces: []*posterior.StateSpace{s}, variables: count(s.Model.Declared), cache: new(smoothCache)}
}

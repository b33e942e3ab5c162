package runs

import (
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

// Model loads the folder's copy of the model, with the job's priors in place. It refuses a copy that
// was edited, since the draws are not that model's.
func (r *Run) Model() (*model.Model, error) {
	if err := r.checkHash(r.Manifest.ModelFile, r.Manifest.Hashes.Model); err != nil {
		return nil, err
	}
	m, err := model.LoadStored(r.Path(r.Manifest.ModelFile))
	if err != nil {
		return nil, badinput.Wrap(err)
	}
	return m, r.Manifest.Settings.SetPriors(m)
}

// Posterior rebuilds the density that the run sampled.
func (r *Run) Posterior() (*posterior.Posterior, error) {
	m, err := r.Model()
	if err != nil {
		return nil, err
	}
	observables, err := r.Observables()
	if err != nil {
		return nil, err
	}
	return posterior.New(m, observables)
}

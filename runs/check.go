package runs

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"

	"github.com/lastro/lastro/internal/badinput"
)

// CheckInputs reports a model, observables or warm start that is not the one the manifest records.
func (r *Run) CheckInputs() error {
	m := &r.Manifest
	err := errors.Join(r.checkHash(m.ModelFile, m.Hashes.Model), r.checkHash(ObservablesFile, m.Hashes.Observables))
	if m.WarmStart != nil {
		err = errors.Join(err, r.checkHash(WarmStartFile, m.WarmStart.Hash))
	}
	return err
}

func (r *Run) checkHash(name, want string) error {
	content, err := os.ReadFile(r.Path(name))
	if err == nil && fmt.Sprintf("%x", sha256.Sum256(content)) != want {
		err = fmt.Errorf("%s has changed since the run, so the draws do not belong to it", r.Path(name))
	}
	return badinput.Wrap(err)
}

// Check reports a folder that is not whole. Of the draws it reads only the footer.
func (r *Run) Check() error {
	_, summaryErr := r.Summary()
	_, historyErr := r.History()
	if err := errors.Join(r.CheckInputs(), summaryErr, historyErr); err != nil {
		return err
	}
	d, err := r.Draws()
	if err != nil {
		return err
	}
	defer d.Close()
	if s := r.Manifest.Sampling; d.Len() != s.Chains*s.Draws {
		return badinput.Errorf("%s has %d draws, not %d", r.Path(DrawsFile), d.Len(), s.Chains*s.Draws)
	}
	return nil
}

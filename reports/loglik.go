package reports

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/runs"
)

// Density is the posterior at one point. At a rejected one its logs are null, and Error says why.
type Density struct {
	LogLikelihood runs.Number `json:"log_likelihood"`
	LogPrior      runs.Number `json:"log_prior"`
	LogPosterior  runs.Number `json:"log_posterior"`
	Status        string      `json:"status"`
	Error         string      `json:"error,omitempty"`
	Periods       int         `json:"periods"` // with the presample
	Parameters    ByName      `json:"parameters"`
}

// InitialDensity evaluates p at its initial values. It returns a Density with an error too.
func InitialDensity(p *posterior.Posterior) (*Density, error) {
	theta := p.Initial()
	out := &Density{Periods: p.Data().Len(), Parameters: byName(p.Target().Names, theta)}
	d, err := p.Evaluate(theta)
	if out.Status = cmp.Or(status(err), "rejected"); err != nil {
		out.Error, d.LogLikelihood, d.LogPrior = err.Error(), math.NaN(), math.NaN()
	}
	out.LogLikelihood, out.LogPrior, out.LogPosterior = runs.Number(d.LogLikelihood), runs.Number(d.LogPrior), runs.Number(d.LogLikelihood+d.LogPrior)
	return out, err
}

// WriteText prints the density for a person. The caller tells of Error.
func (d *Density) WriteText(w io.Writer) error {
	if d.Error != "" {
		return nil
	}
	_, err := fmt.Fprintf(w, "log likelihood %17.8f\nlog prior      %17.8f\nlog posterior  %17.8f\n", d.LogLikelihood, d.LogPrior, d.LogPosterior)
	return err
}

package reports

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"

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
	// Gradient holds the log posterior's derivatives, if asked for. Method is "adjoint" or "differences".
	Gradient ByName `json:"gradient,omitempty"`
	Method   string `json:"gradient_method,omitempty"`

	names []string
}

// InitialDensity evaluates p at its initial values. It returns a Density with an error too.
func InitialDensity(p *posterior.Posterior) (*Density, error) {
	theta, names := p.Initial(), p.Target().Names
	out := &Density{Periods: p.Data().Len(), Parameters: byName(names, theta), names: names}
	d, err := p.Evaluate(theta)
	if out.Status = cmp.Or(status(err), "rejected"); err != nil {
		out.Error, d.LogLikelihood, d.LogPrior = err.Error(), math.NaN(), math.NaN()
	}
	out.LogLikelihood, out.LogPrior, out.LogPosterior = runs.Number(d.LogLikelihood), runs.Number(d.LogPrior), runs.Number(d.LogLikelihood+d.LogPrior)
	return out, err
}

// AddGradient adds the gradient at the same point.
func (d *Density) AddGradient(g posterior.Gradient) {
	if d.Gradient, d.Method = byName(d.names, g.Values), "adjoint"; g.NoAdjoint != nil {
		d.Method = "differences"
	}
}

// WriteText prints the density for a person. The caller tells of Error.
func (d *Density) WriteText(w io.Writer) error {
	if d.Error != "" {
		return nil
	}
	var text strings.Builder
	fmt.Fprintf(&text, "log likelihood %17.8f\nlog prior      %17.8f\nlog posterior  %17.8f\n", d.LogLikelihood, d.LogPrior, d.LogPosterior)
	if len(d.Gradient) > 0 {
		width := len("parameter")
		for _, name := range d.names {
			width = max(width, len(name))
		}
		fmt.Fprintf(&text, "\n%-*s %16s %16s\n", width, "parameter", "value", "gradient")
		for _, name := range d.names {
			fmt.Fprintf(&text, "%-*s %16.9g %16.9g\n", width, name, d.Parameters[name], d.Gradient[name])
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

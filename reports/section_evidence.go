package reports

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/model"
)

// An evidence is one method's log marginal likelihood. Its standard error is NaN when that is not known.
type evidence struct {
	method               string
	value, standardError float64
	err                  error
}

func (f fit) needsPriors() error {
	if slices.ContainsFunc(f.model.Estimated, func(e model.Estimated) bool { return !e.HasPrior }) {
		return inapplicable("it needs a prior on every parameter")
	}
	return nil
}

// bestEvidence uses the most trustworthy method that the run allows. Draws are nil for a run without any.
func (f fit) bestEvidence(ctx context.Context, draws *digest) evidence {
	if smc := f.manifest.Sampling.LogMarginal; smc != nil {
		return evidence{"Sequential Monte Carlo", float64(smc.Value), float64(smc.Error), nil}
	}
	if draws == nil {
		return f.laplace()
	}
	e := evidence{method: "Bridge sampling"}
	e.value, e.standardError, e.err = analysis.Bridge(ctx, draws.thetas, draws.logPosteriors, f.posterior.Target())
	return e
}

func (f fit) laplace() evidence {
	e, mode := evidence{method: "Laplace approximation", standardError: math.NaN()}, f.manifest.Mode
	if mode.Covariance == nil {
		e.err = errors.New("this run has no curvature at a mode")
		return e
	}
	e.value, e.err = analysis.Laplace(mode.LogPosterior, mat.NewSymDense(len(mode.Point), slices.Concat(mode.Covariance...)))
	return e
}

// evidenceCaveats complete a sentence that starts with the run.
func (f fit) evidenceCaveats() (caveats []string) {
	if !f.manifest.Converged {
		caveats = append(caveats, "did not converge")
	}
	if f.manifest.LocalPeak {
		caveats = append(caveats, "is on a local peak, so its figure leaves out most of the mass and is too low")
	}
	if m := f.model; m.Options.EndogenousPrior || len(m.ResponseBounds)+len(m.MomentBounds) > 0 {
		caveats = append(caveats, "has an endogenous prior, which does not integrate to one, so its figure cannot rank it against other models")
	}
	return caveats
}

func standardError(v float64) Cell { return Number(v, min(max(Decimals(v, 1), 2), 4)) }

func (r *report) evidence(ctx context.Context) ([]Exhibit, error) {
	if err := r.needsPriors(); err != nil {
		return nil, err
	}
	t := &Table{Title: "Marginal likelihood", Columns: Columns("", "Method", "Log marginal likelihood", "Monte Carlo error"),
		Notes: []string{`It compares models on the same data: the larger, the better. The command "estimate compare" uses the first row.`}}
	add := func(e evidence) {
		if e.err != nil {
			e.value, e.standardError, t.Notes = math.NaN(), math.NaN(), append(t.Notes, e.method+": "+sentence(e.err.Error()))
		}
		t.Rows = append(t.Rows, []Cell{Text(e.method), Number(e.value, 2), standardError(e.standardError)})
	}
	add(r.bestEvidence(ctx, r.draws))
	if r.sampled() {
		harmonic, err := analysis.HarmonicMean(analysis.DrawsOf(r.draws.thetas, r.draws.logPosteriors), r.posterior.Target())
		add(evidence{"Modified harmonic mean", harmonic.LogDensity, math.NaN(), err})
		if err == nil {
			t.Notes = append(t.Notes, fmt.Sprintf("The harmonic mean uses %s, and varies by %.2f with the truncation; above 1, it needs more draws.",
				count(len(r.draws.thetas), "evenly spaced draw"), harmonic.Spread))
		}
		if math.Abs(harmonic.Uncorrected-harmonic.LogDensity) >= 0.005 {
			add(evidence{"The same, as Dynare computes it", harmonic.Uncorrected, math.NaN(), nil})
			t.Notes = append(t.Notes, "Dynare's figure leaves in the part of the weighting density that lies outside the bounds, or where the model has no solution.")
		}
		add(r.laplace())
	}
	if r.manifest.Mode.Covariance != nil && (r.piledParameters() != nil || r.manifest.Mode.Warnings != nil) {
		t.Notes = append(t.Notes, "The Laplace approximation is unreliable here: it needs a regular mode well inside the bounds. See the verdict.")
	}
	for _, caveat := range r.evidenceCaveats() {
		t.Notes = append(t.Notes, "This run "+caveat+".")
	}
	return []Exhibit{tableOf("marginal_likelihood", t)}, nil
}

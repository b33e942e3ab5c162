package reports

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/model"
)

func (r *report) evidence() ([]Exhibit, error) {
	if slices.ContainsFunc(r.model.Estimated, func(e model.Estimated) bool { return !e.HasPrior }) {
		return nil, inapplicable("it needs a prior on every parameter")
	}
	t := &Table{Title: "Marginal likelihood", Columns: Columns("", "Method", "Log marginal likelihood"),
		Notes: []string{"It compares models on the same data: the larger, the better."}}
	add := func(method string, value float64, err error) {
		if err != nil {
			value, t.Notes = math.NaN(), append(t.Notes, method+": "+sentence(err.Error()))
		}
		t.Rows = append(t.Rows, []Cell{Text(method), Number(value, 2)})
	}
	if smc := r.manifest.Sampling.LogMarginal; smc != nil {
		add("Sequential Monte Carlo", float64(smc.Value), nil)
		if smc.Error > 0 {
			t.Notes = append(t.Notes, fmt.Sprintf("The standard error of sequential Monte Carlo is %.2g.", smc.Error))
		}
	}

	harmonic, err := analysis.HarmonicMean(func(visit func(float64, []float64)) error {
		for d, theta := range r.draws.thetas {
			visit(r.draws.logPosteriors[d], theta)
		}
		return nil
	}, r.posterior.Target())
	add("Modified harmonic mean", harmonic.LogDensity, err)
	if err == nil {
		t.Notes = append(t.Notes, fmt.Sprintf("The harmonic mean uses %s, and varies by %.2f with the truncation; above 1, it needs more draws.",
			count(len(r.draws.thetas), "evenly spaced draw"), harmonic.Spread))
		if math.Abs(harmonic.Uncorrected-harmonic.LogDensity) >= 0.005 {
			add("The same, as Dynare computes it", harmonic.Uncorrected, nil)
			t.Notes = append(t.Notes, "Dynare's figure leaves in the part of the weighting density that lies outside the bounds, or where the model has no solution.")
		}
	}

	laplace, err := r.laplace()
	add("Laplace approximation", laplace, err)
	if err == nil && (r.piledParameters() != nil || r.manifest.Mode.Warnings != nil) {
		t.Notes = append(t.Notes, "The Laplace approximation is unreliable here: it needs a regular mode well inside the bounds. See the verdict.")
	}
	return []Exhibit{tableOf("marginal_likelihood", t)}, nil
}

func (r *report) laplace() (float64, error) {
	mode := r.manifest.Mode
	if mode.Covariance == nil {
		return 0, errors.New("this run has no curvature at a mode")
	}
	return analysis.Laplace(mode.LogPosterior, mat.NewSymDense(len(mode.Point), slices.Concat(mode.Covariance...)))
}

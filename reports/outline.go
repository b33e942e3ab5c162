package reports

import (
	"context"
	"errors"
	"slices"
)

// A section is a heading of the report. One that has nothing to show is left out.
type section struct {
	id, title string
	parts     []*part
}

// A part is the unit of work, and of failure.
type part struct {
	what    string
	compute func(context.Context) ([]Exhibit, error)

	exhibits []Exhibit
	reason   string // why it is absent or incomplete
	failed   bool
}

// inapplicable is the reason of a part that does not suit this run, which is no cause for concern.
type inapplicable string

func (i inapplicable) Error() string { return string(i) }

func (p *part) record(err error) {
	if err != nil {
		p.reason, p.failed = sentence(err.Error()), !errors.As(err, new(inapplicable))
	}
}

func newPart(what string, compute func(context.Context) ([]Exhibit, error)) *part {
	return &part{what: what, compute: compute}
}

// quick is newPart for work too short to be worth cancelling.
func quick(what string, compute func() ([]Exhibit, error)) *part {
	return newPart(what, func(context.Context) ([]Exhibit, error) { return compute() })
}

func (r *report) outline() []section {
	custom, requests, first := r.customFigures(), r.model.Requests, "Posterior"
	if r.manifest.MaximumLikelihood {
		first = "Estimates"
	}
	return []section{
		{"posterior", first, []*part{
			quick("The posterior table", r.posteriorTable),
			quick("The table of peaks", r.peaks),
			quick("The saved mode", r.savedMode),
			quick("Priors and posteriors", r.densities),
			newPart("The curvature at the mode", r.curvature),
		}},
		{"regimes", "Regimes", []*part{
			quick("The probability of each regime", r.regimes),
		}},
		{"convergence", "Convergence", []*part{
			quick("The table of diagnostics", r.diagnostics),
			r.ofChains("The PSRF by iteration", r.psrfPaths),
			r.ofChains("The trace plot", r.traces),
			r.ofChains("The rank plot", r.ranks),
		}},
		{"responses", "Responses", slices.Concat(
			[]*part{quick("The Cholesky factor", r.cholesky)},
			custom.responses,
			[]*part{newPart("The figure of impulse responses", r.responses)},
		)},
		{"variance", "Variance", []*part{
			newPart("The variance decomposition", r.variance),
		}},
		{"history", "History", slices.Concat(
			custom.smoothed,
			[]*part{newPart("The smoother's output", r.smoothedPaths)},
			requestParts(decompositionCommand, requests.Decompositions, r.requestedDecomposition),
			[]*part{newPart("The historical decomposition", r.decomposition)},
		)},
		{"forecasts", "Forecasts", slices.Concat(
			[]*part{newPart("The forecast", r.forecasts)},
			requestParts(conditionalCommand, requests.ConditionalForecasts, r.requestedForecast),
		)},
		{"simulation", simulationCommand, requestParts(simulationCommand, requests.Simulations, r.requestedSimulation)},
		{"fit", "Fit", []*part{
			newPart("The table of moments", r.moments),
			newPart("The posterior predictive check", r.predictiveChecks),
			newPart("The marginal likelihood", r.evidence),
		}},
		{"changes", "Changes", []*part{
			quick("The comparison with the last run", r.changes),
			quick("The history of runs", r.pastRuns),
		}},
		{"data", "Data", slices.Concat(custom.data, []*part{
			quick("The description of the data", r.describeData),
		})},
		{"provenance", "Provenance", []*part{
			quick("The provenance", r.provenance),
		}},
	}
}

package reports

import (
	"context"
	"slices"
	"sync"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/reports/chart"
	"github.com/lastro/lastro/runs"
)

// A report holds what its parts share. The functions compute their result once, on first use.
type report struct {
	fit
	plan      plan
	summary   []runs.Summary
	published []runs.Published
	printed   printed
	draws     *digest // nil for a run that stopped at the mode

	dates    []float64 // of the sample
	dateAxis chart.Axis

	thetas   [][]float64 // behind the bands: a few draws, or the mode alone
	smoothed func() (expectations, error)

	// These refuse a switching model.
	solved   func() (*posterior.StateSpace, error)
	ensemble func() (*analysis.Ensemble, error)
	// These are for a switching model alone.
	probabilities func() (analysis.RegimeBands, error)
	outlook       func() (*analysis.Outlook, error)
}

func open(ctx context.Context, run *runs.Run) (r *report, err error) {
	r = new(report)
	if r.fit, err = openFit(run); err != nil {
		return nil, err
	}
	if r.plan, err = newPlan(r.model, r.manifest.Settings); err != nil {
		return nil, err
	}
	if r.summary, err = readSummary(run); err != nil {
		return nil, err
	}
	if r.published, err = run.Published(); err != nil {
		return nil, err
	}
	if r.printed, err = readPrinted(r.model, r.plan, run.Input); err != nil {
		return nil, err
	}
	periods := make([]data.Period, r.observables.Len())
	for t := range periods {
		periods[t] = r.observables.Period(t)
	}
	r.dates, r.dateAxis = chart.DatesOf(periods)
	if r.thetas = [][]float64{r.manifest.Mode.Point}; !r.manifest.ModeOnly {
		if r.draws, err = r.readDraws(ctx, r.plan.Level); err != nil {
			return nil, err
		}
		r.thetas = spaced(r.draws.thetas, r.plan.Draws)
	}
	r.prepareAnalysis(ctx)
	return r, nil
}

func (r *report) prepareAnalysis(ctx context.Context) {
	r.solved = sync.OnceValues(func() (*posterior.StateSpace, error) { return r.solve(r.manifest.Mode.Point) })
	r.smoothed = sync.OnceValues(r.smoothAtMode)
	r.probabilities = sync.OnceValues(func() (analysis.RegimeBands, error) { return r.regimeBands(ctx) })
	r.outlook = sync.OnceValues(func() (*analysis.Outlook, error) {
		return r.switchingAt(r.thetas, r.plan.forecastLevel).Outlook(ctx, r.plan.Forecast, uint64(r.manifest.Seed))
	})
	r.ensemble = sync.OnceValues(func() (*analysis.Ensemble, error) {
		if err := r.oneRegime(); err != nil {
			return nil, err
		}
		e, err := analysis.NewEnsemble(ctx, r.posterior, r.thetas)
		if err != nil {
			return nil, err
		}
		return e.AtLevel(r.plan.Level).Only(variableNames(r.model, r.plan.followed)...)
	})
}

// oneRegime refuses a switching model to the parts that take one linear solution.
func (r *report) oneRegime() error {
	if r.switches() {
		return inapplicable("it is computed only for models with one regime, and this one has " + count(r.model.Regimes(), "regime"))
	}
	return nil
}

func (r *report) solve(theta []float64) (*posterior.StateSpace, error) {
	if err := r.oneRegime(); err != nil {
		return nil, err
	}
	return r.posterior.StateSpace(theta)
}

// sampled reports whether there are draws, and so bands over the parameters.
func (r *report) sampled() bool { return r.draws != nil }

// inBands returns a variable's position in the ensemble's results.
func (r *report) inBands(v int) int { return slices.Index(r.plan.followed, v) }

// analysed returns the model solved at the mode and at the draws.
func (r *report) analysed() (*posterior.StateSpace, *analysis.Ensemble, error) {
	s, err := r.solved()
	if err != nil {
		return nil, nil, err
	}
	e, err := r.ensemble()
	return s, e, err
}

func each[In, Out any](items []In, f func(In) Out) []Out {
	out := make([]Out, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}

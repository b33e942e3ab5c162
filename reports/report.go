package reports

import (
	"context"
	"slices"
	"sync"

	"github.com/lastro/lastro/analysis"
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
	draws     *digest

	dates    []float64 // of the sample and the forecasts
	dateAxis chart.Axis

	bandDraws int

	solved   func() (*posterior.StateSpace, error)
	smoothed func() (*analysis.Smoothed, error)
	ensemble func() (*analysis.Ensemble, error)
}

func open(ctx context.Context, run *runs.Run) (r *report, err error) {
	r = new(report)
	if r.fit, err = openFit(run); err != nil {
		return nil, err
	}
	if r.plan, err = newPlan(r.model, r.manifest.Settings); err != nil {
		return nil, err
	}
	if r.summary, err = run.Summary(); err != nil {
		return nil, err
	}
	if r.published, err = run.Published(); err != nil {
		return nil, err
	}
	if r.printed, err = readPrinted(r.model, r.plan, run.Input); err != nil {
		return nil, err
	}
	r.dates, r.dateAxis = chart.Dates(r.observables.Start(), r.observables.Len()+r.plan.Forecast)
	if r.draws, err = r.readDraws(ctx); err != nil {
		return nil, err
	}
	r.prepareAnalysis(ctx)
	return r, nil
}

func (r *report) prepareAnalysis(ctx context.Context) {
	r.solved = sync.OnceValues(func() (*posterior.StateSpace, error) { return r.posterior.StateSpace(r.manifest.Mode.Point) })
	r.smoothed = sync.OnceValues(func() (*analysis.Smoothed, error) {
		s, err := r.solved()
		if err != nil {
			return nil, err
		}
		return analysis.Smooth(r.posterior, s)
	})
	thetas := spaced(r.draws.thetas, r.plan.Draws)
	r.bandDraws = len(thetas)
	r.ensemble = sync.OnceValues(func() (*analysis.Ensemble, error) {
		e, err := analysis.NewEnsemble(ctx, r.posterior, thetas)
		if err != nil {
			return nil, err
		}
		return e.Only(each(r.plan.followed, func(v int) string { return r.model.Variables[v].Name })...)
	})
}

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

func (r *report) sampleDates() []float64 { return r.dates[:r.observables.Len()] }

func each[In, Out any](items []In, f func(In) Out) []Out {
	out := make([]Out, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}

package reports

import (
	"context"
	"slices"
	"sync"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/reports/chart"
	"github.com/lastro/lastro/runs"
)

// A report holds what its parts share. The functions compute their result once, on first use.
type report struct {
	run       *runs.Run
	manifest  *runs.Manifest
	posterior *posterior.Posterior
	model     *model.Model
	plan      plan
	summary   []runs.Summary
	published []runs.Published
	printed   printed
	draws     *digest

	observables *data.Table // the sample before demeaning, times the data scale
	means       map[string]float64
	dates       []float64 // of the sample and the forecasts
	dateAxis    chart.Axis

	bandDraws int

	solved   func() (*posterior.StateSpace, error)
	smoothed func() (*analysis.Smoothed, error)
	ensemble func() (*analysis.Ensemble, error)
}

func open(ctx context.Context, run *runs.Run) (r *report, err error) {
	r = &report{run: run, manifest: &run.Manifest}
	if r.manifest.Mode == nil {
		return nil, badinput.Errorf("%s has no mode: the run is not finished", run.Path(runs.ManifestFile))
	}
	if r.posterior, err = run.Posterior(); err != nil {
		return nil, err
	}
	r.model = r.posterior.Model()
	if !slices.EqualFunc(r.model.Estimated, r.manifest.Parameters, func(e model.Estimated, name string) bool { return e.Name == name }) {
		return nil, badinput.Errorf("the model in %s does not estimate the parameters of its manifest", run.Dir)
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
	if err := r.readData(); err != nil {
		return nil, err
	}
	if r.draws, err = readDraws(ctx, run); err != nil {
		return nil, err
	}
	r.prepareAnalysis(ctx)
	return r, nil
}

func (r *report) readData() error {
	given, err := r.run.Observables()
	if err != nil {
		return err
	}
	r.means = map[string]float64{}
	if names := given.Names(); len(r.manifest.Means) == len(names) {
		for i, mean := range r.manifest.Means {
			r.means[names[i]] = mean
		}
	} else if r.manifest.Means != nil {
		return badinput.Errorf("the manifest's means do not match the run's observables")
	}
	used := r.posterior.Data()
	first := used.Start().Sub(given.Start())
	var columns [][]float64
	for _, name := range used.Names() {
		column, _ := given.Column(name)
		columns = append(columns, r.inDataUnits(name, column[first:first+used.Len()]))
	}
	r.dates, r.dateAxis = chart.Dates(used.Start(), used.Len()+r.plan.Forecast)
	r.observables, err = data.NewTable(used.Start(), used.Names(), columns)
	return err
}

// scaleOf returns the data scale for an observable, and 1 for any other variable.
func (r *report) scaleOf(name string) float64 {
	if slices.Contains(r.posterior.Data().Names(), name) {
		return r.plan.DataScale
	}
	return 1
}

// inDataUnits gives an observable back the mean that was taken from it, and applies the data scale.
// It leaves other variables as they are.
func (r *report) inDataUnits(name string, values []float64) []float64 {
	mean, scale := r.means[name], r.scaleOf(name)
	return each(values, func(v float64) float64 { return (v + mean) * scale })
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

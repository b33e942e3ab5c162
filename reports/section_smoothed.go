package reports

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/reports/chart"
)

func (r *report) smoothedPaths(ctx context.Context) ([]Exhibit, error) {
	atMode, err := r.smoothed()
	if err != nil {
		return nil, err
	}
	ensemble, err := r.ensemble()
	if err != nil {
		return nil, err
	}
	bands, err := ensemble.Smooth(ctx)
	if err != nil {
		return nil, err
	}
	panel := func(title string, at []float64, b analysis.Band, j int, convert func([]float64) []float64) chart.Panel {
		p := chart.Panel{Title: title, X: r.dateAxis}
		if r.sampled() {
			p.Layers = append(p.Layers, shade("", r.dates, b, j, convert, chart.Blue))
		}
		p.Layers = append(p.Layers, chart.Line{Name: "Smoothed, at the mode", X: r.dates, Y: convert(at), Width: 1})
		return p
	}
	var shocks, series []chart.Panel
	for j, shock := range r.model.Shocks {
		shocks = append(shocks, panel(title(shock), mat.Col(nil, j, atMode.Shocks), bands.Shocks, j, clean))
	}
	for _, i := range r.model.MeasurementErrors {
		observable := r.model.Variables[r.model.Observed[i]]
		shocks = append(shocks, panel("Measurement error of "+chart.Math(observable.TeX, observable.Name), mat.Col(nil, i, atMode.Errors), bands.Errors, i, clean))
	}
	for k := range shocks {
		shocks[k].Y.Zero = true
	}
	for j, v := range r.plan.followed {
		p := panel(title(r.model.Variables[v]), mat.Col(nil, v, atMode.Variables), bands.Variables, j, r.unitsOf(v))
		if l, observed := r.dataLine(v, 0); observed {
			p.Layers = append(p.Layers, chart.Points{Name: l.Name, X: l.X, Y: l.Y, Color: chart.Red, Radius: 1})
		}
		series = append(series, p)
	}
	bandNote := r.bandNote()
	if r.sampled() {
		bandNote += " They show the uncertainty about the parameters alone."
	}
	return []Exhibit{
		figureOf("smoothed_shocks", "Smoothed shocks", shocks, "Expected values given the whole sample, in the model's units."+bandNote).withNumbers(),
		figureOf("smoothed_series", "Observed and smoothed series", series,
			"The two differ only by measurement error, and where an observation is missing."+r.unitsNote()+bandNote).withNumbers(),
	}, nil
}

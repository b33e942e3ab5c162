package reports

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/reports/chart"
)

func (r *report) unitsOf(v int) func([]float64) []float64 {
	return func(values []float64) []float64 { return r.inDataUnits(r.model.Variables[v].Name, values) }
}

// dataLine draws a variable's observations from row first on, if it has any.
func (r *report) dataLine(v, first int) (chart.Line, bool) {
	column, observed := r.posterior.Data().Column(r.model.Variables[v].Name)
	if !observed {
		return chart.Line{}, false
	}
	return chart.Line{Name: "Data", X: r.sampleDates()[first:], Y: r.unitsOf(v)(column[first:]), Color: chart.Black, Width: 1}, true
}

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
	x := r.sampleDates()
	panel := func(title string, at []float64, b analysis.Band, j int, convert func([]float64) []float64) chart.Panel {
		column := func(m *mat.Dense) []float64 { return convert(mat.Col(nil, j, m)) }
		return chart.Panel{Title: title, X: r.dateAxis, Layers: []chart.Layer{
			chart.Band{Name: "90% band", X: x, Low: column(b.Q05), High: column(b.Q95), Opacity: 0.28},
			chart.Line{Name: "Smoothed, at the mode", X: x, Y: convert(at), Width: 1},
		}}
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
	for _, v := range r.plan.followed {
		p := panel(title(r.model.Variables[v]), mat.Col(nil, v, atMode.Variables), bands.Variables, r.inBands(v), r.unitsOf(v))
		if l, observed := r.dataLine(v, 0); observed {
			p.Layers = append(p.Layers, chart.Points{Name: l.Name, X: l.X, Y: l.Y, Color: chart.Red, Radius: 1})
		}
		series = append(series, p)
	}
	bandNote := " " + r.bandNote() + " They show the uncertainty about the parameters alone."
	return []Exhibit{
		figureOf("smoothed_shocks", "Smoothed shocks", shocks, "Expected values given the whole sample, in the model's units."+bandNote).withNumbers(),
		figureOf("smoothed_series", "Observed and smoothed series", series,
			"The two differ only by measurement error, and where an observation is missing."+r.unitsNote()+bandNote).withNumbers(),
	}, nil
}

func (r *report) forecasts(ctx context.Context) ([]Exhibit, error) {
	ensemble, err := r.ensemble()
	if err != nil {
		return nil, err
	}
	band, err := ensemble.Forecast(ctx, r.plan.Forecast)
	if err != nil {
		return nil, err
	}
	smoothed, err := r.smoothed()
	if err != nil {
		return nil, err
	}
	n := r.observables.Len()
	first := max(n-max(2*r.plan.Forecast, 20), 0)
	var panels []chart.Panel
	for _, v := range r.plan.followed {
		layers := fan(r.dates[n:], band, r.inBands(v), r.unitsOf(v))
		line, observed := r.dataLine(v, first)
		if !observed || slices.ContainsFunc(line.Y, math.IsNaN) {
			past := r.unitsOf(v)(mat.Col(nil, v, smoothed.Variables)[first:])
			layers = append(layers, chart.Line{Name: "Smoothed", X: r.dates[first:n], Y: past, Color: chart.Grey, Width: 1})
		}
		if observed {
			layers = append(layers, line)
		}
		panels = append(panels, chart.Panel{Title: title(r.model.Variables[v]), X: r.dateAxis, Layers: layers})
	}
	note := "The fans carry the uncertainty about future shocks, the present state and the parameters, and leave out measurement error. "
	return []Exhibit{figureOf("forecasts", "Forecasts after "+r.observables.End().String(), panels, note+r.bandNote()+r.unitsNote()).withNumbers()}, nil
}

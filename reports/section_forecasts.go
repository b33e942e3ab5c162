package reports

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/reports/chart"
	"github.com/lastro/lastro/runs"
)

// Forecast returns the numbers of a run's forecast figure, in the data's units, a row for each variable and
// period. Zero periods, and no variables, stand for the report's.
func Forecast(ctx context.Context, run *runs.Run, periods int, variables ...string) (*Table, error) {
	const mostPeriods = 2000
	if periods < 0 || periods > mostPeriods {
		return nil, badinput.Errorf("a forecast has from 1 to %d periods, not %d", mostPeriods, periods)
	}
	r, err := open(ctx, run)
	if err != nil {
		return nil, err
	}
	if len(variables) > 0 {
		if r.plan.followed, err = variablesNamed(r.model, variables); err != nil {
			return nil, err
		}
	}
	r.plan.Forecast = cmp.Or(periods, r.plan.Forecast)
	band, err := r.forecastBand(ctx)
	if err != nil {
		return nil, err
	}
	return r.forecastTable(band), nil
}

func (r *report) forecastBand(ctx context.Context) (analysis.Band, error) {
	if r.switches() {
		outlook, err := r.outlook()
		if err != nil {
			return analysis.Band{}, err
		}
		return outlook.Forecast, nil
	}
	ensemble, err := r.ensemble()
	if err != nil {
		return analysis.Band{}, err
	}
	return ensemble.AtLevel(r.plan.forecastLevel).Forecast(ctx, r.plan.Forecast)
}

func (r *report) forecastNote() string {
	note := "The intervals carry the uncertainty about future shocks, the present state and the parameters, over " + count(len(r.thetas), "posterior draw") + "."
	if !r.sampled() {
		note = "The intervals carry the uncertainty about future shocks and the present state, with the parameters at the mode."
	}
	switch {
	case r.switches():
		note += " Present and future regimes are drawn too, on some 4,000 paths, which leave an error of about 1% of an interval's width."
	case !r.sampled():
		note += " From the second period on Dynare's differ, because it leaves out the shocks of the period before."
	}
	return note + " Measurement error is left out." + r.unitsNote()
}

func (r *report) forecastTable(b analysis.Band) *Table {
	t := &Table{Title: "Forecasts after " + r.lastPeriod().String() + ", " + r.label(DataUnits), Notes: []string{r.forecastNote()},
		Columns: Columns("", "Variable", "Period", "Median", "Mean", percent((1-b.Level)/2), percent((1+b.Level)/2))}
	for j, v := range r.plan.followed {
		columns := each([]*mat.Dense{b.Median, b.Mean, b.Low, b.High}, func(m *mat.Dense) []float64 { return r.unitsOf(v)(mat.Col(nil, j, m)) })
		last := r.plan.Forecast - 1
		decimals := min(max(Decimals(columns[3][last]-columns[2][last], 3), 3), 9)
		for h := range r.plan.Forecast {
			t.Rows = append(t.Rows, append([]Cell{symbolCell(r.model.Variables[v]), Text(r.observables.Period(r.observables.Len() + h).String())},
				each(columns, func(c []float64) Cell { return Number(c[h], decimals) })...))
		}
	}
	return t
}

func (r *report) forecasts(ctx context.Context) ([]Exhibit, error) {
	if r.observables.HasEvents() {
		return nil, inapplicable("the observations are events, and the dates of the next ones are not known")
	}
	band, err := r.forecastBand(ctx)
	if err != nil {
		return nil, err
	}
	smoothed, err := r.smoothed()
	if err != nil {
		return nil, err
	}
	n := r.observables.Len()
	x, axis := chart.Dates(r.observables.Start(), n+r.plan.Forecast)
	first := max(n-max(2*r.plan.Forecast, 20), 0)
	var panels []chart.Panel
	for j, v := range r.plan.followed {
		layers := append(fan(x[n:], band, j, r.unitsOf(v)), r.recentPast(v, first, smoothed.Variables)...)
		panels = append(panels, chart.Panel{Title: title(r.model.Variables[v]), X: axis, Layers: layers})
	}
	if r.switches() {
		outlook, _ := r.outlook() // It gave the band.
		panels = append(panels, r.regimeForecast(x[n:], axis, outlook))
	}
	return []Exhibit{
		figureOf("forecasts", "Forecasts after "+r.lastPeriod().String(), panels, r.forecastNote()).withNumbers(),
		tableOf("forecast_numbers", r.forecastTable(band)).foldedIf(true),
	}, nil
}

// recentPast draws a variable from row first on: its data, and its smoothed values where those fall short.
func (r *report) recentPast(v, first int, smoothed *mat.Dense) (layers []chart.Layer) {
	line, observed := r.dataLine(v, first)
	if !observed || slices.ContainsFunc(line.Y, math.IsNaN) {
		layers = append(layers, chart.Line{Name: "Smoothed", X: r.dates[first:], Y: r.unitsOf(v)(mat.Col(nil, v, smoothed)[first:]), Color: chart.Grey, Width: 1})
	}
	if observed {
		layers = append(layers, line)
	}
	return layers
}

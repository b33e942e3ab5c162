package reports

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/reports/chart"
)

// requestedForecast answers conditional_forecast.
func (r *report) requestedForecast(name string, c model.ConditionalForecast) ([]Exhibit, error) {
	s, at, err := r.solveAt(c.At)
	if err != nil {
		return nil, err
	}
	held, err := analysis.ConditionalForecast(r.posterior, s, c)
	if err != nil {
		return nil, err
	}
	unconditioned := c
	unconditioned.Paths = nil
	free, err := analysis.ConditionalForecast(r.posterior, s, unconditioned)
	if err != nil {
		return nil, err
	}
	first, start := r.observables.End().Add(1), "the smoothed end of the sample"
	if c.At == model.Calibration {
		first, start = data.Index(1), "the steady state"
	}
	x, axis := chart.Dates(first, c.Periods)
	curve := func(label string, b analysis.Band, j int, convert func([]float64) []float64, colour chart.Color) []chart.Layer {
		return []chart.Layer{
			shade(label+": ", x, b, j, convert, colour),
			chart.Line{Name: label, X: x, Y: convert(mat.Col(nil, j, b.Mean)), Color: colour},
		}
	}
	var panels []chart.Panel
	for _, v := range orAll(c.Variables, r.model.Declared) {
		panels = append(panels, chart.Panel{Title: title(r.model.Variables[v]), X: axis, Layers: append(
			curve("Unconditional", free.Variables, v, r.unitsOf(v), chart.Orange), curve("Conditional", held.Variables, v, r.unitsOf(v), chart.Blue)...)})
	}
	for _, j := range c.Controlled {
		panels = append(panels, chart.Panel{Title: title(r.model.Shocks[j]), X: axis, Y: chart.Axis{Zero: true}, Layers: curve("Conditional", held.Shocks, j, clean, chart.Blue)})
	}
	var pairs []string
	for k, v := range slices.Sorted(slices.Values(each(c.Paths, func(p model.Path) int { return p.Variable }))) {
		pairs = append(pairs, r.model.Variables[v].Name+" by "+r.model.Shocks[c.Controlled[k]].Name)
	}
	note := "From " + start + ", at " + at + ". Surprises hold the paths: " + list(pairs) +
		". As in Dynare, those shocks are otherwise zero, in the unconditional forecast too, and the bands come from the other shocks alone."
	if r.demeaned() || r.scaled() {
		note += " The file's paths are in the model's units."
	}
	return []Exhibit{figureOf(name, "Conditional forecast, as the file asks", panels, note+r.unitsNote()).withNumbers()}, nil
}

package reports

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/reports/chart"
)

// shade draws column j of a band at its level, after passing its values through convert.
func shade(prefix string, x []float64, b analysis.Band, j int, convert func([]float64) []float64, colour chart.Color) chart.Band {
	return chart.Band{Name: prefix + percent(b.Level) + " band", X: x,
		Low: convert(mat.Col(nil, j, b.Low)), High: convert(mat.Col(nil, j, b.High)), Color: colour, Opacity: 0.25}
}

// fan is shade with the median, and the 68% band if that is narrower.
func fan(x []float64, b analysis.Band, j int, convert func([]float64) []float64) []chart.Layer {
	column := func(m *mat.Dense) []float64 { return convert(mat.Col(nil, j, m)) }
	outer, median := shade("", x, b, j, convert, chart.Blue), chart.Line{Name: "Median", X: x, Y: column(b.Median)}
	if b.Level < 0.7 {
		return []chart.Layer{outer, median}
	}
	outer.Opacity = 0.16
	return []chart.Layer{outer, chart.Band{Name: "68% band", X: x, Low: column(b.Q16), High: column(b.Q84), Opacity: 0.28}, median}
}

func responsePanel(variable model.Symbol, layers ...chart.Layer) chart.Panel {
	return chart.Panel{Title: title(variable), X: chart.Axis{Scale: chart.Integers}, Y: chart.Axis{Zero: true}, Layers: layers}
}

// clean zeroes a path that is only rounding error, which an axis would otherwise magnify.
func clean(path []float64) []float64 {
	if !slices.ContainsFunc(path, func(v float64) bool { return !(math.Abs(v) < 1e-12) }) {
		clear(path)
	}
	return path
}

// deviationsOf returns the conversion of a variable's deviations from its steady state to the units shown.
func (r *report) deviationsOf(v int) func([]float64) []float64 {
	return func(path []float64) []float64 {
		floats.Scale(r.scaleOf(r.model.Variables[v].Name), clean(path))
		return path
	}
}

// unitsOf returns the conversion of a variable's levels to the units shown.
func (r *report) unitsOf(v int) func([]float64) []float64 {
	return func(values []float64) []float64 { return r.inDataUnits(r.model.Variables[v].Name, values) }
}

// dataLine draws a variable's observations from row first on, if it has any.
func (r *report) dataLine(v, first int) (chart.Line, bool) {
	column, observed := r.posterior.Data().Column(r.model.Variables[v].Name)
	if !observed {
		return chart.Line{}, false
	}
	return chart.Line{Name: "Data", X: r.dates[first:], Y: r.unitsOf(v)(column[first:]), Color: chart.Black, Width: 1}, true
}

// indices returns 0, 1, ..., n-1.
func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// steps returns 1, 2, ..., n.
func steps(n int) []float64 { return each(indices(n), func(i int) float64 { return float64(i + 1) }) }

// bandNote starts with a space.
func (r *report) bandNote() string {
	if !r.sampled() {
		return ""
	}
	return " Bands are over " + count(len(r.thetas), "posterior draw") + "."
}

package reports

import (
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/reports/chart"
)

// dataColumns are those that take published values.
var dataColumns = []string{"mean", "sd", "ar1"}

func (r *report) describeData() ([]Exhibit, error) {
	note := "The sample that the model was estimated on, " + r.sampleSpan() + "."
	if r.demeaned() {
		note += " It is shown before demeaning."
	} else if r.manifest.Origin.Data != "" {
		note += " It is shown as the file gave it: a mean that was taken out earlier is not known."
	}
	note += r.scaleNote()

	t := &Table{Title: "Statistics of the observables", Notes: []string{note},
		Columns: slices.Concat(Columns("", "Observable", "Observations", "First", "Last"), Columns("Sample", "Mean", "SD", "AR(1)"))}
	if r.printed.has("data") {
		t.Columns = append(t.Columns, Columns(r.paper(), "Mean", "SD", "AR(1)")...)
	}
	var panels []chart.Panel
	m := analysis.DataMoments(r.observables, 1)
	for i, name := range m.Names {
		symbol := find(r.model.Variables, name)
		column, _ := r.observables.Column(name)
		theirs, _ := r.printed.row("data", name, dataColumns...)
		t.Rows = append(t.Rows, slices.Concat(texts(words(symbol)), coverage(r.observables, column),
			numbers(max(Decimals(m.Std[i], 2), 2), m.Mean[i], m.Std[i]), numbers(2, m.Autocorrelation.At(0, i)), theirs))
		line := chart.Line{X: r.dates, Y: column, Width: 1.1}
		panels = append(panels, chart.Panel{Title: title(symbol), X: r.dateAxis, Layers: []chart.Layer{line}})
	}
	return []Exhibit{figureOf("observables", "The observables", panels, note), tableOf("data", t)}, nil
}

// coverage returns the count of a column's observations, and the periods of the first and the last.
func coverage(sample *data.Table, column []float64) []Cell {
	var present []int
	for t, v := range column {
		if !math.IsNaN(v) {
			present = append(present, t)
		}
	}
	cells := append(numbers(0, float64(len(present))), Cell{}, Cell{})
	if n := len(present); n > 0 {
		copy(cells[1:], texts(sample.Period(present[0]).String(), sample.Period(present[n-1]).String()))
	}
	return cells
}

func spans(all []data.Span) string { return strings.Join(each(all, data.Span.String), ", ") }

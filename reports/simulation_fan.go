package reports

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/reports/chart"
)

// The chart's limits, which bound its memory whatever is simulated.
const (
	fanPaths   = 2000 // evenly spaced
	fanPeriods = 200
	fanPanels  = 24
	fanHistory = 20 // periods of data before the paths
)

// pathFan keeps what the chart needs of the paths that stream by.
type pathFan struct {
	file    pathFile
	plotted []int
	kept    []*mat.Dense
}

func newPathFan(file pathFile) *pathFan {
	m, chosen := file.Model, file.Variables
	declared := names(m.Variables[:m.Declared])
	if len(chosen) == 0 {
		if chosen = slices.Concat(file.conditioned, observedNames(m)); len(chosen) == 0 {
			chosen = declared
		}
	}
	f := &pathFan{file: file}
	for _, name := range chosen {
		if v := slices.Index(declared, name); v >= 0 && !slices.Contains(f.plotted, v) && len(f.plotted) < fanPanels {
			f.plotted = append(f.plotted, v)
		}
	}
	return f
}

// add takes the path at position i, from 0.
func (f *pathFan) add(i int, path simulatedPath) {
	if stride := (f.file.Paths-1)/fanPaths + 1; i%stride != 0 {
		return
	}
	kept := mat.NewDense(min(path.Variables.RawMatrix().Rows, fanPeriods), len(f.plotted), nil)
	kept.Apply(func(t, j int, _ float64) float64 { return path.Variables.At(t, f.plotted[j]) }, kept)
	f.kept = append(f.kept, kept)
}

func (f *pathFan) figure() chart.Figure {
	band := analysis.NewBand(f.kept)
	start, past, history := data.Index(1), 0, f.file.history
	if history != nil {
		history = history.Slice(max(history.Len()-fanHistory, 0), history.Len())
		start, past = history.Start(), history.Len()
	}
	x, axis := chart.Dates(start, past+band.Median.RawMatrix().Rows)
	figure := chart.Figure{Title: "Simulated paths", Caption: f.file.caption}
	for j, v := range f.plotted {
		symbol := f.file.Model.Variables[v]
		panel := chart.Panel{Title: chart.Math(symbol.TeX, symbol.Name), X: axis, Layers: fan(x[past:], band, j, slices.Clone)}
		if history != nil {
			if observed, ok := history.Column(symbol.Name); ok {
				panel.Layers = append(panel.Layers, chart.Line{Name: "Data", X: x[:past], Y: observed, Color: chart.Black})
			}
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

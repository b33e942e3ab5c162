package reports

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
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
	symbols []model.Symbol
	columns []int       // of each symbol in a path
	history *data.Table // nil for paths from the steady state
	stride  int
	kept    []*mat.Dense
}

func newFan(p *posterior.Posterior, r Simulation, l pathLayout) *pathFan {
	m := p.Model()
	f := &pathFan{stride: (r.Scenario.Paths-1)/fanPaths + 1}
	plotted := r.Variables
	if len(plotted) == 0 {
		for _, c := range r.Scenario.Conditions {
			plotted = append(plotted, c.Name)
		}
		for _, v := range m.Observed {
			plotted = append(plotted, m.Variables[v].Name)
		}
	}
	for _, name := range plotted {
		column := slices.Index(l.variables, name)
		if column >= 0 && !slices.Contains(f.columns, column) && len(f.columns) < fanPanels {
			f.columns = append(f.columns, column)
			f.symbols = append(f.symbols, m.Variables[slices.Index(names(m.Variables), name)])
		}
	}
	if sample := p.Data(); l.dated() {
		f.history = sample.Slice(max(sample.Len()-fanHistory, 0), sample.Len())
	}
	return f
}

// add takes the path at position i, from 0.
func (f *pathFan) add(i int, path analysis.Path) {
	if i%f.stride != 0 {
		return
	}
	kept := mat.NewDense(min(path.Variables.RawMatrix().Rows, fanPeriods), len(f.columns), nil)
	kept.Apply(func(t, j int, _ float64) float64 { return path.Variables.At(t, f.columns[j]) }, kept)
	f.kept = append(f.kept, kept)
}

func (f *pathFan) figure() chart.Figure {
	band := analysis.NewBand(f.kept)
	start, past := data.Index(1), 0
	if f.history != nil {
		start, past = f.history.Start(), f.history.Len()
	}
	x, axis := chart.Dates(start, past+band.Median.RawMatrix().Rows)
	figure := chart.Figure{Title: "Simulated paths"}
	for j, symbol := range f.symbols {
		column := func(m *mat.Dense) []float64 { return mat.Col(nil, j, m) }
		panel := chart.Panel{Title: chart.Math(symbol.TeX, symbol.Name), X: axis, Layers: []chart.Layer{
			chart.Band{Name: "90% of paths", X: x[past:], Low: column(band.Q05), High: column(band.Q95), Opacity: 0.16},
			chart.Band{Name: "68% of paths", X: x[past:], Low: column(band.Q16), High: column(band.Q84), Opacity: 0.3},
			chart.Line{Name: "Median", X: x[past:], Y: column(band.Median)},
		}}
		if f.history != nil {
			if observed, ok := f.history.Column(symbol.Name); ok {
				panel.Layers = append(panel.Layers, chart.Line{Name: "Data", X: x[:past], Y: observed, Color: chart.Black})
			}
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

package reports

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/reports/chart"
)

func (r *report) decomposition(ctx context.Context) ([]Exhibit, error) {
	if len(r.model.Shocks) == 0 {
		return nil, errNoShocks
	}
	smoothed, err := r.smoothed()
	if err != nil {
		return nil, err
	}
	all, err := smoothed.OrthogonalHistory(r.plan.ordering)
	if err != nil {
		return nil, err
	}
	chosen := each(r.plan.variables, func(v int) *mat.Dense {
		var scaled mat.Dense
		scaled.Scale(r.scaleOf(r.model.Variables[v].Name), all[v])
		return &scaled
	})
	colours, rest := largestShocks(len(r.plan.ordering), chosen), "Initial conditions"
	if len(colours) < len(r.plan.ordering) {
		rest += " and other shocks"
	}
	x := r.sampleDates()
	var panels []chart.Panel
	for k, m := range chosen {
		total := make([]float64, len(x))
		for t := range total {
			total[t] = floats.Sum(m.RawRowView(t))
		}
		panels = append(panels, chart.Panel{Title: title(r.model.Variables[r.plan.variables[k]]), X: r.dateAxis, Y: chart.Axis{Zero: true}, Layers: []chart.Layer{
			colours.stack(x, m, r.plan.ordering, rest), chart.Line{Name: "Total", X: x, Y: total, Color: chart.Black, Width: 1},
		}})
	}
	e := figureOf("decomposition", "Historical decomposition", panels,
		"What each orthogonal shock contributed to the deviation from the steady state, at the mode."+r.scaleNote())
	e.Figure.Columns = min(len(panels), 2)
	bands, err := r.decompositionBands(ctx, chosen, colours)
	if err != nil {
		return nil, err
	}
	return []Exhibit{e.withNumbers(), bands}, nil
}

// decompositionBands shows each variable's two largest contributions. More bands would hide each other.
func (r *report) decompositionBands(ctx context.Context, atMode []*mat.Dense, colours colouring) (Exhibit, error) {
	ensemble, err := r.ensemble()
	if err != nil {
		return Exhibit{}, err
	}
	bands, err := ensemble.History(ctx, r.plan.ordering)
	if err != nil {
		return Exhibit{}, err
	}
	x := r.sampleDates()
	var panels []chart.Panel
	for k, v := range r.plan.variables {
		b, p := bands[r.inBands(v)], chart.Panel{Title: title(r.model.Variables[v]), X: r.dateAxis, Y: chart.Axis{Zero: true}}
		size := func(j int) float64 { return mat.Norm(atMode[k].ColView(j), 1) }
		ranked := slices.SortedStableFunc(slices.Values(colours), func(a, b int) int { return cmp.Compare(size(b), size(a)) })
		for _, j := range ranked[:min(len(ranked), 2)] {
			column := func(m *mat.Dense) []float64 {
				values := mat.Col(nil, j, m)
				floats.Scale(r.scaleOf(r.model.Variables[v].Name), values)
				return values
			}
			name, colour := r.plan.ordering[j].Label, chart.Nth(slices.Index(colours, j))
			p.Layers = append(p.Layers, chart.Band{Name: name + ": 90% band", X: x, Low: column(b.Q05), High: column(b.Q95), Color: colour, Opacity: 0.3},
				chart.Line{Name: name, X: x, Y: column(b.Median), Color: colour, Width: 1})
		}
		panels = append(panels, p)
	}
	e := figureOf("decomposition_bands", "The largest contributions, over the posterior", panels,
		"Medians and bands of the two shocks that contributed most to each variable. "+r.bandNote()+r.scaleNote())
	e.Figure.Columns = min(len(panels), 2)
	return e.withNumbers().foldedIf(true), nil
}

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
	smoothed, err := r.smoothAt(r.solved())
	if err != nil {
		return nil, err
	}
	all, err := smoothed.OrthogonalHistory(r.plan.ordering)
	if err != nil {
		return nil, err
	}
	history := r.scaledHistory(all, r.plan.variables)
	colours := largestShocks(r.plan.shockLabels(), history)
	e := figureOf("decomposition", "Historical decomposition", r.stackedPanels(r.plan.variables, history, history, colours),
		"What each orthogonal shock contributed to the deviation from the steady state, at the mode."+r.scaleNote())
	e.Figure.Columns = min(len(history), 2)
	exhibits := []Exhibit{e.withNumbers().foldedIf(r.model.Requests.Decompositions != nil)}
	if !r.sampled() {
		return exhibits, nil
	}
	bands, err := r.decompositionBands(ctx, history, colours)
	if err != nil {
		return exhibits, err
	}
	return append(exhibits, bands), nil
}

func (r *report) scaledHistory(all []*mat.Dense, variables []int) []*mat.Dense {
	return each(variables, func(v int) *mat.Dense {
		var scaled mat.Dense
		scaled.Scale(r.scaleOf(r.model.Variables[v].Name), all[v])
		return &scaled
	})
}

// stackedPanels piles each variable's parts, whose last is the initial conditions, under the total of its history.
func (r *report) stackedPanels(variables []int, history, parts []*mat.Dense, colours colouring) (panels []chart.Panel) {
	rest := "Initial conditions"
	if len(colours.own) < len(colours.labels) {
		rest += " and other shocks"
	}
	for k, v := range variables {
		total := each(indices(len(r.dates)), func(t int) float64 { return floats.Sum(history[k].RawRowView(t)) })
		panels = append(panels, chart.Panel{Title: title(r.model.Variables[v]), X: r.dateAxis, Y: chart.Axis{Zero: true}, Layers: []chart.Layer{
			colours.stack(r.dates, parts[k], rest), chart.Line{Name: "Total", X: r.dates, Y: total, Color: chart.Black, Width: 1},
		}})
	}
	return panels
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
	var panels []chart.Panel
	for k, v := range r.plan.variables {
		b, p := bands[r.inBands(v)], chart.Panel{Title: title(r.model.Variables[v]), X: r.dateAxis, Y: chart.Axis{Zero: true}}
		size := func(j int) float64 { return mat.Norm(atMode[k].ColView(j), 1) }
		ranked := slices.SortedStableFunc(slices.Values(colours.own), func(a, b int) int { return cmp.Compare(size(b), size(a)) })
		for _, j := range ranked[:min(len(ranked), 2)] {
			name, colour, convert := colours.labels[j], chart.Nth(slices.Index(colours.own, j)), r.deviationsOf(v)
			p.Layers = append(p.Layers, shade(name+": ", r.dates, b, j, convert, colour),
				chart.Line{Name: name, X: r.dates, Y: convert(mat.Col(nil, j, b.Median)), Color: colour, Width: 1})
		}
		panels = append(panels, p)
	}
	e := figureOf("decomposition_bands", "The largest contributions, over the posterior", panels,
		"Medians and bands of the two shocks that contributed most to each variable."+r.bandNote()+r.scaleNote())
	e.Figure.Columns = min(len(panels), 2)
	return e.withNumbers().foldedIf(true), nil
}

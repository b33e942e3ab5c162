package reports

import (
	"context"
	"errors"
	"slices"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/reports/chart"
)

// extreme reports whether the data's statistic lies outside the central 90% of the generated ones.
func extreme(c analysis.Check) bool { return c.PValue < 0.05 || c.PValue > 0.95 }

func (r *report) predictiveChecks(ctx context.Context) ([]Exhibit, error) {
	ensemble, err := r.ensemble()
	if err != nil {
		return nil, err
	}
	checks, err := ensemble.PredictiveChecks(ctx, uint64(r.manifest.Seed))
	if errors.Is(err, analysis.ErrHeteroskedastic) {
		return nil, inapplicable(err.Error())
	} else if err != nil {
		return nil, err
	}
	if r.demeaned() { // The mean of demeaned data tests nothing.
		checks = slices.DeleteFunc(checks, func(c analysis.Check) bool { return c.Statistic == analysis.Mean })
	}
	note := "The estimated model generates samples as long as the data. The p-value is the share of them in which the statistic " +
		"is larger than in the data: near 0 or 1, the model misses that feature. About one in ten falls outside 0.05 to 0.95 by chance."
	if slices.ContainsFunc(checks, func(c analysis.Check) bool { return c.Differenced }) {
		note += " An observable with a unit root is checked in first differences."
	}
	t := &Table{
		Title: "Posterior predictive checks in numbers",
		Columns: slices.Concat(Columns("", "Observable", "Statistic", "Data"),
			Columns("Generated samples", "5%", "Median", "95%"), Columns("", "p-value")),
		Notes: []string{note, "In the model's units."},
	}
	for _, c := range checks {
		t.Rows = append(t.Rows, slices.Concat(texts(words(find(r.model.Variables, c.Observable)), c.Statistic.String()),
			numbers(Decimals(c.Q95-c.Q05, 2), c.Data, c.Q05, c.Median, c.Q95),
			[]Cell{flaggedIf(extreme(c), Number(c.PValue, 3))}))
	}
	figure := figureOf("predictive", "Posterior predictive checks", r.pValuePanels(checks), note)
	figure.Figure.Columns = 2
	return []Exhibit{figure, tableOf("predictive_checks", t).foldedIf(true)}, nil
}

// pValuePanels has a panel for each statistic, and in it a row for each observable.
func (r *report) pValuePanels(checks []analysis.Check) (panels []chart.Panel) {
	observed := observedNames(r.model)
	rows := chart.Axis{Min: -float64(len(observed)) + 0.4, Max: 0.6}
	for i, v := range r.model.Observed {
		rows.Ticks = append(rows.Ticks, chart.Tick{At: -float64(i), Label: words(r.model.Variables[v])})
	}
	for _, statistic := range []analysis.Statistic{analysis.Mean, analysis.Std, analysis.Autocorrelation, analysis.LargestChange} {
		inside, outside := chart.Points{Name: "Consistent with the model", Radius: 3}, chart.Points{Name: "Extreme", Color: chart.Red, Radius: 3}
		for _, c := range checks {
			points := &inside
			if extreme(c) {
				points = &outside
			}
			if c.Statistic == statistic {
				points.X, points.Y = append(points.X, c.PValue), append(points.Y, -float64(slices.Index(observed, c.Observable)))
			}
		}
		if inside.X == nil && outside.X == nil {
			continue
		}
		band := chart.Band{X: []float64{0.05, 0.95}, Low: []float64{rows.Min, rows.Min}, High: []float64{rows.Max, rows.Max}, Opacity: 0.08}
		panels = append(panels, chart.Panel{
			Title: capital(statistic.String()), X: chart.Axis{Label: "p-value", Min: -0.03, Max: 1.03}, Y: rows,
			Layers: []chart.Layer{band, inside, outside},
		})
	}
	return panels
}

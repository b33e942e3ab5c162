package fiscallimit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/papers/internal/limitview"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

// Save writes the summary, the default rule, and the paper's tables and figures in dir.
// With a run, the rule and the paper's exhibits are at the draws' mean.
func (r *Result) Save(ctx context.Context, dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return badinput.Wrap(err)
	}
	grid, err := fiscal.SimulateGrid(ctx, r.Summary.Parameters, limitview.GridPoints, r.job.Settings)
	if err != nil {
		return err
	}
	rule, err := grid.Fit()
	if err != nil {
		return err
	}
	exhibits, err := r.job.Paper.Exhibits(ctx, grid, rule, r.job.Settings)
	if err != nil {
		return err
	}
	for _, e := range r.withOwn(exhibits, grid) {
		if e.Table != nil {
			err = errors.Join(err, e.Table.Save(filepath.Join(dir, "tables"), e.Name))
		} else {
			err = errors.Join(err, chart.Draw(*e.Figure).Save(filepath.Join(dir, "figures"), e.Name))
		}
	}
	file := newRuleFile(r, grid, rule)
	return errors.Join(err,
		atomicfile.Write(filepath.Join(dir, "default_rule.json"), file.writeJSON),
		atomicfile.Write(filepath.Join(dir, "default_rule.mod"), file.writeMod),
		atomicfile.Write(filepath.Join(dir, "summary.json"), r.WriteJSON))
}

// withOwn adds the result's exhibits to the paper's, and says under each table where the parameters come from.
func (r *Result) withOwn(exhibits []reports.Exhibit, grid *fiscal.Grid) []reports.Exhibit {
	exhibits = append(exhibits, reports.Exhibit{Name: "grid", Table: gridTable(grid)}, reports.Exhibit{Name: "default_probability", Table: r.defaultTable()})
	for _, e := range exhibits {
		if e.Table != nil {
			e.Table.Notes = slices.Concat(r.provenance(), e.Table.Notes)
		}
	}
	if r.posterior != nil {
		exhibits = append(exhibits, reports.Exhibit{Name: "posterior", Figure: r.posteriorFigure()})
	}
	return append(exhibits, reports.Exhibit{Name: "limit", Table: r.limitTable()})
}

func gridTable(g *fiscal.Grid) *reports.Table {
	t := &reports.Table{
		Title: "Fiscal limit by starting state",
		Columns: slices.Concat(
			reports.Columns("Level", "A", "G"),
			reports.Columns("% of annual GDP", "Mean", "Median", "SD"),
			reports.Columns("", "Undefined paths")),
		Notes: []string{fmt.Sprintf("Tauchen's nodes, with %d paths from each.", g.Centre().Paths)},
	}
	for i, a := range g.A {
		for j, spending := range g.G {
			d := g.Limits[i][j]
			t.Rows = append(t.Rows, []reports.Cell{
				reports.Number(g.Parameters.Abar*math.Exp(a), 4), reports.Number(g.Parameters.Gbar*math.Exp(spending), 4),
				reports.Number(d.Mean, 1), reports.Number(d.Median(), 1), reports.Number(d.SD, 2), limitview.Count(d.Undefined),
			})
		}
	}
	return t
}

func (r *Result) posteriorFigure() *chart.Figure {
	debts := limitview.Evenly(limitview.Span(r.limit))
	band := chart.Band{Name: "90% credible band", X: debts}
	for _, debt := range debts {
		b := r.probability(debt).Band
		band.Low, band.High = append(band.Low, 100*b.Low), append(band.High, 100*b.High)
	}
	published := chart.Mark{Name: "Published median", At: r.Summary.Published.Median, Color: chart.Black, Dash: chart.Dotted}
	name := "All draws together"
	if r.job.Run.Simulated {
		name += " (SIMULATED data)"
	}
	return &chart.Figure{Title: "The fiscal limit over the posterior", Columns: 2, Panels: []chart.Panel{
		{X: limitview.LimitAxis, Y: limitview.DensityAxis, Layers: []chart.Layer{limitview.Density(name, chart.Blue, r.limit), published}},
		{X: limitview.DebtAxis, Y: limitview.ProbabilityAxis, Layers: []chart.Layer{band, limitview.Cumulative(name, chart.Blue, debts, r.limit), published}},
	}}
}

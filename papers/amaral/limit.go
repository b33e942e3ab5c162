package amaral

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/papers/fiscallimit"
	"github.com/lastro/lastro/papers/internal/limitview"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

// FiscalLimit returns his calibration of the fiscal limit, with its exhibits.
func FiscalLimit() fiscallimit.Paper {
	centre := baseline.printed("mean") // His table has one column for "mean/median".
	return fiscallimit.Paper{
		Name: job.Name, Citation: citation, Parameters: fiscal.Amaral(),
		Published: fiscallimit.Published{Source: citation + ", Table 5", Mean: centre, Median: centre, SD: baseline.printed("sd")},
		Estimated: slices.DeleteFunc(fiscal.Names(), func(name string) bool { return name == "delta" }),
		Exhibits: func(ctx context.Context, g *fiscal.Grid, rule *fiscal.Rule, settings fiscal.Settings) ([]reports.Exhibit, error) {
			v, err := vary(ctx, g.Parameters, g.Centre(), settings)
			if err != nil {
				return nil, err
			}
			return append(limitFigures(g, rule, v), reports.Exhibit{Name: "table_5", Table: v.table()}), nil
		},
	}
}

func limits(ctx context.Context, s *study.Sheet) error {
	s.Say("The limit is the present value of the surpluses at the peak of the Laffer curve, his equation 49, in percent of annual GDP.")
	s.Stage("fiscal limits", 0)
	p, settings := fiscal.Amaral(), fiscal.PaperSettings()
	if settings.Paths /= 5; s.Quick { // A fifth of his paths leaves an error well below his rounding.
		settings.Paths = 2000
	}
	centre, err := fiscal.Simulate(ctx, p, settings)
	if err != nil {
		return err
	}
	v, err := vary(ctx, p, centre, settings)
	if err != nil {
		return err
	}
	block := study.Block{
		Exhibit: "Table 5", Title: "Sensitivity of the fiscal limit, in % of annual GDP", Columns: []string{"mean", "sd"},
		Notes: []string{fmt.Sprintf("Each case changes one parameter, and meets the same shocks on %d paths.", settings.Paths)},
	}
	cases := v.all()
	for _, c := range cases {
		block.Rows = append(block.Rows, c.name())
	}
	s.Show(s.Compare(block, func(i, j int) study.Value {
		const why = "We follow his printed equations. In his program firms have no markup, and the first quarter's spending " +
			"already answers output at the peak. With those changes every mean is within a point of his."
		d := cases[i].limit
		paths := float64(d.Paths - d.Undefined)
		if j == 0 {
			return study.Value{Ours: d.Mean, Error: d.SD / math.Sqrt(paths), Why: why}
		}
		return study.Value{Ours: d.SD, Error: d.SD / math.Sqrt(2*paths), Why: why} // The limit is close to normal.
	}))

	settings.Paths /= 5 // The grid serves one figure.
	grid, err := fiscal.SimulateGrid(ctx, p, limitview.GridPoints, settings)
	if err != nil {
		return err
	}
	rule, err := grid.Fit()
	if err != nil {
		return err
	}
	s.Show(limitFigures(grid, rule, v)...)
	return nil
}

func limitFigures(g *fiscal.Grid, rule *fiscal.Rule, v variations) []reports.Exhibit {
	return append([]reports.Exhibit{
		study.Figure("Figure 3", limitview.Laffer(chart.Math(`\chi`, "chi"), chart.Math(`\eta`, "eta"))),
		study.Figure("Figure 5", limitview.Fit(g, rule), fmt.Sprintf("From %d paths at each node of the grid. The switching model "+
			"below takes his own saved rule, in which the limit hardly moves with productivity.", g.Centre().Paths)),
		study.Figure("Figure 8", rateFigure(g.Parameters, v.baseline.limit)),
	}, v.figures()...)
}

// rateFigure runs from the steady state's debt to beyond the limit.
func rateFigure(p fiscal.Parameters, d *fiscal.Distribution) *chart.Figure {
	steady := 100 * p.Bbar / 4
	low, high := limitview.Span(d)
	debts := limitview.Evenly(min(low, steady)-5, max(high, steady)+10)
	rate := limitview.Curve("", chart.Blue, debts, func(debt float64) float64 { return p.RealRate(d.DefaultProbability(debt)) })
	marks := []chart.Layer{
		chart.Mark{Name: "Steady-state debt", At: steady, Color: chart.Grey, Dash: chart.Dashed},
		chart.Mark{Name: "Published median", At: baseline.printed("mean"), Color: chart.Black, Dash: chart.Dotted},
	}
	probability := limitview.Cumulative("", chart.Blue, debts, d)
	return &chart.Figure{Title: "The neutral real interest rate and the fiscal limit", Columns: 1, Panels: []chart.Panel{
		{X: limitview.DebtAxis, Y: chart.Axis{Label: "Real rate, % a year", Zero: true}, Layers: slices.Concat(marks, []chart.Layer{rate})},
		{X: limitview.DebtAxis, Y: limitview.ProbabilityAxis, Layers: slices.Concat(marks, []chart.Layer{probability})},
	}}
}

package arellano

import (
	"context"

	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/sovereign"
)

// responding are the panels of the paper's impulse responses, with their names in the published cells.
var responding = []struct {
	variable          sovereign.Variable
	cell, title, unit string
}{
	{sovereign.Output, "output", "Output", "%"},
	{sovereign.Domestic, "c", "Domestic consumption", "%"},
	{sovereign.Imports, "cf", "Foreign consumption", "%"},
	{sovereign.TermsOfTrade, "", "Terms of trade", "%"},
	{sovereign.Inflation, "inflation", "Inflation", "points a year"},
	{sovereign.NominalRate, "nominal_rate", "Nominal rate", "points a year"},
	{sovereign.Spread, "spread", "Spread", "points a year"},
	{sovereign.Debt, "debt", "Debt", "%"},
}

func recessionOf(e *economy) sovereign.Response { return e.Recession }

func responseFigure(inPaper, title string, all solved, of func(*economy) sovereign.Response, notes ...string) reports.Exhibit {
	var panels []panel
	for _, r := range responding {
		panels = append(panels, panel{title: r.title, x: "quarter", y: r.unit, curve: func(e *economy) (x, y []float64) {
			if r.variable == sovereign.Spread && e.Variant == nkReference {
				return nil, nil
			}
			response := of(e)
			return quarters(), response.Deviation(r.variable)
		}})
	}
	return study.Figure(inPaper, figure(title, all, panels...), notes...)
}

func responses(ctx context.Context, s *study.Sheet) error {
	all, err := solve(ctx, s, nkDefault, nkReference, flexible)
	if err != nil {
		return err
	}
	s.Say("Log productivity falls by 0.013 throughout the stationary distribution, which is then carried forward: the limit of the paper's panel, without its noise. The spread and the debt are means over those who repay.")
	t := table{exhibit: "Figure 5", title: "Responses to productivity"}
	t.columns = all[:2].columns(func(e *economy) (cells sovereign.Moments) {
		for _, r := range responding {
			if r.cell != "" {
				cells = append(cells, sample(r.cell, e.Recession.Deviation(r.variable), 0, 1, 5, 10, 20)...)
			}
		}
		return cells
	})
	t.columns[1].why = "The paper does not print its steady-state debt, for which we take 0.33, and its curves are read from a drawing."
	cells := t.score(s)
	cells.Folded = true
	s.Show(
		responseFigure("Figure 5", "Responses to productivity, beside NK-Reference", all[:2], recessionOf), cells,
		responseFigure("Figure 6", "Responses to productivity, beside Default-Reference", solved{all[0], all[2]}, func(e *economy) sovereign.Response {
			return sovereign.Response{Baseline: all[0][e.Case].Recession.Baseline, Path: e.Recession.Path}
		}, "As in the paper, both are measured from NK-Default's level before the shock."),
		responseFigure("Figure 9", "Responses to a monetary shock", all[:2], func(e *economy) sovereign.Response { return e.Tightening },
			"The rule's gross quarterly rate is 1% higher for one quarter."),
	)
	return nil
}

package arellano

import (
	"context"
	"fmt"
	"slices"

	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
	"github.com/lastro/lastro/sovereign"
)

// panel draws one curve of each economy.
type panel struct {
	title, x, y string
	curve       func(*economy) (x, y []float64)
	only        []string // the variants drawn; nil for all
}

// figure gives each variant a colour, and dashes case B.
func figure(title string, all solved, panels ...panel) *chart.Figure {
	f := &chart.Figure{Title: title}
	for _, p := range panels {
		drawn := chart.Panel{Title: p.title, X: chart.Axis{Label: p.x}, Y: chart.Axis{Label: p.y}}
		for i, variant := range all {
			for _, e := range variant {
				if x, y := p.curve(e); len(y) > 0 && (p.only == nil || slices.Contains(p.only, e.Variant)) {
					drawn.Layers = append(drawn.Layers, chart.Line{Name: e.name(), X: x, Y: y, Color: chart.Nth(i), Dash: dashes[e.Case]})
				}
			}
		}
		f.Panels = append(f.Panels, drawn)
	}
	return f
}

var dashes = [cases]chart.Dash{chart.Solid, chart.Dashed}

const debtAxis = "debt / annual exports"

// rule is a panel of one value for each debt.
func rule(title, unit string, of func(e *economy, b int) float64) panel {
	return panel{title: title, x: debtAxis, y: unit, curve: func(e *economy) (x, y []float64) {
		for b, o := range e.Rules {
			x, y = append(x, o[sovereign.Debt]/e.Exports), append(y, of(e, b))
		}
		return x, y
	}}
}

func level(title string, v sovereign.Variable) panel {
	return rule(title, "", func(e *economy, b int) float64 { return e.Rules[b][v] })
}

func yearly(title string, v sovereign.Variable) panel {
	return rule(title, "% a year", func(e *economy, b int) float64 { return 400 * (e.Rules[b][v] - 1) })
}

var (
	ratePanel    = yearly("Nominal rate", sovereign.NominalRate)
	wedgePanel   = rule("Monetary wedge", "%", func(e *economy, b int) float64 { return 100 * e.Rules[b][sovereign.Wedge] })
	defaultPanel = rule("Default next quarter", "probability, %", func(e *economy, b int) float64 { return e.DefaultNext[b] })
	spreadPanel  = rule("Spread", "% a year", func(e *economy, b int) float64 { return e.Rules[b][sovereign.Spread] })
)

func ruleFigure(inPaper, title string, all solved, panels ...panel) reports.Exhibit {
	return study.Figure(inPaper, figure(title, all, panels...),
		"At median productivity, given repayment, and averaged over the choice of debt. A curve ends where the probability of default passes 90%.")
}

func quarters() []float64 {
	t := make([]float64, horizon)
	for i := range t {
		t[i] = float64(i)
	}
	return t
}

// spreadCurve leaves out the spreads of bonds that are nearly worthless.
func spreadCurve(e *economy) (x, y []float64) {
	for _, offer := range e.Offers[1] {
		if offer.Spread < 15 {
			x, y = append(x, offer.NextDebt/e.Exports), append(y, offer.Spread)
		}
	}
	return x, y
}

func policyRules(ctx context.Context, s *study.Sheet) error {
	all, err := solve(ctx, s, nkDefault, nkReference, flexible)
	if err != nil {
		return err
	}
	defaulting := solved{all[0], all[2]}
	s.Show(
		ruleFigure("Figure 1", "Policy rules", all[:1], spreadPanel, defaultPanel, ratePanel, yearly("Inflation", sovereign.Inflation),
			level("Output", sovereign.Output), level("Domestic consumption", sovereign.Domestic),
			level("Foreign consumption", sovereign.Imports), level("Terms of trade", sovereign.TermsOfTrade)),
		ruleFigure("Figure 2", "The monetary wedge and the probability of default", all[:1], wedgePanel, defaultPanel),
		ruleFigure("Figure 3", "The monetary wedge and the nominal rate", all[:2], wedgePanel, ratePanel),
		study.Figure("Figure 4", figure("Debt paths and spread curves", defaulting,
			panel{title: "Debt, from zero", x: "quarter", y: debtAxis, curve: func(e *economy) (x, y []float64) { return quarters(), e.DebtPath }},
			panel{title: "Spread", x: "next " + debtAxis, y: "% a year", curve: spreadCurve},
		), "At median productivity."),
	)
	t := table{exhibit: "Figure 4", title: "Debt over annual exports, from zero"}
	t.columns = defaulting.columns(func(e *economy) sovereign.Moments { return sample("debt", e.DebtPath, 1, 2, 5, 10, 20) })
	s.Show(t.score(s))
	return nil
}

// sample names the values of a path at some quarters, as the published cells are named.
func sample(name string, path []float64, at ...int) (values sovereign.Moments) {
	for _, t := range at {
		values = append(values, sovereign.Moment{Name: fmt.Sprintf("%s_t%d", name, t), Value: path[t]})
	}
	return values
}

func tasteShocks(ctx context.Context, s *study.Sheet) error {
	all, err := solve(ctx, s, nkDefault)
	if err != nil {
		return err
	}
	panels := []panel{{title: "Choice of debt from 0.25", x: "B′", y: "probability", curve: func(e *economy) (x, y []float64) {
		for b, chance := range e.Chances {
			if chance > 1e-6 {
				x, y = append(x, e.Offers[1][b].NextDebt), append(y, chance)
			}
		}
		return x, y
	}}}
	for i, z := range []string{"low", "median", "high"} {
		panels = append(panels, panel{title: "Revenue at " + z + " productivity", x: "B′", y: "q B′", curve: func(e *economy) (x, y []float64) {
			for _, offer := range e.Offers[i] {
				x, y = append(x, offer.NextDebt), append(y, offer.Price*offer.NextDebt)
			}
			return x, y
		}})
	}
	s.Show(study.Figure("Figure 15", figure("Computation with taste shocks", all, panels...),
		"Low and high are 1.5 standard deviations from the median. We follow the text's ϱB = 0.000001; the paper's figure says ten times that."))
	return nil
}

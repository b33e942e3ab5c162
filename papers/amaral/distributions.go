package amaral

import (
	"context"
	"fmt"
	"slices"

	"github.com/lastro/lastro/papers/internal/ergodic"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

var (
	output  = ergodic.Scaled("Output", "Y", 1)
	debt    = ergodic.Scaled("Debt, % of annual GDP", "BY", 25)
	taxRate = ergodic.Scaled("Tax rate", "tau", 1)
	// selected are the variables of his figures of densities.
	selected = []ergodic.Measure{
		output, ergodic.Scaled("Consumption", "C", 1), ergodic.Scaled("Hours", "N", 1), debt, taxRate,
		ergodic.Scaled("Tax revenue", "T", 1), ergodic.Scaled("Spending over output", "GY", 1), policyRate, inflation,
	}
)

func byRisk(risks []int, outcomes ...ergodic.Outcome) (curves []ergodic.Curve) {
	for i, o := range outcomes {
		curves = append(curves, ergodic.Curve{Name: fmt.Sprintf("Risk “%d%%”", risks[i]), Outcome: o, Color: chart.Nth(i)})
	}
	return curves
}

// distributions draws Figures 13, 15 and 16, and describes the economies behind them.
func distributions(ctx context.Context, s *study.Sheet) error {
	cases := []struct{ rule, risk int }{{1, 0}, {2, 0}, {2, 1}, {1, 2}, {2, 2}, {1, 5}, {2, 5}}
	var economies []ergodic.Economy
	for _, c := range cases {
		economies = append(economies, economy(c.rule, c.risk, 1))
	}
	more := []ergodic.Measure{ergodic.Scaled("", "PD", 100), ergodic.In("", 2), ergodic.In("", 3), ergodic.In("", 4)}
	o, err := ergodic.Simulate(ctx, s, "Figures 13 to 16", economies, ergodic.Distributions, ergodic.Chains(s, figureRun), slices.Concat(selected, more))
	if err != nil {
		return err
	}
	t := &reports.Table{
		Title: "The economies", Columns: slices.Concat(
			reports.Columns("", "Rule", "His label for risk, %", "Steady-state probability of default, %"),
			reports.Columns("Quarters, %", "At the Laffer peak", "In default", "Both"), reports.Columns("", "Mean output")),
		Notes: []string{"His search for the debt counts the limit's variance twice and stops short of its target, so the labels overstate the probability. " +
			"Steady-state output is 10/11, and not 1."},
	}
	for i, c := range cases {
		r := o[i].Results[len(selected):]
		t.Rows = append(t.Rows, []reports.Cell{
			reports.Number(float64(c.rule), 0), reports.Number(float64(c.risk), 0), reports.Number(r[0].Steady, 2),
			reports.Number(r[1].Mean, 2), reports.Number(r[2].Mean, 2), reports.Number(r[3].Mean, 2), reports.Number(o[i].Results[0].Mean, 3),
		})
	}
	s.Show(reports.Exhibit{Name: "economies", Table: t},
		ergodic.Figure("Figure 13", "Far from and near the fiscal limit, under rule 2", 0, selected, byRisk([]int{0, 1}, o[1], o[2])...),
		ergodic.Figure("Figure 15", "The two rules far from the fiscal limit", 0, selected, byRule(o[0], o[1])...),
		ergodic.Figure("Figure 16", "The two rules at “2%” risk", 0, selected, byRule(o[3], o[4])...))
	return lafferPeak(ctx, s)
}

// lafferPeak draws Figure 4: the quarters around a path's first visit to the second regime.
func lafferPeak(ctx context.Context, s *study.Sheet) error {
	const around = 60
	solution, err := economy(1, 0, 1).Solve()
	if err != nil {
		return err
	}
	simulator, err := solution.NewSimulator(perturb.Simulation{Paths: 1, Periods: figureRun, Burn: 1000, Seed: 1, Variables: []string{"tau", "tauS", "BY"}})
	if err != nil {
		return err
	}
	var tax, shadow, debts, regimes []float64
	_, err = simulator.Path(ctx, 0, func(p *perturb.Period) {
		tax, shadow, debts, regimes = append(tax, p.Y[0]), append(shadow, p.Y[1]), append(debts, 25*p.Y[2]), append(regimes, float64(p.Regime+1))
	})
	if err != nil {
		return err
	}
	visit := slices.Index(regimes, 2)
	if visit < 0 {
		return fmt.Errorf("the path does not reach the Laffer peak in %d quarters", len(regimes))
	}
	from, to := max(visit-around, 0), min(visit+around, len(regimes))
	quarters := axis("", from-visit, 1, to-from, 1).Values
	panel := func(title string, layers ...chart.Layer) chart.Panel {
		return chart.Panel{Title: title, X: chart.Axis{Label: "Quarters from the first at the peak", Scale: chart.Integers}, Layers: layers}
	}
	f := &chart.Figure{Title: "A path that reaches the peak of the Laffer curve", Panels: []chart.Panel{
		panel(taxRate.Title, chart.Line{Name: "Shadow tax rate", X: quarters, Y: shadow[from:to], Color: chart.Orange, Dash: chart.Dashed},
			chart.Line{X: quarters, Y: tax[from:to]}),
		panel(debt.Title, chart.Line{X: quarters, Y: debts[from:to]}),
		panel("Regime: 1 is normal, 2 the peak", chart.Line{X: quarters, Y: regimes[from:to]}),
	}}
	f.Panels[2].Y.Scale = chart.Integers
	s.Show(study.Figure("Figure 4", f))
	return nil
}

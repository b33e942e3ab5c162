package fiscallimit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

// variation is one case of Amaral's Table 5: a parameter's value, and the median and sd that he prints.
type variation struct{ value, median, sd float64 }

var amaralBaseline = variation{median: 115.6, sd: 3.4}

// sensitivity is one row of the table.
type sensitivity struct {
	name, tex string
	figure    int
	low, high variation
}

// table5 gives the cases as steps from p, because the table rounds their values: Abar moves by 1%,
// beta by 0.0025, and the shocks' sizes go to a tenth and to double.
func table5(p fiscal.Parameters) []sensitivity {
	return []sensitivity{
		{"Abar", `\bar{A}`, 9, variation{0.99 * p.Abar, 101.2, 3.7}, variation{1.01 * p.Abar, 130.1, 3.1}},
		{"Gbar", `\bar{G}`, 9, variation{p.Gbar - 0.01, 134.2, 3.0}, variation{p.Gbar + 0.01, 97.1, 3.8}},
		{"beta", `\beta`, 9, variation{p.Beta - 0.0025, 98.6, 3.0}, variation{p.Beta + 0.0025, 137.7, 3.9}},
		{"rho_a", `\rho_{A}`, 10, variation{p.RhoA - 0.025, 115.7, 2.6}, variation{p.RhoA + 0.025, 115.3, 5.0}},
		{"rho_gg", `\rho_{GG}`, 10, variation{p.RhoGG - 0.025, 112.9, 3.6}, variation{p.RhoGG + 0.025, 119.0, 3.2}},
		{"rho_gy", `\rho_{GY}`, 10, variation{p.RhoGY - 0.025, 110.9, 3.8}, variation{p.RhoGY + 0.025, 120.5, 3.1}},
		{"sigma_a", `\sigma_{A}`, 11, variation{0.1 * p.SigmaA, 116.2, 0.9}, variation{2 * p.SigmaA, 113.5, 7.0}},
		{"sigma_g", `\sigma_{G}`, 11, variation{0.1 * p.SigmaG, 115.6, 3.3}, variation{2 * p.SigmaG, 115.4, 3.7}},
		{"gamma_gpsi", `\gamma_{G\Psi}`, 12, variation{0, 130.6, 2.3}, variation{0.3, 91.5, 6.1}},
		{"alpha_g", `\alpha_{G}`, 12, variation{-1, 89.6, 1.1}, variation{1, 119.3, 3.8}},
		{"gamma_nr", `\gamma^{NR}`, 12, variation{0, 118.4, 4.3}, variation{0.8, 107.0, 1.0}},
	}
}

func amaralExhibits(ctx context.Context, s *study) error {
	s.figures["figure_3"] = lafferFigure("Laffer curves", chart.Math(`\chi`, "chi"), chart.Math(`\eta`, "eta"))
	s.figures["figure_5"] = s.fitFigure("Fit of the logistic approximation")
	s.figures["figure_8"] = rateFigure(s.grid.Parameters, s.grid.Centre())

	table := newSensitivityTable()
	table.add(reports.Text("baseline"), "", variation{math.NaN(), amaralBaseline.median, amaralBaseline.sd}, s.grid.Centre())
	for _, row := range table5(s.grid.Parameters) {
		scenarios, err := s.vary(ctx, row, table)
		if err != nil {
			return err
		}
		name := fmt.Sprint("figure_", row.figure)
		s.figures[name] = chart.Figure{
			Title: "Sensitivity of the fiscal limit", Columns: 2,
			Panels: append(s.figures[name].Panels, sensitivityPanels(row, scenarios)...),
		}
	}
	table.Notes = append(table.Notes, table.gaps.String(), "Each case changes one parameter and meets the same shocks.")
	s.tables["table_5"] = &table.Table
	return nil
}

// vary simulates a row's two cases and adds them to the table. From a changed baseline a step can
// leave the parameter's domain; the table then says so.
func (s *study) vary(ctx context.Context, row sensitivity, table *sensitivityTable) ([]scenario, error) {
	scenarios := []scenario{{"Baseline", chart.Black, s.grid.Centre(), amaralBaseline.median}}
	for i, v := range []variation{row.low, row.high} {
		side := []string{"Low", "High"}[i]
		var limit *fiscal.Distribution
		p, err := s.grid.Parameters.With(fiscal.Change{Name: row.name, Value: v.value})
		if err == nil {
			limit, err = fiscal.Simulate(ctx, p, s.settings)
		}
		switch {
		case badinput.Is(err):
			table.Notes = append(table.Notes, fmt.Sprintf("%s %s is left out: %v.", side, row.name, err))
		case err != nil:
			return nil, err
		default:
			table.add(reports.Symbol(row.name, row.tex), side, v, limit)
			scenarios = append(scenarios, scenario{side, chart.Nth(i), limit, v.median})
		}
	}
	return scenarios, nil
}

type sensitivityTable struct {
	reports.Table
	gaps gaps
}

func newSensitivityTable() *sensitivityTable {
	return &sensitivityTable{Table: reports.Table{
		Title: "Sensitivity of the fiscal limit, in % of annual GDP (Amaral's Table 5)",
		Columns: slices.Concat(
			reports.Columns("", "Parameter", "Case", "Value", "Mean"),
			reports.Columns("Median", "Ours", "Published", "Difference"),
			reports.Columns("SD", "Ours", "Published", "Difference"),
			reports.Columns("", "Undefined paths")),
	}}
}

func (t *sensitivityTable) add(parameter reports.Cell, side string, v variation, d *fiscal.Distribution) {
	t.Rows = append(t.Rows, slices.Concat(
		[]reports.Cell{parameter, reports.Text(side), reports.Number(v.value, 4), reports.Number(d.Mean, 1)},
		beside(d.Median(), v.median), beside(d.SD, v.sd), []reports.Cell{count(d.Undefined)}))
	where := parameter.String()
	if side != "" {
		where += fmt.Sprintf(" = %.4g", v.value)
	}
	t.gaps.add(where, d.Median(), v.median)
}

func sensitivityPanels(row sensitivity, scenarios []scenario) []chart.Panel {
	title := fmt.Sprintf("%s at %.4g and %.4g", chart.Math(row.tex, row.name), row.low.value, row.high.value)
	densities := chart.Panel{Title: title, X: limitAxis, Y: densityAxis}
	for _, s := range scenarios {
		densities.Layers = append(densities.Layers, density(s.name, s.color, s.limit))
	}
	return []chart.Panel{densities, cumulativePanel(title, scenarios)}
}

// rateFigure runs from the steady state's debt to beyond the limit.
func rateFigure(p fiscal.Parameters, d *fiscal.Distribution) chart.Figure {
	steady := 100 * p.Bbar / 4
	low, high := span(d)
	debts := evenly(min(low, steady)-5, max(high, steady)+10)
	rate := curve("", chart.Blue, debts, func(debt float64) float64 { return p.RealRate(d.DefaultProbability(debt)) })
	marks := []chart.Layer{
		chart.Mark{Name: "Steady-state debt", At: steady, Color: chart.Grey, Dash: chart.Dashed},
		chart.Mark{Name: "Published median", At: amaralBaseline.median, Color: chart.Black, Dash: chart.Dotted},
	}
	return chart.Figure{Title: "The neutral real interest rate and the fiscal limit", Columns: 1, Panels: []chart.Panel{
		{X: debtAxis, Y: chart.Axis{Label: "Real rate, % a year", Zero: true}, Layers: slices.Concat(marks, []chart.Layer{rate})},
		{X: debtAxis, Y: probabilityAxis, Layers: slices.Concat(marks, []chart.Layer{cumulative("", chart.Blue, debts, d)})},
	}}
}

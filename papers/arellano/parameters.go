package arellano

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
)

// parameters shows what goes in, and how well each economy was solved.
func parameters(ctx context.Context, s *study.Sheet) error {
	s.Say("The paper never gives δ, so we take 0.037 from its later versions. We multiply the government's flow utility by 1 − βg: without that the printed taste shocks are too small for the iteration to converge.")
	s.Say("The penalty λ0 + λ1 = 0.02 is known only to ±0.01 from the printed digits, and it sets debt and spreads. Case A has the printed values; our case B has λ0 = −0.175." +
		" For a calibration of our own to the paper's targets, run estimate sovereign --calibrate.")
	a, err := preset(s, nkDefault, caseA)
	if err != nil {
		return err
	}
	b, err := preset(s, nkDefault, caseB)
	if err != nil {
		return err
	}
	inputs := &reports.Table{
		Title: "Parameter values", Columns: reports.Columns("", "Parameter", "A", "B", "Matched by the paper"),
		Notes: []string{"These are inputs, and so are not scored. In A the grid of debt is wider than the paper's, which A's debt would pass."},
	}
	for name, v := range a.All() {
		other, _ := b.Get(name)
		row := []reports.Cell{reports.Text(name), exact(v), exact(other), {}}
		if slices.Contains(Matched(), name) {
			row[3] = reports.Text("yes")
		}
		inputs.Rows = append(inputs.Rows, row)
	}
	s.Show(reports.Exhibit{Name: "table_2", Table: inputs, InPaper: "Table 2"})

	all, err := solve(ctx, s, nkDefault, flexible, localCurrency, strongerRule, outputGap, globalNoDefault)
	if err != nil {
		return err
	}
	solutions := &reports.Table{
		Title: "The global solutions",
		Columns: slices.Concat(reports.Columns("", "Economy", "Iterations", "Mean debt"),
			reports.Columns("Mean error off the grid, %", "Bond price", "Euler"), reports.Columns("", "Warnings")),
	}
	for _, e := range slices.Concat(all...) {
		var warnings []string
		for _, w := range e.Warnings {
			cause, _, _ := strings.Cut(w.Message, ";")
			warnings = append(warnings, cause)
		}
		solutions.Rows = append(solutions.Rows, []reports.Cell{
			reports.Text(e.name()), reports.Number(float64(e.Iterations), 0), reports.Number(moment(e, "mean_debt"), 3),
			reports.Number(e.Accuracy.Pricing.Mean, 3), reports.Number(e.Accuracy.Euler.Mean, 4), reports.Text(strings.Join(warnings, "; ")),
		})
	}
	s.Show(reports.Exhibit{Name: "solutions", Table: solutions})
	return nil
}

// exact shows every digit of a parameter.
func exact(v float64) reports.Cell {
	_, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
	return reports.Number(v, len(fraction))
}

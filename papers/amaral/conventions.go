package amaral

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/lastro/lastro/papers/internal/ergodic"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
)

// conventions changes one thing at a time in Table 6's first row.
func conventions(ctx context.Context, s *study.Sheet) error {
	s.Say("His results come from RISE's perturbation around each regime's own steady state, in levels. It drops a term for the gap " +
		"between those steady states, without which even a linear model is not solved exactly. It also makes the result depend on how an " +
		"equation is written. The other sections follow his conventions, since his tables come out only so.")
	s.Say("The paper leaves some things unsaid, and we take them from his program. Default never lasts two quarters. A transfer hands the " +
		"haircut back to households, so that at the steady state's debt a default does not reduce it. Spending and taxes answer output " +
		"relative to the current regime's steady state. His equations 43, 44 and 64 omit the markup from the wage, and the natural rate keeps that slip.")
	names := []string{
		"As in the paper", "With the gap term", "With the same Euler equations, written through marginal utility",
		"With a steady-state probability of default that is truly 5%",
	}
	economies := []ergodic.Economy{economy(1, 5, 1), economy(1, 5, 1, "gap=1"), economy(1, 5, 1, "through_uc=1"), economy(1, 5, 1, "literal=1")}
	measures := append(slices.Clone(rates), ergodic.In("Quarters in default, %", 3, 4))
	plan := ergodic.Chains(s, gridRun)
	plan.Paths = 40 // enough to meet both long runs, where there are two
	outcomes, err := ergodic.Simulate(ctx, s, "conventions", economies, ergodic.Apart, plan, measures)
	if err != nil {
		return err
	}
	t := &reports.Table{
		Title: "Table 6's means under rule 1, with one convention changed", Columns: reports.Columns("", "Convention", "Paths"),
		Notes: []string{"Paths that fall into a cycle of regimes are averaged apart from the others."},
	}
	for _, m := range measures {
		t.Columns = append(t.Columns, reports.Columns("", m.Title)...)
	}
	finding := reports.Finding{
		Level: reports.Warning, Heading: "His numbers owe much to the approximation",
		Text:   "This is the mean policy rate of his Table 6, at “5%” risk under rule 1:",
		Advice: "A cell that is reproduced confirms his computation, and not that the approximation is close to the model.",
	}
	for i, o := range outcomes {
		var found []string
		for _, g := range o.Groups {
			paths := fmt.Sprintf("%d of %d", g.Paths, plan.Paths)
			if g.Cycles {
				paths += ", in a cycle"
			}
			row := []reports.Cell{reports.Text(names[i]), reports.Text(paths)}
			for _, mean := range g.Means {
				row = append(row, reports.Number(mean, 1))
			}
			t.Rows = append(t.Rows, row)
			found = append(found, fmt.Sprintf("%.1f%% a year (paths: %s)", g.Means[0], paths))
		}
		if found == nil {
			t.Notes = append(t.Notes, names[i]+". "+o.Note)
			found = []string{"no long run is found"}
		}
		finding.Items = append(finding.Items, names[i]+": "+strings.Join(found, "; ")+".")
	}
	s.Show(reports.Exhibit{Name: "conventions", Table: t})
	s.Find(finding)
	return nil
}

package mendonca

import (
	"fmt"

	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
)

const whyNoBias = "At the debts that she reports, the steady state's probability of default is below 1e-10, so the two rules are all but the same."

// compareClaims sets what chapter 5 says in words beside what we simulate.
func compareClaims(s *study.Sheet, o outcomes) {
	first, second := o.of(simpleDomestic, 1).Results, o.of(simpleDomestic, 2).Results
	safe, risky := o.of(safeOpen, 1).Results, o.of(riskyOpen, 1).Results
	number := func(x float64) string { return reports.Number(x, 2).String() }
	spread := func(name string, m int) string {
		return fmt.Sprintf("%s %s to %s", name, number(safe[m].Std), number(risky[m].Std))
	}

	bias := s.Score("Section 5.1", "inflation above target under rule 1", o.of(simpleDomestic, 1).Value(inflation, whyNoBias))
	t := &reports.Table{Title: "Her claims beside our results", Columns: reports.Columns("", "She finds", "We find")}
	for _, claim := range [][2]string{
		{"Rule 2 holds inflation at the target (Figure 5.1).",
			fmt.Sprintf("Inflation less target has mean %s and standard deviation %s.", number(second[inflation].Mean), number(second[inflation].Std))},
		{"Rule 1 leaves inflation " + bias.Published.Text + " points above the target.",
			fmt.Sprintf("It is %s above. With 1%% as the steady state's probability, it is %s.",
				number(bias.Ours), number(o.of(literalRisk, 1).Results[inflation].Mean))},
		{"Under rule 1 the currency depreciates, and under rule 2 it is stable.",
			fmt.Sprintf("Mean depreciation is %s and %s.", number(first[depreciation].Mean), number(second[depreciation].Mean))},
		{"Risk makes inflation, interest, the exchange rate and output more volatile (Figure 5.3).",
			fmt.Sprintf("Under rule 1 the standard deviations go from: %s, %s, %s, %s.",
				spread("inflation", inflation), spread("interest", interest), spread("depreciation", depreciation), spread("output", output))},
		{"Changes of regime make output bimodal.",
			fmt.Sprintf("At “5%%” risk, %s%% of quarters are at the Laffer peak, where output has its other steady state, and %s%% in default.",
				number(risky[atPeak].Mean), number(risky[inDefault].Mean))},
		{"Risk raises the total premium (Figure 5.5).",
			fmt.Sprintf("Its mean goes from %s to %s, with a Monte Carlo error of %s.", number(safe[premium].Mean), number(risky[premium].Mean), number(risky[premium].Error))},
	} {
		t.Rows = append(t.Rows, []reports.Cell{reports.Text(claim[0]), reports.Text(claim[1])})
	}
	s.Show(reports.Exhibit{Name: "claims", Table: t})
	if bias.Verdict == study.Differs {
		s.Find(reports.Finding{
			Level: reports.Warning, Heading: "Her inflation bias does not come out",
			Text: fmt.Sprintf("She finds inflation %s points above the target when the central bank ignores changes in default risk. We find %s. %s",
				bias.Published.Text, number(bias.Ours), whyNoBias),
			Advice: "The last section sets each claim of her chapter 5 beside our result. Nothing was tuned to close the gap.",
		})
	}
}

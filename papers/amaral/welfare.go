package amaral

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/papers/internal/ergodic"
	"github.com/lastro/lastro/papers/internal/study"
)

var responsesToDebt = axis("gamma_tau", 4, 1, 5, 40)

// A welfareTables is the three tables at one risk, in the order of the measures.
type welfareTables struct {
	risk    int
	numbers [3]int
	why     string
}

// welfareGrids does Tables 14 to 16 and 18 to 23.
func welfareGrids(ctx context.Context, s *study.Sheet) error {
	s.Say("Welfare is the mean of the second-order solution, pruned as RISE prunes it. In an empty cell we find no stable solution. " +
		"The tables for each kind of household are folded.")
	for _, tables := range []welfareTables{
		{0, [...]int{14, 18, 19}, "Across this table ours is a little higher than his, for no known cause."},
		{2, [...]int{15, 20, 21}, ""},
		{5, [...]int{16, 22, 23}, "At this risk only the pattern of the table can be compared."},
	} {
		for rule := 1; rule <= 2; rule++ {
			name := fmt.Sprintf("Table %d under rule %d", tables.numbers[0], rule)
			outcomes, err := means(ctx, s, name, economy(rule, tables.risk, 2), responsesToDebt, welfare)
			if err != nil {
				return err
			}
			tables.show(s, rule, outcomes)
		}
	}
	return nil
}

func (t welfareTables) show(s *study.Sheet, rule int, outcomes [][]ergodic.Outcome) {
	for m, measure := range welfare {
		block := study.Block{
			Exhibit: fmt.Sprint("Table ", t.numbers[m]), Prefix: fmt.Sprint("rule ", rule),
			Title: fmt.Sprintf("%s at “%d%%” risk, under rule %d", measure.Title, t.risk, rule),
			Rows:  labels(responsesToInflation), Columns: labels(responsesToDebt),
		}
		his := func(i, j int) float64 { return printed(block.Exhibit, block.Cell(i, j)) }
		block.Notes = append(cycles(outcomes), fmt.Sprintf("With phi_pi above 1, our best cell is %s. His is %s.",
			best(block, func(i, j int) float64 { return outcomes[i][j].Results[m].Mean }), best(block, his)))
		e := s.Compare(block, func(i, j int) study.Value {
			why := t.why
			if i == 0 {
				why = atTheEdge
			} else if math.IsNaN(his(i, j)) {
				why = "RISE gives up after 1,000 iterations, and this solution needs more."
			}
			return outcomes[i][j].Value(m, why)
		})
		e.Folded = m > 0
		s.Show(e)
	}
}

// best names the highest cell below the first row, and counts its ties.
func best(b study.Block, value func(i, j int) float64) string {
	highest, name, ties := math.Inf(-1), "none", 0
	for i := 1; i < len(b.Rows); i++ {
		for j, column := range b.Columns {
			switch v := value(i, j); {
			case v > highest:
				highest, name, ties = v, b.Rows[i]+" with "+column, 0
			case v == highest:
				ties++
			}
		}
	}
	if ties > 0 {
		return fmt.Sprintf("%s, tied as printed with %d more", name, ties)
	}
	return name
}

// welfareDensities draws Figures 18 and 19.
func welfareDensities(ctx context.Context, s *study.Sheet) error {
	economies := []ergodic.Economy{economy(2, 0, 2), economy(2, 1, 2), economy(2, 2, 2), economy(1, 2, 2)}
	o, err := ergodic.Simulate(ctx, s, "Figures 18 and 19", economies, ergodic.Distributions, ergodic.Chains(s, figureRun), slices.Concat(welfare, selected))
	if err != nil {
		return err
	}
	s.Show(ergodic.Figure("Figure 18", "Welfare under rule 2, at second order", 0, welfare, byRisk([]int{0, 1, 2}, o[:3]...)...),
		ergodic.Figure("Figure 19", "The two rules at “2%” risk, at second order", len(welfare), selected, byRule(o[3], o[2])...))
	return nil
}

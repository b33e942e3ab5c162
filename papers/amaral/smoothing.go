package amaral

import (
	"context"
	"fmt"
	"slices"

	"github.com/lastro/lastro/papers/internal/ergodic"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/perturb"
)

var (
	// responsesToInflation are the rows of Tables 8 to 16.
	responsesToInflation = axis("phi_pi", 4, 1, 9, 4)
	smoothings           = axis("phi_i", 0, 15, 7, 100)
)

const atTheEdge = "At phi_pi = 1 the rule is at the edge of the Taylor principle, and the means are far from any steady state. We know of no cause beyond that."

// means sweeps an economy over the responses to inflation and a second parameter.
func means(ctx context.Context, s *study.Sheet, name string, e ergodic.Economy, columns perturb.Axis, measures []ergodic.Measure) ([][]ergodic.Outcome, error) {
	outcomes, err := ergodic.Sweep(ctx, s, name, e, []perturb.Axis{responsesToInflation, columns}, func(solution *perturb.Solution) (ergodic.Outcome, error) {
		return ergodic.Means(ctx, solution, ergodic.Chains(s, gridRun), measures)
	})
	return slices.Collect(slices.Chunk(outcomes, len(columns.Values))), err
}

func without(e ergodic.Economy, parameter string) ergodic.Economy {
	e.Zero = []string{parameter}
	return e
}

// smoothing does Tables 8 to 13, with the natural rate in the intercept.
func smoothing(ctx context.Context, s *study.Sheet) error {
	s.Say("The intercept follows the natural rate, at “2%” risk. Each cell is the mean of four paths of 30,000 quarters.")
	s.Say("We solve Table 12 with its true probability of default. His program appears to have agents expect default for certain, " +
		"through a fault in RISE. The note on each cell that differs gives our result under that belief.")
	exogenous := economy(5, 2, 1, "exogenous=1")
	asRun := exogenous
	asRun.Beliefs = []perturb.Belief{{Chain: "fiscal", From: 1, To: 2, Probability: 1}}
	his, err := means(ctx, s, "Table 12 as he ran it", asRun, smoothings, rates)
	if err != nil {
		return err
	}
	// Table 9 takes the quarters in the first regime from Table 8's paths.
	baseline, err := means(ctx, s, "Tables 8 and 9", economy(5, 2, 1), smoothings, slices.Concat(rates, ergodic.Where(ergodic.In("", 1), rates...)))
	if err != nil {
		return err
	}
	for m, name := range rateNames {
		s.Score("Table 8", name+" steady state", study.Value{
			Ours: baseline[len(baseline)-1][0].Results[m].Steady, Why: "He prints the steady state of the economy at “5%” risk, above each of Tables 8 to 13.",
		})
	}
	showRates(s, rateTable{exhibit: "Table 8", outcomes: baseline})
	showRates(s, rateTable{exhibit: "Table 9", what: " in the first regime", outcomes: baseline, first: len(rates)})

	for _, t := range []rateTable{
		{exhibit: "Table 10", what: " at second order", economy: economy(5, 2, 2)},
		{exhibit: "Table 11", what: " without a recession on default", economy: without(economy(5, 2, 1), "delta_tfp")},
		{exhibit: "Table 12", what: " with exogenous switching", economy: exogenous, asRun: his},
		{exhibit: "Table 13", what: " without hand-to-mouth households", economy: without(economy(5, 2, 1), "gamma_nr")},
	} {
		if t.outcomes, err = means(ctx, s, t.exhibit, t.economy, smoothings, rates); err != nil {
			return err
		}
		showRates(s, t)
	}
	return nil
}

// A rateTable is one of Tables 8 to 13.
type rateTable struct {
	exhibit, what string
	economy       ergodic.Economy
	outcomes      [][]ergodic.Outcome
	first         int                 // where the rates start among the outcomes' measures
	asRun         [][]ergodic.Outcome // with the beliefs that his program gave the agents
}

func showRates(s *study.Sheet, t rateTable) {
	for m, name := range rateNames {
		block := study.Block{
			Exhibit: t.exhibit, Prefix: name, Title: rates[m].Title + ": the mean" + t.what,
			Rows: labels(responsesToInflation), Columns: labels(smoothings), Notes: cycles(t.outcomes),
		}
		e := s.Compare(block, func(i, j int) study.Value {
			var why string
			if t.asRun != nil {
				why = fmt.Sprintf("His program appears to have agents expect default for certain. With that belief we get %.2f.", t.asRun[i][j].Results[m].Mean)
			} else if i == 0 {
				why = atTheEdge
			}
			return t.outcomes[i][j].Value(t.first+m, why)
		})
		e.Folded = m > 0
		s.Show(e)
	}
}

// cycles is a table's note on the cells whose paths cycle, if any do.
func cycles(outcomes [][]ergodic.Outcome) []string {
	all := slices.Concat(outcomes...)
	n := len(all) - len(slices.DeleteFunc(all, func(o ergodic.Outcome) bool { return o.Cycles }))
	if n == 0 {
		return nil
	}
	return []string{fmt.Sprintf("In %d cells, paths fall into a cycle of regimes, and the mean depends on when. "+
		"The scorecard names them.", n)}
}

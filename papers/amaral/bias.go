package amaral

import (
	"context"
	"fmt"
	"slices"

	"github.com/lastro/lastro/papers/internal/ergodic"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/reports/chart"
)

// positiveRate is 100 where the net policy rate is not negative.
var positiveRate = ergodic.Of("", "R", func(gross float64) float64 {
	if gross >= 1 {
		return 100
	}
	return 0
})

// bias does Tables 6 and 7, and Figure 17.
func bias(ctx context.Context, s *study.Sheet) error {
	s.Say("Rule 1 puts the steady state's default premium in the intercept, and rule 2 the current one. Rates are annualised before " +
		"they are averaged. The bias is the mean less the first regime's steady state. Figure 14 is a sketch, and is not drawn.")
	names := []string{"i", "pi", "r", "r_gov"}
	all := []ergodic.Measure{policyRate, inflation, realRate, annual("", "RG")}
	measures := slices.Concat(all, ergodic.Where(positiveRate, all...), []ergodic.Measure{positiveRate})
	outcomes, err := ergodic.Simulate(ctx, s, "Tables 6 and 7", []ergodic.Economy{economy(1, 5, 1), economy(2, 5, 1)},
		ergodic.Distributions, ergodic.Chains(s, longRun), measures)
	if err != nil {
		return err
	}
	for t, title := range []string{"The policy rate and inflation", "The real rates of policy and of government debt"} {
		type line struct{ rule, measure int }
		var lines []line
		block := study.Block{Exhibit: fmt.Sprint("Table ", 6+t), Title: title + " at “5%” risk, % a year", Columns: []string{"steady state", "mean", "bias"}}
		for sample, sampleName := range []string{"all quarters", "positive rate"} {
			for m := 2 * t; m < 2*t+2; m++ {
				for rule := range outcomes {
					lines = append(lines, line{rule, sample*len(all) + m})
					block.Rows = append(block.Rows, fmt.Sprintf("%s rule %d %s", names[m], rule+1, sampleName))
				}
			}
		}
		s.Show(s.Compare(block, func(i, column int) study.Value {
			o, m := outcomes[lines[i].rule], lines[i].measure
			v, steady := o.Value(m, ""), o.Results[m].Steady
			switch block.Columns[column] {
			case "steady state":
				return study.Value{Ours: steady}
			case "bias":
				v.Ours -= steady
			}
			return v
		}))
	}

	curves := byRule(outcomes[0], outcomes[1])
	f := &chart.Figure{Title: "The policy rate and inflation at “5%” risk, % a year"}
	for sample, which := range []string{"all quarters", "policy rate above zero"} {
		for m, name := range []string{"Policy rate", "Inflation"} {
			f.Panels = append(f.Panels, ergodic.Panel(name+": "+which, sample*len(all)+m, curves...))
		}
	}
	negative := fmt.Sprintf("Under rule 1 the policy rate is negative in %.0f%% of quarters.", 100-outcomes[0].Results[len(measures)-1].Mean)
	s.Show(study.Figure("Figure 17", f, append(ergodic.Notes(curves...), negative)...))
	return nil
}

func byRule(first, second ergodic.Outcome) []ergodic.Curve {
	return []ergodic.Curve{{Name: "Rule 1", Outcome: first}, {Name: "Rule 2", Outcome: second, Color: chart.Orange, Dash: chart.Dashed}}
}

// outputGap is relative to the current regime's steady state.
var outputGap = ergodic.Measure{Title: "Output gap, %", Bind: func(f *ergodic.Frame) perturb.Statistic {
	y, natural, steady := f.At("Y"), f.At("Yn"), f.Steady("Y")
	return func(p *perturb.Period) (float64, bool) { return 100 * (p.Y[y] - p.Y[natural]) / steady[p.Regime], true }
}}

// targeting draws Figure 2.
func targeting(ctx context.Context, s *study.Sheet) error {
	names := []string{"No risk", "“5%”, no premium", "“5%”, rule 1", "“5%”, rule 2"}
	economies := []ergodic.Economy{economy(1, 0, 1), economy(0, 5, 1), economy(1, 5, 1), economy(2, 5, 1)}
	for i := range economies {
		economies[i].Zero = []string{"sigma_m"}
	}
	measures := []ergodic.Measure{inflation, outputGap}
	outcomes, err := ergodic.Simulate(ctx, s, "Figure 2", economies, ergodic.Distributions, ergodic.Chains(s, figureRun), measures)
	if err != nil {
		return err
	}
	s.Score("Figure 2", "inflation without the premium", outcomes[1].Value(0, ""))
	f := &chart.Figure{Title: "Inflation targeting with a risky policy asset, without monetary shocks", Columns: len(names)}
	var curves []ergodic.Curve
	for i, name := range names {
		curves = append(curves, ergodic.Curve{Name: name, Outcome: outcomes[i]})
	}
	for m, measure := range measures {
		for _, c := range curves {
			panel := ergodic.Panel(c.Name, m, ergodic.Curve{Outcome: c.Outcome})
			panel.X.Label = measure.Title
			f.Panels = append(f.Panels, panel)
		}
	}
	mean := func(i int) float64 { return outcomes[i].Results[0].Mean }
	means := fmt.Sprintf("Mean inflation is %.2f, %.2f, %.2f and %.2f.", mean(0), mean(1), mean(2), mean(3))
	s.Show(study.Figure("Figure 2", f, append(ergodic.Notes(curves...), means)...))
	return nil
}

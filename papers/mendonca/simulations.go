package mendonca

import (
	"context"
	"fmt"
	"strings"

	"github.com/lastro/lastro/papers/internal/ergodic"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

// The measures. Rates are 400 times the quarterly ones.
const (
	inflation = iota
	interest
	depreciation
	output
	debt
	consumption
	taxRate
	exchangeRate
	premium
	inDefault
	atPeak
)

func net(gross float64) float64 { return 400 * (gross - 1) }

var measures = []ergodic.Measure{
	inflation: {Title: "Inflation less target, % a year", Bind: func(f *ergodic.Frame) perturb.Statistic {
		pi, target := f.At("Pi"), f.Steady("Pi")[0]
		return func(p *perturb.Period) (float64, bool) { return 400 * (p.Y[pi] - target), true }
	}},
	interest:     ergodic.Of("Interest, % a year", "R", net),
	depreciation: ergodic.Of("Depreciation, % a year", "dS", net),
	output:       ergodic.Of("Output, % from steady state", "Y", func(y float64) float64 { return 100 * (y - 1) }),
	debt:         ergodic.Scaled("Debt, % of annual GDP", "B", 25),
	consumption:  ergodic.Scaled("Consumption", "C", 1),
	taxRate:      ergodic.Scaled("Tax rate", "tau", 1),
	exchangeRate: ergodic.Scaled("Real exchange rate", "Q", 1),
	premium: {Title: "Total risk premium, % a year", Bind: func(f *ergodic.Frame) perturb.Statistic {
		currency, haircut := f.At("Phi"), f.At("Omega")
		return func(p *perturb.Period) (float64, bool) { return net(p.Y[currency]) + net(p.Y[haircut]), true }
	}},
	inDefault: ergodic.In("Quarters in default, %", 3, 4),
	atPeak:    ergodic.In("Quarters at the Laffer peak, %", 2, 4),
}

// The experiments, each of which runs under both rules.
const (
	simpleDomestic = iota
	simpleOpen
	safeOpen
	riskyOpen
	safeDomestic
	riskyDomestic
	literalRisk
)

var experiments = []struct{ name, defines string }{
	simpleDomestic: {"Figure 5.1", "risk=1 simple=1 foreign=0"},
	simpleOpen:     {"Figure 5.2", "risk=1 simple=1"},
	safeOpen:       {"Figure 5.3, no risk", "risk=0"},
	riskyOpen:      {"Figure 5.3, “5%” risk", "risk=5"},
	safeDomestic:   {"Figure 5.4, no risk", "risk=0 foreign=0"},
	riskyDomestic:  {"Figure 5.4, “5%” risk", "risk=5 foreign=0"},
	literalRisk:    {"Figure 5.1, with 1% at the steady state", "risk=1 simple=1 foreign=0 literal=1"},
}

// outcomes are by experiment, and then by rule.
type outcomes []ergodic.Outcome

func (o outcomes) of(experiment, rule int) ergodic.Outcome { return o[2*experiment+rule-1] }

func simulate(ctx context.Context, s *study.Sheet) (outcomes, error) {
	var economies []ergodic.Economy
	for _, e := range experiments {
		for _, rule := range []string{"rule=1", "rule=2"} {
			economies = append(economies, ergodic.Economy{File: modelFile, Defines: append(strings.Fields(e.defines), rule)})
		}
	}
	return ergodic.Simulate(ctx, s, "chapter 5", economies, ergodic.Distributions, ergodic.Chains(s, 100_000), measures)
}

func simulations(ctx context.Context, s *study.Sheet) error {
	s.Say("Rule 1 puts the steady state's default premium in the intercept, and rule 2 the current one. We simulate four paths of 100,000 " +
		"quarters at first order, on the same shocks. Her figures are not in the text that we have, and her posted program lacks both rules.")
	s.Say("Her “1%” and “5%” are evidently means over the grid of fiscal limits, since only that reading gives the debts that she reports. " +
		"The last rows of the table read 1% as the steady state's probability. Haircuts then pull the debt down, and the linearised " +
		"probability turns negative: take those rows as arithmetic, and not as economics.")
	o, err := simulate(ctx, s)
	if err != nil {
		return err
	}
	compareClaims(s, o)
	four, further := measures[:debt], measures[debt:premium]
	s.Show(reports.Exhibit{Name: "means", Table: o.table()},
		ergodic.Figure("Figure 5.1", "The simple rules, with domestic shocks", 0, four, o.curves(simpleDomestic)...),
		ergodic.Figure("Figure 5.2", "The simple rules, with foreign shocks too", 0, four, o.curves(simpleOpen)...),
		ergodic.Figure("Figure 5.3", "The full rules, with all shocks", 0, four, o.curves(safeOpen, riskyOpen)...),
		ergodic.Figure("Figure 5.4", "The full rules, with domestic shocks", 0, four, o.curves(safeDomestic, riskyDomestic)...),
		ergodic.Figure("Figure 5.5", "The total risk premium, with all shocks", premium, measures[premium:inDefault], o.curves(safeOpen, riskyOpen)...),
		ergodic.Figure("Figure A.1", "Variables of our choice, with all shocks", debt, further, o.curves(safeOpen, riskyOpen)...),
		ergodic.Figure("Figure A.2", "Variables of our choice, with domestic shocks", debt, further, o.curves(safeDomestic, riskyDomestic)...))
	return nil
}

func (o outcomes) curves(chosen ...int) (curves []ergodic.Curve) {
	for _, e := range chosen {
		_, risk, _ := strings.Cut(experiments[e].name, ",")
		for rule, dash := range []chart.Dash{chart.Solid, chart.Dashed} {
			name := strings.TrimSuffix(fmt.Sprintf("Rule %d,%s", rule+1, risk), ",")
			curves = append(curves, ergodic.Curve{Name: name, Outcome: o.of(e, rule+1), Color: chart.Nth(len(curves)), Dash: dash})
		}
	}
	return curves
}

func (o outcomes) table() *reports.Table {
	t := &reports.Table{Title: "Means and standard deviations", Columns: reports.Columns("", "Experiment", "Rule")}
	for _, m := range measures[:consumption] {
		t.Columns = append(t.Columns, reports.Columns(m.Title, "Mean", "SD")...)
	}
	t.Columns = append(t.Columns, reports.Columns("", measures[inDefault].Title)...)
	for i, outcome := range o {
		row := []reports.Cell{reports.Text(experiments[i/2].name), reports.Number(float64(1+i%2), 0)}
		for _, r := range outcome.Results[:consumption] {
			row = append(row, reports.Number(r.Mean, 2), reports.Number(r.Std, 2))
		}
		t.Rows = append(t.Rows, append(row, reports.Number(outcome.Results[inDefault].Mean, 2)))
		if outcome.Note != "" {
			t.Notes = append(t.Notes, fmt.Sprintf("%s, rule %d. %s", experiments[i/2].name, 1+i%2, outcome.Note))
		}
	}
	return t
}

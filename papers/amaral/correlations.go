package amaral

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/papers/internal/ergodic"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

const rules = 4

// correlations does Figures 35 to 39. The last four are grids of numbers, and so are tables here.
func correlations(ctx context.Context, s *study.Sheet) error {
	s.Say("This is the correlation of inflation with the probability of default that the quarter before gave. Under rules 3 and 4 the " +
		"policy asset is free of risk; rule 4 sets it as if it were not.")
	if err := correlationByRisk(ctx, s); err != nil {
		return err
	}
	axes, plan := policyMix(s, 12), ergodic.Chains(s, gridRun/3)
	for rule := 1; rule <= rules; rule++ {
		name := fmt.Sprint("Figure ", 35+rule)
		cells, err := ergodic.Sweep(ctx, s, name, asRISE(economy(rule, 5, 1)), axes, func(solution *perturb.Solution) (float64, error) {
			return correlation(ctx, solution, plan)
		})
		if err != nil {
			return err
		}
		t := &reports.Table{
			Title: fmt.Sprintf("The correlation under rule %d at “5%%” risk", rule), Columns: reports.Columns("", axes[0].Name),
			Notes: []string{fmt.Sprintf("From four paths of %d quarters. In an empty cell no stable solution is found in 1,000 iterations, "+
				"or a path explodes or cycles.", plan.Periods)},
		}
		for _, v := range axes[1].Values {
			t.Columns = append(t.Columns, reports.Columns(axes[1].Name, fmt.Sprint(v))...)
		}
		for values := range slices.Chunk(cells, len(axes[1].Values)) {
			row := []reports.Cell{reports.Number(axes[0].Values[len(t.Rows)], 2)}
			for _, v := range values {
				row = append(row, reports.Number(v, 2))
			}
			t.Rows = append(t.Rows, row)
		}
		s.Show(reports.Exhibit{Name: fmt.Sprint("figure_", 35+rule), Table: t, InPaper: name})
	}
	return nil
}

func correlationByRisk(ctx context.Context, s *study.Sheet) error {
	risks := []float64{0, 1, 2, 5}
	values, err := study.Keep(s, "Figure 35", func() ([]float64, error) {
		values, step := make([]float64, rules*len(risks)), s.Stage("Figure 35", rules*len(risks))
		return values, parallel.For(ctx, len(values), func(i int) error {
			defer step()
			solution, err := economy(1+i/len(risks), int(risks[i%len(risks)]), 1).Solve()
			if err == nil {
				values[i], err = correlation(ctx, solution, ergodic.Chains(s, gridRun))
			}
			return err
		})
	})
	if err != nil {
		return err
	}
	p := chart.Panel{X: chart.Axis{Label: "His label for the risk of default, %"}, Y: chart.Axis{Label: "Correlation", Zero: true}}
	for i, y := range slices.Collect(slices.Chunk(values, len(risks))) {
		p.Layers = append(p.Layers, chart.Line{Name: fmt.Sprint("Rule ", i+1), X: risks, Y: y, Color: chart.Nth(i), Dash: chart.Dash(i / 2)})
	}
	e := study.Figure("Figure 35", &chart.Figure{Title: "The correlation by rule and risk", Panels: []chart.Panel{p}})
	e.Numbers = true
	s.Show(e)
	return nil
}

// correlation uses the model's own, nonlinear, probability. It is NaN where the paths are no sample of a long run.
func correlation(ctx context.Context, solution *perturb.Solution, plan perturb.Simulation) (float64, error) {
	if !solution.Stable() {
		return math.NaN(), nil
	}
	transitions := solution.Point.NewTransitions()
	plan.Variables = []string{"Pi"}
	for _, v := range transitions.Variables() {
		plan.Variables = append(plan.Variables, solution.Model.Variables[v].Name)
	}
	simulator, err := solution.NewSimulator(plan)
	if err != nil {
		return 0, err
	}
	levels := make([]float64, len(solution.Model.Variables))
	prices, risks := make([]float64, 0, plan.Paths*plan.Periods), make([]float64, 0, plan.Paths*plan.Periods)
	for path := range plan.Paths {
		var last float64
		var failure error
		trouble, err := simulator.Path(ctx, path, func(p *perturb.Period) {
			if p.Time > 0 {
				prices, risks = append(prices, p.Y[0]), append(risks, last)
			}
			for k, v := range simulator.Variables() {
				levels[v] = p.Y[k]
			}
			odds, err := transitions.From(0, levels)
			if failure = cmp.Or(failure, err); err == nil {
				last = odds[2] + odds[3] // the regimes of default
			}
		})
		if err = cmp.Or(err, failure); err != nil || trouble != nil {
			return math.NaN(), err
		}
	}
	return stat.Correlation(prices, risks, nil), nil
}

package amaral

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/reports/chart"
)

const horizon = 40

// A responder is one economy in a figure of responses.
type responder struct {
	style    chart.Line
	solution *perturb.Solution
}

// responses draws Figures 31 to 34.
func responses(_ context.Context, s *study.Sheet) error {
	s.Say("Each is the response to one standard deviation of a shock while the regime lasts, in levels and at quarterly rates.")
	var all []responder // rule 1 and then rule 2, each without and with risk
	for rule := 1; rule <= 2; rule++ {
		for risk, dash := range []chart.Dash{chart.Solid, chart.Dashed} {
			solution, err := economy(rule, risk, 1).Solve()
			if err != nil {
				return err
			}
			name := fmt.Sprintf("Rule %d, risk “%d%%”", rule, risk)
			if !solution.Stable() {
				return fmt.Errorf("%s: %s", name, solution.Status.Explanation())
			}
			all = append(all, responder{chart.Line{Name: name, Color: chart.Nth(len(all)), Dash: dash}, solution})
		}
	}
	seven := []string{"Y", "C", "N", "BY", "R", "RP", "Pi"}
	for i, c := range []struct {
		title      string
		variables  []string
		regimes    []int
		responders []responder
	}{
		{"Responses in the normal regime", seven, []int{0}, all[2:]}, {"Responses at the Laffer peak", seven, []int{1}, all[2:]},
		{"Responses of inflation", []string{"Pi"}, []int{0, 1}, all}, {"Responses of the policy rate", []string{"R"}, []int{0, 1}, all},
	} {
		f := &chart.Figure{Title: c.title, Columns: 3}
		for _, regime := range c.regimes {
			for _, variable := range c.variables {
				panels, err := responsePanels(variable, regime, c.responders)
				if err != nil {
					return err
				}
				f.Panels = append(f.Panels, panels...)
			}
		}
		e := study.Figure(fmt.Sprint("Figure ", 31+i), f)
		e.Numbers = true
		s.Show(e)
	}
	return nil
}

// responsePanels has a panel for each shock.
func responsePanels(variable string, regime int, responders []responder) (panels []chart.Panel, err error) {
	for _, shock := range responders[0].solution.Model.Shocks {
		panels = append(panels, chart.Panel{
			Title: fmt.Sprintf("%s to %s, regime %d", variable, shock.Name, regime+1), X: chart.Axis{Scale: chart.Integers}, Y: chart.Axis{Zero: true},
		})
	}
	for _, r := range responders {
		v, err := r.solution.Variable(variable)
		if err != nil {
			return nil, err
		}
		for shock, path := range r.solution.Responses(regime, horizon) {
			line := r.style
			line.X, line.Y = axis("", 0, 1, horizon, 1).Values, mat.Col(nil, v, path)
			panels[shock].Layers = append(panels[shock].Layers, line)
		}
	}
	return panels, nil
}

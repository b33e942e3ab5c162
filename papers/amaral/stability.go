package amaral

import (
	"context"
	"fmt"

	"github.com/lastro/lastro/papers/internal/ergodic"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/reports/chart"
)

// policyMix is a grid of phi_pi from 0 to 3 and gamma_tau from 0 to 0.3, in so many steps each.
func policyMix(s *study.Sheet, steps int) []perturb.Axis {
	if s.Quick {
		steps = 2
	}
	return []perturb.Axis{axis("phi_pi", 0, 3, steps+1, float64(steps)), axis("gamma_tau", 0, 3, steps+1, float64(10*steps))}
}

// asRISE leaves the search to the plain iteration, with the cap that shaped his maps.
func asRISE(e ergodic.Economy) ergodic.Economy {
	e.Iterations = 1000
	return e
}

// stability draws Figures 27 to 30.
func stability(ctx context.Context, s *study.Sheet) error {
	s.Say("Stability is in mean square, with the probabilities of the steady state. The paper tests nothing more; we also test whether the " +
		"solution is the only stable one.")
	s.Say("On the left we search as RISE does, and give up after 1,000 iterations. On the right is our own search, on a coarser grid. " +
		"It finds solutions in many of the cells that the first leaves, so “not found” does not mean unstable.")
	for i, c := range []struct{ rule, risk int }{{1, 0}, {2, 0}, {1, 5}, {2, 5}} {
		name, e := fmt.Sprint("Figure ", 27+i), economy(c.rule, c.risk, 1)
		f := &chart.Figure{Title: fmt.Sprintf("Stability under rule %d at “%d%%” risk", c.rule, c.risk)}
		for _, search := range []struct {
			title   string
			economy ergodic.Economy
			axes    []perturb.Axis
		}{{"RISE's search", asRISE(e), policyMix(s, 30)}, {"Our search", e, policyMix(s, 10)}} {
			statuses, err := ergodic.Sweep(ctx, s, name+", "+search.title, search.economy, search.axes, func(solution *perturb.Solution) (perturb.Status, error) {
				return solution.Status, nil
			})
			if err != nil {
				return err
			}
			f.Panels = append(f.Panels, statusMap(search.title, search.axes, statuses))
		}
		figure := study.Figure(name, f)
		figure.Numbers = true
		s.Show(figure)
	}
	return nil
}

func statusMap(title string, axes []perturb.Axis, statuses []perturb.Status) chart.Panel {
	kinds := []chart.Points{
		perturb.Determinate: {Name: "Stable and unique", Color: chart.Blue}, perturb.Indeterminate: {Name: "Stable, not unique", Color: chart.Sky},
		perturb.Unstable: {Name: "Unstable", Color: chart.Orange}, perturb.NotFound: {Name: "Not found", Color: chart.Grey},
		perturb.Singular: {Name: "Singular", Color: chart.Black},
	}
	n := len(axes[1].Values)
	for cell, status := range statuses {
		k := &kinds[status]
		k.X, k.Y = append(k.X, axes[0].Values[cell/n]), append(k.Y, axes[1].Values[cell%n])
	}
	p := chart.Panel{Title: title, X: chart.Axis{Label: "Response to inflation, phi_pi"}, Y: chart.Axis{Label: "Response to debt, gamma_tau"}}
	for _, k := range kinds {
		if k.Radius = min(55/float64(n), 4); k.X != nil {
			p.Layers = append(p.Layers, k)
		}
	}
	return p
}

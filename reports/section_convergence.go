package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/reports/chart"
	"github.com/lastro/lastro/runs"
)

// shownChains is as many as colours can tell apart in a small panel.
const shownChains = 8

// ofChains makes a part that needs draws in order. The table of diagnostics says when there are no draws.
func (r *report) ofChains(what string, compute func() ([]Exhibit, error)) *part {
	return quick(what, func() ([]Exhibit, error) {
		switch {
		case !r.sampled():
			return nil, nil
		case r.particles():
			return nil, inapplicable("sequential Monte Carlo gives particles, which have no order")
		}
		return compute()
	})
}

func (r *report) particles() bool { return r.manifest.Sampling.Sampler == runs.SMC }

func (r *report) rhatLimit() float64 { return cmp.Or(r.manifest.Settings.Sampler.RHat, 1.01) }

func (r *report) diagnostics() ([]Exhibit, error) {
	if !r.sampled() {
		return nil, inapplicable("the run stopped at the mode, and has no draws")
	}
	rhat, ess := r.rhatLimit(), cmp.Or(r.manifest.Settings.Sampler.ESS, 400)
	t := &Table{
		Title: "Diagnostics",
		Columns: slices.Concat(Columns("", "Parameter", "Meaning", "R-hat", "PSRF"), Columns("Effective draws", "Bulk", "Tail"),
			Columns("", "Error of the mean", "Median"), Columns("Shortest 90%", "From", "To")),
		Notes: []string{fmt.Sprintf("R-hat is rank-normalised and split, and should be at most %g. Effective draws should be at least %g. "+
			"The PSRF is Gelman and Rubin's. An empty cell is undefined.", rhat, ess)},
	}
	decimals := estimates{summary: r.summary}.decimals
	for i, s := range r.summary {
		p := r.parameter(s.Parameter)
		t.Rows = append(t.Rows, append([]Cell{
			symbolCell(p), Text(words(p)),
			flaggedIf(s.RHat > rhat, Number(s.RHat, 3)), Number(s.PSRF, 3),
			flaggedIf(s.ESSBulk < ess, Number(s.ESSBulk, 0)), flaggedIf(s.ESSTail < ess, Number(s.ESSTail, 0)),
			Number(s.MCSEMean, Decimals(s.MCSEMean, 2)),
		}, numbers(decimals(i), s.Median, s.HPDLow, s.HPDHigh)...))
	}
	if all := float64(r.manifest.Sampling.MultivariatePSRF); all > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("The multivariate PSRF is %.3f.", all))
	}
	if trees := r.manifest.Sampling.Trees; trees != nil {
		t.Notes = append(t.Notes, fmt.Sprintf("The no-U-turn sampler had %s at a step size of %.2g. Tree depth was %.1f on average and %d at most, and %s reached its limit.",
			count(trees.Divergent, "divergence"), trees.StepSize, trees.MeanDepth, trees.MaxDepth, count(trees.Saturated, "tree")))
	}
	return []Exhibit{tableOf("diagnostics", t).foldedIf(r.manifest.Converged)}, nil
}

// byParameter makes a figure with a panel for each parameter whose draws vary.
func (r *report) byParameter(name, title, note string, panel func(marginal) chart.Panel) ([]Exhibit, error) {
	var panels []chart.Panel
	for i, m := range r.draws.marginals {
		if !m.constant() {
			p := panel(m)
			p.Title = r.parameterTitle(i)
			panels = append(panels, p)
		}
	}
	if panels == nil {
		return nil, inapplicable("the draws of no parameter vary")
	}
	return []Exhibit{figureOf(name, title, panels, note).foldedIf(name == "psrf" && r.manyParameters())}, nil
}

// manyParameters reports whether the lesser figures with a panel for each would push the results far down the page.
func (r *report) manyParameters() bool { return len(r.summary) > 20 && r.manifest.Converged }

func (r *report) whichChains() string {
	if r.draws.chains > shownChains {
		return fmt.Sprintf(" The first %d of %d chains are shown.", shownChains, r.draws.chains)
	}
	return ""
}

func (r *report) halves() string {
	if r.draws.chains == 1 {
		return " The two halves of the single chain stand for two chains."
	}
	return ""
}

func (r *report) psrfPaths() ([]Exhibit, error) {
	note := "Gelman and Rubin's potential scale reduction factor over the first so many draws of each chain. It falls to 1 as the chains agree."
	return r.byParameter("psrf", "PSRF by iteration", note+r.halves(), func(m marginal) chart.Panel {
		// The first values can be large enough to flatten the rest.
		top := 1.05
		for _, v := range m.psr[len(m.psr)/8:] {
			if v > top && !math.IsInf(v, 0) {
				top = v
			}
		}
		return chart.Panel{
			X: chart.Axis{Scale: chart.Integers, Zero: true}, Y: chart.Axis{Min: 1 - 0.06*(top-1), Max: top + 0.1*(top-1)},
			Layers: []chart.Layer{
				chart.Mark{Name: fmt.Sprint(r.rhatLimit()), At: r.rhatLimit(), Horizontal: true, Color: chart.Orange, Dash: chart.Dashed},
				chart.Line{Name: "PSRF", X: m.lengths, Y: m.psr},
			},
		}
	})
}

func (r *report) traces() ([]Exhibit, error) {
	shown := min(r.draws.chains, shownChains)
	points := min(600/shown, 300)
	note := fmt.Sprintf("Up to %d evenly spaced draws of each chain, after warm-up. Chains that have converged overlap, and do not drift.", points)
	return r.byParameter("trace", "Trace plots", note+r.whichChains(), func(m marginal) chart.Panel {
		p := chart.Panel{X: chart.Axis{Scale: chart.Integers, Max: float64(r.draws.total / r.draws.chains)}}
		for c, chain := range m.chains[:shown] {
			p.Layers = append(p.Layers, chart.Line{
				Name: fmt.Sprint("Chain ", c+1), X: spaced(r.draws.iterations[c], points), Y: spaced(chain, points), Color: chart.Nth(c), Width: 0.5,
			})
		}
		return p
	})
}

func (r *report) ranks() ([]Exhibit, error) {
	const bins = 10
	unit := "Chain "
	if r.draws.chains == 1 {
		unit = "Half "
	}
	note := "The share of each chain's draws in each tenth of the pooled draws, in percent. Chains that have converged stay near 10."
	return r.byParameter("rank", "Rank plots", note+r.halves()+r.whichChains(), func(m marginal) chart.Panel {
		p := chart.Panel{X: chart.Axis{Ticks: []chart.Tick{{At: 1, Label: "low"}, {At: bins - 1, Label: "high"}}}, Y: chart.Axis{Max: 20}}
		chains := halvesIfAlone(m.chains)
		for c, chain := range chains[:min(len(chains), shownChains)] {
			steps := chart.Line{Name: fmt.Sprint(unit, c+1), Color: chart.Nth(c), Width: 1}
			for b, share := range rankShares(chain, m, bins) {
				steps.X, steps.Y = append(steps.X, float64(b), float64(b+1)), append(steps.Y, 100*share, 100*share)
				p.Y.Max = max(p.Y.Max, 105*share)
			}
			p.Layers = append(p.Layers, steps)
		}
		return p
	})
}

// rankShares returns the share of a chain's draws in each of the bins that hold equal parts of all draws.
func rankShares(chain []float64, all marginal, bins int) []float64 {
	edges, shares := make([]float64, bins-1), make([]float64, bins)
	for b := range edges {
		edges[b] = all.sorted[max((b+1)*len(all.sorted)/bins-1, 0)]
	}
	for _, v := range chain {
		b, _ := slices.BinarySearch(edges, v)
		shares[b] += 1 / float64(len(chain))
	}
	return shares
}

package alberola

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/papers/alberola/internal/theory"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

// The calibration is footnote 31's. The paper leaves open k, ξ, ι, the passive φ, the Ricardian ψb and the rates of switching.
var (
	economy = theory.Economy{Rho: 0.04, Alpha: 0.4, Nu: 3, Theta: 0.75, Beta: 0.6, Decay: 0.5, Xi: 0.2}
	rates   = theory.Switching{ToR: 0.1, ToN: 0.05}
)

const active, passive, repaying = 0.5, -0.1, 0.1

// An equilibrium has its impact in closed form, where there is one, beside the solver's.
type equilibrium struct {
	label  string
	closed theory.Impact
	solved theory.Solution
}

// equilibria returns those of Propositions 3 to 8. The first three are of regimes that last for ever.
func equilibria() ([]equilibrium, error) {
	e, foreign := economy, economy
	foreign.Iota = 0.1
	r, barelyR := theory.Regime{Phi: active, PsiB: repaying, PsiPi: 1}, theory.Regime{Phi: active, PsiB: e.Rho, PsiPi: 1}
	n, _ := e.DefaultRegime(active, 0, 1)
	inflating, brief := theory.Regime{Phi: passive}, n
	brief.Eta = e.SwitchingElasticity(repaying, 0, rates)

	var failures []error
	solve := func(e theory.Economy, r theory.Regime) theory.Solution {
		s, err := e.Solve(r)
		failures = append(failures, err)
		return s
	}
	solveBoth := func(e theory.Economy, r, n theory.Regime, s theory.Switching) (inR, inN theory.Solution) {
		inR, inN, err := e.SolveSwitching(r, n, s)
		failures = append(failures, err)
		return inR, inN
	}
	closedR, closedN := e.SwitchingImpacts(active, rates)
	inR, inN := solveBoth(e, barelyR, n, rates)
	repaidR, repaidN := solveBoth(foreign, r, brief, rates)
	closedTemporary, _ := e.TemporaryInflationImpact(active, passive, rates.ToR)
	_, temporary := solveBoth(e, barelyR, inflating, theory.Switching{ToR: rates.ToR})
	none := theory.Impact{Monetary: math.NaN(), Fiscal: math.NaN()}
	all := []equilibrium{
		{"Ricardian, R (Proposition 3)", e.RicardianImpact(active), solve(e, r)},
		{"Default, N (Propositions 2, 3)", e.DefaultImpact(active, 0), solve(e, n)},
		{"Inflation, N′ (Propositions 6, 7)", e.InflationImpact(passive, 0), solve(e, inflating)},
		{"N, with ι = 0.1", foreign.DefaultImpact(active, 0), solve(foreign, n)},
		{"Switching with ψb = ρ in R (Proposition 5): R", closedR, inR},
		{"The same: N", closedN, inN},
		{fmt.Sprintf("Switching with ι = 0.1 and η = %.4f (Proposition 4): R", brief.Eta), none, repaidR},
		{"The same: N", none, repaidN},
		{"N′ that ends for good (Proposition 8)", closedTemporary, temporary},
	}
	return all, errors.Join(failures...)
}

func showModel(_ context.Context, s *study.Sheet) error {
	all, err := equilibria()
	if err != nil {
		return err
	}
	e := economy
	s.Say(fmt.Sprintf("The model is not estimated, and the paper prints no numbers of it. Its footnote 31 has ρ = %g, α = %g, an inverse Frisch "+
		"elasticity of %g, θ = %g, β = %g, φ = %g and ψb = 0 in N. We add shocks that decay at k = %g, a foreign share ξ = %g, no debt in foreign "+
		"currency (ι = 0), ψb = %g in R, φ = %g in N′, and switches at the rates %g to N and %g to R.",
		e.Rho, e.Alpha, e.Nu, e.Theta, e.Beta, active, e.Decay, e.Xi, repaying, passive, rates.ToN, rates.ToR))
	t := &reports.Table{
		Title: "The exchange rate on impact",
		Columns: slices.Concat(reports.Columns("", "equilibrium"),
			reports.Columns("monetary tightening", "closed form", "solver"), reports.Columns("fiscal expansion", "closed form", "solver")),
		Notes: []string{"A positive response is a depreciation, for a shock that adds up to one over time. The solver uses none of the closed forms but η."},
	}
	for _, q := range all {
		solved := q.solved.Impact()
		t.Rows = append(t.Rows, []reports.Cell{
			reports.Text(q.label), reports.Number(q.closed.Monetary, 8), reports.Number(solved.Monetary, 8),
			reports.Number(q.closed.Fiscal, 8), reports.Number(solved.Fiscal, 8),
		})
	}
	s.Show(reports.Exhibit{Name: "model_impacts", InPaper: "Propositions 2-8", Table: t, Notes: corrections()}, responsesFigure(all[:3]), limitsTable())
	return nil
}

func corrections() []string {
	Ξ, printed := economy.Spillover(active, rates)
	return []string{
		fmt.Sprintf("As our copy prints it, the second term of equation 39 lacks a divisor κωφ, and gives Ξ = %.4f for %.4f.", printed, Ξ),
		"In Appendix C the denominator of e(0) has the wrong sign on γλb. Equations 34 and 35 are right, and equation 42 holds for ψb = 0.",
		"The text says that ι cannot change the sign of the response in N. It does, beyond the point at which the denominator of equation 34 is zero.",
		"Our copy lacks Proposition 8's formulas, so that closed form is ours. Once N′ ends at a rate above μ + ρ, " +
			"a second equilibrium, in which debt moves nothing, passes the paper's tests of uniqueness and stability as well.",
	}
}

func responsesFigure(all []equilibrium) reports.Exhibit {
	years, level := chart.Axis{Label: "years"}, chart.Axis{Label: "depreciation", Zero: true}
	panels := []chart.Panel{{Title: "Monetary tightening", X: years, Y: level}, {Title: "Fiscal expansion", X: years, Y: level}}
	for i, q := range all {
		var x, monetary, fiscal []float64
		for month := range 61 {
			t := float64(month) / 12
			e := q.solved.After(t)
			x, monetary, fiscal = append(x, t), append(monetary, e.Monetary), append(fiscal, e.Fiscal)
		}
		for j, y := range [][]float64{monetary, fiscal} {
			panels[j].Layers = append(panels[j].Layers, chart.Line{Name: q.label, X: x, Y: y, Color: chart.Nth(i)})
		}
	}
	return reports.Exhibit{Name: "model_responses", Numbers: true, Figure: &chart.Figure{Title: "The nominal exchange rate after a shock, by regime", Panels: panels}}
}

func limitsTable() reports.Exhibit {
	t := &reports.Table{
		Title:   "In N the currency depreciates while public debt held abroad is below, in percent of GDP",
		Columns: reports.Columns("", "decay of the shock, k", "monetary tightening", "fiscal expansion"),
		Notes:   []string{"The paper says that it does so below 100, for k from 0.1 to 0.8."},
	}
	for _, k := range []float64{0.1, 0.2, 0.5, 0.8} {
		e := economy
		e.Decay = k
		monetary, fiscal := e.DepreciatesBelow(active, 0)
		t.Rows = append(t.Rows, []reports.Cell{reports.Number(k, 1), reports.Number(100*monetary/e.Beta, 0), reports.Number(100*fiscal/e.Beta, 0)})
	}
	return reports.Exhibit{Name: "model_limits", InPaper: "Footnotes 31 and 33", Table: t}
}

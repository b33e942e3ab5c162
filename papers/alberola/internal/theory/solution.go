package theory

import "gonum.org/v1/gonum/mat"

// Solution is the equilibrium while one regime lasts: m = Γn and n' = Fn.
type Solution struct {
	// DebtGrowth is the long-run growth rate of the mean of b², over all regimes. The η of Propositions 2 and 4 makes it zero.
	DebtGrowth float64

	economy Economy
	rule    *mat.Dense // Γ
	drift   mat.Matrix // F
}

// termsOfTrade is the effect of one state on y − (1 − α)λ − g.
func (s Solution) termsOfTrade(state int) float64 {
	effect := s.rule.At(output, state) - (1-s.economy.Alpha)*s.rule.At(wedge, state)
	if state == spending {
		effect--
	}
	return effect
}

// Impact includes the revaluation of debt in foreign currency. Appendix C prints the sign of γλb in that term wrongly.
func (s Solution) Impact() Impact {
	scale := s.economy.Decay / (1 - s.economy.Iota*s.termsOfTrade(debt))
	return Impact{scale * s.termsOfTrade(tightening), scale * s.termsOfTrade(spending)}
}

// After returns the nominal exchange rate t years after each shock: the terms of trade plus the price level.
func (s Solution) After(t float64) Impact {
	const prices = states // one more state, which adds up inflation
	drift := mat.NewDense(states+1, states+1, nil)
	drift.Copy(s.drift)
	for j := range states {
		drift.Set(prices, j, s.rule.At(inflation, j))
	}
	drift.Scale(t, drift)
	var flow mat.Dense
	flow.Exp(drift)
	from := func(state int) float64 {
		e := flow.At(prices, state)
		for i := range states {
			e += s.termsOfTrade(i) * flow.At(i, state)
		}
		return e
	}
	impact, k, ι := s.Impact(), s.economy.Decay, s.economy.Iota
	return Impact{k*from(tightening) + ι*impact.Monetary*from(debt), k*from(spending) + ι*impact.Fiscal*from(debt)}
}

package sovereign

import "math"

// Endowment is the textbook economy: households eat their income and whatever the government borrows,
// c = y + T, with utility (c^(1−γ) − 1)/(1−γ).
type Endowment struct {
	Gamma float64 // relative risk aversion
}

// Allocate implements Economy.
func (e Endowment) Allocate(s *State, a *Allocation) bool {
	c := s.Z + s.Inflow()
	switch {
	case c <= 0:
		return false
	case e.Gamma == 1:
		a.Utility = math.Log(c)
	default:
		a.Utility = (1 - 1/power(c, e.Gamma-1)) / (e.Gamma - 1)
	}
	return true
}

// Describe implements Economy.
func (Endowment) Describe(s *State, _ *Allocation) Outcome {
	return Outcome{Output: s.Z, Consumption: s.Z + s.Inflow(), TradeBalance: -s.Inflow() / s.Z}
}

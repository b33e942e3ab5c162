package sovereign

import (
	"math"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/roots"
)

// An Episode is one quarter of an event, in which the government repays. Rates are in percent a year, compounded.
type Episode struct {
	Productivity float64 `json:"productivity"`
	Debt         float64 `json:"debt"`   // at its start
	Output       float64 `json:"output"` // in percent above the simulated mean
	Spread       float64 `json:"spread"`
	Default      float64 `json:"default"` // the probability, in percent, that it would have defaulted instead
	// The rest are zero in an economy without money.
	Rate         float64 `json:"nominal_rate,omitempty"`
	Inflation    float64 `json:"cpi_inflation,omitempty"`
	ExchangeRate float64 `json:"exchange_rate,omitempty"` // nominal; 1 in the first quarter
}

// Event finds, quarter by quarter, the productivity at which the economy has the given output, in percent
// above its simulated mean. It starts from mean debt and carries the mean B' forward.
func (s *Simulation) Event(output []float64) ([]Episode, error) {
	return s.follow(len(output), func(t int, debt float64) (Outcome, error) {
		g := s.solution.grid
		at := func(node float64) Outcome { return s.solution.At(g.productivity(node), debt, 0) }
		// Output rises with productivity, but at the low end the government may have no way to repay.
		gap := func(node float64) float64 { return max(s.gap(at(node)), -100) - output[t] }
		node, found := roots.Between(gap, 0, float64(g.ZNodes-1))
		if !found {
			return Outcome{}, badinput.Errorf("in quarter %d of the event, no productivity on the grid puts output %.3g%% from its mean", t+1, output[t])
		}
		return at(node), nil
	})
}

// HoldRate replays an event with the same productivity. From the quarter of index from on, monetary
// shocks hold the nominal rate at the given percent a year.
func (s *Simulation) HoldRate(event []Episode, from int, rate float64) ([]Episode, error) {
	return s.follow(len(event), func(t int, debt float64) (Outcome, error) {
		at := func(money float64) Outcome { return s.solution.At(event[t].Productivity, debt, money) }
		if t < from {
			return at(0), nil
		}
		const widest = 0.05
		money, found := roots.Between(func(m float64) float64 { return annual(at(m)[NominalRate]) - rate }, -widest, widest)
		if !found {
			return Outcome{}, badinput.Errorf("in quarter %d of the event, no monetary shock within %g%% holds the rate at %g%%", t+1, 100*widest, rate)
		}
		return at(money), nil
	})
}

func (s *Simulation) gap(o Outcome) float64 { return 100*math.Log(o[Output]) - s.meanOutput }

// follow strings quarters together. The terms of trade before the first are taken to be its own.
func (s *Simulation) follow(quarters int, quarter func(t int, debt float64) (Outcome, error)) ([]Episode, error) {
	if s.solution == nil || s.Counted == 0 {
		return nil, badinput.Errorf("an event needs a simulation of an economy with default, in which some quarters are counted")
	}
	path, debt, exchange := make([]Episode, quarters), s.meanDebt, 1.0
	var before Outcome
	for t := range path {
		now, err := quarter(t, debt)
		if err != nil {
			return nil, err
		}
		path[t] = Episode{Productivity: now[Productivity], Debt: debt, Output: s.gap(now), Spread: now.annualSpread(), Default: 100 * now[Default]}
		if now[Inflation] != 0 {
			if t == 0 {
				before = now
			} else {
				exchange *= now[Inflation] * now[TermsOfTrade] / before[TermsOfTrade]
			}
			path[t].Rate, path[t].Inflation, path[t].ExchangeRate = annual(now[NominalRate]), now.cpiInflation(&before), exchange
		}
		before, debt = now, now[NextDebt]
	}
	return path, nil
}

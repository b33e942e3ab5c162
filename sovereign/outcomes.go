package sovereign

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/parallel"
)

// government returns the government at a position on the grid of productivity. Between nodes its
// schedules are linear in log z.
func (s *Solution) government(node, money float64) *government {
	z, share := between(node, s.grid.ZNodes)
	ahead := make([]float64, s.ahead.Cols)
	for i := range ahead {
		ahead[i] = (1-share)*s.ahead.At(z, i) + share*s.ahead.At(z+1, i)
	}
	g := s.grid.newGovernment(node, ahead)
	g.state.Money = money
	return g
}

// interpolate returns the outlook at any debt, from a table's row.
func (g *grid) interpolate(row []float64, debt float64) (o outlook) {
	b, share := between(debt/g.debt[1], g.DebtNodes)
	for k := range o {
		o[k] = (1-share)*at(row, b)[k] + share*at(row, b+1)[k]
	}
	return o
}

// describeDefault returns a quarter in default.
func (g *government) describeDefault() Outcome {
	g.exclude()
	o := g.Economy.Describe(&g.state, &g.inDefault)
	o[Productivity], o[Utility], o[Default] = g.state.Z, g.inDefault.Utility, 1
	return o
}

// describe returns the quarter in which a debt is serviced and moves to node b.
func (g *government) describe(debt float64, b int, a *Allocation) Outcome {
	if !g.borrow(debt, b, a, &g.result[b]) {
		// This equilibrium is hard to find from afar. The plain step reached it by way of the smaller debts.
		for on := range b + 1 {
			g.consider(debt, on, a)
		}
	}
	o := g.Economy.Describe(&g.state, a)
	o[Productivity], o[Utility], o[Debt], o[NextDebt] = g.z, a.Utility, debt, g.debt[b]
	o[BondPrice], o[Spread] = at(g.ahead, b)[price], g.spread(at(g.ahead, b), a.Terms)
	if g.Local != nil {
		o[BondPrice] *= a.Terms
	}
	return o
}

// spread is the bond's yield over that of a like bond without default.
func (g *grid) spread(next *outlook, e float64) float64 {
	q, safe := next[price], 1.0
	if g.Local != nil {
		q, safe = q*e, next[safePrice]*e
	}
	return 400 * (g.R + g.Delta) * (1/max(q, 1e-12) - 1/safe) // A worthless bond has no finite yield.
}

// mean averages the quarters of repayment over the choices from node first on.
func (g *government) mean(debt float64, first int, chances []float64, repay float64) (o Outcome) {
	var a Allocation
	for i, chance := range chances {
		if chance > 0 {
			one := g.describe(debt, first+i, &a)
			o.add(chance, &one)
		}
	}
	o[Productivity], o[Debt], o[Default] = g.z, debt, 1-repay
	return o
}

// At returns the mean quarter of repayment at any productivity and debt, under the monetary shock log m,
// as Policies does at the nodes. Beyond the grid of productivity the schedules are those of its ends.
func (s *Solution) At(z, debt, money float64) Outcome {
	g := s.government(s.grid.middle()+math.Log(z/s.grid.productivity(s.grid.middle()))/s.grid.spacing, money)
	g.exclude()
	d := g.decide(debt, new(Allocation))
	chances := g.odds[d.first:d.end]
	floats.Scale(1/d.total, chances)
	return g.mean(debt, d.first, chances, d.repay)
}

// An Offer is what lenders make of one choice of B'.
type Offer struct {
	NextDebt float64
	Price    float64 // q; for a debt in local currency, q/e
	Spread   float64 // as in an Outcome
	Default  float64 // the probability of default in the next quarter
}

// Offers returns the price schedule at a node of productivity.
func (s *Solution) Offers(z int) []Offer {
	offers := make([]Offer, s.grid.DebtNodes)
	for b, debt := range s.grid.debt {
		next, e := at(s.ahead.Row(z), b), 1.0
		if s.grid.Local != nil {
			e = s.grid.Local.Terms
		}
		offers[b] = Offer{NextDebt: debt, Price: next[price], Spread: s.grid.spread(next, e)}
		for to, chance := range s.grid.transition.Row(z) {
			offers[b].Default += chance * (1 - s.policy[to].choices[b].repay)
		}
	}
	return offers
}

// Chances returns P(B') for every debt node, given repayment at the nodes z and b.
func (s *Solution) Chances(z, b int) []float64 {
	chances := make([]float64, s.grid.DebtNodes)
	copy(chances[s.policy[z].choices[b].first:], s.policy[z].chances(b))
	return chances
}

// Policies returns, for each node of productivity and of debt, the mean over B' of a quarter in which the
// government repays, and the probability that it defaults instead. A last entry in each row is the
// quarter in default. Where no B' is allowed, only Productivity, Debt and Default are set.
// The caller must not change the result.
func (s *Solution) Policies() [][]Outcome {
	s.once.Do(func() {
		s.outcomes = make([][]Outcome, s.grid.ZNodes)
		_ = parallel.For(context.Background(), s.grid.ZNodes, func(z int) error { // Nothing here fails.
			g, p := s.government(float64(z), s.money), &s.policy[z]
			for b, c := range p.choices {
				s.outcomes[z] = append(s.outcomes[z], g.mean(g.debt[b], c.first, p.chances(b), c.repay))
			}
			s.outcomes[z] = append(s.outcomes[z], g.describeDefault())
			return nil
		})
	})
	return s.outcomes
}

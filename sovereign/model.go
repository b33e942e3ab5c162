package sovereign

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lastro/lastro/internal/linalg"
)

// Block holds the parameters and grids of the default block. A period is a quarter.
type Block struct {
	R            float64 // the lenders' risk-free rate
	Delta        float64 // the share of the debt that falls due; the coupon is κ = r + δ
	Iota         float64 // the probability of returning to the market, without debt
	BetaG        float64 // the government's discount factor
	Lambda0      float64 // in default, productivity is z − max(0, λ0 z + λ1 z²)
	Lambda1      float64
	RhoZ, SigmaZ float64 // log z is an AR(1)
	TasteDefault float64 // ϱD, the scale of the taste shock to default
	TasteDebt    float64 // ϱB, that of the taste shocks to each B'
	InflowBound  float64 // B' is allowed only if |T| is at most this; it may be infinite
	DebtMax      float64
	DebtNodes    int // equally spaced from zero to DebtMax
	ZNodes       int // Tauchen's (1986), over three unconditional standard deviations either way
}

// Model is an economy whose government borrows long term and may default.
type Model struct {
	Economy Economy
	Block
	// Annuity multiplies flow utility by 1−βg, so that values and taste shocks are in a quarter's utility.
	Annuity bool
	// UnitMean shifts log z so that the mean of z is one, not its median.
	UnitMean bool
	// Local makes the debt a claim to local currency, whose price the block keeps in foreign goods: Q = q/e.
	// It holds the typical e and π at which InflowBound is measured.
	Local *Allocation
}

// What is expected of the next quarter, at each z and B'.
const (
	value   = iota // E V
	forward        // the economy's two terms
	_
	price     // of the government's bond
	safePrice // of a bond in local currency that never defaults
	terms
)

// outlook holds the terms at one state, or their expectations.
type outlook = [terms]float64

// grid is a model laid out on its nodes. Tables over it have a row for each z, and in it an outlook
// for each debt and a last one for default.
type grid struct {
	Model
	debt       []float64
	spacing    float64 // of log z
	transition linalg.Matrix
	weight     float64 // of flow utility
}

func newGrid(m Model) *grid {
	g := &grid{Model: m, debt: make([]float64, m.DebtNodes), weight: 1, transition: linalg.New(m.ZNodes, m.ZNodes)}
	if m.Annuity {
		g.weight = 1 - m.BetaG
	}
	for b := range g.debt {
		g.debt[b] = m.DebtMax * float64(b) / float64(m.DebtNodes-1)
	}
	g.spacing = 6 * g.deviation() / float64(m.ZNodes-1)
	for from := range m.ZNodes {
		next := distuv.Normal{Mu: g.expectedNode(float64(from)), Sigma: m.SigmaZ / g.spacing}
		below := 0.0
		for to := range m.ZNodes {
			upTo := 1.0
			if to < m.ZNodes-1 {
				upTo = next.CDF(float64(to) + 0.5)
			}
			g.transition.Set(from, to, upTo-below)
			below = upTo
		}
	}
	return g
}

// deviation is the unconditional standard deviation of log z.
func (b *Block) deviation() float64 { return b.SigmaZ / math.Sqrt(1-b.RhoZ*b.RhoZ) }

func (g *grid) middle() float64 { return float64(g.ZNodes-1) / 2 }

func (g *grid) expectedNode(node float64) float64 { return g.middle() + g.RhoZ*(node-g.middle()) }

func (g *grid) productivity(node float64) float64 {
	logZ := (node - g.middle()) * g.spacing
	if g.UnitMean {
		logZ -= g.deviation() * g.deviation() / 2
	}
	return math.Exp(logZ)
}

func (b *Block) penalised(z float64) float64 { return z - max(0, b.Lambda0*z+b.Lambda1*z*z) }

func (g *grid) newTable() linalg.Matrix { return linalg.New(g.ZNodes, (g.DebtNodes+1)*terms) }

// at returns the outlook at debt node b of a table's row.
func at(row []float64, b int) *outlook { return (*outlook)(row[b*terms:]) }

// payoff is what a bond brings its holder, in foreign goods, if it is honoured and then sells at q.
func (g *grid) payoff(q float64, a *Allocation) float64 {
	if g.Local == nil {
		return g.R + g.Delta + (1-g.Delta)*q
	}
	return ((g.R+g.Delta)/a.Terms + (1-g.Delta)*q) / a.Inflation
}

// bounded reports whether InflowBound rules out moving from a debt to node next at the price q.
func (g *grid) bounded(debt float64, next int, q float64) bool {
	return math.Abs(q*g.debt[next]-g.payoff(q, g.Local)*debt) > g.InflowBound
}

// between splits a position on a grid of n nodes into the node below and the share of the one above.
// Positions outside the grid go to its ends.
func between(position float64, n int) (below int, share float64) {
	position = min(max(position, 0), float64(n-1))
	below = min(int(position), n-2)
	return below, position - float64(below)
}

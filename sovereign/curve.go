package sovereign

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// curve interpolates the terms at one z and B' over the debts B that InflowBound allows. They are
// smooth in B, so that a few private equilibria stand for hundreds.
type curve struct {
	smooth        bool // false where an equilibrium is missing or the fit is poor
	low, high     float64
	centre, scale float64
	terms         [terms]polynomial
	starts        [curveNodes]Allocation
}

const curveNodes = 10

// polynomial holds coefficients, the constant first.
type polynomial [curveNodes]float64

func (p *polynomial) at(x float64) float64 {
	square := x * x
	return p[0] + x*p[1] + square*(p[2]+x*p[3]+square*(p[4]+x*p[5]+square*(p[6]+x*p[7]+square*(p[8]+x*p[9]))))
}

// chebyshev are the nodes on [−1, 1]. lagrange[n] is one at node n and zero at the others.
var chebyshev, lagrange = func() (nodes [curveNodes]float64, basis [curveNodes]polynomial) {
	powers := mat.NewDense(curveNodes, curveNodes, nil)
	for n := range nodes {
		nodes[n] = math.Cos(math.Pi * (float64(n) + 0.5) / curveNodes)
		for k := range curveNodes {
			powers.Set(k, n, math.Pow(nodes[n], float64(k)))
		}
	}
	_ = powers.Inverse(powers) // The nodes differ, so it exists.
	for n := range basis {
		basis[n] = polynomial(powers.RawRowView(n))
	}
	return nodes, basis
}()

func (c *curve) allows(debt float64) bool { return debt >= c.low && debt <= c.high }

func (c *curve) position(debt float64) float64 { return (debt - c.centre) * c.scale }

func (c *curve) fit(g *government, b int) {
	q := at(g.ahead, b)[price]
	sold, owed := q*g.debt[b], g.payoff(q, g.Local)
	c.low, c.high = max((sold-g.InflowBound)/owed, 0), min((sold+g.InflowBound)/owed, g.debt[len(g.debt)-1])
	if c.smooth = c.low < c.high; !c.smooth {
		return
	}
	half := (c.high - c.low) / 2
	c.centre, c.scale = c.low+half, 1/half
	var found [curveNodes]outlook
	for n, x := range chebyshev {
		if c.smooth = g.borrow(c.centre+half*x, b, &c.starts[n], &found[n]); !c.smooth {
			return
		}
	}
	varying := terms
	if g.Local == nil {
		varying, c.terms[price][0] = price, found[0][price]
	}
	for k := range varying {
		// The nodes are symmetric, so that even powers depend on the sums of pairs and odd ones on their differences.
		var pairs [2][curveNodes / 2]float64
		for n := range curveNodes / 2 {
			right, left := found[n][k], found[curveNodes-1-n][k]
			pairs[0][n], pairs[1][n] = right+left, right-left
		}
		for i := range curveNodes {
			y := &pairs[i%2]
			c.terms[k][i] = y[0]*lagrange[0][i] + y[1]*lagrange[1][i] + y[2]*lagrange[2][i] + y[3]*lagrange[3][i] + y[4]*lagrange[4][i]
		}
	}
	// The last Chebyshev coefficient bounds the error, which must be small beside the taste shocks.
	c.smooth = math.Abs(c.terms[value][curveNodes-1])/(1<<(curveNodes-2)) < 0.05*g.TasteDebt
}

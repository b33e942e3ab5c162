package sovereign

import "math"

// Keynesian holds the parameters of a small open economy with Rotemberg pricing and an interest rate rule.
type Keynesian struct {
	Zeta   float64 // the Frisch elasticity
	Rho    float64 // the trade elasticity
	Theta  float64 // the weight of domestic goods in consumption
	Eta    float64 // the elasticity between varieties
	Phi    float64 // the cost of changing prices
	Beta   float64 // the households' discount factor
	PiBar  float64 // the gross inflation target
	AlphaP float64 // the rule's response to inflation
	AlphaY float64 // and to the output gap
}

// keynesian is the private and monetary equilibrium of Arellano, Bai and Mihalache (2020), equations 21-26.
type keynesian struct {
	Keynesian
	flexible bool // prices are, and inflation is on target
	local    bool // the debt is in local currency
	// Log output under flexible prices, by node of productivity; nil unless the rule needs it.
	natural, naturalInDefault []float64

	tau, bias float64 // τ = ρ/(ρ−1), and C = bias Cf e^ρ
	steady    float64 // e when trade is balanced, z = 1 and prices are flexible
}

func newKeynesian(p Keynesian) *keynesian {
	k := &keynesian{Keynesian: p, tau: p.Rho / (p.Rho - 1)}
	k.bias = math.Pow(k.tau*p.Theta/(1-p.Theta), p.Rho)
	// Labour supply N^(1/ζ) S = 1 rises with e, and is bisected in logarithms.
	low, high := -50.0, 50.0
	for range 60 {
		k.steady = math.Exp((low + high) / 2)
		exports := math.Pow(k.steady, p.Rho)
		c := k.bias * exports * exports / k.steady
		if math.Pow(c+exports, 1/p.Zeta)*(c+k.tau*exports) < 1 {
			low = (low + high) / 2
		} else {
			high = (low + high) / 2
		}
	}
	return k
}

// goods is the market for goods at given e and π.
type goods struct {
	inflow, exports float64 // T, and e^(ρ−1): both in foreign goods
	cf, c           float64
	spending        float64 // S = C + τ e Cf = 1/u_C
	kept            float64 // the share of output that changing prices leaves
	y               float64
}

func (g *goods) clear(k *keynesian, s *State, e, pi float64) {
	if g.inflow = s.Inflow(); k.local {
		g.inflow = s.Sold - (s.Bought+s.Coupon/e)/pi
	}
	g.exports = power(e, k.Rho-1)
	g.cf = g.exports + g.inflow
	g.c = k.bias * g.cf * g.exports * e
	g.spending = g.c + k.tau*e*g.cf
	g.kept = 1 - k.Phi/2*(pi-k.PiBar)*(pi-k.PiBar)
	g.y = (g.c + e*g.exports) / g.kept
}

func (k *keynesian) Allocate(s *State, a *Allocation) bool {
	return a.Terms > 0 && k.newton(s, a, a.Terms, a.Inflation) || k.newton(s, a, k.steady, k.PiBar)
}

// newton solves the interest rate rule and the Phillips curve for e and π. A name that ends in E or P
// is the derivative of a logarithm with respect to log e or log π.
func (k *keynesian) newton(s *State, a *Allocation, e, pi float64) bool {
	m, f := s.Expected[0], s.Expected[1]
	for range 100 {
		var g goods
		g.clear(k, s, e, pi)
		if g.cf <= 0 || g.kept <= 0 { // Depreciate until exports pay for the outflow.
			e, pi = e*(1+0.2/k.Rho), (pi+k.PiBar)/2
			continue
		}
		cfE, cfP := (k.Rho-1)*g.exports/g.cf, 0.0
		if k.local {
			cfE, cfP = cfE+s.Coupon/(e*pi*g.cf), (s.Sold-g.inflow)/g.cf
		}
		cE, home, sold := cfE+k.Rho, g.c/g.spending, g.c/(g.c+e*g.exports)
		sE, gap := cfE+1+(k.Rho-1)*home, pi-k.PiBar
		yE, yP := k.Rho+sold*cfE, sold*cfP+k.Phi*gap*pi/g.kept

		n := g.y / s.Z
		effort := power(n, 1/k.Zeta)
		cost := effort * g.spending / s.Z // the real marginal cost
		costE, costP := yE/k.Zeta+sE, yP/k.Zeta+cfP

		var stepE, stepP float64
		if k.flexible || s.Final {
			stepE = -log(cost) / costE
		} else {
			// i = 1/(β S M) from the Euler equation meets the rule i = π̄/β (π/π̄)^αP (Y/Yflex)^αY m.
			rule := log(g.spending*m*k.PiBar) + k.AlphaP*log(pi/k.PiBar) + s.Money
			if k.natural != nil {
				rule += k.AlphaY * (log(g.y) - k.naturalOutput(s))
			}
			ruleE, ruleP := sE+k.AlphaY*yE, cfP+k.AlphaP+k.AlphaY*yP
			// (π − π̄) π = (η−1)/φ (cost − 1) + β F S/Y.
			slope, future := (k.Eta-1)/k.Phi, k.Beta*f*g.spending/g.y
			phillips := slope*(cost-1) + future - gap*pi
			phillipsE := slope*cost*costE + future*(sE-yE)
			phillipsP := slope*cost*costP + future*(cfP-yP) - (gap+pi)*pi
			inverse := 1 / (ruleE*phillipsP - ruleP*phillipsE)
			// Far above the target, the cost of changing prices feeds inflation itself. Past the point at
			// which it does, there is a second root or none; the equilibrium is the one before it.
			if !(inverse < 0) {
				return false
			}
			stepE, stepP = (ruleP*phillips-rule*phillipsP)*inverse, (rule*phillipsE-ruleE*phillips)*inverse
		}

		const longest, last = 0.03, 2e-6
		size := max(math.Abs(stepE), math.Abs(stepP))
		if math.IsNaN(size) {
			return false
		}
		if size > longest {
			stepE, stepP = stepE*longest/size, stepP*longest/size
		}
		e, pi = e*(1+stepE), pi*(1+stepP)
		if size < last { // So short a step is taken to first order, which saves an evaluation.
			dC, dS, dY := cE*stepE+cfP*stepP, sE*stepE+cfP*stepP, yE*stepE+yP*stepP
			logH := log(g.c) + dC + k.tau*(log(k.Theta/home)+dS-dC)
			marginal := (1 - dS) / g.spending
			a.Utility = logH - n*effort*(k.Zeta/(1+k.Zeta)+dY)
			a.Forward[0], a.Forward[1] = marginal/pi, marginal*g.y*(1+dY)*(pi-k.PiBar)*pi
			a.Terms, a.Inflation = e, pi
			return true
		}
	}
	return false
}

func (k *keynesian) naturalOutput(s *State) float64 {
	table := k.natural
	if s.Excluded {
		table = k.naturalInDefault
	}
	z, share := between(s.Node, len(table))
	return (1-share)*table[z] + share*table[z+1]
}

func (k *keynesian) Describe(s *State, a *Allocation) Outcome {
	e, pi := a.Terms, a.Inflation
	var g goods
	g.clear(k, s, e, pi)
	return Outcome{
		Output:       g.y,
		Consumption:  g.c * power(k.Theta*g.spending/g.c, k.tau),
		TradeBalance: -e * g.inflow / g.y,
		Domestic:     g.c,
		Imports:      g.cf,
		TermsOfTrade: e,
		Inflation:    pi,
		PriceIndex:   power(power(k.Theta, k.Rho)+power(1-k.Theta, k.Rho)/g.exports, 1/(1-k.Rho)),
		NominalRate:  1 / (k.Beta * g.spending * s.Expected[0]),
		Wedge:        s.Z/(power(g.y/s.Z, 1/k.Zeta)*g.spending) - 1,
	}
}

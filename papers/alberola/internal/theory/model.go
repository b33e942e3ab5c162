// Package theory is the continuous-time model of Alberola, Cantú, Cavallino and Mirkov (2021), equations 24-30.
// It is in Go because a .mod file cannot state differential equations.
//
// The jumps are m = (λ, y, π): the consumption wedge, output and inflation. The states are n = (z, b, g, i):
// foreign debt, public debt, and the fiscal and monetary shocks, which decay at the rate k.
//
//	λ' = η b                       z' = ρ z + α λ
//	y' = φ π − α η b − k g + i     b' = (ρ − ψb − ξ η) b + (1 − ψπ) φ π + β g + i
//	π' = ρ π − κ ω y + κ g         g' = −k g,  i' = −k i
//
// On impact the exchange rate is e = y − (1 − α) λ − g, and b = ι e. A unit shock starts g or i at k.
package theory

import "gonum.org/v1/gonum/mat"

// Economy holds the parameters that no regime changes.
type Economy struct {
	Rho   float64 // ρ, the discount rate
	Alpha float64 // α, openness
	Nu    float64 // ν, the inverse Frisch elasticity
	Theta float64 // θ, the rate at which prices are reset
	Beta  float64 // β, output over debt
	Decay float64 // k, of both shocks
	Xi    float64 // ξ, the share of debt held abroad
	Iota  float64 // ι, the share of debt in foreign currency
}

// Regime is a policy, and the default risk that goes with it.
type Regime struct {
	Phi   float64 // φ, the response of the real interest rate to inflation
	PsiB  float64 // ψb, of taxes to debt
	PsiPi float64 // ψπ, the indexation of taxes
	Eta   float64 // η, of the currency's risk premium to debt
}

// Switching holds the rates at which the Ricardian and the non-Ricardian regime are entered.
type Switching struct{ ToR, ToN float64 }

// Impact is the response of the exchange rate to each unit shock. A positive one is a depreciation.
type Impact struct{ Monetary, Fiscal float64 }

func (e Economy) kappa() float64 { return e.Theta * (e.Rho + e.Theta) }
func (e Economy) omega() float64 { return 1 + e.Nu }

// The positions in m and in n.
const (
	wedge, output, inflation, jumps                 = 0, 1, 2, 3
	foreignDebt, debt, spending, tightening, states = 0, 1, 2, 3, 4
)

// system returns the matrix of (m, n)' = [A B; C D] (m, n).
func (e Economy) system(r Regime) *mat.Dense {
	ρ, α, β, k, ξ, κ, ω := e.Rho, e.Alpha, e.Beta, e.Decay, e.Xi, e.kappa(), e.omega()
	φ, ψb, ψπ, η := r.Phi, r.PsiB, r.PsiPi, r.Eta
	return mat.NewDense(jumps+states, jumps+states, []float64{
		0, 0, 0, 0, η, 0, 0,
		0, 0, φ, 0, -α * η, -k, 1,
		0, -κ * ω, ρ, 0, 0, κ, 0,
		α, 0, 0, ρ, 0, 0, 0,
		0, 0, (1 - ψπ) * φ, 0, ρ - ψb - ξ*η, β, 1,
		0, 0, 0, 0, 0, -k, 0,
		0, 0, 0, 0, 0, 0, -k,
	})
}

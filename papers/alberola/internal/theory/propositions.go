package theory

import "math"

// DefaultRegime returns the non-Ricardian regime of Proposition 2, in which default risk alone holds debt back,
// and whether that equilibrium exists.
func (e Economy) DefaultRegime(φ, ψb, ψπ float64) (r Regime, exists bool) {
	ρ, α, ξ := e.Rho, e.Alpha, e.Xi
	η := (ρ - ψb) / (ξ - α*(1-ψπ))
	exists = ψb < ρ && ξ > α*(1-ψπ)*(2*ρ-ψb)/ρ && φ > η*(1-ψπ)*ρ*α/(e.kappa()*e.omega())
	return Regime{Phi: φ, PsiB: ψb, PsiPi: ψπ, Eta: η}, exists
}

// d is the characteristic polynomial of output and inflation, at the root −s.
func (e Economy) d(φ, s float64) float64 { return e.kappa()*e.omega()*φ + s*(e.Rho+s) }

// h is the depreciation that comes with a risk premium of one, decaying at the rate s.
func (e Economy) h(φ, s float64) float64 {
	return e.Alpha*(e.Rho+s)/e.d(φ, s) + (1-e.Alpha)/(e.Rho+s)
}

// RicardianImpact is Proposition 3, equations 32 and 33.
func (e Economy) RicardianImpact(φ float64) Impact {
	k := e.Decay
	return Impact{-k * (e.Rho + k) / e.d(φ, k), -k * e.kappa() * e.Nu * φ / e.d(φ, k)}
}

// withDebt adds an effect that works through debt, which a fiscal shock raises β times as much as a monetary one.
func (e Economy) withDebt(to Impact, effect float64) Impact {
	return Impact{to.Monetary + effect, to.Fiscal + e.Beta*effect}
}

// DefaultImpact is Proposition 3, equations 34 and 35, for indexed taxes.
func (e Economy) DefaultImpact(φ, ψb float64) Impact {
	η := (e.Rho - ψb) / e.Xi
	direct := e.withDebt(e.RicardianImpact(φ), η*(e.h(φ, 0)-e.h(φ, e.Decay)))
	revaluation := 1 - e.Iota*η*e.h(φ, 0)
	return Impact{direct.Monetary / revaluation, direct.Fiscal / revaluation}
}

// DepreciatesBelow returns, for each shock, the ξ at which [Economy.DefaultImpact] passes through zero.
func (e Economy) DepreciatesBelow(φ, ψb float64) (monetary, fiscal float64) {
	channel, ricardian := (e.Rho-ψb)*(e.h(φ, 0)-e.h(φ, e.Decay)), e.RicardianImpact(φ)
	return -channel / ricardian.Monetary, -e.Beta * channel / ricardian.Fiscal
}

// SwitchingElasticity is Proposition 4, equation 38: the η that just keeps the variance of debt bounded, for indexed taxes.
func (e Economy) SwitchingElasticity(ψbR, ψbN float64, s Switching) float64 {
	repaid := ψbR - e.Rho
	return (e.Rho - ψbN - s.ToR*repaid/(2*repaid+s.ToN)) / e.Xi
}

// SwitchingImpacts is Proposition 5, for indexed taxes, ψb = ρ in R, ψb = 0 in N and ι = 0.
func (e Economy) SwitchingImpacts(φ float64, s Switching) (r, n Impact) {
	Ξ, _ := e.Spillover(φ, s)
	return e.withDebt(e.RicardianImpact(φ), s.ToN*Ξ), e.withDebt(e.DefaultImpact(φ, 0), -s.ToR*Ξ)
}

// Spillover returns Ξ of Proposition 5, and equation 39 as printed, whose second term lacks a divisor κωφ.
func (e Economy) Spillover(φ float64, s Switching) (Ξ, printed float64) {
	ρ, k, σ, K := e.Rho, e.Decay, s.ToR+s.ToN, e.d(φ, 0)
	Ξ = ρ * (e.h(φ, 0) - e.h(φ, k) - e.h(φ, σ) + e.h(φ, σ+k)) / (e.Xi * σ)
	second := e.Alpha * ρ / e.Xi * (ρ*(σ+ρ) - K) / e.d(φ, σ)
	return Ξ, Ξ - second/K + second
}

// Erosion is μ, the rate at which inflation wears debt away in the equilibrium N' of Proposition 6, where φ < 0.
func (e Economy) Erosion(φ float64) float64 {
	return (math.Sqrt(e.Rho*e.Rho-4*e.d(φ, 0)) - e.Rho) / 2
}

// InflationImpact is Proposition 7, equations 40 and 41, for φ < 0 and taxes that are not indexed.
func (e Economy) InflationImpact(φ, ψb float64) Impact {
	ρ, k, ι, μ, d := e.Rho, e.Decay, e.Iota, e.Erosion(φ), e.Rho-ψb
	scale := k / ((μ + ρ + k) * (k + d) * ((1-ι)*μ - ι*d))
	return Impact{scale * (ρ + k) * d, scale * (e.Beta*(μ+ρ+k)*(μ+d) - e.Nu*μ*(μ+ρ)*d/e.omega())}
}

// TemporaryInflationImpact is Proposition 8: N', with ψb = 0, gives way for good to R at the rate σ.
// It is stable if μ > σ/2. The formulas come from matching coefficients in equation A.51.
func (e Economy) TemporaryInflationImpact(φR, φN, σ float64) (i Impact, stable bool) {
	ρ, k, κ, ω, μ, D := e.Rho, e.Decay, e.kappa(), e.omega(), e.Erosion(φN), e.d(φR, e.Decay)
	γyb, q := (μ+ρ-σ)/μ, κ*ω/(μ+ρ)
	// A shock adds inY, inΠ and inB to y', π' and b', and moves output and inflation in R by yR and πR.
	output := func(inY, inΠ, inB, yR, πR float64) float64 {
		w := (σ*(q*yR-πR) - q*inY + inΠ) / (μ + ρ + σ + k) // q y − π, which debt does not move
		return (γyb*inB + σ*yR - inY - (ρ-σ)*φN*w/μ) / (ρ + k)
	}
	monetary := output(1, 0, 1, -(ρ+k)/D, -κ*ω/D)
	fiscal := output(-k, κ, e.Beta, (κ*φR+k*(ρ+k))/D, κ*e.Nu*k/D)
	scale := k / (1 - e.Iota*γyb)
	return Impact{scale * monetary, scale * (fiscal - 1)}, μ > σ/2
}

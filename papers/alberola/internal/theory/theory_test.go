package theory

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// footnote31 is the paper's calibration, with φ = 0.5. It leaves k, ξ and ι open.
var footnote31 = Economy{Rho: 0.04, Alpha: 0.4, Nu: 3, Theta: 0.75, Beta: 0.6, Decay: 0.5, Xi: 0.2}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*max(1, math.Abs(want))) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func nearImpact(t *testing.T, what string, got, want Impact, tolerance float64) {
	t.Helper()
	near(t, what+", monetary", got.Monetary, want.Monetary, tolerance)
	near(t, what+", fiscal", got.Fiscal, want.Fiscal, tolerance)
}

func solve(t *testing.T, e Economy, r Regime) Solution {
	t.Helper()
	s, err := e.Solve(r)
	if err != nil {
		t.Fatalf("%+v, %+v: %v", e, r, err)
	}
	return s
}

func solveSwitching(t *testing.T, e Economy, r, n Regime, s Switching) (inR, inN Solution) {
	t.Helper()
	inR, inN, err := e.SolveSwitching(r, n, s)
	if err != nil {
		t.Fatalf("%+v, %+v, %+v, %+v: %v", e, r, n, s, err)
	}
	return inR, inN
}

// The expected values are from a separate solver in NumPy, to eight decimals.
func TestValuesOfASeparateSolver(t *testing.T) {
	const tolerance = 1e-8
	e, foreign, fast := footnote31, footnote31, footnote31
	foreign.Iota, fast.Decay = 0.1, 0.8
	rates := Switching{ToR: 0.1, ToN: 0.05}
	r, barelyR, passive := Regime{Phi: 0.5, PsiB: 0.1, PsiPi: 1}, Regime{Phi: 0.5, PsiB: e.Rho, PsiPi: 1}, Regime{Phi: -0.1}
	n, _ := e.DefaultRegime(0.5, 0, 1)
	closedR, closedN := e.SwitchingImpacts(0.5, rates)
	inR, inN := solveSwitching(t, e, barelyR, n, rates)
	temporary, _ := e.TemporaryInflationImpact(0.5, -0.1, 0.1)
	_, inPassive := solveSwitching(t, e, barelyR, passive, Switching{ToR: 0.1})
	for _, c := range []struct {
		name   string
		closed Impact
		solved Solution
		want   Impact
	}{
		{"R", e.RicardianImpact(0.5), solve(t, e, r), Impact{-0.18556701, -0.30541237}},
		{"N", e.DefaultImpact(0.5, 0), solve(t, e, n), Impact{2.56522047, 1.34506012}},
		{"N with ι", foreign.DefaultImpact(0.5, 0), solve(t, foreign, n), Impact{3.66601492, 1.92225601}},
		{"Proposition 5, R", closedR, inR, Impact{0.58589575, 0.15746529}},
		{"Proposition 5, N", closedN, inN, Impact{1.02229494, 0.41930480}},
		{"Proposition 7", e.InflationImpact(-0.1, 0), solve(t, e, passive), Impact{0.04249726, 0.58912778}},
		{"Proposition 8", temporary, inPassive, Impact{-0.10297862, 0.45046504}},
	} {
		nearImpact(t, c.name+" in closed form", c.closed, c.want, tolerance)
		nearImpact(t, c.name+" solved", c.solved.Impact(), c.want, tolerance)
	}

	n.Eta = foreign.SwitchingElasticity(r.PsiB, 0, rates)
	near(t, "η", n.Eta, 0.02352941, tolerance)
	inR, inN = solveSwitching(t, foreign, r, n, rates)
	nearImpact(t, "R with repayment", inR.Impact(), Impact{-0.11665924, -0.26534827}, tolerance)
	nearImpact(t, "N with repayment", inN.Impact(), Impact{-0.02337649, -0.21203081}, tolerance)

	Ξ, printed := e.Spillover(0.5, rates)
	near(t, "Ξ", Ξ, 15.42925528, tolerance)
	near(t, "Ξ as printed", printed, 15.41713738, tolerance)
	near(t, "μ", e.Erosion(-0.1), 0.46723711, tolerance)
	for economy, want := range map[Economy]Impact{e: {2.96473762, 1.08081574}, fast: {1.5605741, 0.88498379}} {
		monetary, fiscal := economy.DepreciatesBelow(0.5, 0)
		nearImpact(t, "the limit of ξ", Impact{monetary, fiscal}, want, tolerance)
	}
	for ι, sign := range map[float64]float64{0.33303355: 1, 0.33303357: -1} {
		foreign.Iota = ι
		if got := foreign.DefaultImpact(0.5, 0).Monetary; sign*got < 1e6 {
			t.Errorf("at ι = %v, beside the pole, the impact is %g", ι, got)
		}
	}
}

func randomEconomy(r *rand.Rand) (Economy, func(from, to float64) float64) {
	within := func(from, to float64) float64 { return from + (to-from)*r.Float64() }
	return Economy{
		Rho: within(0.02, 0.08), Alpha: within(0.1, 0.6), Nu: within(0.5, 4), Theta: within(0.3, 1.5),
		Beta: within(0.3, 2), Decay: within(0.1, 0.8), Xi: within(0.2, 1), Iota: within(0, 0.1),
	}, within
}

func TestClosedFormsMeetTheSolver(t *testing.T) {
	const tolerance = 1e-9
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		e, within := randomEconomy(random)
		φ, φN, ψbN, ψbR := within(0.1, 2), within(-0.5, -0.1), within(0, e.Rho/2), e.Rho+within(0.001, 0.2)
		rates := Switching{ToR: within(0.01, 0.2), ToN: within(0.01, 0.2)}
		r, barelyR := Regime{Phi: φ, PsiB: ψbR, PsiPi: 1}, Regime{Phi: φ, PsiB: e.Rho, PsiPi: 1}
		n, _ := e.DefaultRegime(φ, ψbN, 1)
		nearImpact(t, "Proposition 3, R", e.RicardianImpact(φ), solve(t, e, r).Impact(), tolerance)
		nearImpact(t, "Proposition 3, N", e.DefaultImpact(φ, ψbN), solve(t, e, n).Impact(), tolerance)
		nearImpact(t, "Proposition 7", e.InflationImpact(φN, ψbN), solve(t, e, Regime{Phi: φN, PsiB: ψbN}).Impact(), tolerance)

		n.Eta = e.SwitchingElasticity(ψbR, ψbN, rates)
		_, inN := solveSwitching(t, e, r, n, rates)
		near(t, "Proposition 4: the growth of debt", inN.DebtGrowth, 0, tolerance)
		n.Eta -= 0.01
		if _, _, err := e.SolveSwitching(r, n, rates); !errors.Is(err, errExplosive) {
			t.Errorf("below Proposition 4's η: %v", err)
		}

		σ := within(0, e.Erosion(φN))
		closed, _ := e.TemporaryInflationImpact(φ, φN, σ)
		_, inN = solveSwitching(t, e, barelyR, Regime{Phi: φN}, Switching{ToR: σ})
		nearImpact(t, "Proposition 8", closed, inN.Impact(), tolerance)

		e.Iota = 0
		n, _ = e.DefaultRegime(φ, 0, 1)
		closedR, closedN := e.SwitchingImpacts(φ, rates)
		inR, inN := solveSwitching(t, e, barelyR, n, rates)
		nearImpact(t, "Proposition 5, R", closedR, inR.Impact(), tolerance)
		nearImpact(t, "Proposition 5, N", closedN, inN.Impact(), tolerance)
	}
}

// Propositions 2 and 6 say where each equilibrium exists.
func TestExistence(t *testing.T) {
	random, found := rand.New(rand.NewPCG(3, 4)), 0
	for range 200 {
		e, within := randomEconomy(random)
		n, exists := e.DefaultRegime(within(0.1, 1), within(0, e.Rho), within(0, 1))
		if n.Eta < 0 {
			continue
		}
		s, err := e.Solve(n)
		if exists {
			found++
			near(t, "the growth of debt", s.DebtGrowth, 0, 1e-9)
		}
		if atUnitRoot := err == nil && math.Abs(s.DebtGrowth) < 1e-9; atUnitRoot != exists {
			t.Errorf("%+v, %+v: Proposition 2 says %v, and the solver %v with growth %g", e, n, exists, err, s.DebtGrowth)
		}
	}
	if found < 50 || found > 190 {
		t.Errorf("the equilibrium exists in %d of 200 cases, which tests one side only", found)
	}
	for r, want := range map[Regime]error{
		{Phi: 0.5}:             errExplosive,
		{Phi: -0.1}:            nil,
		{Phi: -0.1, PsiPi: 1}:  errExplosive,
		{Phi: -0.1, PsiB: 0.1}: errIndeterminate,
	} {
		if _, err := footnote31.Solve(r); !errors.Is(err, want) {
			t.Errorf("%+v: got %v, want %v", r, err, want)
		}
	}
}

// The equilibrium of Proposition 8 is stable up to σ = 2μ, but near that limit another one is too.
func TestTemporaryInflationNearItsLimit(t *testing.T) {
	e, r, n := footnote31, Regime{Phi: 0.5, PsiB: footnote31.Rho, PsiPi: 1}, Regime{Phi: -0.1}
	μ := e.Erosion(n.Phi)
	for _, σ := range []float64{1.99 * μ, 2.01 * μ} {
		inR, other := solveSwitching(t, e, r, n, Switching{ToR: σ})
		near(t, "the other equilibrium's γyb", other.rule.At(output, debt), 0, 1e-9)

		γyb := (μ + e.Rho - σ) / μ // as in Appendix C
		other.rule.Set(output, debt, γyb)
		other.rule.Set(inflation, debt, γyb*e.kappa()*e.omega()/(μ+e.Rho))
		solved, err := e.refine(riccati{{e.system(r), 0}, {e.system(n), σ}}, slices.Concat(inR.rule.RawMatrix().Data, other.rule.RawMatrix().Data))
		if closed, stable := e.TemporaryInflationImpact(r.Phi, n.Phi, σ); stable != (err == nil) || stable != (σ < 2*μ) {
			t.Errorf("at σ = %g, Proposition 8 says stable is %v, and the solver %v", σ, stable, err)
		} else if stable {
			nearImpact(t, "Proposition 8", closed, solved[1].Impact(), 1e-9)
		}
	}
}

// Interest parity, equation 11, gives the slope of the path: e' = (1 + φ)π + i − ηb.
func TestPathObeysInterestParity(t *testing.T) {
	e := footnote31
	e.Iota = 0.1
	n, _ := e.DefaultRegime(0.5, 0, 1)
	s := solve(t, e, n)
	nearImpact(t, "the start", s.After(0), s.Impact(), 1e-12)
	for _, at := range []float64{0.1, 1, 5} {
		const step = 1e-4
		i := e.Decay * math.Exp(-e.Decay*at)
		b := e.Iota*s.Impact().Monetary + 1 - i/e.Decay // debt has a unit root, and adds up the shock
		π := s.rule.At(inflation, debt)*b + s.rule.At(inflation, tightening)*i
		near(t, "the slope", (s.After(at+step).Monetary-s.After(at-step).Monetary)/(2*step), (1+n.Phi)*π+i-n.Eta*b, 1e-7)
	}
}

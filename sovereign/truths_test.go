package sovereign

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9g, want %.9g ± %.2g", what, got, want, tolerance)
	}
}

// small is a variant on a grid that solves in a moment.
func small(variant string) Parameters {
	p := must(Preset(variant))
	p.ZNodes, p.DebtNodes, p.TasteDebt, p.Quarters = 7, 36, 40*p.TasteDebt, 100_000
	return p
}

func solved(t *testing.T, p Parameters) *Solution {
	t.Helper()
	s, err := p.Solve(t.Context(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestEndowmentPricesAreThoseOfMihalachesFortran(t *testing.T) {
	p := must(Preset("endowment"))
	p.DebtNodes = 200
	offers := solved(t, p).Offers(p.ZNodes / 2)
	for b, want := range map[int]float64{0: 0.958125, 66: 0.937673, 100: 0.367177} {
		near(t, "q", offers[b].Price, want, 2e-5)
	}
}

func TestEndowmentMomentsAreThoseThatMihalachePublishes(t *testing.T) {
	p := must(Preset("endowment"))
	sim := must(solved(t, p).Simulate(t.Context(), p.Quarters, 1))
	for _, c := range []struct {
		name            string
		want, tolerance float64
	}{
		{"mean_spread", 2.1, 0.05}, {"mean_debt_to_output", 7.9, 0.05}, {"corr_spread_output", -44.7, 1}, {"corr_output_trade_balance", -29.4, 1},
		{"sd_spread", 0.83, 0.01}, // He prints 0.9; 0.83 is from an independent solver.
	} {
		m, _ := sim.Moments.Get(c.name)
		near(t, c.name, m.Value, c.want, c.tolerance)
	}
	if _, found := sim.Moments.Get("mean_cpi_inflation"); found || len(sim.Warnings) > 0 {
		t.Errorf("an endowment economy has the moments %v and the warnings %v", sim.Moments, sim.Warnings)
	}
}

// The steady state and the elasticities are from a separate first-order solution under balanced trade.
func TestWithoutDebtTheGlobalSolutionMeetsTheFirstOrderOne(t *testing.T) {
	p := must(Preset("nk_default"))
	p.Lambda0, p.Lambda1, p.DebtMax, p.DebtNodes = 0, 0, 1e-12, 2
	rows := solved(t, p).Policies()
	low, high := rows[9][0], rows[11][0]
	for v, want := range map[Variable]float64{Output: 0.94123, Domestic: 0.99820, TermsOfTrade: 0.11091, Inflation: -0.18584} {
		near(t, "the elasticity of "+v.String(), math.Log(high[v]/low[v])/math.Log(high[Productivity]/low[Productivity]), want, 2e-3)
	}
	p.SigmaZ = 1e-6
	steady := solved(t, p).Policies()[10][0]
	for v, want := range map[Variable]float64{TermsOfTrade: 0.662271, Domestic: 0.864788, Imports: 0.192372, Output: 0.992191, Inflation: p.PiBar, Wedge: 0} {
		near(t, "steady "+v.String(), steady[v], want, 1e-6)
	}
}

func TestNKReferenceGivesThePapersFigure5(t *testing.T) {
	r := must(must(Preset("nk_reference")).Linearize()).Respond(Shock{LogZ: -0.013}, 1)
	for v, want := range map[Variable]float64{Output: -1.41, Domestic: -1.16, Imports: 2.00, Inflation: 0.57, NominalRate: 0.80} {
		near(t, v.String(), r.Deviation(v)[0], want, 0.01)
	}
}

// A monetary shock under balanced trade lasts one quarter. The .mod file, with a bond price so steep
// that trade cannot leave balance, must then agree with the global solution without debt.
func TestMonetaryShocksAgreeBetweenTheGlobalAndTheLinearSolution(t *testing.T) {
	p := small("nk_default")
	p.Lambda0, p.Lambda1, p.DebtMax, p.DebtNodes, p.SigmaZ, p.DebtBar, p.DebtElasticity = 0, 0, 1e-12, 2, 1e-5, 0, 1e4
	shock := Shock{Money: 1e-4}
	global, linear := must(solved(t, p).Respond(t.Context(), shock, 2)), must(p.Linearize()).Respond(shock, 2)
	for _, v := range []Variable{Output, Consumption, Imports, TermsOfTrade, Inflation, PriceIndex, NominalRate, Wedge} {
		want := linear.Deviation(v)[0]
		near(t, v.String(), global.Deviation(v)[0], want, 5e-3*math.Abs(want))
		near(t, v.String()+" a quarter later", global.Deviation(v)[1], 0, 1e-6)
	}
}

// The residuals are the paper's equations 21-26, 41, 44 and 46, with marginal utilities from the CES aggregate.
func TestAllocationsSatisfyThePapersEquations(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	within := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	for trial := range 500 {
		p := Keynesian{within(0.2, 2), within(1.5, 7), within(0.5, 0.8), within(4, 11), within(20, 150), within(0.97, 0.999), within(1, 1.03), within(1.2, 3), within(0, 1)}
		k := newKeynesian(p)
		k.local, k.flexible = trial%3 == 1, trial%3 == 2
		s, a := State{Z: 1, Final: true}, Allocation{}
		k.Allocate(&s, &a)
		natural, imports := k.Describe(&s, &a)[Output], k.Describe(&s, &a)[Imports]
		k.natural = []float64{math.Log(natural), math.Log(natural)}
		s = State{
			Z: within(0.93, 1.07), Sold: imports * within(1, 1.3), Bought: imports * within(1, 1.3), Coupon: imports * within(0, 0.1),
			Expected: [2]float64{a.Forward[0] * within(0.97, 1.03), within(-0.004, 0.004)}, Money: within(-0.01, 0.01),
		}
		if !k.Allocate(&s, &a) {
			t.Fatalf("no equilibrium at %+v, %+v", p, s)
		}
		o := k.Describe(&s, &a)
		c, cf, e, pi, n, i := o[Domestic], o[Imports], o[TermsOfTrade], o[Inflation], o[Output]/s.Z, o[NominalRate]
		curve := (p.Rho - 1) / p.Rho
		sum := p.Theta*math.Pow(c, curve) + (1-p.Theta)*math.Pow(cf, curve)
		uC, uCf, uN := p.Theta*math.Pow(c, curve-1)/sum, (1-p.Theta)*math.Pow(cf, curve-1)/sum, -math.Pow(n, 1/p.Zeta)
		inflow := s.Sold - s.Bought - s.Coupon
		if k.local {
			inflow = s.Sold - s.Bought/pi - s.Coupon/(pi*e)
		}
		equal := func(what string, left, right float64) {
			t.Helper()
			near(t, what, left, right, 2e-8*max(1, math.Abs(right)))
		}
		equal("resources", c+math.Pow(e, p.Rho), (1-p.Phi/2*(pi-p.PiBar)*(pi-p.PiBar))*s.Z*n)
		equal("payments", math.Pow(e, p.Rho), e*(cf-inflow))
		equal("relative demand", uCf/uC, e/curve)
		equal("Euler", uC, i*p.Beta*s.Expected[0])
		equal("utility", a.Utility, math.Log(sum)/curve-math.Pow(n, 1+1/p.Zeta)/(1+1/p.Zeta))
		equal("H", o[Consumption], math.Pow(sum, 1/curve))
		equal("the term of M", a.Forward[0], uC/pi)
		equal("the term of F", a.Forward[1], s.Z*n*uC*(pi-p.PiBar)*pi)
		if k.flexible {
			equal("labour", -uN/uC, s.Z)
			continue
		}
		equal("Phillips", (pi-p.PiBar)*pi, (p.Eta-1)/p.Phi*(-uN/(s.Z*uC)-1)+p.Beta/(uC*s.Z*n)*s.Expected[1])
		equal("rule", i, p.PiBar/p.Beta*math.Pow(pi/p.PiBar, p.AlphaP)*math.Pow(o[Output]/natural, p.AlphaY)*math.Exp(s.Money))
	}
}

func TestADebtThatIsAlwaysRepaidSellsAtPar(t *testing.T) {
	for _, variant := range []string{"endowment", "local_currency"} {
		p := small(variant)
		p.Lambda0, p.Lambda1, p.DebtMax = 0.1, 0, 0.05
		s := solved(t, p)
		for _, offer := range s.Offers(0) {
			near(t, variant+"'s spread", offer.Spread, 0, 1e-3)
		}
		if variant == "endowment" {
			near(t, "the pricing error", must(s.Accuracy(t.Context(), 1)).Pricing.Max, 0, 1e-4)
		}
	}
}

// Without debt or penalty, Vh = (I − βP)⁻¹ u(y).
func TestWelfareInAutarkyIsTheDiscountedUtilityOfIncome(t *testing.T) {
	const beta = 0.99
	p := small("endowment")
	p.Lambda0, p.Lambda1, p.DebtMax, p.DebtNodes, p.SigmaZ = 0, 0, 1e-13, 2, 0.03
	s := solved(t, p)
	system, values := mat.NewDense(p.ZNodes, p.ZNodes, nil), mat.NewVecDense(p.ZNodes, nil)
	for z := range p.ZNodes {
		values.SetVec(z, 1-1/s.grid.productivity(float64(z)))
		for to := range p.ZNodes {
			system.Set(z, to, float64(flag(z == to))-beta*s.grid.transition.At(z, to))
		}
	}
	if err := values.SolveVec(system, values); err != nil {
		t.Fatal(err)
	}
	near(t, "welfare", must(s.Welfare(t.Context(), beta)), 100*(1-beta)*values.AtVec(p.ZNodes/2), 1e-6)
}

func TestExpAndLogAreThoseOfPackageMath(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 100_000 {
		x := 100 * (random.Float64() - 0.5) * math.Pow(random.Float64(), 4)
		y := math.Exp(x)
		if math.Abs(exp(x)/y-1) > 4e-16*(2+math.Abs(x)) || math.Abs(log(y)-math.Log(y)) > 4e-16*(2+math.Abs(x)) {
			t.Fatalf("at %v: exp %v, want %v; its log %v", x, exp(x), y, log(y))
		}
	}
	if exp(math.Inf(-1)) != 0 || !math.IsNaN(exp(math.NaN())) || !math.IsNaN(log(-1)) || !math.IsInf(log(0), -1) {
		t.Error("a special value is wrong")
	}
}

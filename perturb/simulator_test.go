package perturb

import (
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lastro/lastro/model"
)

// curved has a steady state, dynamics and curvature that all switch.
const curved = twoStates + `var x q; a(c,1) = 0.3; a(c,2) = 0.6;
model; x = a + a*x(-1) + 0.1*x(-1)^2*a + 0.2*e; q = exp(x/2) + 0.5*a(+1)*q(+1); end;`

// feedback leaves regime 1 the more readily the higher x is.
const feedback = `var x; varexo e; parameters(c, 2) mu; parameters c_tp_2_1; mu(c,1) = 0; mu(c,2) = 1; c_tp_2_1 = 0.5;
model; ! c_tp_1_2 = 1/(1+exp(-x)); x = mu + 0.5*x(-1) + e; end; shocks; var e = 1; end;`

func simulator(text string, order int, plan Simulation) *Simulator {
	return must(solve(parse(text), order).NewSimulator(plan))
}

func nearEstimates(t *testing.T, what string, got []Estimate, want ...float64) {
	t.Helper()
	for k, e := range got {
		within(t, what, 4*e.Error+1e-12, []float64{e.Mean}, want[k])
	}
}

func TestPathsFollowTheRules(t *testing.T) {
	for _, gap := range []string{"", "switching(gap=0);"} {
		s := solve(parse(curved+gap), 2)
		first, second, before := []float64{2, 3}, []float64{0, 0}, 1
		r := must(s.NewSimulator(Simulation{Paths: 1, Periods: 100, Regime: 1, Levels: first, Variables: []string{"q", "x"}}))
		must(r.Path(t.Context(), 0, func(p *Period) {
			rule, z, lagged := s.Rules[p.Regime], mat.NewVecDense(3, zOf(s, p.Regime, first, p.Shocks)), second[0]
			if gap != "" {
				lagged += s.Rules[before].SteadyState[0] - rule.SteadyState[0]
			}
			for v := range second {
				second[v] = rule.First[v][0]*lagged + mat.Inner(z, mat.NewDense(3, 3, rule.Second[v]), z)/2
			}
			first, before = follow(s, p.Regime, first, p.Shocks), p.Regime
			within(t, "q and x", 1e-12, p.Y, first[1]+second[1], first[0]+second[0])
		}))
	}
}

func TestExactMomentsAreThoseOfPaths(t *testing.T) {
	for _, gap := range []string{"", "switching(gap=0);"} {
		for order := 1; order <= 2; order++ {
			r := simulator(curved+gap, order, Simulation{Paths: 4, Periods: 50_000, Burn: 100})
			m, e := must(r.solution.Moments()), must(r.Ergodic(t.Context()))
			nearEstimates(t, "means", e.Estimates, m.Mean...)
			if nearEstimates(t, "time", e.Time, 0.75, 0.25); order == 2 {
				continue
			}
			within(t, "sd", 0.01, []float64{e.Estimates[0].Std / m.Std[0], e.Estimates[1].Std / m.Std[1]}, 1, 1)
			e = must(r.Ergodic(t.Context(), func(p *Period) (float64, bool) {
				return (p.Y[0] - m.Mean[0]) * (p.Y[1] - m.Mean[1]) / (m.Std[0] * m.Std[1]), true
			}))
			nearEstimates(t, "correlation", e.Estimates, m.Correlation.At(0, 1))
		}
	}
}

// x is an AR(1) of white noise plus one of mu, which is itself an AR(1) with root 0.6 and variance 0.75.
func TestMomentsOfASwitchingMean(t *testing.T) {
	m := must(solve(own("mean"), 1).Moments())
	noise, mean := 1/0.75, 0.75*(1+0.3)/(0.75*(1-0.3))
	within(t, "mean, sd and autocorrelation", 1e-13, []float64{m.Mean[0], m.Std[0], m.Autocorrelation[0]},
		1, math.Sqrt(noise+mean), (0.5*noise+1.1/1.3*mean)/(noise+mean))
}

func TestMomentsBesideAUnitRoot(t *testing.T) {
	nan := math.NaN()
	const prices = "var pi p q; a(c,1) = 0.5; a(c,2) = 0.9; model; pi = a*pi(-1) + e; p = p(-1) + pi; q = pi^2; end;"
	with, without := must(solve(parse(twoStates+prices), 2).Moments()), must(solve(parse(twoStates+strings.Replace(prices, "p(-1) + ", "", 1)), 2).Moments())
	within(t, "sd", 1e-12, with.Std, without.Std[0], nan, 0)
	within(t, "mean", 1e-12, with.Mean, 0, nan, without.Std[0]*without.Std[0])
	m := must(solve(parse("var p q; varexo e; model; p = p(-1) + e; q = p^2; end; shocks; var e = 1; end;"), 2).Moments())
	within(t, "the square of a random walk", 0, m.Mean, nan, nan)

	for _, text := range []string{feedback, curved + "c_tp_1_2 = 0; c_tp_2_1 = 0;"} {
		if _, err := solve(parse(text), 1).Moments(); !errors.Is(err, ErrNoMoments) {
			t.Errorf("got %v, want no moments", err)
		}
	}
}

func TestRegimesAreDrawnFromLastPeriodsVariables(t *testing.T) {
	r := simulator(feedback, 1, Simulation{Paths: 1, Periods: 100_000})
	x, regime, surprise := 0.0, 0, 0.0
	must(r.Path(t.Context(), 0, func(p *Period) {
		want := []float64{1 / (1 + math.Exp(-x)), 0.5}[regime]
		if math.Abs(p.Odds[1]-want) > 1e-15 {
			t.Fatalf("period %d: got %v, want %v", p.Time, p.Odds[1], want)
		}
		x, regime, surprise = p.Y[0], p.Regime, surprise+float64(p.Regime)-want
	}))
	within(t, "regime 2 beyond its probability", 4*0.5*math.Sqrt(100_000), []float64{surprise}, 0)
}

// The mean of n periods of an AR(1) with root 0.9 has the error 10/√n.
func TestMonteCarloError(t *testing.T) {
	const ar = "var x; varexo e; model; x = 1e5 + 0.9*x(-1) + e; end; shocks; var e = 1; end;"
	for _, plan := range []Simulation{{Paths: 1, Periods: 200_000}, {Paths: 100, Periods: 2000}} {
		e := must(simulator(ar, 1, plan).Ergodic(t.Context())).Estimates[0]
		within(t, "error", 0.4, []float64{e.Error / (10 / math.Sqrt(200_000))}, 1)
		within(t, "sd", 0.04, []float64{e.Std}, 1/math.Sqrt(0.19))
	}
	// Each path stays at the level 0 or 1 that it first draws, so 4 paths are 4 draws.
	const settles = `var x; varexo e; parameters(c, 3) mu; mu(c,1) = 0; mu(c,2) = 0; mu(c,3) = 1; model; x = mu + e;
		! c_tp_1_2 = 0.5; ! c_tp_1_3 = 0.5; ! c_tp_2_1 = 0; ! c_tp_2_3 = 0; ! c_tp_3_1 = 0; ! c_tp_3_2 = 0; end;`
	e := must(simulator(settles, 1, Simulation{Paths: 4, Periods: 16_000, Seed: 2}).Ergodic(t.Context())).Estimates[0]
	within(t, "error of paths that part", 1e-12, []float64{e.Error}, max(math.Sqrt(e.Mean*(1-e.Mean)/3), 0.2))
}

func TestAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	type results struct {
		ergodic     *Ergodic
		densities   []Density
		generalised *Generalised
	}
	on := func(cores int) (all results) {
		runtime.GOMAXPROCS(cores)
		r := simulator(feedback, 2, Simulation{Paths: 70, Periods: 200})
		all.densities, _, _ = r.Densities(t.Context())
		all.ergodic, all.generalised = must(r.Ergodic(t.Context())), must(r.Generalised(t.Context(), 5))
		return all
	}
	if !reflect.DeepEqual(on(1), on(5)) {
		t.Error("the results depend on the number of cores")
	}
}

func TestTrouble(t *testing.T) {
	// At the steady state regime 2 is rare, but once x is high it lasts, and x explodes in it.
	const trap = `var x; varexo e; parameters(c, 2) a; a(c,1) = 0.5; a(c,2) = 1.2;
		model; ! c_tp_1_2 = 0.01; ! c_tp_2_1 = 1/(1+x^4); x = a*x(-1) + e; end; shocks; var e = 1; end;`
	troubles := must(simulator(trap, 1, Simulation{Paths: 3, Periods: 20_000}).Ergodic(t.Context())).Troubles
	if len(troubles) != 3 || !strings.HasPrefix(troubles[2].String(), "path 3 explodes in period") {
		t.Errorf("got %v", troubles)
	}
	// The chain v, which is not endogenous, must not hide the cycle of c.
	const cycle = `var x; varexo e; parameters(v, 2); parameters(c, 2) mu; mu(c,1) = 0; mu(c,2) = 0; model; x = mu + 0.5*x(-1) + e;
		! c_tp_1_2 = (x < 100); ! c_tp_2_1 = 1; ! v_tp_1_2 = 0.5; ! v_tp_2_1 = 0.5; end;`
	troubles = must(simulator(cycle, 1, Simulation{Paths: 1, Periods: 1000}).Ergodic(t.Context())).Troubles
	if len(troubles) != 1 || len(troubles[0].Cycle) != 2 || troubles[0].From != 1 || troubles[0].Exploded != 0 {
		t.Errorf("got %v", troubles)
	}
	if troubles = must(simulator(feedback, 1, Simulation{Paths: 2, Periods: 50_000}).Ergodic(t.Context())).Troubles; len(troubles) > 0 {
		t.Errorf("got %v of an ergodic model", troubles)
	}
	_, err := simulator(strings.Replace(feedback, "1/(1+exp(-x))", "0.5 + x/100 - x^2/5", 1)+"mu(c,2) = 0;", 1, Simulation{Paths: 1, Periods: 1000}).Ergodic(t.Context())
	if wantError(t, err, "m, path 1, period "); !errors.Is(err, model.ErrProbability) {
		t.Errorf("got %v", err)
	}
}

func TestGivenShocksMoveTheOthers(t *testing.T) {
	const pair = "var x y; varexo e u; model; x = e; y = u; end; shocks; var e = 4; var u = 1; corr e, u = 0.6; end;"
	e := must(simulator(pair, 1, Simulation{Paths: 5000, Periods: 1, Shocks: []Given{{"u", []float64{2}}}}).Ergodic(t.Context())).Estimates
	nearEstimates(t, "means", e, 2*0.6*2, 2)
	within(t, "sd", 0.06, []float64{e[0].Std, e[1].Std}, 2*0.8, 0)
}

func TestResponses(t *testing.T) {
	s := solve(own("fisher"), 1)
	a := coefficient(s, "p", "e")
	within(t, "while regime 2 lasts", 1e-14, mat.Col(nil, 0, s.Responses(1, 3)[0]), 0.5*a[1], 0.45*a[1], 0.405*a[1])
	// From regime 1 the chance of being there after t periods is 0.2 + 0.8 × 0.75^t.
	g := must(must(s.NewSimulator(Simulation{Paths: 4000, Periods: 3})).Generalised(t.Context(), 3))
	long := must(must(s.NewSimulator(Simulation{Paths: 2, Periods: 30_000, Burn: 100})).Generalised(t.Context(), 3))
	for k := range 3 {
		want := func(share float64) float64 { return 0.5 * math.Pow(0.9, float64(k)) * (share*a[0] + (1-share)*a[1]) }
		nearEstimates(t, "from regime 1", []Estimate{{Mean: g.Mean[0].At(k, 0), Error: g.Error[0].At(k, 0)}}, want(0.2+0.8*math.Pow(0.75, float64(k+1))))
		nearEstimates(t, "in the long run", []Estimate{{Mean: long.Mean[0].At(k, 0), Error: long.Error[0].At(k, 0)}}, want(0.2))
	}
}

func TestDensityOfAMixture(t *testing.T) {
	r := simulator(twoStates+"var x one; a(c,1) = 0; a(c,2) = 6; model; x = a + e; one = 1; end;", 1, Simulation{Paths: 4, Periods: 50_000})
	densities, _, err := r.Densities(t.Context())
	if err != nil || densities[1].X != nil || len(densities[0].X) == 0 {
		t.Fatalf("got %v, and %d and %d points", err, len(densities[0].X), len(densities[1].X))
	}
	d, want := densities[0], slices.Clone(densities[0].X)
	for i, x := range want {
		want[i] = 0.75*distuv.UnitNormal.Prob(x) + 0.25*distuv.UnitNormal.Prob(x-6)
	}
	within(t, "density", 0.012, d.Y, want...)
	within(t, "median", 0.02, []float64{d.Quantile(0.5)}, distuv.UnitNormal.Quantile(2.0/3))
}

// The expected means and their errors are from a separate solver in NumPy.
func TestAmaralsMeans(t *testing.T) {
	annual := func(k int) Statistic {
		return func(p *Period) (float64, bool) { return 100 * (p.Y[k]*p.Y[k]*p.Y[k]*p.Y[k] - 1), true }
	}
	check := func(what string, s *Solution, periods int, theirError float64, want ...float64) {
		r := must(s.NewSimulator(Simulation{Paths: 4, Periods: periods, Burn: periods / 10, Variables: []string{"R", "RP", "Pi"}}))
		e := must(r.Ergodic(t.Context(), annual(0), annual(1), annual(2)))
		for k, got := range e.Estimates {
			within(t, what, 4*math.Hypot(got.Error, theirError), []float64{got.Mean}, want[k])
		}
		if len(e.Troubles) > 0 {
			t.Errorf("%s: %v", what, e.Troubles)
		}
	}
	check("Table 6", solve(shared(t, "amaral_switching"), 1), 300_000, 0.007, 11.279, 6.112, 4.698)
	m := with(shared(t, "amaral_switching", "rule=5", "risk=2"), "phi_pi", 2)
	check("Table 8", solve(m, 1), 30_000, 0.03, 10.72, 5.98, 4.39)
	check("Table 10", solve(m, 2), 30_000, 0.04, 12.36, 6.95, 4.87)

	s := solve(with(with(shared(t, "amaral_switching"), "phi_pi", 2), "gamma_tau", 0.15), 2)
	troubles := must(s.LongRun(t.Context(), Simulation{Paths: 1, Periods: 5000})).Troubles
	if len(troubles) != 1 || !slices.Equal(slices.Sorted(slices.Values(troubles[0].Cycle)), []int{1, 3}) {
		t.Errorf("Table 16: got %v, want a cycle of regimes 2 and 4", troubles)
	}

	s = solve(shared(t, "amaral_switching", "rule=2", "risk=1"), 1)
	for regime, want := range [][]float64{{0.008407, 0.010391, 0.015796}, {0.006902, 0.006063, 0.002424}} {
		within(t, "Figure 31", 5e-7, pick(mat.Col(nil, 0, s.Responses(regime, 21)[0]), []int{0, 4, 20}), want...)
	}
}

package posterior

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/model"
)

const chain = `parameters c_tp_1_2 c_tp_2_1; c_tp_1_2 = 0.1; c_tp_2_1 = 0.3;`

// autoregression is a first-order one whose constant, root and shock all switch.
const autoregression = `var x; varexo e; parameters(c, 2) mu rho sd;
	mu(c,1) = 1; mu(c,2) = -1; rho(c,1) = 0.5; rho(c,2) = 0.8; sd(c,1) = 0.5; sd(c,2) = 2;
	shocks; var e = 1; end; varobs x; model; x = mu + rho*x(-1) + sd*e;`

// byHand is Hamilton's recursion for two regimes, from the probability of the second before row first.
// It returns the log likelihood and the last such probability.
func byHand(second float64, first, end int, leave func(t, from int) float64, logDensity func(t, regime int) float64) (sum, last float64) {
	for t := first; t < end; t++ {
		second = (1-second)*leave(t, 0) + second*(1-leave(t, 1))
		one, two := (1-second)*math.Exp(logDensity(t, 0)), second*math.Exp(logDensity(t, 1))
		sum, second = sum+math.Log(one+two), two/(one+two)
	}
	return sum, second
}

func constantChances(_, from int) float64 { return []float64{0.1, 0.3}[from] }

// The regressor y is an observed shock, so the likelihood is the regression's times the regressor's own.
func TestSwitchingRegressionIsHamiltons(t *testing.T) {
	const source = `var x y; varexo e u; parameters(c, 2) a b;` + chain + `a(c,1) = 1; a(c,2) = -1; b(c,1) = 0.5; b(c,2) = 2;
		model; x = a + b*y + e; y = u; end; shocks; var e = 0.25; var u = 4; end; varobs x y;`
	x, y := []float64{1, -3, math.NaN(), 2, 0.5, 3}, []float64{0.2, -1, 1, 2, 1, 2}
	want, second := byHand(0.25, 0, len(x), constantChances, func(t, regime int) float64 {
		if math.IsNaN(x[t]) {
			return 0
		}
		return logNormal(0.25, x[t]-[]float64{1 + 0.5*y[t], -1 + 2*y[t]}[regime])
	})
	want += logNormal(4, y...)
	p := must(join(source, x, y))
	if got := must(p.Evaluate(nil)).LogLikelihood; math.Abs(got-want) > 1e-11 {
		t.Errorf("log likelihood %v, want %v", got, want)
	}
	h := must(p.History(nil))
	if got := h.Smoothed.At(5, 1); math.Abs(got-second) > 1e-12 || !floats.EqualApprox(mat.Col(nil, 1, h.Shocks), y, 1e-12) {
		t.Errorf("last probability %v, want %v; shocks\n%v", got, second, mat.Formatted(h.Shocks))
	}
	// The regimes have shares 3/4 and 1/4, means ±1, and variances 1.25 and 16.25.
	if first := must(p.Predictions(nil)); math.Abs(first.Mean.At(0, 0)-0.5) > 1e-12 || math.Abs(first.SD.At(0, 0)-math.Sqrt(5+0.75)) > 1e-12 {
		t.Errorf("first forecast %v ± %v", first.Mean.At(0, 0), first.SD.At(0, 0))
	}
}

// Given the first period, an observed autoregression's likelihood is Hamilton's, whatever the probabilities depend on.
func TestSwitchingAutoregressionIsHamiltons(t *testing.T) {
	x := []float64{2, 1.5, -2, -4, 0.3, 1, 2.2, 1.8}
	logDensity := func(t, regime int) float64 {
		return []float64{logNormal(0.25, x[t]-1-0.5*x[t-1]), logNormal(4, x[t]+1-0.8*x[t-1])}[regime]
	}
	logistic := func(t, from int) float64 { return []float64{1 / (1 + math.Exp(2*x[t-1])), 0.3}[from] }
	for _, c := range []struct {
		name, source string
		leave        func(t, from int) float64
	}{
		{"constant", chain + autoregression + "end;", constantChances},
		{"of a state", autoregression + "! c_tp_1_2 = 1/(1 + exp(2*x)); ! c_tp_2_1 = 0.3; end;", logistic},
		{"of another variable", "var z;" + autoregression + "z = 2*x + mu; ! c_tp_1_2 = 1/(1 + exp(z - 1)); ! c_tp_2_1 = 0.3; end;", logistic},
	} {
		p := must(join(c.source+"estimation(presample=1);", x, x))
		want, _ := byHand(must(p.Probabilities(nil)).Filtered.At(0, 1), 1, len(x), c.leave, logDensity)
		if got := must(p.Evaluate(nil)).LogLikelihood; math.Abs(got-want) > 1e-9 {
			t.Errorf("probabilities %s: log likelihood %v, want %v", c.name, got, want)
		}
		if told := strings.Contains(strings.Join(p.Notices(), ""), "filtered mean"); told == (c.name == "constant") {
			t.Errorf("probabilities %s: notices %q", c.name, p.Notices())
		}
	}
}

// With x = mu + x(-1)/2 + e, the price q = x + 0.9 q(+1) is k + (x - mu)/0.55, for k = (I - 0.9P)⁻¹ mu/0.55.
// Seeing both reveals the regime, but for a small measurement error.
func TestForwardLookingRegimesInClosedForm(t *testing.T) {
	const source = `var x y; varexo e; parameters(c, 2) mu;` + chain + `mu(c,1) = 1; mu(c,2) = -1;
		model; x = mu + 0.5*x(-1) + e; y = x + 0.9*y(+1); end; shocks; var e = 1; var y = 0.01; end; varobs x y; estimation(presample=1);`
	mu, k := []float64{1, -1}, []float64{0.28 / 0.046 / 0.55, 0.08 / 0.046 / 0.55}
	x, regimes, y := []float64{1, 2, -1, 0, 3}, []int{0, 0, 1, 1, 0}, make([]float64, 5)
	want := math.Log(0.9 * 0.1 * 0.7 * 0.3)
	for t, j := range regimes {
		if y[t] = k[j] + (x[t]-mu[j])/0.55; t > 0 {
			want += logNormal(1, x[t]-mu[j]-x[t-1]/2) + logNormal(0.01, 0)
		}
	}
	p := must(join(source, x, y))
	if got := must(p.Evaluate(nil)).LogLikelihood; math.Abs(got-want) > 1e-8 {
		t.Errorf("log likelihood %v, want %v", got, want)
	}
	if notices := strings.Join(p.Notices(), ""); !strings.Contains(notices, "with the gap term") {
		t.Errorf("notices %q", notices)
	}
	h := must(p.History(nil))
	if !floats.EqualApprox(mat.Col(nil, 1, h.Variables), y, 1e-8) || !floats.EqualApprox(mat.Col(nil, 0, h.Shocks)[1:], []float64{0.5, -1, 1.5, 2}, 1e-8) {
		t.Errorf("variables and shocks\n%v\n%v", mat.Formatted(h.Variables), mat.Formatted(h.Shocks))
	}
	// From the first regime and x = 3, the next x has mean 0.8 + 1.5 and variance 1 + 0.36.
	r, next := rand.New(rand.NewPCG(1, 3)), make([]float64, 4000)
	for i := range next {
		next[i] = must(h.Continue(r, 1)).Variables.At(0, 0)
	}
	if mean, variance := stat.MeanVariance(next, nil); math.Abs(mean-2.3) > 4*math.Sqrt(1.36/4000) || math.Abs(variance-1.36) > 0.15 {
		t.Errorf("the next x has mean %v and variance %v", mean, variance)
	}
}

// The data are simulated here, from a hidden autoregression whose volatility switches.
func TestSimulatedParametersAreRecovered(t *testing.T) {
	const source = `var x; varexo e; parameters rho; parameters(c, 2) sd;` + chain + `
		model; x = rho*x(-1) + sd*e; end; shocks; var e = 1; var x = 0.04; end; varobs x;
		estimated_params; rho, 0.3, 0, 0.99; sd(c,1), 0.8, 0.01, 1; sd(c,2), 1.2, 1, 10; c_tp_1_2, 0.2, 0.001, 0.9; c_tp_2_1, 0.2, 0.001, 0.9; end;`
	truth := []float64{0.7, 0.5, 2, 0.05, 0.15}
	r, x, regimes, state, regime := rand.New(rand.NewPCG(1, 4)), make([]float64, 600), make([]int, 600), 0.0, 0
	for t := range x {
		if r.Float64() < truth[3+regime] {
			regime = 1 - regime
		}
		state = truth[0]*state + truth[1+regime]*r.NormFloat64()
		if x[t], regimes[t] = state+0.2*r.NormFloat64(), regime; t%13 == 5 {
			x[t] = math.NaN()
		}
	}
	p := must(New(load(source), must(data.NewTable(data.Index(1), []string{"x"}, [][]float64{x}))))
	mode := must(mcmc.FindMode(t.Context(), p.Target(), mcmc.Search{Starts: 2}))
	for i, want := range truth {
		if se := math.Sqrt(mode.Covariance.At(i, i)); math.Abs(mode.Point[i]-want) > 3*se || se > want/2 {
			t.Errorf("%s is %.3f ± %.3f, want %v", p.model.Estimated[i].Name, mode.Point[i], se, want)
		}
	}
	// The probabilities must beat the best guess that ignores the data, the commoner regime.
	smoothed, misses, rarer := must(p.Probabilities(mode.Point)).Smoothed, 0, 0
	for t, regime := range regimes {
		if rarer += regime; smoothed.At(t, regime) < 0.5 {
			misses++
		}
	}
	if 2*misses > rarer || p.Warnings() != nil {
		t.Errorf("%d periods misjudged, of %d in the rarer regime; warnings %q", misses, rarer, p.Warnings())
	}
}

func TestSwitchingRefusals(t *testing.T) {
	const whole, x = chain + autoregression + "end;", "var x; varexo e; parameters(c, 2) a; shocks; var e = 1; end; varobs x;" + chain
	for _, c := range []struct{ source, want string }{
		{whole + "estimation(diffuse_filter);", "diffuse_filter is not supported with Markov chains"},
		{whole + "estimation(lik_init=2);", "lik_init=2 is not supported"},
		{whole + "irf_calibration; x, e, +; end;", "irf_calibration is not supported"},
		{whole + "estimation(prefilter=1);", "steady state of x is 2"},
		{whole + "c_tp_1_2 = 1.5;", "c_tp_1_2 is 1.5"},
		{whole + "c_tp_1_2 = 0; c_tp_2_1 = 0;", "never leaves"},
		{whole + "rho(c,2) = 1.5;", "not stable in mean square"},
		{whole + "sd(c,2) = 0;", "ties some observables"},
		{autoregression + "! c_tp_1_2 = x/10; ! c_tp_2_1 = 0.3; end;", "c_tp_1_2 is -0.1"},
		{x + "a(c,1) = 1; a(c,2) = 2; model(linear); x = x(-1) + a*e; end;", "unit root"},
		{x + "a(c,1) = 2; a(c,2) = 3; model(linear); x = a*x(+1) + e; end;", "more than one solution"},
	} {
		if _, err := evaluate(c.source, []float64{1, -1, 2}, []float64{0, 0, 0}); !badinput.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\ngot %v, want a refusal with %q", c.source, err, c.want)
		}
	}
	p := must(join(whole+"c_tp_2_1 = 0;", []float64{1, 2}, []float64{1, 2}))
	if _, err := p.StateSpace(nil); !errors.Is(err, model.ErrSwitching) {
		t.Errorf("a state space for one regime: %v", err)
	}
	if notices := strings.Join(p.Notices(), ""); !strings.Contains(notices, "regime 1 (c=1) never occurs") {
		t.Errorf("an absorbing regime: %q", notices)
	}
}

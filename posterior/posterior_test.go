package posterior

import (
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/model"
)

func load(source string) *model.Model {
	return must(model.LoadFS(fstest.MapFS{"m.mod": {Data: []byte(source)}}, "m.mod"))
}

func join(source string, x, y []float64) (*Posterior, error) {
	return New(load(source), must(data.NewTable(data.Quarter(2000, 1), []string{"x", "y"}, [][]float64{x, y})))
}

// evaluate returns the log likelihood at the initial values, given the columns x and y.
func evaluate(source string, x, y []float64) (float64, error) {
	p, err := join(source, x, y)
	if err != nil {
		return 0, err
	}
	d, err := p.Evaluate(p.Initial())
	return d.LogLikelihood, err
}

func logNormal(variance float64, deviations ...float64) float64 {
	sum := 0.0
	for _, d := range deviations {
		sum -= (math.Log(2*math.Pi*variance) + d*d/variance) / 2
	}
	return sum
}

// The expected values are normal densities, worked out by hand.
func TestLikelihoodInClosedForm(t *testing.T) {
	const twice = "var x y; varexo e; model(linear); x = e; y = e; end; shocks; var e = 1; var x = 1; var y = 4; end;"
	const noise = "var x; varexo e; model; x = 2 + e; end; steady_state_model; x = 2; end; shocks; var e = 4; end; varobs x;"
	const centred = "var x; varexo e; model(linear); x = e; end; shocks; var e = 1; end; varobs x;"
	const walk = "var x; varexo e; model(linear); x = x(-1) + e; end; shocks; var e = 1; end; varobs x;"
	x, y := []float64{1, 3, 8}, []float64{2, 0, -1}
	pair := logNormal(2, x...) + logNormal(4.5, 2-0.5, 0-1.5, -1-4)
	for _, c := range []struct {
		name, source string
		want         float64
	}{
		{"measurement errors", twice + "varobs x y;", pair},
		{"observables in another order", twice + "varobs y x;", pair},
		{"correlated shocks", "var x y; varexo e u; model(linear); x = e; y = u; end; shocks; var e = 2; var u = 5; var e, u = 1; end; varobs x y;", pair},
		{"a constant", noise, logNormal(4, -1, 1, 6)},
		{"first_obs and nobs", noise + "estimation(first_obs=2, nobs=1);", logNormal(4, 1)},
		{"presample", noise + "estimation(presample=2);", logNormal(4, 6)},
		{"loglinear", noise + "estimation(loglinear);", logNormal(1, math.Log(0.5), math.Log(1.5), math.Log(4))},
		{"a trend", noise + "observation_trends; x (0.5); end; estimation(first_obs=2);", logNormal(4, 0, 4.5)},
		{"prefilter", centred + "estimation(prefilter=1);", logNormal(1, -3, -1, 4)},
		{"prefilter and a trend", centred + "observation_trends; x (2); end; estimation(prefilter=1);", logNormal(1, -1, -1, 2)},
		{"the wide start", walk + "estimation(lik_init=2);", logNormal(10, 1) + logNormal(1, 2, 5)},
		{"the diffuse start", walk + "estimation(diffuse_filter);", logNormal(1, 0, 2, 5)},
	} {
		if got, err := evaluate(c.source, x, y); err != nil || math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%s: %v (%v), want %v", c.name, got, err, c.want)
		}
	}
}

// x is white noise and y the sum of its last two values, seen in turn. Given x = 1, the next y is N(1, 1).
func TestMixedFrequencies(t *testing.T) {
	const source = "var x y; varexo e; model(linear); x = e; y = x + x(-1); end; shocks; var e = 1; end; varobs x y;"
	gap := math.NaN()
	got, err := evaluate(source, []float64{1, gap, 2, gap}, []float64{gap, 3, gap, -1})
	if want := logNormal(1, 1, 2, 2, -3); err != nil || math.Abs(got-want) > 1e-12 {
		t.Errorf("%v (%v), want %v", got, err, want)
	}
	if _, err := evaluate(source, []float64{1, gap, 2}, []float64{gap, 3, 1}); err == nil || !strings.Contains(err.Error(), "2000Q3 has more observables") {
		t.Errorf("both in one period: %v", err)
	}
}

// For a normal sample the estimates are its mean and its standard deviation s, with standard errors
// s/√n and s/√2n. A bound that excludes the mean holds the estimate.
func TestMaximumLikelihood(t *testing.T) {
	const source = "var x; varexo e; parameters mu; mu = 0; model; x = mu + e; end; varobs x; estimated_params; stderr e, 1, 0, Inf;"
	x := []float64{1, 3, 8, 4, 2, 6, 5, 3}
	s := math.Sqrt(36.0 / 8)
	mode := must(mcmc.FindMode(t.Context(), must(join(source+"mu, 0; end;", x, x)).Target(), mcmc.Search{}))
	got := append(mode.Point, math.Sqrt(mode.Covariance.At(0, 0)), math.Sqrt(mode.Covariance.At(1, 1)), mode.Density.LogPrior)
	if want := []float64{s, 4, s / 4, s / math.Sqrt(8), 0}; !floats.EqualApprox(got, want, 1e-3) {
		t.Errorf("got %v, want %v", got, want)
	}
	mode = must(mcmc.FindMode(t.Context(), must(join(source+"mu, 0, -1, 3; end;", x, x)).Target(), mcmc.Search{}))
	if want := []float64{math.Hypot(s, 1), 3}; !floats.EqualApprox(mode.Point, want, 1e-3) {
		t.Errorf("within bounds: got %v, want %v", mode.Point, want)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	const two = "var x y; varexo e u; model(linear); x = e; y = u; end;"
	const one = "var x; varexo e; parameters a; a = 0; model; x = a*x(-1) + e; end; shocks; var e = 1; end; varobs x;"
	for _, c := range []struct{ source, want string }{
		{two, "no varobs"},
		{"var x y; varexo e; model(linear); x = e; y = x(-1); end; shocks; var e = 1; end; varobs x y;", "observables (2) than shocks (1)"},
		{two + "shocks; var e = 1; end; varobs x y;", "shocks (1) and measurement errors (0) that have a variance"},
		{two + "shocks; var e = 1; var u = 1; var e, u = 2; end; varobs x y;", "not positive definite"},
		{two + "shocks; var e = 1; var u = 1; corr e, u = 1; end; varobs x y;", "not positive definite"},
		{"var x y; varexo e u; model(linear); x = e + u; y = 2*x; end; shocks; var e = 1; var u = 1; end; varobs x y;", "ties some observables"},
		{"var a x y; varexo e; model(linear); a = a(-1) + e; x = 2*a; y = a - a(-1); end; shocks; var e = 1; end; varobs x;", "unit root in a, x leaves"},
		{"var x; varexo e; model(linear); x = 2*x(+1) + e; end; shocks; var e = 1; end; varobs x;", "indeterminate"},
		{"var z; varexo e; model(linear); z = e; end; shocks; var e = 1; end; varobs z;", "no column for the observable z"},
		{two + "shocks; var e = 1; var u = 1; end; varobs y;", "y has no value from 2000Q1 to 2000Q2"},
		{one + "estimation(first_obs=2, nobs=2);", "need 3 rows"},
		{one + "estimation(presample=2);", "leaves nothing"},
		{"var x; varexo e; model; x = 1 + e; end; shocks; var e = 1; end; varobs x; estimation(prefilter=1);", "steady state of x is 1"},
		{"var x; varexo e; model; x = 1 + e; end; shocks; var e = 1; end; varobs x; estimation(loglinear);", "x is -1 in 2000Q2"},
	} {
		_, err := evaluate(c.source, []float64{1, -1}, []float64{math.NaN(), math.NaN()}[:2])
		if strings.Contains(c.source, "varobs x y") {
			_, err = evaluate(c.source, []float64{1, -1}, []float64{0, 1})
		}
		if !badinput.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\ngot %v, want a refusal with %q", c.source, err, c.want)
		}
	}
}

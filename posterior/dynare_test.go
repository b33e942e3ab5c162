package posterior

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/badinput"
)

const (
	economy = `var x y z; varexo e u v; parameters rho; rho = 0.6;
		model(linear); z = rho*z(-1) + e + v; x = 0.5*x(+1) + z - 0.3*y(-1); y = 0.4*y(-1) + 0.7*x + u; end;
		shocks; var e = 0.5; var u = 2; end; varobs x y; estimated_params; rho, 0.6, normal_pdf, 0.6, 1; end;`
	correlated = "shocks; corr e, u = 0.4; var y = 0.3; end;"
	episodes   = "heteroskedastic_shocks; var e; periods 5:8 20; scales 3 0.5; var u; periods 7:30; values 0.8; end;"
)

// trendingEconomy gives y a unit root.
var trendingEconomy = strings.NewReplacer("0.4*y(-1)", "y(-1)", " - 0.3*y(-1)", "").Replace(economy)

// waves joins a model to 40 periods of made-up data.
func waves(source string, gaps bool) (*Posterior, error) {
	x, y := make([]float64, 40), make([]float64, 40)
	for t := range x {
		x[t], y[t] = math.Sin(float64(t*t)), 2*math.Cos(1.7*float64(t))+0.05*float64(t)
	}
	if gaps {
		x[4], x[11], y[11], y[15] = math.NaN(), math.NaN(), math.NaN(), math.NaN()
	}
	return join(source, x, y)
}

// The expected values are Dynare 5.3's: the log posterior, and the smoothed e and u in row 6 and v in row 11.
func TestDensitiesMeetDynare(t *testing.T) {
	for _, c := range []struct {
		name, source string
		gaps         bool
		want         []float64
	}{
		{"correlated shocks of changing size", economy + correlated + episodes + "estimation(first_obs=3, heteroskedastic_filter);",
			true, []float64{-127.262554000, -0.200622279, 1.705061153, 0}},
		{"a shock of some periods only, and a change in the first", economy +
			"heteroskedastic_shocks; var v; periods 10:12; values 4; var u; periods 1:2; scales 5; end; estimation(heteroskedastic_filter);",
			false, []float64{-139.606070750, 0.081695372, -1.636895573, -0.476493671}},
		{"changing sizes under the diffuse start", trendingEconomy + episodes + "estimation(heteroskedastic_filter, diffuse_filter);",
			false, []float64{-191.162152664, 0.028273168, -2.800172561, 0}},
		{"changing sizes under the wide start", economy + episodes + "estimation(heteroskedastic_filter, lik_init=2, presample=2);",
			false, []float64{-159.160277403, 0.081695372, -1.636895573, 0}},
		{"an endogenous prior", economy + correlated + "estimation(endogenous_prior, presample=4);",
			false, []float64{-164.757523457, 0.061774608, -1.149411391, 0}},
		{"an endogenous prior with gaps and a trend", economy + correlated + "observation_trends; y (rho/20); end; estimation(endogenous_prior, first_obs=2);",
			true, []float64{-178.063082016, -1.100472197, -0.014438789, 0}},
	} {
		p := must(waves(c.source, c.gaps))
		density, theta := p.Target().NewEvaluator(), p.Initial()
		density([]float64{0.2}) // Nothing may carry over.
		shocks := must(p.Smooth(must(p.StateSpace(theta)))).Shocks
		if got := []float64{density(theta).LogPosterior(), shocks.At(5, 0), shocks.At(5, 1), shocks.At(10, 2)}; !floats.EqualApprox(got, c.want, 1e-8) {
			t.Errorf("%s: got %.9f, want %.9f", c.name, got, c.want)
		}
		if allocations := testing.AllocsPerRun(1, func() { density(theta) }); allocations > 0 && !strings.Contains(c.source, "diffuse") {
			t.Errorf("%s: %v allocations", c.name, allocations)
		}
	}
}

// Each line is met by a narrow interval around its value, and by none beside it. The first seven values are
// Dynare 5.3's. The others follow from those, or are an AR(1)'s.
func TestCalibrationsMeetDynare(t *testing.T) {
	const responses, moments = economy + correlated + "irf_calibration;", economy + correlated + "moment_calibration;"
	const trending = "estimation(diffuse_filter);"
	for _, c := range []struct {
		start, end string
		value      float64
	}{
		{responses + "x(1), e", "", 0.867848343}, {responses + "y(4), u", "", 0.006280826},
		{moments + "x, x", "", 0.854261411}, {moments + "x, y", "", 0.447065884}, {moments + "x, y(2)", "", 0.177693294},
		{moments + "x, y(-2)", "", 0.086139461}, {moments + "y, y(-1)", "", 0.361588772},
		{responses + "y(2:6), u", "", 0.006280826}, {moments + "x, y(-3:3)", "", 0.086139461}, {moments + "x, y(-3:3)", "", 0.177693294},
		{economy + "irf_calibration(relative_irf); z(3), e", "", 36},
		{trendingEconomy + "moment_calibration; z, z", trending, 0.5 / 0.64}, {trendingEconomy + "moment_calibration; z, z(2)", trending, 0.36},
	} {
		for _, miss := range []float64{-3e-8, 0, 3e-8} {
			p := must(waves(fmt.Sprintf("%s, [%.10f, %.10f]; end; %s", c.start, c.value+miss-1e-8, c.value+miss+1e-8, c.end), false))
			if d, err := p.Evaluate(p.Initial()); (d.Rejected == outsideCalibration) != (miss != 0) || err != nil && !strings.Contains(err.Error(), "_calibration on line") {
				t.Errorf("%s, off by %g: %+v, %v", c.start[len(c.start)-20:], miss, d, err)
			}
		}
	}
}

// An AR(1) that starts from its steady state has the shocks x[t] - x[t-1]/2.
func TestConditionalLikelihoodInClosedForm(t *testing.T) {
	const source = "var x; varexo e; model; x = 1 + 0.5*x(-1) + e; end; shocks; var e = 4; end; varobs x;"
	x := []float64{3, 1, 6}
	for options, want := range map[string]float64{"": logNormal(4, 1, -1.5, 4.5), ", presample=1": logNormal(4, -1.5, 4.5)} {
		if got, err := evaluate(source+"estimation(conditional_likelihood"+options+");", x, x); err != nil || math.Abs(got-want) > 1e-12 {
			t.Errorf("conditional_likelihood%s: %v (%v), want %v", options, got, err, want)
		}
	}
}

func TestOptionsThatCannotBeMet(t *testing.T) {
	const square = "var x y; varexo e u; model(linear); x = e; y = u; end; shocks; var e = 1; var u = 1; end; varobs x y;"
	for _, c := range []struct{ source, want string }{
		{economy + "estimation(conditional_likelihood);", "as many shocks as observables"},
		{square + "estimation(conditional_likelihood);", "cannot take missing values"},
		{square + episodes + "estimation(conditional_likelihood, heteroskedastic_filter, first_obs=20);", "cannot be combined"},
		{economy + "estimation(endogenous_prior, lik_init=2);", "not the wide one"},
		{economy + "estimation(endogenous_prior, nobs=27);", "at least 12 periods with no missing value, not 11"},
		{economy + "heteroskedastic_shocks; var u; periods 30; scales 0; end; estimation(heteroskedastic_filter);", "2007Q2 has more observables"},
		{trendingEconomy + "moment_calibration; y, y, +; end; estimation(diffuse_filter);", "to be stationary"},
	} {
		p, err := waves(c.source, true)
		if err == nil {
			_, err = p.Evaluate(p.Initial())
		}
		if !badinput.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\ngot %v, want a refusal with %q", c.source, err, c.want)
		}
	}
}

func TestNoticesOfPeriodsThatDoNotCount(t *testing.T) {
	for options, want := range map[string]string{"first_obs=5": "no effect on the sample's first period, 2001Q1", "first_obs=31": "changes no period", "first_obs=1": ""} {
		p := must(waves(economy+episodes+"estimation(heteroskedastic_filter, "+options+");", false))
		if got := strings.Join(p.Notices(), "\n"); (got == "") != (want == "") || !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", options, got, want)
		}
	}
}

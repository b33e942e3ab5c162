package model_test

import (
	"math"
	"slices"
	"testing"

	"github.com/lastro/lastro/priors"
)

func TestRowsOfEstimatedParams(t *testing.T) {
	inf, tail := math.Inf(1), 1.959963984540054   // the normal's 97.5% point
	for text, want := range map[string][]float64{ // initial, lower, upper
		"rho; end;":                                 {0.5, -inf, inf},
		"rho, 0.2; end;":                            {0.2, -inf, inf},
		"rho, 0.2, -1, Inf; end;":                   {0.2, -1, inf},
		"corr u, e, 0.2; end;":                      {0.2, -1, 1},
		"rho, NORMAL_PDF, 0.1, 1; end;":             {0.1, 0.1 - tail, 0.1 + tail},
		"rho, 0.2, normal_pdf, 0, 1, , , 0.3; end;": {0.2, -tail, tail},
		"rho, rho/2, 0, 9, normal_pdf, 0, 1; end;":  {0.25, 0, tail},
		"rho, , , , uniform_pdf, , , 0, 2; end;":    {1, 0.05, 1.95},
		"rho, uniform_pdf, 1, 1/sqrt(3); end;":      {1, 0.05, 1.95},
		"rho, normal_pdf, 0, 1; end; estimated_params_init; rho, 0.7; end; estimated_params_bounds; rho, -9, 1; end;": {0.7, -tail, 1},
		"rho, normal_pdf, 0, 1; end; estimated_params_init(use_calibration); end;":                                    {0.5, -tail, tail},
		"rho, 0.1, normal_pdf, 0, 1; end; estimated_params_init(use_calibration); end;":                               {0.1, -tail, tail},
	} {
		e := mustLoad(t, ar1+"estimated_params; "+text+" estimation(prior_trunc=0.025);").Estimated[0]
		near(t, text, []float64{e.Initial, e.Lower, e.Upper}, want...)
	}
}

// Other tools read (0.4, 4) as the (s, nu) of a distribution whose mean is 0.5013.
func TestInverseGammaIsStatedByMeanAndDeviation(t *testing.T) {
	for shape, family := range map[string]priors.Family{"inv_gamma_pdf": priors.InvGamma1, "inv_gamma1_pdf": priors.InvGamma1, "inv_gamma2_pdf": priors.InvGamma2} {
		e := mustLoad(t, ar1+"estimated_params; stderr e, "+shape+", 0.4, 4; end;").Estimated[0]
		// The mean by the midpoint rule in log x, from the density alone.
		mean := 0.0
		for u := -8.0; u < 30; u += 0.01 {
			mean += 0.01 * math.Exp(2*u+e.Prior.LogPDF(math.Exp(u)))
		}
		if e.Name != "stderr_e" || e.Prior.Family() != family || math.Abs(mean-0.4) > 1e-8 {
			t.Errorf("%s: %s is %v with mean %v", shape, e.Name, e.Prior, mean)
		}
	}
}

func TestCovariances(t *testing.T) {
	const estimate = "estimated_params; stderr e, 1; end;"
	for _, c := range []struct {
		name, text        string
		theta             []float64
		calibrated, drawn float64 // the covariance of e and u
	}{
		{"a correlation follows the draw", "corr e, u = 0.5; var e = 4; var u; stderr 3; end;" + estimate, []float64{4}, 3, 6},
		{"a covariance stays", "var e, u = 3; var e = 4; var u = 9; end;" + estimate, []float64{4}, 3, 3},
		{"an estimated correlation wins", "var e, u = 3; var e = 4; var u = 9; end; estimated_params; corr u, e, 0; end;", []float64{-0.25}, 3, -1.5},
		{"blocks add up", "var e = 4; var u = 9; end; shocks; corr e, u = 0.5; end;", nil, 3, 3},
		{"Sigma_e, lower", "end; Sigma_e = [4;\n (6*rho) 9];" + estimate, []float64{4}, 3, 3},
		{"Sigma_e, upper", "end; Sigma_e = [4, -3; 9];", nil, -3, -3},
		{"unless they overwrite", "var e, u = 3; end; shocks(overwrite); var e = 1; end;", nil, 0, 0},
	} {
		m := mustLoad(t, ar1+"shocks;"+c.text)
		near(t, c.name, calibrated(t, m).ShockCov[1:3], c.calibrated, c.calibrated)
		near(t, c.name, at(t, m, c.theta...).ShockCov[1:3], c.drawn, c.drawn)
	}
}

func TestMeasurementErrorsFollowTheirObservables(t *testing.T) {
	const text = `var a b c; varexo e; parameters g; g = 1; model; a = e; b = 2 + e; c = e; end;
		shocks; var a; stderr 2; corr a, c = 0.5; end; observation_trends; b (g/4); end;
		estimated_params; stderr c, 1; g; end;`
	m := mustLoad(t, text+"varobs c b a;")
	p := at(t, m, 3, 2)
	near(t, "covariance", p.ErrorCov, 9, 0, 3, 0, 0, 0, 3, 0, 4)
	near(t, "mean and trend", slices.Concat(p.Mean, p.Trend), 0, 2, 0, 0, 0.5, 0)
	other := mustLoad(t, text+"varobs a c b;")
	near(t, "reordered", at(t, other, 3, 2).ErrorCov, 4, 3, 0, 3, 9, 0, 0, 0, 0)
	if !slices.Equal(m.MeasurementErrors, []int{0, 2}) || !slices.Equal(other.MeasurementErrors, []int{0, 1}) {
		t.Errorf("errors on %v and %v", m.MeasurementErrors, other.MeasurementErrors)
	}
}

func TestSet(t *testing.T) {
	m := mustLoad(t, ar1+"mu = rho; varobs y; shocks; var e = 1; var u = 4; corr e, u = 0.5; end; estimated_params; rho, 0.1; end;")
	before := m.NewEvaluator()
	for name, v := range map[string]float64{"rho": 0.75, "stderr_e": 3, "corr_u_e": -0.5, "stderr_y": 2} {
		if err := m.Set(name, v); err != nil {
			t.Fatal(err)
		}
	}
	p := calibrated(t, m)
	near(t, "point", slices.Concat(p.SteadyState, p.ShockCov, p.ErrorCov, initial(m)), 2, 9, -3, -3, 4, 4, 0.75)
	if old, err := before.At([]float64{0.5}); err != nil || old.ShockCov[0] != 1 || len(m.MeasurementErrors) != 1 {
		t.Errorf("an earlier evaluator gives %v, %v; errors on %v", old, err, m.MeasurementErrors)
	}
	wantError(t, m.Set("rhoo", 1), `did you mean "rho"?`)
	wantError(t, m.Set("stderr_e", -1), "cannot be -1")
	wantError(t, m.Set("corr_e_u", 2), "cannot be 2")
	wantError(t, mustLoad(t, ar1+"steady_state_model; mu = 1 - rho; y = 1; end;").Set("mu", 1), "computed in steady_state_model")
}

func TestSetRevivesAZeroEntry(t *testing.T) {
	m := mustLoad(t, ar1+"rho = 0;")
	zero := len(m.Entries)
	if err := m.Set("rho", 0.5); err != nil || zero != 3 || len(m.Entries) != 4 {
		t.Errorf("%d entries, then %d; %v", zero, len(m.Entries), err)
	}
}

func TestSetPrior(t *testing.T) {
	m := mustLoad(t, ar1+"estimated_params; rho, 0.1, -1, 0.7; end;")
	prior, err := priors.FromMoments(priors.Uniform, math.NaN(), math.NaN(), 0.3, 0.9)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"rho", "mu"} {
		if err := m.SetPrior(name, prior); err != nil {
			t.Fatal(err)
		}
	}
	if e := m.Estimated; len(e) != 2 || e[0].Upper != 0.7 || math.Abs(e[0].Initial-0.5) > 1e-9 || e[1].Prior != prior {
		t.Errorf("got %+v", e)
	}
	wantNotice(t, m, "rho starts at 0.5, because 0.1 is outside its prior")
	near(t, "steady state", at(t, m, 0.5, 0.4).SteadyState, 0.8)
}

func TestBoundsThatAPriorImplies(t *testing.T) {
	tail := 1.959963984540054
	for _, c := range []struct {
		row, notice string
		want        []float64 // initial, lower, upper
	}{
		{"rho, 0.5, normal_pdf, 0.5, 0.5, 0, 0.6;", "Dynare 5 ignores them: line 3", []float64{0.5, 0, 0.6}},
		{"rho, normal_pdf, 0, 1, , 0.6; end; estimated_params_bounds; rho, -9, 9;", "", []float64{0, -tail, 0.6}},
		{"stderr e, 0.9, normal_pdf, 0.5, 1;", "the prior of stderr_e has mass below zero", []float64{0.9, 0, 0.5 + tail}},
		{"stderr y, -1, uniform_pdf, , , -2, 2;", "the prior of stderr_y", []float64{1, 0, 1.9}},
		{"stderr e, 0.9;", "", []float64{0.9, 0, math.Inf(1)}},
	} {
		m := mustLoad(t, ar1+"varobs y; estimated_params; "+c.row+" end; estimation(prior_trunc=0.025);")
		e := m.Estimated[0]
		near(t, c.row, []float64{e.Initial, e.Lower, e.Upper}, c.want...)
		wantNotice(t, m, c.notice)
	}
}

func TestShiftedInverseGammaStartsAtItsStatedMean(t *testing.T) {
	m := mustLoad(t, ar1+"estimated_params; stderr e, inv_gamma_pdf, 0.15, 0.02, 0.1; end;")
	near(t, "start", initial(m), 0.15)
	wantNotice(t, m, "Dynare 5 differs")
}

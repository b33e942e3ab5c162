package model_test

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/model"
)

// switchingAR has the steady state mu/(1-rho) in each regime. Expected values below are worked by hand.
const switchingAR = `var y q; varexo e; parameters rho c_tp_1_2 c_tp_2_1; parameters(c, 2) mu;
rho = 0.5; c_tp_1_2 = 0.1; c_tp_2_1 = 0.3; mu(c, 1) = 1; mu(c, 2) = 3*mu(c, 1);
model; y = mu + rho*y(-1) + e; q = mu(+1)*y(+1)^2; end;
`

func regimesAt(t *testing.T, m *model.Model, order int, theta ...float64) *model.RegimePoint {
	t.Helper()
	e, err := m.NewRegimeEvaluator(order)
	if err != nil {
		t.Fatal(err)
	}
	p, err := e.At(theta)
	if err != nil {
		t.Fatal(err)
	}
	if allocations := testing.AllocsPerRun(3, func() { _, _ = e.At(theta) }); allocations > 0 {
		t.Errorf("At allocates %v times", allocations)
	}
	return p
}

func TestDefines(t *testing.T) {
	const text = "@#ifndef r\n@#define r = 1\n@#endif\n@#define fixed = 2\n" + ar1 + "rho = @{r/10}; mu = @{fixed};"
	with := func(defines ...string) (*model.Model, error) {
		return model.LoadWith("m.mod", model.LoadOptions{FS: fstest.MapFS{"m.mod": {Data: []byte(text)}}, Defines: defines})
	}
	m, err := with("r=2", "r=3+4", "fixed=5", "typo")
	if err != nil {
		t.Fatal(err)
	}
	near(t, "parameters", calibrated(t, m).Parameters, 0.7, 2)
	near(t, "from the source alone", calibrated(t, mustLoad(t, string(m.Source()))).Parameters, 0.7, 2)
	if wantNotice(t, m, "-D fixed, typo has no effect"); len(m.Notices) != 1 {
		t.Errorf("got notices %q, want those of fixed and typo", m.Notices)
	}
	_, err = with("r=abc")
	wantError(t, err, "-D r=abc: the macro variable abc is not defined")
}

func TestRegimes(t *testing.T) {
	m := mustLoad(t, switchingAR+"estimated_params; mu(c,2), 3; c_tp_1_2, 0.1; end;")
	if m.Estimated[0].Name != "mu_c_2" {
		t.Errorf("got %q, want mu_c_2", m.Estimated[0].Name)
	}
	p := regimesAt(t, m, 2, 4, 0.2)
	near(t, "transition", p.Transition, 0.8, 0.2, 0.3, 0.7)
	near(t, "steady state 1", p.Regimes[0].SteadyState, 2, 4)
	near(t, "steady state 2", p.Regimes[1].SteadyState, 8, 256)
	x := p.Regimes[0].Toward[1]
	near(t, "residual", x.Residual, 0, 4-4*4)
	near(t, "Jacobian", x.Jacobian, -0.5, 1, -1, 1, -2*4*2)
	near(t, "Hessian", x.Hessian, -2*4)
	if _, err := m.Calibrated(); !errors.Is(err, model.ErrSwitching) {
		t.Errorf("one regime's evaluator: got %v", err)
	}
	wantError(t, m.Set("mu", 1), "name one of its values, mu_c_1, mu_c_2")
}

func TestEachRegimeSearchesForItsSteadyState(t *testing.T) {
	m := mustLoad(t, strings.Replace(switchingAR, "y = mu + rho*y(-1)", "y^3 + y = mu", 1)+"estimated_params; mu(c,1), 1; mu(c,2), 3; end;")
	p := regimesAt(t, m, 1, 2, 10)
	near(t, "steady states", []float64{p.Regimes[0].SteadyState[0], p.Regimes[1].SteadyState[0]}, 1, 2)
}

func TestSteadyStateModelComputesAStatesValue(t *testing.T) {
	m := mustLoad(t, switchingAR+"steady_state_model; mu(c,2) = 5*mu(c,1); y = mu/(1-rho); q = mu*y^2; end; estimated_params; mu(c,1), 1; end;")
	p := regimesAt(t, m, 1, 2)
	near(t, "steady state 2", p.Regimes[1].SteadyState, 20, 4000)
	near(t, "residual", p.Regimes[0].Toward[1].Residual, 0, 2*16-10*16)
	wantError(t, m.Set("mu_c_2", 1), "is computed in steady_state_model")
}

func TestEndogenousProbabilities(t *testing.T) {
	m := mustLoad(t, `var y; varexo e; parameters(a, 2) mu; parameters(b, 2); parameters a_tp_2_1 b_tp_1_2 b_tp_2_1;
		mu(a,1) = 1; mu(a,2) = 2; a_tp_2_1 = 1; b_tp_1_2 = 0.25; b_tp_2_1 = 0.5; switching(gap=0);
		model; ! a_tp_1_2 = 0.1*y/steady_state(y); y = mu + e; end;`)
	if !m.Options.NoGap || !m.Chains[0].Endogenous || m.Chains[1].Endogenous || m.RegimeName(2) != "regime 3 (a=2, b=1)" {
		t.Errorf("got %+v, %+v and %s", m.Options, m.Chains, m.RegimeName(2))
	}
	odds := regimesAt(t, m, 1).NewTransitions()
	row, err := odds.From(0, []float64{4})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "row", row, 0.6*0.75, 0.6*0.25, 0.4*0.75, 0.4*0.25)
	for _, y := range []float64{11, -1, math.NaN()} {
		if _, err = odds.From(1, []float64{y}); !errors.Is(err, model.ErrProbability) {
			t.Errorf("at %v: got %v", y, err)
		}
	}
	wantError(t, err, "in regime 2 (a=1, b=2), a_tp_1_2 is NaN")
}

func TestOneRegimeIsThePlainPoint(t *testing.T) {
	m := mustLoad(t, ar1+"mu = 1; varobs y; estimated_params; rho, 0.5; stderr e, 1; end; estimation(loglinear);")
	want, p := at(t, m, 0.3, 2), regimesAt(t, m, 1, 0.3, 2)
	r := p.Regimes[0]
	if got := (&model.Point{r.Parameters, r.SteadyState, r.Toward[0].Jacobian, p.ShockCov, p.ErrorCov, r.Mean, r.Trend}); !reflect.DeepEqual(got, want) { // Unkeyed, so that a new field must be compared too.
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestChainErrors(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"mu(c, 2) = 3*mu(c, 1);", "", "m.mod:1:71: mu_c_2 is never given a value: write mu(c, 2) = "},
		{"mu(c, 2) =", "mu(c, 3) =", "the states of the chain c are 1 to 2"},
		{"mu(c, 2) =", "mu(d, 2) =", "mu switches with the chain c, not d"},
		{"mu(c, 2) =", "mu =", "it needs a state, as in mu(c, 1)"},
		{"end;", "end; shocks; var e; stderr mu; end;", "is written mu*e"},
		{"c_tp_1_2 = 0.1", "c_tp_1_2 = 1.1", "outside [0, 1]: in regime 1 (c=1), c_tp_1_2 is 1.1"},
		{"rho c_tp_1_2", "rho", "the chain c lacks c_tp_1_2"},
		{"rho c_tp_1_2", "rho c_tp_1_1 c_tp_1_2", "the probability of staying"},
		{"rho c_tp_1_2", "rho c_tp_1_3 c_tp_1_2", "its states are 1 to 2"},
		{"model;", "model; ! c_tp_1_2 = y;", "both declared and defined"},
		{"model;", "model; ! d_tp_1_2 = y;", "not of the form chain_tp_1_2"},
		{"model;", "parameters(d, 2); model; ! d_tp_1_2 = y(-1);", "not on leads, lags or shocks"},
		{"model;", "parameters(d, 33); model;", "66 regimes, above the limit of 64"},
		{"model;", "parameters(c, 3); model;", "the chain c has 2 states on line 1"},
		{"model;", "switching(gaps=0); model;", "switching takes gap=0 or gap=1"},
		{"model;", "k = 2; mu(c, 1) = k;\nmodel;", "m.mod:3:8: this would set a MATLAB variable"},
		{"mu(+1)", "mu(-1)", "equation 2 (m.mod:3) has a switching parameter at -1 periods"},
		{"y(+1)^2", "log(3-y(+1))", "in regime 2 (c=2), no steady state"},
	} {
		m, err := load(strings.Replace(switchingAR, c.old, c.new, 1))
		if err == nil {
			var e *model.RegimeEvaluator
			if e, err = m.NewRegimeEvaluator(1); err == nil {
				_, err = e.Calibrated()
			}
		}
		wantError(t, err, c.want)
	}
}

func TestThePapersModelsLoad(t *testing.T) {
	for _, name := range []string{"amaral_switching", "mendonca"} {
		m, err := model.Load(testenv.Shared(t, "reference/"+name+".mod"))
		if err != nil {
			t.Fatal(err)
		}
		if p := regimesAt(t, m, 2); len(p.Regimes) != 4 || m.Notices != nil {
			t.Errorf("%s has %d regimes and the notices %q", name, len(p.Regimes), m.Notices)
		}
	}
}

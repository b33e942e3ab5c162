package model_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lastro/lastro/model"
)

// Expected values in this file are what Dynare's manual says of each statement.

const pair = "var y x; varexo e u; parameters rho; rho = 0.5; model(linear); y = rho*y(-1) + e; x = y + u; end; varobs x;\n"

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if g, w := fmt.Sprintf("%+v", got), fmt.Sprintf("%+v", want); g != w { // so that NaN equals itself
		t.Errorf("\n got %s\nwant %s", g, w)
	}
}

func TestRequests(t *testing.T) {
	m := mustLoad(t, pair+`shock_groups(name=g); 'Both of them' = e, u; end;
		estimation(irf=60, irf_shocks=(u), forecast=20, conditional_variance_decomposition=[1, 3:4 30], mh_conf_sig=0.68, conf_sig=0.5, mh_replic=0) x, y;
		shock_decomposition(use_shock_groups=g, parameter_set=posterior_mode) x;
		plot_shock_decomposition y; plot_shock_decomposition y;
		conditional_forecast_paths; var y; periods 1:2, 4; values -2 (2*rho); end;
		conditional_forecast(parameter_set=calibration, controlled_varexo=(e), periods=10, conf_sig=0.7);
		plot_conditional_forecast(periods=10) x;
		stoch_simul(hp_filter=1600, ar=2) y;
		stoch_simul(irf=0, irf_shocks=(e u));`)
	horizons := []int{1, 3, 4, 30}
	same(t, m.Requests, model.Requests{
		Variables: []int{1, 0}, Shocks: []int{1}, IRF: 60, Forecast: 20, Horizons: horizons, Level: 0.68, ForecastLevel: 0.5,
		Decompositions: []model.Decomposition{
			{Variables: []int{1}, Groups: []model.ShockGroup{{Name: "Both of them", Shocks: []int{0, 1}}}, At: model.PosteriorMode},
			{Variables: []int{0}, At: model.PosteriorMode},
		},
		ConditionalForecasts: []model.ConditionalForecast{{
			Paths: []model.Path{{Values: []float64{-2, -2, math.NaN(), 1}}}, Controlled: []int{0}, Periods: 10, Level: 0.7, Variables: []int{1}, At: model.Calibration,
		}},
		Simulations: []model.Simulation{
			{Variables: []int{0}, Shocks: []int{1}, IRF: 60, Lags: 2, Horizons: horizons, HPFilter: 1600},
			{Shocks: []int{0, 1}, Lags: 2, Horizons: horizons, HPFilter: 1600},
		},
	})
	if !m.Options.NoDraws || mustLoad(t, pair+"estimation;").Options.NoDraws || len(m.Notices) > 0 {
		t.Errorf("got %+v and the notices %q", m.Options, m.Notices)
	}
	same(t, mustLoad(t, pair+"estimation(consider_only_observed); stoch_simul;").Requests,
		model.Requests{Variables: []int{1}, Simulations: []model.Simulation{{IRF: 40, Lags: 5}}})
}

func TestAPathMayComeFromMATLABAfterEstimation(t *testing.T) {
	const forecast = "conditional_forecast_paths; var y; periods 1:2; values (rate); end; conditional_forecast(controlled_varexo=(e));"
	m := mustLoad(t, pair+"rate = 1;\nestimation;\nrate = [2 3]/4;\n"+forecast)
	near(t, "path", m.Requests.ConditionalForecasts[0].Paths[0].Values, 0.5, 0.75)
	for _, code := range []string{"rate = oo_.mean;", "if oo_.done, rate = 2; end"} {
		wantNotice(t, mustLoad(t, pair+"rate = 1;\nestimation;\n"+code+"\n"+forecast), "rate comes from MATLAB code on line 4")
	}
}

func TestARequestThatIsLeftOutIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"estimation;\nrho = 0.9; stoch_simul;":                     "stoch_simul after a change to the model (line 3)",
		"estimation;\nset_param_value('rho', 0)\nstoch_simul;":     "stoch_simul after a change to the model (line 4)",
		"estimation(datafile=a); shock_decomposition(datafile=b);": "shock_decomposition with other data",
		"estimation; stoch_simul(loglinear);":                      "stoch_simul with other data or settings",
		"shock_decomposition; estimation;":                         "shock_decomposition at the calibration",
		"estimation; shock_decomposition(use_shock_groups);":       "no shock_groups block before this is named default",
		"estimation; conditional_forecast(controlled_varexo=(e));": "1 shocks in controlled_varexo for 0 paths",
		"estimation(irf=1e6);":                                     "m.mod:2:12: irf is above the limit",
		"estimation(conditional_variance_decomposition=[0 1]);":    "periods are whole numbers from 1",
		"estimation z;":                 "z is not declared",
		"for k = 1:2\nestimation;\nend": "estimation on line 3 is inside a MATLAB loop",
		"options_.mine = 1;":            "options_.mine (line 2)",
		"estimation(filter_step_ahead=[1:4]);\nosr;\ngenerate_trace_plots(1)": "filter_step_ahead (line 2), osr (line 3), generate_trace_plots (line 4)",
	} {
		m := mustLoad(t, pair+text)
		wantNotice(t, m, want)
		if same(t, m.Requests, model.Requests{}); m.Options.LogLinear || m.Options.DataFile == "b" {
			t.Errorf("%s changes the options to %+v", text, m.Options)
		}
	}
}

func TestOptionsStayInForce(t *testing.T) {
	for text, want := range map[string]model.Options{
		"calib_smoother(datafile=d, prefilter=1, first_obs=11); estimation;":                   {DataFile: "d", Prefilter: true, FirstObs: 11},
		"calib_smoother(prefilter=1, first_obs=11); estimation(prefilter=0);":                  {FirstObs: 11},
		"bvar_density(presample=4, nobs=50) 2; estimation;":                                    {FirstObs: 1, Presample: 4, Observations: 50},
		"shock_decomposition(diffuse_filter); estimation;":                                     {FirstObs: 1, Start: model.Diffuse},
		"realtime_shock_decomposition(presample=9); identification(lik_init=2); estimation;":   {FirstObs: 1},
		"options_.datafile = 'd'; options_.mh_nblck = 3; options_.endogenous_prior = 1;":       {DataFile: "d", FirstObs: 1, Chains: 3, EndogenousPrior: true},
		"estimation(conditional_likelihood, lik_init=2, mh_init_scale_factor=2, emas_drop=1);": {FirstObs: 1, Start: model.Conditional},
	} {
		want.Drop = 0.5
		same(t, mustLoad(t, pair+text).Options, want)
	}
}

func TestRestrictions(t *testing.T) {
	inf := math.Inf(1)
	m := mustLoad(t, pair+`irf_calibration; y, u, +; end; irf_calibration(relative_irf); x(2:4), e, [rho, 5]; y, u, -; end;
		moment_calibration; y, y, [0, 1]; x, y(-2:1), +; end; scale = [2 3];
		heteroskedastic_shocks; var u; periods 1; values 9; end;
		heteroskedastic_shocks(overwrite); var e; periods 86:87, 90; scales (scale) 4; var e; periods 88; values 0; end;
		estimation(heteroskedastic_filter); stoch_simul(hp_filter=1600);`)
	same(t, m.ResponseBounds, []model.ResponseBound{
		{Variable: 1, From: 2, To: 4, Low: 0.5, High: 5, Relative: true, Place: "line 2"}, {Shock: 1, From: 1, To: 1, Low: -inf, Relative: true, Place: "line 2"},
	})
	same(t, m.MomentBounds, []model.MomentBound{{High: 1, Place: "line 3"}, {First: 1, From: -2, To: 1, High: inf, Place: "line 3"}})
	same(t, m.Volatilities, []model.Volatility{{From: 86, To: 86, Value: 2}, {From: 87, To: 87, Value: 3}, {From: 90, To: 90, Value: 4}, {From: 88, To: 88, Absolute: true}})

	off := mustLoad(t, pair+"heteroskedastic_shocks; var u; periods 1; values 9; end; estimation; irf_calibration; y, u, +; end;")
	if wantNotice(t, off, "no effect without the option heteroskedastic_filter"); off.Volatilities != nil || off.ResponseBounds != nil {
		t.Errorf("got %v and %v", off.Volatilities, off.ResponseBounds)
	}
	refuses(t, pair, map[string]string{
		"irf_calibration; y(0), e, +; end;":                                                      "periods are whole numbers from 1",
		"irf_calibration; y, x, +; end;":                                                         "x is an endogenous variable, not a shock",
		"irf_calibration; y, e, [2, 1]; end;":                                                    "no value lies between 2 and 1",
		"moment_calibration; y(1), x, +; end;":                                                   "after the second variable of a moment",
		"moment_calibration; y, x, +; end; stoch_simul(hp_filter=1600); estimation;":             "moment_calibration with a filter",
		"heteroskedastic_shocks; var e; periods 1:3; values 1; var e; periods 3; scales 2; end;": "both a value and a scale",
		"heteroskedastic_shocks; var e; periods 1 2; values 1; end;":                             "1 values for 2 periods",
		"heteroskedastic_shocks; var e; periods 2020Q2; scales 5; end;":                          "periods are whole numbers",
	})
}

func TestManyNoticesOfAKindAreOneLine(t *testing.T) {
	m := mustLoad(t, `var y; varexo e; model; y = e; end;
		@#for i in 1:10
		parameters a@{i} b@{i}; a@{i} = 1; b@{i} = 2*a@{i};
		estimated_params; a@{i}, weibull_pdf, 2, 1, 0.5; end; estimated_params_init; b@{i}, 1; end;
		disp(@{i})
		@#endfor`)
	if len(m.Notices) != 4 || !slices.ContainsFunc(m.Notices, func(n string) bool { return strings.Contains(n, "a7, a8 and 2 more") }) {
		t.Errorf("got %q", m.Notices)
	}
}

func TestTheForecastCommand(t *testing.T) {
	for code, want := range map[string]model.Requests{
		"estimation; forecast(periods=30, conf_sig=0.5, nograph) y;": {Forecast: 30, Forecasted: []int{0}, ForecastLevel: 0.5},
		"estimation; forecast;": {Forecast: 5}, // Dynare's default
		"estimation(forecast=20, conf_sig=0.8); forecast(periods=8) x;": {Forecast: 20, Forecasted: []int{1}, ForecastLevel: 0.8},
	} {
		m := mustLoad(t, pair+code)
		same(t, m.Requests, want)
		wantNotice(t, m, "from the end of the sample")
	}
	for code, want := range map[string]string{
		"forecast(periods=30); estimation;":            "forecast at the calibration",
		"estimation; rho = 0.1; forecast(periods=30);": "forecast after a change to the model",
		"estimation; forecast(periods=3000);":          "above the limit",
	} {
		m := mustLoad(t, pair+code)
		same(t, m.Requests, model.Requests{})
		wantNotice(t, m, want)
	}
}

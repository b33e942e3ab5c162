package model_test

import (
	"errors"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
)

func refuses(t *testing.T, prefix string, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		_, err := load(prefix + text)
		if err == nil || !strings.Contains(err.Error(), want) || !badinput.Is(err) {
			t.Errorf("%.80q: got %v, want bad input with %q", text, err, want)
		}
	}
}

func TestMistakes(t *testing.T) {
	refuses(t, "", map[string]string{
		"var y; parameters beta;\nmodel;\n  y = betta*y(+1);\nend;": `m.mod:3:7: betta is not declared; did you mean "beta"?`,
		"var y;\nmodel; /* é */ y = exq(1); end;":                   `m.mod:2:20: exq is neither a declared name nor a supported function; did you mean "exp"?`,
		"var y; model; y = 1 end;":                                  `1:21: expected ";", found "end"`,
		"var y; model; y = 1;":                                      "1:8: this model block has no `end;`",
		"var y; /* model;":                                          "1:8: this comment has no closing */",
		"var y\nvarexo e;":                                          `1:6: expected ";" at the end of this line, before "varexo"`,
		"var y; model; y = 1 // one\n\nend;":                        `1:20: expected ";" at the end of this line`,
		"parameters a b\na = 1;":                                    `1:15: expected ";" at the end of this line, before "a"`,
		"var y; model; y = 1;\nshocks; end;":                        "1:8: this model block has no `end;` before shocks",
		"var y; modle; y = 1; end;":                                 `no model block: line 1 has "modle"; did you mean "model"?`,
		"":                                                          "m.mod has no model block",
		"var y c; model; y = 1; end;":                               "1 equations for 2 endogenous variables; no equation has c",
		"var y c; model; y = 1; y = 2; end;":                        "no equation has c",
		"var y; parameters y;":                                      "y is already declared as an endogenous variable",
		"var y; model; y = 2^3^2; end;":                             "add parentheses",
		"var y; parameters a; model; y = a(1-y); end;":              "is a * missing?",
		"var y; model; # a = y; y = a(+1); end;":                    "cannot have a lead or lag",
		"var y; model; [dynamic] y = 1; end;":                       "as many [static] equations",
		"var y; model; y = max(1); end;":                            "max does not take 1 arguments",
	})
	refuses(t, ar1, map[string]string{
		"y = 1;":                   "3:1: y is an endogenous variable, not a parameter",
		"rho = rh0;":               `did you mean "rho"?`,
		"stoch_simull(order=1);":   `did you mean "stoch_simul"?`,
		"estimation(presampel=4);": `3:12: estimation has no option presampel; did you mean "presample"?`,
		"estimation(lik_init=2, diffuse_filter);":                     "contradicts",
		"steady\nrho = 0.9;":                                          "3:1: this steady command has no closing semicolon",
		"steady\nshocks; var e = 1; end;":                             "3:1: this steady command has no closing semicolon",
		"check\nestimation;":                                          "3:1: this check command has no closing semicolon",
		"varobs y\nestimated_params; rho; end;":                       `3:9: expected ";" at the end of this line`,
		"estimated_params; e, 0.1; end;":                              "write `stderr e`",
		"estimated_params; rho, 1, 0.7, 0.1; end;":                    "the lower bound of rho, 0.7, is above its upper bound, 0.1",
		"Sigma_e = [1 0; 0 1];":                                       "upper or lower triangle",
		"x = 1; steady;":                                              "3:8: steady needs a line of its own",
		"varobs y y;":                                                 "observed twice",
		"steady_state_model; mu = y; y = 1; end;":                     "y is used before steady_state_model sets it",
		"shocks; var y; stderr 1; end;":                               "y is not listed in varobs",
		"shocks; var e = -1; end;":                                    "negative",
		"shocks; corr e, u = 2; end;":                                 "between -1 and 1",
		"shocks; var e = 1; var e; stderr 2; end;":                    "already sets",
		"estimated_params; rho, betta_pdf, 0.5, 0.1; end;":            `did you mean "beta_pdf"?`,
		"estimated_params; rho, beta_pdf, 0.5, 0.9; end;":             "3:24:",
		"estimated_params; rho, 0.5, 0; end;":                         "alone or with both bounds",
		"estimated_params; rho; rho; end;":                            "estimated twice",
		"estimated_params; rho, 2, 2, 3, beta_pdf, 0.5, 0.1; end;":    "leave it no value",
		"shocks; var e; stderr rho; end; estimated_params; rho; end;": "both estimated and used in a shocks block",
	})
}

func TestWhatWouldChangeTheAnswerIsRefused(t *testing.T) {
	refuses(t, ar1, map[string]string{
		"stoch_simul;\nramsey_model(planner_discount=1);":         "m.mod:4:1: ramsey_model is not supported",
		"discretionary_policy(instruments=(y));":                  "discretionary_policy is not supported",
		"estimation(kalman_algo=5);":                              "kalman_algo=5 is not supported",
		"estimation(estimate_initial_states_endogenous_prior);":   "3:12: estimate_initial_states_endogenous_prior is not supported",
		"estimation(never_heard_of);":                             "estimation has no option never_heard_of",
		"options_.occbin.likelihood.status = 1;":                  "options_.occbin.likelihood.status is not supported",
		"shocks; skew e = 1; end;":                                "skew is not supported",
		"estimated_params; skew e, 0; end;":                       "skew is not supported",
		"set_shock_stderr_value('e', 2)":                          "set_shock_stderr_value is not supported",
		"[rho, mu].prior(shape=normal);":                          "is not supported",
		"if f(1)\ncalib_smoother(first_obs=3);\nend\nestimation;": "first_obs is set inside a MATLAB loop or condition",
		"osr;": "osr is not supported",
		"occbin_constraints; name 'a'; bind y < 0; end;":   "occbin_constraints is not supported",
		"external_function(name=f); model; y = f(e); end;": "external_function f is not supported",
		"var(deflator=y) k;":                               "var(deflator) is not supported",
		"estimation(order=2);":                             "estimation at order=2 is not supported",
		"estimation(dsge_var=1);":                          "dsge_var is not supported",
		"estimation(lik_init=4);":                          "lik_init=4 is not supported",
		"estimation(nobs=[50:60]);":                        "nobs must be one whole number",
		"options_.lik_init = f(1);":                        "is not supported",
		"my_calibration;":                                  `3:1: the MATLAB statement "my_calibration" is not supported`,
		"M_.params(1) = rand;":                             "is not supported",
		"M_.Sigma_e(1,1) = 2;":                             "is not supported",
		"rho.prior(shape=beta, mean=0.5, stdev=0.1);":      "is not supported",
		"x = fzero(f, 1);\nrho = x;":                       "4:7: x comes from MATLAB code on line 3",
		"x = 1;\nx(1) = rand;\nrho = x;":                   "x comes from MATLAB code on line 4",
		"x = 1;\n[x, z] = f(1);\nrho = x;":                 "x comes from MATLAB code on line 4",
		"s.a = 1;\ns = f(1);\nrho = s.a;":                  "s.a comes from MATLAB code on line 4",
		"x = 1;\nfor i = 1:f(3)\nx = x/2;\nend\nrho = x;":  "x comes from MATLAB code on line 5",
		"x = 1;\nif f(1) x = 2; end\nrho = x;":             "x comes from MATLAB code on line 4",
		"x = [1 2];\nrho = x;":                             "where one number is needed",
		"for i = 1:f(3)\nset_param_value('rho', 1);\nend":  "is not supported",
		"if exist('a')\nrho = 1;\nend":                     "rho is set inside a MATLAB loop or condition",
		"steady_state_model; [y, z] = helper(rho); end;":   "there is no helper.m",
		"estimated_params; dsge_prior_weight, 1; end;":     "dsge_prior_weight is not supported",
	})
	_, err := model.LoadFS(fstest.MapFS{"m.mod": {Data: []byte(ar1 + "estimated_params; rho; end;")}, "m_prior_restrictions.m": {}}, "m.mod")
	wantError(t, err, "m.mod:3:19: the MATLAB file m_prior_restrictions.m")
}

func TestLimits(t *testing.T) {
	refuses(t, "", map[string]string{
		strings.Repeat(" ", 9<<20):                           "limit of 8 MB",
		"var y; model; y = " + strings.Repeat("(", 9999):     "nested more than 500 deep",
		"var y; model; y = " + strings.Repeat("-", 9999):     "nested more than 500 deep",
		"var y; model; y = " + strings.Repeat("1+", 100_001): "more than 100000 terms",
		"var y; model; y = y(-1e9); end;":                    "at most 2000 periods",
		"var y; model; y = y(-1500) + y(1500); end;":         "limit of 2000 variables",
		"var\n@#for i in 0:2000\ny@{i}\n@#endfor\n;":         "limit of 2000 names",
		ar1 + strings.Repeat("steady;", 999):                 "limit of 200 steady states",
	})
}

func TestFailuresAtAPoint(t *testing.T) {
	for _, c := range []struct {
		text, want string
		is         error
	}{
		{"var y c; model; y = 1;\n[name='Euler'] c = y + 1; end; steady_state_model; y = 1; c = 5; end;",
			`the residual of equation 2 (m.mod:2, "Euler") is 3`, model.ErrSteadyState},
		{"var y; model; y = y(-1) + 0.25; end;", "the residual of equation 1 (m.mod:1) is -0.25", model.ErrSteadyState},
		{"var y; model; y = 1; end; steady_state_model; y = log(-1); end;", "y is NaN", model.ErrSteadyState},
		{"var y; model; [static] y = 1; [dynamic] y = 2; end;", "dynamic equation 1 (m.mod:1) is -1", model.ErrSteadyState},
		{ar1 + "stoch_simul(loglinear);", "loglinear needs a positive steady state, but y is 0", model.ErrSteadyState},
		{"var y; model; y = sqrt(y(-1)); end;", "the derivative of equation 1 (m.mod:1) by y(-1) is -Inf", model.ErrNotFinite},
	} {
		_, err := mustLoad(t, c.text).Calibrated()
		if wantError(t, err, c.want); !errors.Is(err, c.is) {
			t.Errorf("%v does not match %v", err, c.is)
		}
	}
}

func TestParameterWithoutValue(t *testing.T) {
	m := mustLoad(t, "var y; parameters a unused; model; y = a; end;")
	_, err := m.Calibrated()
	if wantError(t, err, "parameters that have no value: a"); strings.Contains(err.Error(), "unused") || !badinput.Is(err) {
		t.Errorf("got %v", err)
	}
	if err := m.Set("a", 2); err != nil {
		t.Fatal(err)
	}
	near(t, "steady state", calibrated(t, m).SteadyState, 2)
}

func TestWhyAParameterHasNoValue(t *testing.T) {
	for text, want := range map[string]string{
		"phi = 1;":                    "m.mod:1:19: kappa is never given a value;",
		"kapa = 1;\nphi = 1;":         "m.mod:1:19: kappa is never given a value (line 2 sets kapa, which is not declared)",
		"kappa = 2*phi; phi = 1;":     "m.mod:2:11: kappa is computed from phi, which has no value yet",
		"kappa = log(-1); phi = 1;":   "m.mod:2:1: kappa is given a value that is not a real number",
		"x = 1; kappa = 1;\nphi = 1;": "m.mod:2:8: kappa is set only as a MATLAB variable",
	} {
		_, err := mustLoad(t, "var y; parameters kappa phi; model; y = kappa + phi; end;\n"+text).Calibrated()
		wantError(t, err, want)
	}
}

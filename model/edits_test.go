package model_test

import (
	"math"
	"testing"
)

// Expected values in this file are worked by hand.

func TestEditsOfTheModel(t *testing.T) {
	const text = `var y x z; varexo e; parameters a b; a = 0.5; b = 2;
		model; [name='y'] y = a*y(-1) + x; [name='x', part='supply'] x = b*e; [name='z', endogenous='z'] y = z/3; end;
		initval; z = 0; end;`
	for edit, want := range map[string]string{
		"model_remove('z');": "-0.5 y[-] +1 y -1 x; +1 x -2 e",
		"model_remove(part='supply', 'z'); var_remove e b;":                          "-0.5 y[-] +1 y -1 x",
		"model_replace([name='x', part='supply']); x = 4*e; end; model_remove('z');": "-0.5 y[-] +1 y -1 x; +1 x -4 e",
		"model_replace('z'); z = e ⟂ z > 0; end;":                                    "-0.5 y[-] +1 y -1 x; +1 x -2 e; +1 z -1 e",
		"change_type(var) e; change_type(varexo) z;":                                 "-0.5 y[-] +1 y -1 x; +1 x -2 e; +1 y -0.333333 z",
	} {
		if got := linearised(t, mustLoad(t, text+edit)); got != want {
			t.Errorf("%s:\n got %s\nwant %s", edit, got, want)
		}
	}
	refuses(t, text, map[string]string{
		"model_remove('w');": "no equation before this has the tag name='w'",
		"var_remove b;":      "b is not declared",
		"var_remove w;":      "w is not declared",
		"var w; model; [name='w'] w + y = 1; end; model_remove('w');": "needs one variable on its left side",
	})
}

func TestEstimatedParamsRemove(t *testing.T) {
	m := mustLoad(t, ar1+"estimated_params; rho, 0.1; stderr e, 2; corr e, u, 0.3; mu, 4; end; estimated_params_remove; rho; corr u, e; end;")
	near(t, "initial values", initial(m), 2, 4)
}

func TestVarLog(t *testing.T) {
	m := mustLoad(t, "var y; var(log) z; varexo e; model; y = 1 + e; z = exp(2*y); end; initval; z = 5; end;")
	near(t, "steady state", calibrated(t, m).SteadyState, 1, math.Exp(2), 2)
	if got, want := linearised(t, m), "+1 y -1 e; -14.7781 y +1 z; -0.135335 z +1 LOG_z"; got != want || m.Declared != 2 {
		t.Errorf("got %s, want %s", got, want)
	}
	_, err := mustLoad(t, "var(log) z; model; z = -1; end;").Calibrated()
	wantError(t, err, "LOG_z is NaN")
}

func TestNewsLearntLaterLeavesTheModelAlone(t *testing.T) {
	const sized = ar1 + "shocks; var e = 4; end;"
	m := mustLoad(t, sized+`shocks(learnt_in=2, overwrite); var e; periods 2; add 0.1; end; endval(learnt_in=3); e = 1; u += 2; end;`)
	near(t, "steady state and variance", []float64{calibrated(t, m).SteadyState[0], calibrated(t, m).ShockCov[0]}, 0, 4)
	wantNotice(t, m, "endval(learnt_in) (line 3)")
	near(t, "learnt at once", calibrated(t, mustLoad(t, sized+"endval(learnt_in=1); e = 1; end;")).SteadyState, 2)
}

func TestAModelDeclaredLinearMustBe(t *testing.T) {
	const head = "var y p; varexo e; parameters k; k = 2;\n"
	refuses(t, head, map[string]string{
		"model(linear); y = e;\n[name='Phillips'] p = k*y*y; end;": `equation 2 (m.mod:3, "Phillips") is not linear in y`,
		"model(linear); y = exp(e); p = y; end;":                   "equation 1 (m.mod:2) is not linear in e",
		"model(linear); y = e; p = max(y(-2), 0); end;":            "equation 2 (m.mod:2) is not linear in y(-1)",
		"model; y = e; p = y*p(+1); end; model_options(linear);":   "equation 2 (m.mod:2) is not linear in",
	})
	m := mustLoad(t, head+"model(linear); y = 1 + e/k^2; p = log(k)*steady_state(y)^2*y; end;")
	near(t, "steady state", calibrated(t, m).SteadyState, 1, math.Ln2)
}

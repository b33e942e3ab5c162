package model_test

import (
	"errors"
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
)

// In squareRoot the steady state is y = sqrt(a), and b must be set to 2y.
const squareRoot = `var y z; varexo e; parameters a b; a = 4;
model; y^2 = a + e; z = b - 2*y(-2); end;
initval; y = 1; end;
estimated_params; a, 9; end;
`

const (
	newStyle = `function [ys, params, check] = m_steadystate(ys, exo, M_, options_)
a = get_param_by_name('a'); params = M_.params;
[ys(1), ~, flag] = fsolve(@gap, ys(1), optimset(), a + exo(1));
check = flag < 1;
params(2) = 2*ys(1);
`
	oldStyle = `function [ys, check] = any_name(ys, exo)
global M_
for i = 1:size(M_.param_names, 1), eval([deblank(M_.param_names(i, :)) ' = M_.params(i);']); end
check = 0;
if a < 0, check = 1; return, end
ys = [fzero('gap', [0 100], [], a); 0];
M_.params(strmatch('b', M_.param_names, 'exact')) = 2*ys(1);
`
	gap = "function r = gap(y, a)\nr = y^2 - a; % \"@{not a macro}\" */ \xe9\n"
)

// loadWith loads text as m.mod, beside files given as name and content in turn.
func loadWith(text string, files ...string) (*model.Model, error) {
	folder := fstest.MapFS{"in/m.mod": {Data: []byte(text)}}
	for i := 0; i < len(files); i += 2 {
		folder["in/"+files[i]] = &fstest.MapFile{Data: []byte(files[i+1])}
	}
	return model.LoadFS(folder, "in/m.mod")
}

func mustLoadWith(t *testing.T, text string, files ...string) *model.Model {
	t.Helper()
	m, err := loadWith(text, files...)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestMATLABSteadyStateFollowsTheDraw(t *testing.T) {
	for name, m := range rootModels(t) {
		alone := mustLoadWith(t, string(m.Source()))
		if string(alone.Source()) != string(m.Source()) {
			t.Errorf("%s: the source changes on loading it again:\n%s", name, alone.Source())
		}
		for _, m := range []*model.Model{m, alone} {
			near(t, name, calibrated(t, m).SteadyState, 2, 0, 2)
			near(t, name, at(t, m, 2).Parameters, 2, 2*math.Sqrt2)
			if _, err := m.NewEvaluator().At([]float64{-1}); !errors.Is(err, model.ErrSteadyState) {
				t.Errorf("%s: with no root, got %v", name, err)
			}
		}
		wantError(t, m.Set("b", 1), "b is computed in ")
		if err := m.Set("a", 25); err != nil {
			t.Fatal(err)
		}
		near(t, name, calibrated(t, m).Parameters, 25, 10)
	}
}

func TestAFileBesideTheModelReplacesTheCopyInItsSource(t *testing.T) {
	source := mustLoadWith(t, squareRoot, "m_steadystate.m", newStyle, "gap.m", gap).Source()
	m := mustLoadWith(t, string(source), "m_steadystate.m", withBody("ys(1) = -sqrt(params(1)); params(2) = 2*ys(1);"))
	if near(t, "y", calibrated(t, m).SteadyState[:1], -2); strings.Contains(string(m.Source()), "fsolve") {
		t.Errorf("the old copy is kept:\n%s", m.Source())
	}
}

// withBody is a steady-state file with code on line 3.
func withBody(code string) string {
	return "function [ys, params, check] = f(ys, exo, M_, options_)\nparams = M_.params; check = 0;\n" + code
}

func TestSteadyStateFilesThatAreRefused(t *testing.T) {
	for file, want := range map[string]string{
		"ys = 1;":                                  "m_steadystate.m:1: the file must start with a function",
		"function f(ys)":                           "must start with: function [ys, params, check]",
		withBody("ys = [1 2"):                      "m_steadystate.m:3: the file ends inside",
		withBody("ys = fmincon(1);"):               "m_steadystate.m:3: fmincon is neither",
		withBody("M_.Sigma_e(1) = 2;"):             "m_steadystate.m:3: the field Sigma_e is not supported",
		withBody("x = isfield(options_, 'mine');"): "the field mine is not supported",
		withBody("global mine; ys(1) = mine;"):     "mine has no value",
		withBody("ys = 1;"):                        "returns 1 values for 2 variables",
		withBody(strings.Repeat("%\n", 1<<20)):     "exceed the limit of 1 MB",
	} {
		_, err := loadWith(squareRoot, "m_steadystate.m", file)
		if wantError(t, err, want); !badinput.Is(err) {
			t.Errorf("%v is not marked as bad input", err)
		}
	}
}

func TestSteadyStateFileFailuresAreExplained(t *testing.T) {
	for code, want := range map[string]string{
		"ys(1) = 3; params(2) = 6;":        "the residual of equation 1 (in/m.mod:2) is 5",
		"ys(1) = sqrt(-params(1));":        "is NaN (m_steadystate.m:3: sqrt of -4 is not a real number)",
		"ys(1) = 2;":                       "b is never given a value",
		"error('a is %g', params(1))":      `m_steadystate.m:3: the code stops with "a is 4"`,
		"check = 1; clear ys params":       "m_steadystate.m returns check = 1",
		"if log(-1) == 0, end; check = 2;": "check = 2 (m_steadystate.m:3: log of -1",
	} {
		_, err := mustLoadWith(t, squareRoot, "m_steadystate.m", withBody(code)).Calibrated()
		wantError(t, err, want)
	}
}

func TestCodeThatCannotBeRunIsNoRejection(t *testing.T) {
	m := mustLoadWith(t, squareRoot, "m_steadystate.m", withBody("params(2) = 0; if params(1) > 10, fmincon(1); end"))
	if _, err := m.NewEvaluator().At([]float64{11}); !errors.Is(err, model.ErrMATLAB) || errors.Is(err, model.ErrSteadyState) {
		t.Errorf("got %v", err)
	}
}

func TestSteadyStateFileNotices(t *testing.T) {
	wantNotice(t, mustLoadWith(t, squareRoot+"steady_state_model; y = 2; end;", "m_steadystate.m", ""), "steady_state_model is used and m_steadystate.m is not")
	doubling := mustLoadWith(t, squareRoot, "m_steadystate.m", withBody("params(1) = 2*params(1);"))
	wantNotice(t, doubling, "changes the parameters again each time")
	wantNotice(t, doubling, "a is estimated, but m_steadystate.m then sets it")
}

func TestCalibrationInMATLAB(t *testing.T) {
	const split = "function [low, high] = split(x)\nlow = x/4; high = 3*x/4;"
	for code, want := range map[string]float64{
		"x = inv([2 0; 0 4])*[1; 1];\nmu = x(2);":                      0.25,
		"f = @(m) m^2 - rho;\nx = fsolve(f, 1, optimset());\nmu = x;":  math.Sqrt(0.5),
		"[x, w] = split(rho);\nmu = w - x;":                            0.25,
		"mu = split(8*rho);":                                           1,
		"p.a = 2;\np.b.c = [3 4];\nq = p;\nw = q.b.c(2);\nmu = q.a*w;": 8,
		"x = NaN(2, 1);\nx(:) = [5 6];\nmu = x(2);":                    6,
		"p.a = 2;\np.b = rand;\nmu = p.a;":                             2,
	} {
		m := mustLoadWith(t, ar1+code, "split.m", split)
		near(t, code, calibrated(t, mustLoadWith(t, string(m.Source()))).Parameters, 0.5, want)
	}
	for code, want := range map[string]string{
		"x = split(rand);\nmu = x;":                   "line 3 that is not supported: rand is neither",
		"gamma = rand;\nx = [gamma(1)]';\nmu = x;":    "gamma has no value that Lastro knows",
		"x = [sqrt(-1)]';\nmu = x;":                   "sqrt of -1 is not a real number",
		"x = split(oo_.mean);\nmu = x;":               "oo_ has no value",
		"for i = 1:rand\nx = split(1);\nend\nmu = x;": "x comes from MATLAB code on line 4",
		"p.a = 2;\np = rand;\nmu = p.a;":              "p.a comes from MATLAB code on line 4",
	} {
		_, err := loadWith(ar1+code, "split.m", split)
		wantError(t, err, want)
	}
}

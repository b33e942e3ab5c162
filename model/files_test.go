package model_test

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/lastro/lastro/internal/matfile"
	"github.com/lastro/lastro/internal/regularfile"
	"github.com/lastro/lastro/model"
)

func TestOnlyWhatIsReadIsListedAndCarried(t *testing.T) {
	m := mustLoadWith(t, "@#include \"head.inc\"\nif false, load('../secret.txt'), end\nw = load('words.txt');\nload n.txt",
		"head.inc", squareRoot, "n.txt", "2", "words.txt", "secret words", "notes.m", "secret = 1;",
		"m_steadystate.m", withBody("ys(1) = root(params(1)); params(2) = 2*ys(1);\nif params(1) > 99, load('hidden.txt'); notes; end"),
		"root.m", "function y = root(a)\ny = sqrt(a);", "hidden.txt", "1 % secret")
	if want := []string{"in/m.mod", "in/head.inc", "in/m_steadystate.m", "in/n.txt", "in/root.m"}; !slices.Equal(m.Files, want) {
		t.Errorf("got %q", m.Files)
	}
	if _, carried, _ := strings.Cut(string(m.Source()), "//lastro:file"); strings.Contains(carried, "secret") {
		t.Errorf("the source has:\n%s", carried)
	}
	_, err := m.NewEvaluator().At([]float64{100})
	if wantError(t, err, "m_steadystate.m:4: open hidden.txt: the code does not read this file at the calibration"); !errors.Is(err, model.ErrMATLAB) {
		t.Errorf("%v would only reject the draw", err)
	}
}

func TestOnlyRegularFilesAreRead(t *testing.T) {
	for code, pipe := range map[string]string{
		"": "m.mod", "@#include \"pipe\"": "pipe", "load pipe": "pipe.mat", "load('pipe.txt')": "pipe.txt", "pipe": "pipe.m",
		"x = csvread('pipe.csv');\nmu = x;": "pipe.csv", "mu = pipe(1);": "pipe.m", "steady;": "m_steadystate.m",
	} {
		files := fstest.MapFS{"m.mod": {Data: []byte(ar1 + code)}}
		files[pipe] = &fstest.MapFile{Mode: fs.ModeNamedPipe}
		_, err := model.LoadFS(files, "m.mod")
		wantError(t, err, pipe+": "+regularfile.ErrNotRegular.Error())
	}
}

func modeFile(names []string, values ...float64) string {
	return string(matfile.Encode([]matfile.Variable{
		{Name: "xparam1", Dims: []int{len(values), 1}, Values: values}, {Name: "parameter_names", Texts: names}, {Name: "note", Text: "unrelated"},
	}))
}

func TestModeFile(t *testing.T) {
	const text = ar1 + "varobs y; estimated_params; rho, 0.1; corr u, e, 0; stderr y, 1; stderr e, 1; end; estimation(mode_file=m_mode);"
	for _, c := range []struct {
		file, content, notice string
		want                  []float64
	}{
		{"m_mode.mat", modeFile([]string{"e", "y", "corr e, u", "rho", "other"}, -2, 3, 0.4, 0.9, 7), "", []float64{0.9, 0.4, 3, 2}},
		{"m/Output/m_mode.mat", modeFile([]string{"stderr e", "rho"}, 2, 0.9), "lacks corr_u_e, stderr_y", []float64{0.9, 0, 1, 2}},
		{"m_mode.mat", modeFile(nil, 2, 3, 0.4, 0.9), "in Dynare's order", []float64{0.9, 0.4, 3, 2}},
		{"m_mode.mat", modeFile(nil, 2, 3), "is not used: it has 2 values and 0 names", nil},
		{"m_mode.mat", modeFile([]string{"rho"}, math.NaN()), "no xparam1 of finite numbers", nil},
		{"m_mode.mat", "junk", "is not used: it is not a level 5", nil},
		{"elsewhere.mat", "", "mode_file m_mode is not used: open in/m_mode.mat", nil},
	} {
		m := mustLoadWith(t, text, c.file, c.content)
		wantNotice(t, m, c.notice)
		near(t, c.notice, m.SavedMode(), c.want...)
		near(t, c.notice+", alone", mustLoadWith(t, string(m.Source())).SavedMode(), c.want...)
		if slices.Contains(m.Files, "in/"+c.file) != (c.want != nil) || strings.Contains(string(m.Source()), "note") {
			t.Errorf("%s: the files are %q, and the source:\n%s", c.notice, m.Files, m.Source())
		}
	}
}

func stored(t *testing.T, source []byte) *model.Model {
	t.Helper()
	file := filepath.Join(t.TempDir(), "m.mod")
	// A stored model must not take a neighbour for its own.
	err := errors.Join(os.WriteFile(file, source, 0o600), os.WriteFile(filepath.Join(filepath.Dir(file), "m_steadystate.m"), nil, 0o600))
	if err != nil {
		t.Fatal(err)
	}
	m, err := model.LoadStored(file)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// The first release's Source of each of these was the text itself, and "then" is what it made of it.
func TestStoredModelsKeepTheReadingOfTheirRelease(t *testing.T) {
	for _, c := range []struct {
		text      string
		read      func(*model.Model) float64
		then, now float64
	}{
		{"estimated_params; stderr e, inv_gamma_pdf, 0.15, 0.02, 0.1; end;", func(m *model.Model) float64 { return m.Estimated[0].Prior.Mean() }, 0.25, 0.15},
		{"estimated_params; rho, 0, -1, 1, normal_pdf, 0, 1, 0, 0.6; end;", func(m *model.Model) float64 { return m.Estimated[0].Upper }, 1, 0.6},
		{"estimated_params; stderr e, 1, -2, 2, normal_pdf, 0, 1; end;", func(m *model.Model) float64 { return m.Estimated[0].Lower }, -2, 0},
		{"calib_smoother(first_obs=11); estimation;", func(m *model.Model) float64 { return float64(m.Options.FirstObs) }, 1, 11},
		{"estimation(conditional_likelihood);", func(m *model.Model) float64 { return float64(m.Options.Start) }, float64(model.Stationary), float64(model.Conditional)},
		{"irf_calibration; y, e, +; end;", func(m *model.Model) float64 { return float64(len(m.ResponseBounds)) }, 0, 1},
		{"endval(learnt_in=3); e = 1; end;", func(m *model.Model) float64 { return calibrated(t, m).SteadyState[0] }, 2, 0},
	} {
		old, present := stored(t, []byte(ar1+c.text)), mustLoad(t, ar1+c.text)
		near(t, c.text, []float64{c.read(old), c.read(present), c.read(stored(t, present.Source()))}, c.then, c.now, c.now)
		if !strings.Contains(old.Misread(), "made by a release that misread") || present.Misread() != "" {
			t.Errorf("%s: got %q, and at present %q", c.text, old.Misread(), present.Misread())
		}
	}
	stored(t, []byte("var y; varexo e; model(linear); y = y*y + e; end; estimation(unknown, estimate_initial_states_endogenous_prior);"))
	if m := mustLoad(t, ar1); string(m.Source()) != ar1 || len(stored(t, m.Source()).Notices) > 0 {
		t.Errorf("a model that reads as before has the source %q", m.Source())
	}
}

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lastro/lastro/papers/fiscallimit"
)

// shocksRun estimates, on made-up data, a model with the shock processes that Mendonça borrows.
func shocksRun(t *testing.T) (run string) {
	t.Helper()
	r, a, observed := rand.New(rand.NewPCG(1, 2)), 0.0, "a\n"
	for range 100 {
		a = 0.8*a + 0.004*r.NormFloat64()
		observed += fmt.Sprintln(a)
	}
	file := writeModel(t, `var a; varexo e; parameters rho_a sigma_a rho_gg rho_gy sigma_g;
rho_a = 0.8; sigma_a = 0.004; rho_gg = 0.7; rho_gy = 0.13; sigma_g = 0.013;
model(linear); a = rho_a*a(-1) + sigma_a*e; end; shocks; var e = 1; end; varobs a;
estimated_params; rho_a, 0.8, , , beta_pdf, 0.7, 0.1; end;`, "a.csv", observed)
	dir := filepath.Dir(file)
	t.Chdir(dir)
	if out := runOnModel(t, "run", file, "--data", "a.csv", "--out", "runs", "--chains", "4"); out.code != exitDone {
		t.Fatal(out.stderr)
	}
	return filepath.Join(dir, "runs", "m")
}

func fiscalLimit(t *testing.T, args ...string) (s fiscallimit.Summary, log string) {
	t.Helper()
	out := runOnModel(t, append([]string{"fiscal-limit", "--json"}, args...)...)
	if err := json.Unmarshal([]byte(out.text), &s); err != nil {
		t.Fatalf("%v: %s", err, out.stderr)
	}
	return s, out.stderr
}

func TestDownstreamOfARun(t *testing.T) {
	run := shocksRun(t)
	out := runOnModel(t, "export", run, "--format", "csv", "--subsample", "10", "--state-space", "--out", "draws.csv")
	content, err := os.ReadFile(strings.TrimSpace(out.text))
	if err != nil {
		t.Fatal(err, out.stderr)
	}
	lines := strings.Fields(string(content))
	// After .chain, .iteration and lp__ comes rho_a, and after three vectors the transition, which is rho_a.
	if cells := strings.Split(lines[1], ","); len(lines) != 11 || cells[3][:12] != cells[7][:12] || !strings.Contains(out.stderr, "multiple of 4") {
		t.Errorf("%s\n%s", content, out.stderr)
	}

	s, _ := fiscalLimit(t, "mendonca", "--run", run, "--draws", "40", "--paths-per-draw", "100")
	if b := s.Posterior; s.Paths != 4000 || s.Parameters.RhoGG != 0.7 || math.Abs(s.Parameters.RhoA-0.8) > 0.15 || b.SD.Low >= b.SD.High {
		t.Errorf("%+v, with %+v", s, b)
	}

	latest := filepath.Join(run, "latest")
	for want, args := range map[string][]string{
		"never overwritten":      {"export", run, "--format", "parquet", "--out", filepath.Join(latest, "draws.parquet")},
		`did you mean "parquet"`: {"export", run, "--format", "parqet", "--out", "x"},
		"give --format":          {"export", run, "--out", "x"},
		"at least 1":             {"export", run, "--format", "csv", "--subsample", "0", "--out", "x"},
		"there is no run":        {"export", "nowhere", "--format", "csv", "--out", "x"},
		"lacks beta":             {"fiscal-limit", "amaral", "--run", run},
		"is a run":               {"fiscal-limit", "amaral", "--out", latest},
	} {
		if out := runOnModel(t, args...); out.code != exitBadInput || !strings.Contains(out.stderr, want) {
			t.Errorf("%v: exit code %d, %s", args, out.code, out.stderr)
		}
	}
}

func TestFiscalLimitCommand(t *testing.T) {
	if s, _ := fiscalLimit(t, "amaral", "--set", "Gbar=0.216", "--paths", "2000"); math.Abs(s.Mean-97.1) > 3 { // his Table 5
		t.Errorf("the mean is %v", s.Mean)
	}
	s, log := fiscalLimit(t, "amaral", "--set", "alpha_g=-1.5", "--set", "sigma_g=0.1", "--paths", "400")
	if s.Undefined == 0 || !strings.Contains(log, fmt.Sprint("undefined on ", s.Undefined, " of 400")) {
		t.Errorf("%d undefined paths, and the log says %s", s.Undefined, log)
	}
	if out := runOnModel(t, "fiscal-limit", "mendonca", "--paths", "100", "--debt", "200"); !strings.Contains(out.text, "123.5") || !strings.Contains(out.text, "200.0") {
		t.Error(out.text)
	}
	for _, args := range []string{
		"maya", "amaral --set beta", "amaral --set beta=1.2", "amaral --set phi_pi=2", "amaral --set alpha_g=-9 --paths 9",
		"amaral --paths 0", "amaral --debt NaN", "amaral --draws 5", "amaral --run nowhere",
	} {
		if out := runOnModel(t, strings.Fields("fiscal-limit "+args)...); out.code != exitBadInput || out.text != "" {
			t.Errorf("%s: exit code %d, %s", args, out.code, out.stderr)
		}
	}
}

package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// switchingMean is linear: q = k_i + (0.5 x(-1) + e)/0.55, with k = (I - 0.9 P)⁻¹ mu/0.55 = (11.067194, 3.162055).
const switchingMean = `@#ifndef gap
@#define gap = 1
@#endif
var x q; varexo e; parameters(c, 2) mu; parameters c_tp_1_2 c_tp_2_1;
mu(c, 1) = 1; mu(c, 2) = -1; c_tp_1_2 = 0.1; c_tp_2_1 = 0.3; switching(gap=@{gap});
model; x = mu + 0.5*x(-1) + e; q = x + 0.9*q(+1); end; shocks; var e; stderr 2; end;`

// trap seldom enters regime 2, but stays while x is far from zero, and explodes there unless a_c_2 is lowered.
const trap = `var x; varexo e; parameters(c, 2) a; parameters enter; enter = 0.01; a(c,1) = 0.5; a(c,2) = 1.2;
model; ! c_tp_1_2 = enter; ! c_tp_2_1 = 1/(1 + (1-enter)*x^4); x = a*x(-1) + e; end; shocks; var e = 1; end;`

type switchingOutput struct {
	Status    string
	Gap       *bool
	Mean, Std map[string]float64
	MeanError map[string]float64 `json:"mean_error"`
	Stability float64            `json:"mss_radius"`
	Forward   float64            `json:"forward_radius"`
	Regimes   []struct {
		States         map[string]int
		SteadyState    map[string]float64 `json:"steady_state"`
		Constant       map[string]float64
		Lagged, Impact map[string]map[string]float64
	}
	Files []string
	Cells []switchingOutput
	Best  *struct{ Values, Mean map[string]float64 }
}

func switchingJSON(t *testing.T, args ...string) (out switchingOutput) {
	t.Helper()
	stdout, _ := runWantingCode(t, exitDone, append(args, "--json")...)
	if err := json.Unmarshal([]byte(stdout), &out); err != nil {
		t.Fatalf("%v in %s", err, stdout)
	}
	return out
}

func wantNumbers(t *testing.T, tolerance float64, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func wantSaid(t *testing.T, code int, want string, args ...string) {
	t.Helper()
	if stdout, stderr := runWantingCode(t, code, args...); !strings.Contains(strings.Join(strings.Fields(stdout+stderr), " "), want) {
		t.Errorf("%q: want %q in\n%s%s", args, want, stdout, stderr)
	}
}

func TestCheckWithChains(t *testing.T) {
	file := writeModel(t, switchingMean)
	out := switchingJSON(t, "check", file)
	second := out.Regimes[1]
	if out.Status != "determinate" || !*out.Gap || second.States["c"] != 2 {
		t.Errorf("got %+v", out)
	}
	k := second.SteadyState["q"] + second.Constant["q"] - second.Lagged["x"]["q"]*second.SteadyState["x"]
	wantNumbers(t, 1e-6, []float64{k, second.Impact["e"]["q"], out.Mean["q"], out.Stability, out.Forward}, 3.162055, 2/0.55, 10, 0.25, 0.81)
	wantSaid(t, exitDone, "First order, with the gap term.", "check", file)
	wantSaid(t, exitDone, "Second order, pruned, without the gap term.", "check", file, "-D", "gap=0", "--order", "2")
	wantSaid(t, exitBadInput, "c_tp_1_2 is 1.5", "check", file, "--set", "c_tp_1_2=1.5")
	wantSaid(t, exitBadInput, "the order is 1 or 2", "check", file, "--order", "3")

	file = writeModel(t, trap)
	if out = switchingJSON(t, "check", file); out.Mean != nil {
		t.Errorf("exploding paths gave the means %v", out.Mean)
	}
	out = switchingJSON(t, "check", file, "--set", "a_c_2=0.5")
	wantNumbers(t, 4*out.MeanError["x"], []float64{out.Mean["x"], out.Std["x"]}, 0, math.Sqrt(1/0.75))
}

// The mean of exp(x) is 1 + var(x)/2 at second order.
func TestCheckAtSecondOrder(t *testing.T) {
	file := writeModel(t, "var x y; varexo e; model; x = 0.6*x(-1) + e; y = exp(x); end; shocks; var e; stderr 0.4; end; stoch_simul(order=2);")
	first, second := switchingJSON(t, "check", file), switchingJSON(t, "check", file, "--order", "2")
	if wantNumbers(t, 1e-12, []float64{first.Mean["y"], second.Mean["y"], second.Std["y"]}, 1, 1.125, 0.5); second.Gap != nil {
		t.Error("a model without chains has no gap term")
	}
	file = writeModel(t, "var p y; varexo e; model; p = p(-1) + e; y = p*e; end; shocks; var e = 1; end;")
	wantSaid(t, exitDone, "A unit root enters the second-order terms", "check", file, "--order", "2")
}

func TestSimulateAModel(t *testing.T) {
	file, out := writeModel(t, switchingMean), filepath.Join(t.TempDir(), "p.csv")
	args := []string{"simulate", file, "--out", out, "--paths", "1", "--periods", "2", "--expected", "--shock", "e=1", "--variables", "x"}
	wantSaid(t, exitDone, "First order, with the gap term", append(args, "--regime", "2", "--set", "c_tp_2_1=0")...)
	if got := fileText(t, out); got != ".path,.period,.regime,x,e\n1,1,2,-1,1\n1,2,2,-1.5,0\n" {
		t.Errorf("got %q", got)
	}
	done := switchingJSON(t, "simulate", file, "--out", out, "--paths", "50", "--burn", "100", "--responses", "2", "--densities")
	wantNumbers(t, 4*done.MeanError["q"], []float64{done.Mean["q"]}, 10)
	if responses := fileText(t, done.Files[len(done.Files)-1]); len(done.Files) != 9 || !strings.Contains(responses, `,1,1,"First order, with the gap term"`) {
		t.Errorf("got %v, ending with %s", done.Files, responses)
	}

	plain := writeModel(t, "var x; varexo e; model; x = 0.5*x(-1) + e; end; shocks; var e = 1; end;")
	runWantingCode(t, exitDone, "simulate", plain, "--out", out, "--paths", "1", "--periods", "2", "--expected", "--condition", "x=2")
	if got := fileText(t, out); got != ".path,.period,.regime,x,e\n1,1,1,2,2\n1,2,1,1,0\n" {
		t.Errorf("got %q", got)
	}

	trapped := []string{"simulate", writeModel(t, trap), "--out", out, "--paths", "1"}
	wantSaid(t, exitBadInput, "path 1 explodes in period", append(trapped, "--periods", "50000")...)
	wantSaid(t, exitDone, "is in a cycle of the regimes 2, 1", append(trapped, "--periods", "300", "--set", "enter=0.999999")...)
	for want, flags := range map[string][]string{
		"conditions need a model without chains": {"--condition", "x=1"},
		"--draws is for a run":                   {"--draws", "5"},
		"cannot start from 3":                    {"--regime", "3"},
		`no variable "xx"`:                       {"--variables", "xx"},
		"is unstable":                            {"--set", "a_c_1=2"},
	} {
		wantSaid(t, exitBadInput, want, append(slices.Clone(trapped), flags...)...)
	}
	wantSaid(t, exitBadInput, "--burn is for a model file", "simulate", "maya", "--burn", "5")
}

// Welfare is minus var(x) (1 + b²), and var(x) = 1/(1 - (1-b)²). The best b solves b² + b = 1, and is 0.618.
func TestSweep(t *testing.T) {
	file := writeModel(t, "var x w; varexo e; parameters b; b = 1; model; x = (1-b)*x(-1) + e; w = -(1+b^2)*x^2; end; shocks; var e = 1; end;")
	out := filepath.Join(t.TempDir(), "map.csv")
	swept := switchingJSON(t, "sweep", file, "--order", "2", "--over", "b=-0.2:0.2:1", "--over", "stderr_e=1,2", "--maximize", "w", "--out", out)
	wantNumbers(t, 1e-12, []float64{swept.Best.Values["b"], swept.Best.Mean["w"]}, 0.6, -1.36/0.84)
	if len(swept.Cells) != 14 || swept.Cells[0].Status != "unstable" || len(swept.Files) != 3 || !strings.Contains(fileText(t, out), "\n0.4,2,determinate,0.36,") {
		t.Errorf("got %+v and\n%s", swept, fileText(t, out))
	}
	wantSaid(t, exitDone, "rank rules by welfare at order 2", "sweep", file, "--over", "b=1", "--maximize", "w")
	wantSaid(t, exitDone, "D determinate; p bad probability", "sweep", writeModel(t, switchingMean), "--over", "c_tp_1_2=0.5,2")
	wantSaid(t, exitDone, "there is no best cell", "sweep", writeModel(t, trap), "--over", "a_c_2=1.2", "--maximize", "x")
	for over, want := range map[string]string{"b=1:2": "--over takes NAME=VALUES", "b=1:-1:2": "do not lead from 1 to 2", "bb=1": `no parameter "bb"`, "b=NaN": "b cannot be NaN"} {
		wantSaid(t, exitBadInput, want, "sweep", file, "--over", over)
	}
}

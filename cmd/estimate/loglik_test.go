package main

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

// One value y = 3 of N(0, 2²) gives the derivative (y²/σ² − 1)/σ = 0.625, and the prior N(1, 1) adds −1.
func TestLoglikGradientSaysWhenItTakesDifferences(t *testing.T) {
	for method, option := range map[string]string{"adjoint": "nograph", "differences": "diffuse_filter"} {
		file := writeModel(t, `var y; varexo e; model; y = e; end; varobs y;
			estimated_params; stderr e, 2, , , normal_pdf, 1, 1; end; estimation(datafile=d, `+option+`);`, "d.csv", "y\n3\n")
		out := runOnModel(t, "loglik", file, "--gradient", "--json")
		var got struct {
			Gradient map[string]float64
			Method   string `json:"gradient_method"`
		}
		if err := json.Unmarshal([]byte(out.text), &got); err != nil || !(math.Abs(got.Gradient["stderr_e"]+0.375) < 1e-9) || got.Method != method {
			t.Errorf("%s: %s (%v)", method, out.text, err)
		}
		if strings.Contains(out.stderr, "by differences: the diffuse filter") != (method == "differences") {
			t.Errorf("%s: the log is %q", method, out.stderr)
		}
		if out := runOnModel(t, "loglik", file, "--gradient"); !strings.Contains(out.text, "-0.375\n") {
			t.Errorf("%s: %s", method, out.text)
		}
		if out := runOnModel(t, "loglik", file, "--gradient", "--json", "--set", "stderr_e=99"); out.code != exitBadInput || strings.Contains(out.text, "gradient") {
			t.Errorf("%s, outside the bounds: %+v", method, out)
		}
	}
}

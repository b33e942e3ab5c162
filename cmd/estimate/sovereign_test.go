package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/ingest"
)

// smallSovereign is the command on a grid that solves in a moment.
func smallSovereign(more ...string) []string {
	return slices.Concat(strings.Fields("sovereign --set z_nodes=7 --set debt_nodes=36 --set taste_debt=2e-4 --set quarters=20000"), more)
}

func sovereignJSON(t *testing.T, o outcome) (r sovereignResult) {
	t.Helper()
	if err := json.Unmarshal([]byte(o.stdout), &r); err != nil {
		t.Fatalf("%v in %s", err, o.stdout)
	}
	return r
}

func exportedColumn(t *testing.T, path, name string) []float64 {
	t.Helper()
	table, err := ingest.ReadTable(path, []string{name}, ingest.Reading{})
	if err != nil {
		t.Fatal(err)
	}
	values, _ := table.Column(name)
	return values
}

func TestSovereignExportsWhatItsMomentsCameFrom(t *testing.T) {
	t.Chdir(t.TempDir())
	saveText(t, "p.toml", "variant = 'local_currency'\nlambda0 = -0.175\nalpha_p = 9\n")
	saveText(t, "event.csv", "quarter,output\n2015Q1,1\n2015Q2,-1\n")
	r := sovereignJSON(t, estimate(t, smallSovereign("--parameters", "p.toml", "--set", "alpha_p=2", "--json", "--welfare",
		"--path", "path.parquet", "--policies", "policies.csv", "--responses", "responses.csv", "--shock-m", "0.01", "--horizon", "5",
		"--event", "event.csv", "--hold-rate", "11", "--hold-from", "2015Q2")...).exits(t, exitDone))
	if !r.Converged || r.Variant != "local_currency" || r.Parameters["alpha_p"] != 2 || r.Parameters["lambda0"] != -0.175 || r.Moments["welfare"] == 0 || r.Accuracy.Euler.Max == 0 {
		t.Errorf("%+v", r)
	}
	if held := r.Event.Counterfactual[1]; math.Abs(held.Rate-11) > 1e-6 || held.Quarter.String() != "2015Q2" {
		t.Errorf("the counterfactual ends with %+v", held)
	}
	debt := stat.Mean(exportedColumn(t, "path.parquet", "debt"), exportedColumn(t, "path.parquet", "counted"))
	if math.Abs(debt-float64(r.Moments["mean_debt"])) > 1e-9 {
		t.Errorf("the path's mean debt is %v, and the moment %v", debt, r.Moments["mean_debt"])
	}
	if mass := exportedColumn(t, "policies.csv", "probability"); len(mass) != 7*37 || math.Abs(floats.Sum(mass)-1) > 1e-8 {
		t.Errorf("%d states have the probability %v", len(mass), floats.Sum(mass))
	}
	if lines := strings.Fields(fileText(t, "responses.csv")); len(lines) != 7 || !strings.HasPrefix(lines[1], "-1,") {
		t.Errorf("the responses are %v", lines)
	}
}

func TestSovereignSaysWhatWentWrong(t *testing.T) {
	t.Chdir(t.TempDir())
	failed := estimate(t, smallSovereign("--set", "max_iterations=4", "--json", "--path", "path.csv")...).exits(t, exitNotConverged, "max_iterations")
	if _, err := os.Stat("path.csv"); err == nil || sovereignJSON(t, failed).Converged {
		t.Errorf("an unconverged solution is exported, or printed as %s", failed.stdout)
	}
	estimate(t, smallSovereign("--variant", "endowment", "--set", "debt_max=0.1", "--set", "phi=1")...).exits(t, exitDone, "raise debt_max", "endowment has no phi")
	for want, args := range map[string]string{
		"past the limit":         "--set debt_nodes=4000",
		`did you mean "lambda0"`: "--set lamda0=0.9",
		"no variant":             "--variant dsge",
		"needs --calibrate":      "--target mean_spread=2",
		"economy with default":   "--variant nk_reference --policies p.csv",
		".parquet or .csv":       "--path p.xlsx",
		"named twice":            "--path p.csv --policies ./p.csv",
		"neither name=number":    "--calibrate --target mean_spread",
		"indeterminate":          "--variant nk_reference --set alpha_p=0.5",
	} {
		estimate(t, append([]string{"sovereign"}, strings.Fields(args)...)...).exits(t, exitBadInput, want)
	}
}

func TestSovereignCalibratesToSeriesAndSavesWhatItFound(t *testing.T) {
	t.Chdir(t.TempDir())
	text, output := "quarter,output\n", []float64{3, -2, 1, -1, 2, -3, 0}
	for i, y := range output {
		text += fmt.Sprintf("%dQ%d,%v\n", 2000+i/4, 1+i%4, y)
	}
	saveText(t, "series.csv", text)
	args := smallSovereign("--variant", "endowment", "--calibrate", "--data", "series.csv", "--free", "sigma_z", "--set", "quarters=300000")
	r := sovereignJSON(t, estimate(t, append(args, "--json")...).exits(t, exitDone, "gives no mean_spread"))
	if got, want := float64(r.Moments["sd_output"]), stat.StdDev(output, nil); math.Abs(got/want-1) > 0.01 || got != r.Calibration.Fit[0].Value {
		t.Errorf("sd_output is %v, want %v; the fit is %+v", got, want, r.Calibration.Fit)
	}
	if again := sovereignJSON(t, estimate(t, "sovereign", "--parameters", r.Calibration.File, "--json").exits(t, exitDone)); again.Moments["sd_output"] != r.Moments["sd_output"] {
		t.Errorf("the saved parameters give %v", again.Moments)
	}
	resumed := fmt.Sprintf("(%d from the checkpoint)", r.Calibration.Solutions)
	if text := estimate(t, args...).exits(t, exitDone).stdout; !strings.Contains(text, resumed) || !strings.Contains(text, "Our calibration") {
		t.Errorf("a second run prints\n%s", text)
	}
}

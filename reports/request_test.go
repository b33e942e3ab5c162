package reports_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/pipeline"
)

// Dynare runs the same file at the mode that our run found.
func TestTheFilesRequestsAgainstDynare(t *testing.T) {
	const n = 20
	y, pi, i := autoregression(1, 0.6, n), autoregression(2, 0.5, n), autoregression(3, 0.7, n)
	floats.Scale(0.5, pi)
	floats.AddConst(1, pi)
	floats.AddScaledTo(i, pi, 0.5, i)
	floats.AddConst(1, i)
	observables := asCSV("y,pi,i", y, pi, i)
	source := func(rho, sigma float64) string {
		return fmt.Sprintf("@#define RHO = \"%v\"\n@#define SIGMA = \"%v\"\n", rho, sigma) + fileText("testdata/requests.mod")
	}
	f := newProject(t, source(0.6, 0.5), observables, "").run(pipeline.Options{ModeOnly: true})
	f.complete()
	mode := f.Manifest.Mode.Point
	dynare := testenv.Dynare(t, map[string]string{"m.mod": "@#define DYNARE = 1\n" + source(mode[0], mode[1]), "y.csv": observables}, "m.mod")

	// figure compares Dynare's columns with series of a panel, whose first period is given.
	figure := func(result, file, panel string, first int, tolerance func(row []float64) float64, series ...string) {
		t.Helper()
		want := dynare[result]
		for k := range want.RawMatrix().Rows {
			for j, name := range series {
				got := f.cell("figures/"+file+".csv", "value", panel, name, fmt.Sprint(first+k))
				near(t, fmt.Sprint(file, ", ", name, ", row ", k+1), got, want.At(k, j), tolerance(want.RawRowView(k)))
			}
		}
	}
	exact := func([]float64) float64 { return 1e-8 }
	// Dynare's 2,000 paths give the limits of a 60% band to 2% of its width; this allows four times that.
	simulated := func(row []float64) float64 { return 1e-8 + 0.08*(row[2]-row[1]) }
	band := func(name string) []string { return []string{name, name + ": 60% band, low", name + ": 60% band, high"} }
	figure("forecast", "forecasts", "pi", n+1, exact, "Median")
	// Later intervals differ: Dynare drops the variance that the previous period's shocks leave behind.
	figure("first_interval", "forecasts", "pi", n+1, exact, "50% band, low", "50% band, high")
	figure("decomposition", "shock_decomposition", "pi", 1, exact, "Real shocks", "Others", "Initial conditions", "Total")
	figure("responses", "responses_e_g", "pi", 1, exact, "At the mode")
	figure("responses", "stoch_simul_responses_e_g", "pi", 1, exact, "Response")
	figure("conditional", "conditional_forecast", "pi", n+1, simulated, band("Conditional")...)
	figure("unconditional", "conditional_forecast", "pi", n+1, simulated, band("Unconditional")...)
	figure("controlled", "conditional_forecast", "e_i", n+1, simulated, band("Conditional")...)

	table := func(want mat.Matrix, file string, rows [][]string, columns ...string) {
		t.Helper()
		for k, row := range rows {
			for j, column := range columns {
				near(t, fmt.Sprint(file, row, column), f.cell("tables/"+file+".csv", column, row...), want.At(k, j), 1e-7)
			}
		}
	}
	table(dynare["moments"], "stoch_simul_moments", [][]string{{"pi"}, {"g"}, {"y"}}, "Mean", "Variance", "Autocorrelation: 1", "Autocorrelation: 2")
	table(dynare["correlation"], "stoch_simul_correlations", [][]string{{"pi"}}, "y")
	table(dynare["shares"], "stoch_simul_variance", [][]string{{"pi", "2"}, {"pi", "6"}, {"pi", "HP cycle"}}, "e_a", "e_g", "e_i")
	table(dynare["shares"], "variance", [][]string{{"pi", "2"}, {"pi", "6"}}, "Orthogonal shock: e_a", "Orthogonal shock: e_g", "Orthogonal shock: e_i")
}

// Expected values are closed forms of the AR(1) at each set of parameters.
func TestTheReportFollowsTheFileUnlessTheJobSaysOtherwise(t *testing.T) {
	y := autoregression(1, 0.7, 40)
	model := strings.NewReplacer("var y;", "var y twice;", "varexo e;", "varexo e idle;", "+ e;", "+ e; twice = 2*y + idle;", "0.5, 0.2", "0.6, 0.2").Replace(arModel) +
		`estimation(irf=60, irf_shocks=(e), forecast=20, mh_conf_sig=0.5, conditional_variance_decomposition=3) twice;
		stoch_simul(ar=1) y; conditional_forecast_paths; var y; periods 1; values 1; end;`
	for _, set := range []string{"posterior_mode", "posterior_mean", "posterior_median", "prior_mean", "prior_mode"} {
		model += "conditional_forecast(parameter_set=" + set + ", controlled_varexo=(e), periods=2);"
	}
	f := newProject(t, strings.Replace(model, "inv_gamma_pdf, 1, 1", "gamma_pdf, 1, 0.5", 1), asCSV("y", y), "").run(pipeline.Options{})
	f.complete()
	summary := func(column string) float64 { return f.cell("summary.csv", column, "rho") }
	// The prior is Beta(3, 2), whose mode is 2/3.
	for k, rho := range []float64{summary("mode"), summary("mean"), summary("median"), 0.6, 2.0 / 3} {
		file := strings.TrimSuffix(fmt.Sprint("figures/conditional_forecast_", k+1), "_1") + ".csv"
		near(t, file, f.cell(file, "value", "y", "Conditional", "42"), rho, 1e-10)
	}
	near(t, "stoch_simul's autocorrelation", f.cell("tables/stoch_simul_moments.csv", "Autocorrelation: 1", "y"), summary("mean"), 1e-10)
	width := f.cell("tables/posterior.csv", "Shortest 50%: To", "rho") - f.cell("tables/posterior.csv", "Shortest 50%: From", "rho")
	near(t, "the interval's width in sd, as of a normal", width/summary("sd"), 1.349, 0.15)
	near(t, "the last response", f.cell("figures/responses_e.csv", "value", "twice", "At the mode", "60"), 2*f.Manifest.Mode.Point[1]*math.Pow(summary("mode"), 59), 1e-15)
	near(t, "a share", f.cell("tables/variance_bands.csv", "75%", "twice", "3", "e"), 100, 1e-10)
	contains(t, f.read("figures/forecasts.csv"), "twice,\"50% band, low\",60,")
	if _, err := os.Stat(f.Path("figures/responses_idle.csv")); err == nil {
		t.Error("there are responses to a shock that irf_shocks leaves out")
	}

	settings := &f.Manifest.Settings.Report
	settings.Variables, settings.Horizon, settings.Forecast, settings.Level, settings.VarianceHorizons = []string{"y"}, 5, 4, 0.8, []int{7}
	f.rewrite()
	responses, forecasts := f.read("figures/responses_e.csv"), f.read("figures/forecasts.csv")
	contains(t, responses+forecasts+f.read("tables/variance.csv"), "y,\"80% band, low\",5,", "y,\"80% band, low\",44,", "y,7,")
	if strings.Contains(responses+forecasts, "twice") || strings.Contains(responses, ",6,") || strings.Contains(forecasts, ",45,") {
		t.Error("the file's variables or horizons are still in force")
	}
}

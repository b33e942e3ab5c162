package reports_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

// onTerminal returns the tables as one line of words, and fails if one is too wide.
func onTerminal(t testing.TB, tables ...*reports.Table) string {
	var b strings.Builder
	for _, table := range tables {
		_ = table.WriteText(&b)
	}
	return narrow(t, b.String())
}

func narrow(t testing.TB, text string) string {
	t.Helper()
	for line := range strings.Lines(text) {
		if len([]rune(line)) > 81 && strings.Contains(line, " ") {
			t.Errorf("this line is too wide: %s", line)
		}
	}
	return strings.Join(strings.Fields(text), " ")
}

func contains(t testing.TB, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is not in: %s", phrase, text)
		}
	}
}

func TestALocalPeakAHeldRunAndASavedMode(t *testing.T) {
	f := newProject(t, arModel, asCSV("date,y", autoregression(1, 0.7, 40)), "report = { note = 'Read me.' }").run(pipeline.Options{})
	mode := f.Manifest.Mode
	f.Manifest.LocalPeak, mode.Peaks = true, []runs.Peak{
		{Point: []float64{0.01, 1}, LogPosterior: -10}, {Point: []float64{0.2, 1}, LogMass: -90}, {Point: []float64{0.3, 1}, LogMass: -91},
		{Point: mode.Point, LogPosterior: mode.LogPosterior, LogMass: -100, Sampled: true},
	}
	mode.Saved = &runs.SavedMode{File: "m_mode.mat", Point: []float64{0.1, 1}, LogPosterior: runs.Number(mode.LogPosterior - 100)}
	f.Manifest.Surprises = []runs.Surprise{{Text: "y in 2009Q4 is 12 sd from its forecast"}}
	f.rewrite()
	f.complete()
	f.says("Held back by the gate", "y in 2009Q4 is 12 sd", "Converged on a local peak", "Heaviest", "Above the saved mode", "m_mode.mat", "(on a local peak)", "Read me.")
	near(t, "the sampled peak's share", f.cell("tables/posterior_peaks.csv", "Sampled", "Share of the mass")/math.Exp(-100), 1, 1e-12)
	near(t, "the gap to the saved mode", f.cell("tables/saved_mode.csv", "Difference in SDs", "rho"), (mode.Point[0]-0.1)/f.cell("summary.csv", "sd", "rho"), 1e-12)
	contains(t, onTerminal(t, must(reports.RunTables(f.Run))...), "Heaviest Other Sampled", "1.000 8.2e-40 3.7e-44 rho 0.010 0.200", "m_mode.mat")
}

const whiteNoise = `var y; varexo e; parameters mu; mu = 0; model(linear); y = mu + e; end;
	steady_state_model; y = mu; end; shocks; var e; stderr 1; end; varobs y;`

// With y ~ N(mu, 1) the estimate is the sample mean, with standard error 1/√n; a prior N(0, 1) counts as one more observation.
func TestRunsWithoutDraws(t *testing.T) {
	y := autoregression(2, 0, 25)
	for _, c := range []struct {
		row, centre, spread, heading string
		n                            float64
	}{
		{"mu, 0.5;", "Estimate", "Standard error", "Maximum likelihood estimate", 25},
		{"mu, 0.5, , , normal_pdf, 0, 1;", "Posterior: Mode", "Posterior: SD", "Posterior mode", 26},
	} {
		f := newProject(t, whiteNoise+"estimated_params;"+c.row+"end;", asCSV("date,y", y), "report = { level = 0.95 }").run(pipeline.Options{ModeOnly: c.n == 26})
		f.complete()
		f.says(c.heading, "Nothing was sampled", "Curvature at the mode", "Historical decomposition", "Posterior predictive checks")
		if text := f.text(); strings.Contains(text, "posterior draw") || strings.Contains(text, "Laplace approximation") != (c.n == 26) {
			t.Errorf("%s: the report speaks of draws, or is wrong about Laplace", c.heading)
		}
		mu, sd := floats.Sum(y)/c.n, 1/math.Sqrt(c.n)
		near(t, "the estimate", f.cell("tables/posterior.csv", c.centre, "mu"), mu, 1e-4)
		near(t, "its spread", f.cell("tables/posterior.csv", c.spread, "mu"), sd, 1e-4)
		near(t, "its interval", f.cell("tables/posterior.csv", "Shortest 95%: To", "mu"), mu+1.959964*sd, 1e-3)
		near(t, "the forecast", f.cell("tables/forecast_numbers.csv", "97.5%", "y", "2006Q2"), mu+1.959964, 1e-3)
		contains(t, onTerminal(t, must(reports.RunTables(f.Run))...), c.heading+" of test")

		said := must(reports.Simulate(t.Context(), f.Run, reports.Simulation{Scenario: analysis.Scenario{Periods: 1, Paths: 1}, Draws: 5, Out: t.TempDir() + "/p.csv"}))
		contains(t, strings.Join(said.Warnings, ""), "at its mode")
		contains(t, fileText(said.Files[0]), ".path,.period,.date,y,e\n")
	}
}

func TestForecastGivesTheReportsNumbers(t *testing.T) {
	y := autoregression(1, 0.7, 40)
	floats.AddConst(5, y)
	model := strings.NewReplacer("var y;", "var y twice;", "+ e;", "+ e; twice = 2*y;").Replace(arModel)
	f := newProject(t, model, asCSV("date,y", y), "demean = true\nreport = { data_scale = 100 }").run(pipeline.Options{})
	var csv strings.Builder
	_ = must(reports.Forecast(t.Context(), f.Run, 0)).WriteCSV(&csv)
	if csv.String() != f.read("tables/forecast_numbers.csv") {
		t.Errorf("got\n%s", &csv)
	}
	median := f.cell("figures/forecasts.csv", "value", "y", "Median", "2010Q1")
	near(t, "the table's median", f.cell("tables/forecast_numbers.csv", "Median", "y", "2010Q1"), median, 0)

	// What is not observed has no mean to get back.
	other := must(reports.Forecast(t.Context(), f.Run, 1, "twice"))
	want := reports.Number(2*(median/100-floats.Sum(y)/40), 3).String()
	if contains(t, onTerminal(t, other), "in the data's units", "twice 2010Q1 "+want); len(other.Rows) != 1 {
		t.Errorf("got %d rows", len(other.Rows))
	}
	if _, err := reports.Forecast(t.Context(), f.Run, 1, "twise"); err == nil || !strings.Contains(err.Error(), `mean "twice"`) {
		t.Errorf("a misspelt variable gave %v", err)
	}
}

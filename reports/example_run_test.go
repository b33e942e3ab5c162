package reports_test

import (
	"context"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
	"github.com/lastro/lastro/runs"
)

// stored is a run of an AR(1) on simulated data.
const stored = "../pipeline/testdata/format-1/run"

func ExamplePage() {
	dir := must(os.MkdirTemp("", "page"))
	defer os.RemoveAll(dir)
	figure := &chart.Figure{Title: "Decay", Panels: []chart.Panel{{Layers: []chart.Layer{chart.Line{X: []float64{1, 2, 3}, Y: []float64{1, 0.5, 0.25}}}}}}
	page := reports.Page{
		Kind: "Reproduction", Title: "A paper",
		Findings: []reports.Finding{{Level: reports.Good, Heading: "Reproduced", Text: "Every cell agrees."}},
		Sections: []reports.Section{{ID: "results", Title: "Results", Exhibits: []reports.Exhibit{
			{Name: "posterior", Table: posterior(), InPaper: "Table 1"},
			{Name: "decay", Figure: figure},
			{Notes: []string{"Table 2 needs data that are not public."}},
		}}},
	}
	if err := page.Write(context.Background(), filepath.Join(dir, "report.html")); err != nil {
		log.Fatal(err)
	}
	fmt.Println(fs.Glob(os.DirFS(dir), "*/*"))
	// Output: [figures/decay.pdf figures/decay.svg tables/posterior.csv tables/posterior.md tables/posterior.tex] <nil>
}

func ExampleWrite() {
	dir := must(os.MkdirTemp("", "run"))
	defer os.RemoveAll(dir)
	if err := os.CopyFS(dir, os.DirFS(stored)); err != nil {
		log.Fatal(err)
	}
	if err := reports.Write(context.Background(), must(runs.Open(dir))); err != nil {
		log.Fatal(err)
	}
	fmt.Println(fs.Glob(os.DirFS(dir), "figures/forecasts.*"))
	// Output: [figures/forecasts.csv figures/forecasts.pdf figures/forecasts.svg] <nil>
}

func ExampleRunTables() {
	for _, table := range must(reports.RunTables(must(runs.Open(stored)))) {
		_ = table.WriteText(os.Stdout)
	}
	// Output:
	// Posterior of ar, 2000Q1 to 2020Q1, on SIMULATED data
	//            ------- Posterior --------              --- True ----
	// Parameter   Mean     SD     5%    95%  R-hat  ESS  Value  Inside
	// rho        0.339  0.106  0.163  0.511  1.001  948  0.600  no
	// stderr_e   0.965  0.077  0.846  1.103  1.000  703  1.000  yes
	// The data are simulated from the true values.
}

func ExampleForecast() {
	table := must(reports.Forecast(context.Background(), must(runs.Open(stored)), 2))
	table.Notes = nil
	_ = table.WriteText(os.Stdout)
	// Output:
	// Forecasts after 2020Q1, in the data's units
	// Variable  Period  Median   Mean      5%    95%
	// y         2020Q2   0.140  0.140  -1.452  1.733
	// y         2020Q3   0.052  0.053  -1.635  1.747
}

func ExampleSimulate() {
	dir := must(os.MkdirTemp("", "paths"))
	defer os.RemoveAll(dir)
	done := must(reports.Simulate(context.Background(), must(runs.Open(stored)), reports.Simulation{
		Scenario: analysis.Scenario{Periods: 8, Paths: 100}, Conditions: []string{"y=1.5:4"}, Draws: 10, Out: filepath.Join(dir, "paths.csv"),
	}))
	fmt.Println(done.Notes, filepath.Base(done.Files[1]))
	// Output: [y is 1.5 in periods 1 to 4] paths-fan.svg
}

func ExampleCompare() {
	run := must(runs.Open(stored))
	comparison := must(reports.Compare(context.Background(), run, run))
	for _, o := range comparison.Odds {
		fmt.Printf("%s: probability %.1f\n", o.Method, o.Probability)
	}
	// Output:
	// Bridge sampling: probability 0.5
	// Bridge sampling: probability 0.5
}

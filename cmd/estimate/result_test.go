package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

func TestTheLastLineSaysWhatTheResultIs(t *testing.T) {
	mode := &runs.Mode{LogPosterior: -12.5}
	local := runs.Manifest{LocalPeak: true}
	for _, c := range []struct {
		manifest runs.Manifest
		result   pipeline.Result
		want     string
	}{
		{runs.Manifest{}, pipeline.Result{Converged: true}, "Converged: "},
		{local, pipeline.Result{Converged: true}, "converged on a local peak: "},
		{local, pipeline.Result{Converged: true, Unchanged: true}, "converged on a local peak"},
		{local, pipeline.Result{Converged: true, Held: true}, "converged on a local peak, but is HELD BACK"},
		{local, pipeline.Result{}, "NOT converged"},
		{runs.Manifest{ModeOnly: true, Mode: mode}, pipeline.Result{}, "other initial values"},
		{runs.Manifest{ModeOnly: true, MaximumLikelihood: true, Mode: mode}, pipeline.Result{Converged: true}, "log likelihood -12.5000"},
	} {
		if got := verdict(&c.manifest, &c.result); !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %q, want %q in it", c.result, got, c.want)
		}
	}
}

func TestAJobsNameServesForecastSimulateAndCompare(t *testing.T) {
	inProject(t, "demean = true\n")
	printed := estimate(t, "run", "--mode-only").exits(t, exitDone).stdout
	if lines := strings.Split(strings.TrimSpace(printed), "\n"); !strings.HasPrefix(lines[len(lines)-1], "Converged: log posterior") {
		t.Errorf("the last line is not the verdict:\n%s", printed)
	}
	estimate(t, "compare", "ar").exits(t, exitBadInput, "fewer than two runs")
	estimate(t, "run").exits(t, exitDone)

	if got := estimate(t, "forecast", "ar", "--csv").exits(t, exitDone).stdout; got != fileText(t, "runs/ar/latest/tables/forecast_numbers.csv") {
		t.Errorf("the forecast is not the report's:\n%s", got)
	}
	estimate(t, "forecast", "ar", "--periods", "0").exits(t, exitBadInput, "--periods")
	estimate(t, "simulate", "ar", "-q", "--paths", "2", "--condition", "y=1").exits(t, exitDone, "--units data")

	var c reports.Comparison
	if err := json.Unmarshal([]byte(estimate(t, "compare", "ar", "--json").exits(t, exitDone).stdout), &c); err != nil {
		t.Fatal(err)
	}
	// One model on one sample has even odds with itself, by either method.
	if len(c.Parameters) != 2 || len(c.Odds) != 2 || c.Odds[0].Method == c.Odds[1].Method || min(c.Odds[0].Probability, c.Odds[1].Probability) < 0.45 {
		t.Errorf("got %+v", c)
	}
}

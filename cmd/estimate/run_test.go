package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/internal/tinyjob"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/runs"
)

// inProject makes a tiny project the working folder, so that no built-in job can be reached.
func inProject(t *testing.T, more string) tinyjob.Project {
	p := tinyjob.New(t, more)
	t.Chdir(p.Dir)
	return p
}

func TestRunLeavesTheDocumentedFolder(t *testing.T) {
	inProject(t, "")
	o := estimate(t, "run", "ar.mod", "--data", "y.csv", "--out", "out", "--seed", "5", "--chains", "3", "--draws", "700").exits(t, exitDone, "converged")
	if !strings.Contains(o.stdout, "stderr_e") || !strings.Contains(o.stdout, runs.ReportFile) || strings.Contains(o.stdout, "level=") {
		t.Errorf("standard output:\n%s", o.stdout)
	}
	run := wholeRun(t, "out/ar/latest")
	for _, name := range []string{"manifest.json", "observables.arrow", "ar.mod", "draws.parquet", "summary.csv", "report.html", "tables", "figures"} {
		if _, err := os.Stat(run.Path(name)); err != nil {
			t.Error(err)
		}
	}
	const header = "parameter,mode,mean,sd,q05,median,q95,hpd_low,hpd_high,psrf,rhat,ess_bulk,ess_tail,mcse_mean\nrho,"
	if text := fileText(t, run.Path("summary.csv")); !strings.HasPrefix(text, header) {
		t.Errorf("summary.csv:\n%s", text)
	}
	var m struct {
		Version     int     `json:"format_version"`
		Converged   bool    `json:"converged"`
		Evaluations int     `json:"evaluations"`
		Seconds     float64 `json:"sampling_seconds"`
		Seed        int     `json:"seed"`
	}
	err := json.Unmarshal([]byte(fileText(t, run.Path("manifest.json"))), &m)
	if err != nil || m.Version != 1 || !m.Converged || m.Evaluations < 2100 || m.Seconds <= 0 || m.Seed != 5 {
		t.Errorf("manifest: %+v, %v", m, err)
	}
	d, err := run.Draws()
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	if !slices.Equal(d.Lengths(), []int{700, 700, 700}) {
		t.Errorf("chains of %v draws", d.Lengths())
	}
}

func TestBadUsageExitsWith2(t *testing.T) {
	for line, want := range map[string]string{
		"rnu":                        "run",
		"run --sead 1":               "unknown flag",
		"run --seed x":               "--seed",
		"run --draws 0":              "1 or more",
		"run --chains -1":            "1 or more",
		"run --end 2019Q5":           "--end",
		"run --as-of yesterday":      "want a date",
		"run --sampler gibbs":        "the samplers are",
		"run --log-format xml":       "text or json",
		"run --config absent.toml":   "absent.toml",
		"run --out y.csv":            "not a folder",
		"run arr":                    `did you mean "ar"?`,
		"run ar ar.mod":              "would share a folder",
		"run absent.mod":             "absent.mod",
		"run ar.mod":                 "give --data FILE",
		"run ar.mod --data none.csv": "none.csv",
		"ingest":                     "accepts 1 arg",
		"demo extra":                 "extra",
		"compare .":                  "name two runs",
		"compare ar":                 "there is no run at " + filepath.Join("runs", "ar"),
		"compare y.csv":              "y.csv is a file",
		"compare a b":                "there is no run at a",
	} {
		inProject(t, "") // A refused run leaves a status file, which the next case must not meet.
		if o := estimate(t, strings.Fields(line)...); o.code != exitBadInput || o.stdout != "" || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: %+v, want %q", line, o, want)
		}
	}
}

func TestVersionAndCompletion(t *testing.T) {
	inProject(t, "")
	for line, want := range map[string]string{"--version": "estimate version ", "completion bash": "bash completion", "__complete run a": "ar\n"} {
		if o := estimate(t, strings.Fields(line)...).exits(t, exitDone); !strings.Contains(o.stdout, want) {
			t.Errorf("%s printed %q", line, o.stdout)
		}
	}
}

func TestOneJobsFailureDoesNotStopTheOthers(t *testing.T) {
	inProject(t, `
[jobs.short]
extends = "ar"
sampler.draws = 5
[jobs.broken]
extends = "ar"
model = "absent.mod"`)
	estimate(t, "run", "short", "broken", "ar").exits(t, exitBadInput, "short: not converged", "broken: ")
	wholeRun(t, "runs/ar/latest")
	o := estimate(t, "run", "short", "ar").exits(t, exitNotConverged, "unchanged")
	if _, err := os.Lstat("runs/short/latest"); err == nil || !strings.Contains(o.stdout, "NOT converged") {
		t.Errorf("an unconverged run must say so, and not be latest:\n%s", o.stdout)
	}
}

func TestJSONLogsAreJSONToTheLastLine(t *testing.T) {
	inProject(t, "")
	o := estimate(t, "run", "--log-format", "json", "--draws", "5").exits(t, exitNotConverged, `"exit_code":3`, `"series":"simulated"`)
	for line := range strings.Lines(o.stderr) {
		var entry struct{ Level, Msg, Time string }
		if err := json.Unmarshal([]byte(line), &entry); err != nil || entry.Level == "" || entry.Msg == "" || entry.Time == "" {
			t.Errorf("%v: %s", err, line)
		}
	}
}

func TestIngestPrintsOnlyTheTable(t *testing.T) {
	p := inProject(t, "")
	p.WriteSeries([]float64{1, 2.5, 3})
	if o := estimate(t, "ingest", "ar", "--end", "2000Q2").exits(t, exitDone, "simulated"); o.stdout != "date,y\n2000Q1,1\n2000Q2,2.5\n" {
		t.Errorf("got %q", o.stdout)
	}
	if o := estimate(t, "ingest", "ar", "--end", "2000Q2", "--quiet"); o.stderr != "" {
		t.Errorf("--quiet logged %q", o.stderr)
	}
	if _, err := os.Stat("runs"); err == nil {
		t.Error("ingest made a folder of runs")
	}
}

func TestFlagsAndKeysSettleAnAmbiguousFile(t *testing.T) {
	p := inProject(t, "[jobs.keyed]\nmodel = \"ar.mod\"\ndata = \"twice.csv\"\nduplicates = \"first\"")
	p.Write("twice.csv", "date,y\n2000Q1,1\n2000Q1,2\n2000Q2,\n2000Q3,3\n")
	estimate(t, "ingest", "ar.mod", "--data", "twice.csv").exits(t, exitBadInput, "--duplicates")
	for line, first := range map[string]string{"keyed": "1", "keyed --duplicates last": "2", "ar.mod --data twice.csv --duplicates last": "2"} {
		o := estimate(t, strings.Fields("ingest "+line)...).exits(t, exitDone, "2000Q2") // The overview names the gap.
		if o.stdout != "date,y\n2000Q1,"+first+"\n2000Q2,\n2000Q3,3\n" {
			t.Errorf("%s: got %q", line, o.stdout)
		}
	}
}

func TestInitNeverOverwrites(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new project")
	settings, amaral := filepath.Join(dir, "pipeline.toml"), filepath.Join(dir, "models", "amaral.mod")
	if o := estimate(t, "init", dir).exits(t, exitDone); !strings.Contains(o.stdout, settings) {
		t.Errorf("init listed:\n%s", o.stdout)
	}
	estimate(t, "check", amaral).exits(t, exitDone)
	estimate(t, "run", "--config", settings, "--from", dir, "amaral").exits(t, exitBadInput, "433")
	estimate(t, "init", dir).exits(t, exitBadInput, "already exist")

	if err := os.WriteFile(settings, []byte("# mine"), 0o644); err != nil {
		t.Fatal(err)
	}
	if err := os.Remove(amaral); err != nil {
		t.Fatal(err)
	}
	estimate(t, "init", dir).exits(t, exitBadInput, "would overwrite "+settings)
	if _, err := os.Stat(amaral); err == nil || fileText(t, settings) != "# mine" {
		t.Error("a refused init wrote something")
	}
}

func TestCompareNamesWhatChanged(t *testing.T) {
	p := inProject(t, "")
	estimate(t, "run").exits(t, exitDone)
	first := wholeRun(t, "runs/ar")
	y := tinyjob.Series(81)
	y[40] += 6
	p.WriteSeries(y)
	estimate(t, "run").exits(t, exitDone)

	text := estimate(t, "compare", first.Dir, "runs/ar/latest").exits(t, exitDone).stdout
	for _, want := range []string{"2020Q1", "2010Q1", "stderr_e", first.Manifest.RunID} {
		if !strings.Contains(text, want) {
			t.Errorf("no %s in:\n%s", want, text)
		}
	}
	var c runs.Changes
	if err := json.Unmarshal([]byte(estimate(t, "compare", first.Dir, "runs/ar", "--json").stdout), &c); err != nil {
		t.Fatal(err)
	}
	before, after := tinyjob.Posterior(tinyjob.Series(80)), tinyjob.Posterior(y)
	if move, want := c.Parameters[1], (after.Mean[1]-before.Mean[1])/before.SD[1]; math.Abs(float64(move.InSD)/want-1) > 0.1 || !move.BeyondNoise() {
		t.Errorf("%+v; quadrature gives a move of %v sd", move, want)
	}
}

func TestAnEditedRunFolderIsRefused(t *testing.T) {
	p := inProject(t, "")
	estimate(t, "run").exits(t, exitDone)
	p.Write("runs/ar/latest/ar.mod", strings.Replace(tinyjob.Model, "+ e", "+ 2*e", 1))
	for _, command := range []string{"report", "run"} {
		estimate(t, command, "runs/ar/latest").exits(t, exitBadInput, "ar.mod has changed since the run")
	}
}

func TestDemoRecoversItsTruthAndSaysItIsSimulated(t *testing.T) {
	inProject(t, "this is not TOML, and the demo must not care")
	o := estimate(t, "demo").exits(t, exitDone, "simulated")
	run := wholeRun(t, "runs/demo/latest")
	for _, text := range []string{o.stdout, fileText(t, run.Path(runs.ReportFile))} {
		if !run.Manifest.Simulated || !strings.Contains(strings.ToLower(text), "simulated") {
			t.Errorf("not labelled as simulated:\n%.2000s", text)
		}
	}
	for i, s := range summaryOf(t, run) {
		if truth := run.Manifest.Truth[i]; !(math.Abs(s.Mean-truth) < 4*s.SD) {
			t.Errorf("%s: mean %v and sd %v, but the truth is %v", s.Parameter, s.Mean, s.SD, truth)
		}
	}
}

func TestProgressIsABarOnATerminalAndLinesElsewhere(t *testing.T) {
	var log, screen bytes.Buffer
	logger := logrus.New()
	logger.SetOutput(&log)
	for _, p := range []*progress{{log: logger}, {log: logger, terminal: &screen}} {
		p.show(pipeline.Progress{Job: "ar", Stage: "sampling", Total: 200})
		time.Sleep(150 * time.Millisecond) // The bar is drawn ten times a second at most.
		p.show(pipeline.Progress{Job: "ar", Stage: "sampling", Done: 50, Total: 200})
		p.close()
	}
	if text := log.String(); strings.Count(text, "\n") != 1 || !strings.Contains(text, "percent=25 seconds_left=") {
		t.Errorf("log: %q", text)
	}
	if text := screen.String(); !regexp.MustCompile(`25% \|█+ +\| +ar: sampling, \d+s left`).MatchString(text) {
		t.Errorf("terminal: %q", text)
	}
}

package reports_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

// twoDraws returns a run of an AR(1) on two observations, with one chain at rho = 0.5 and one at 0.25.
func twoDraws(t *testing.T, observations, settings string) finished {
	f := newProject(t, `var x twice; varexo e; parameters rho; rho = 0.5;
		model(linear); x = rho*x(-1) + e; twice = 2*x; end; shocks; var e; stderr 10; end;
		varobs x; estimated_params; rho, 0.5, , , beta_pdf, 0.5, 0.1; end;`, "date,x\n"+observations, settings).run(pipeline.Options{Draws: 10})
	var content bytes.Buffer
	w := runs.NewDrawWriter(&content, []string{"rho"})
	if err := errors.Join(w.Append(1, 7, 0, []float64{0.5}), w.Append(2, 9, 0, []float64{0.25}), w.Close(), os.WriteFile(f.Path(runs.DrawsFile), content.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	return f
}

// simulates checks the file, and returns what was said, with the chart.
func (f finished) simulates(s reports.Simulation, want string) (said *reports.Simulated, svg string) {
	f.Helper()
	s.Draws, s.Out = 10, filepath.Join(f.TempDir(), "paths.csv")
	said = must(reports.Simulate(f.Context(), f.Run, s))
	if got := fileText(s.Out); got != want {
		f.Errorf("got\n%swant\n%s", got, want)
	}
	if !bytes.HasPrefix(must(os.ReadFile(said.Files[2])), []byte("%PDF")) {
		f.Errorf("%s is not a PDF", said.Files[2])
	}
	return said, fileText(said.Files[1])
}

func TestExpectedPathsInCSV(t *testing.T) {
	f := twoDraws(t, "2019Q3,1\n2019Q4,8\n", "")
	s := reports.Simulation{Scenario: analysis.Scenario{Periods: 2, Paths: 2, Expected: true}}
	_, svg := f.simulates(s, ".path,.chain,.iteration,.period,.date,x,twice,e\n"+
		"1,1,7,1,2020Q1,4,8,0\n1,1,7,2,2020Q2,2,4,0\n2,2,9,1,2020Q1,2,4,0\n2,2,9,2,2020Q2,0.5,1,0\n")
	if !strings.Contains(svg, "90% band") || !strings.Contains(svg, "Data") {
		t.Error("the chart lacks the fan or the data")
	}
	s.Scenario.FromSteadyState, s.Scenario.Paths, s.Variables, s.Shocks = true, 1, []string{"twice"}, []string{"e=1"}
	f.simulates(s, ".path,.chain,.iteration,.period,twice,e\n1,2,9,1,2,1\n1,2,9,2,0.5,0\n")
}

// The mean is 4 and the scale 10, so the last observation is 8 to the model and 120 to the reader.
func TestPathsAndConditionsInEitherUnits(t *testing.T) {
	f := twoDraws(t, "2019Q3,-4\n2019Q4,12\n", "demean = true\nreport = { data_scale = 10 }")
	for _, c := range []struct {
		units                         reports.Units
		condition, rows, caption, say string
	}{
		{reports.DataUnits, "x=last", "120,16,6,data\n1,2,9,2,2020Q2,60,4,0,data", "data&#39;s units, with observables times 10", ""},
		{reports.DataUnits, "x=80", "80,8,2,data\n1,2,9,2,2020Q2,50,2,0,data", "data&#39;s units", ""},
		{reports.ModelUnits, "x=4", "4,8,2,model\n1,2,9,2,2020Q2,1,2,0,model", "less their sample means", ""},
		{"", "x=4", "4,8,2,model\n1,2,9,2,2020Q2,1,2,0,model", "less their sample means", "x is 80 in period 1"},
	} {
		said, svg := f.simulates(reports.Simulation{Scenario: analysis.Scenario{Periods: 2, Paths: 1, Expected: true}, Units: c.units, Conditions: []string{c.condition}},
			".path,.chain,.iteration,.period,.date,x,twice,e,.units\n1,2,9,1,2020Q1,"+c.rows+"\n")
		if !strings.Contains(svg, c.caption) || (said.Warnings != nil) != (c.say != "") || !strings.Contains(fmt.Sprint(said.Warnings), c.say) {
			t.Errorf("%q, %s: the chart lacks %q, or the warnings are %q", c.units, c.condition, c.caption, said.Warnings)
		}
	}
}

func TestPathsAreTheSameOnAnyNumberOfCores(t *testing.T) {
	f := twoDraws(t, "2019Q3,1\n2019Q4,8\n", "")
	write := func(cores int) []byte {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		s := reports.Simulation{Scenario: analysis.Scenario{Periods: 5, Paths: 3100, Seed: 4}, Draws: 2, Out: filepath.Join(t.TempDir(), "a.parquet")}
		return must(os.ReadFile(must(reports.Simulate(t.Context(), f.Run, s)).Files[0]))
	}
	if !bytes.Equal(write(1), write(4)) {
		t.Error("the files differ")
	}
}

func TestRefusalsLeaveFilesAlone(t *testing.T) {
	f := twoDraws(t, "2019Q3,1\n2019Q4,8\n", "")
	dir := t.TempDir()
	old := filepath.Join(dir, "old.csv")
	err := errors.Join(os.WriteFile(old, []byte("kept"), 0o600), os.MkdirAll(filepath.Join(dir, "run", "tables"), 0o700), os.Mkdir(filepath.Join(dir, "folder.csv"), 0o700),
		os.WriteFile(filepath.Join(dir, "run", runs.ManifestFile), nil, 0o600), os.WriteFile(filepath.Join(dir, "run", runs.DrawsFile), nil, 0o600))
	if err != nil {
		t.Fatal(err)
	}
	good := reports.Simulation{Scenario: analysis.Scenario{Periods: 2, Paths: 2}, Draws: 2, Out: old}
	for want, change := range map[string]func(*reports.Simulation){
		"never altered":     func(r *reports.Simulation) { r.Out = filepath.Join(dir, "run", "tables", "new.csv") },
		"does not exist":    func(r *reports.Simulation) { r.Out = filepath.Join(dir, "absent", "new.csv") },
		"name a file":       func(r *reports.Simulation) { r.Out = filepath.Join(dir, "folder.csv") },
		".parquet or .csv":  func(r *reports.Simulation) { r.Out = filepath.Join(dir, "new.xlsx") },
		"number of draws":   func(r *reports.Simulation) { r.Draws = 0 },
		"number of paths":   func(r *reports.Simulation) { r.Scenario.Paths = 0 },
		"number of periods": func(r *reports.Simulation) { r.Scenario.Periods = 0 },
		"listed twice":      func(r *reports.Simulation) { r.Variables = []string{"x", "x"} },
		`mean "twice"`:      func(r *reports.Simulation) { r.Variables = []string{"twise"} },
		`no variable "y"`:   func(r *reports.Simulation) { r.Conditions = []string{"y=1"} },
		"data or model":     func(r *reports.Simulation) { r.Units = "percent" },
	} {
		r := good
		change(&r)
		if _, err := reports.Simulate(t.Context(), f.Run, r); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want bad input saying %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := reports.Simulate(ctx, f.Run, good); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
	if entries := must(os.ReadDir(dir)); len(entries) != 3 || fileText(old) != "kept" {
		t.Errorf("the folder changed: %v", entries)
	}
}

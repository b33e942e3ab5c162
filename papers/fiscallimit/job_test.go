package fiscallimit_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/papers/amaral"
	"github.com/lastro/lastro/papers/fiscallimit"
	"github.com/lastro/lastro/papers/mendonca"
	"github.com/lastro/lastro/runs"
)

var quick = fiscal.Settings{Paths: 3000, Quarters: 200, Seed: 1}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func save(t *testing.T, j fiscallimit.Job) (dir string) {
	t.Helper()
	dir = t.TempDir()
	if err := must(j.Compute(t.Context()))(t).Save(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
	return dir
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	return string(must(os.ReadFile(filepath.Join(dir, filepath.FromSlash(name))))(t))
}

// column returns the numbers in one column of a saved table.
func column(t *testing.T, dir, table string, at int) (values []float64) {
	t.Helper()
	for _, record := range must(csv.NewReader(strings.NewReader(read(t, dir, "tables/"+table+".csv"))).ReadAll())(t)[1:] {
		values = append(values, must(strconv.ParseFloat(record[at], 64))(t))
	}
	return values
}

func largest(values []float64) float64 { return max(slices.Max(values), -slices.Min(values)) }

func wantFigures(t *testing.T, dir string, names ...string) {
	t.Helper()
	for _, name := range names {
		if svg := read(t, dir, "figures/"+name+".svg"); !strings.Contains(svg, "<path") || strings.Contains(svg, "NaN") {
			t.Errorf("%s is empty or has a NaN", name)
		}
	}
}

func TestAmaralExhibits(t *testing.T) {
	dir := save(t, fiscallimit.Job{Paper: amaral.FiscalLimit(), Settings: quick})
	// The differences from his Table 5 that docs/fiscal-limits.md states.
	medians, sds := column(t, dir, "table_5", 6), column(t, dir, "table_5", 9)
	if len(medians) != 23 || largest(medians) > 4 || largest(sds) > 0.5 {
		t.Errorf("medians differ by %.1f, and sds by %.1f", medians, sds)
	}
	wantFigures(t, dir, "figure_3", "figure_5", "figure_8", "figure_9", "figure_10", "figure_11", "figure_12")
	if n := len(column(t, dir, "grid", 2)); n != 121 {
		t.Errorf("the grid has %d rows", n)
	}
	checkRuleFiles(t, dir)
}

// checkRuleFiles builds the model that the .mod file's comment describes, and evaluates it.
func checkRuleFiles(t *testing.T, dir string) {
	t.Helper()
	var file fiscal.Rule
	if err := json.Unmarshal([]byte(read(t, dir, "default_rule.json")), &file); err != nil {
		t.Fatal(err)
	}
	equations := ""
	for line := range strings.Lines(read(t, dir, "default_rule.mod")) {
		if equation, ok := strings.CutPrefix(line, "//   "); ok {
			equations += equation + ";"
		}
	}
	source := fmt.Sprintf("@#include \"default_rule.mod\"\nvar limit sd prob; varexo e; parameters A G B; A = 0.167; G = 0.21; B = 4.7;\n"+
		"model; %s end; steady_state_model; %[1]s end;", equations)
	path := filepath.Join(dir, "user.mod")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	got := must(must(model.Load(path))(t).Calibrated())(t).SteadyState[2]
	if want := file.DefaultProbability(4.7, 0.167, 0.21); math.Abs(got-want) > 1e-12 || want < 0.1 || want > 0.9 {
		t.Errorf("the .mod file gives a probability of %v, and the JSON file %v", got, want)
	}
}

func TestMendoncaExhibits(t *testing.T) {
	dir := save(t, fiscallimit.Job{Paper: mendonca.FiscalLimit(), Settings: quick})
	ours, published := column(t, dir, "table_3_1", 4), column(t, dir, "table_3_1", 5)
	if len(ours) != 12 {
		t.Fatalf("the table has %d rows", len(ours))
	}
	for i := 1; i < len(ours); i++ {
		if i%4 != 0 && (ours[i] > ours[i-1]) != (published[i] > published[i-1]) {
			t.Errorf("row %d moves against her Table 3.1: %.1f and %.1f", i, ours, published)
		}
	}
	wantFigures(t, dir, "figure_3_1", "figure_3_2", "logistic_fit")
}

func TestACaseBeyondItsDomainIsNamed(t *testing.T) {
	dir := save(t, fiscallimit.Job{Paper: amaral.FiscalLimit(), Settings: fiscal.Settings{Paths: 50, Quarters: 20},
		Changes: []fiscal.Change{{Name: "rho_a", Value: 0.98}}})
	text := strings.ReplaceAll(read(t, dir, "tables/table_5.md"), `\`, "")
	if !strings.Contains(text, "High rho_a is left out") || !strings.Contains(text, "Changed: rho_a = 0.98") {
		t.Error(text)
	}
}

func loadModel(t *testing.T, name string) *model.Model {
	t.Helper()
	return must(model.Load(filepath.Join(testenv.Root(t), "models", name)))(t)
}

// amaralRun has made-up draws that differ in one parameter.
func amaralRun(t *testing.T, name string, values ...float64) *fiscallimit.Run {
	t.Helper()
	run := &fiscallimit.Run{Name: "test", Model: loadModel(t, "amaral.mod"), Paths: 500, Simulated: true}
	for i, v := range values {
		row := runs.Draw{Chain: 1, Iteration: i + 1}
		for _, e := range run.Model.Estimated {
			if e.Name == name {
				e.Initial = v
			}
			row.Theta = append(row.Theta, e.Initial)
		}
		run.Draws = append(run.Draws, row)
	}
	return run
}

func TestCalibrationIsThatOfTheModelFile(t *testing.T) {
	m := loadModel(t, "amaral.mod")
	point, want := must(m.Calibrated())(t), fiscal.Amaral()
	var theta []float64
	for _, e := range m.Estimated {
		value := e.Initial
		if at := slices.IndexFunc(m.Parameters, func(s model.Symbol) bool { return s.Name == e.Name }); at >= 0 {
			value = point.Parameters[at]
		}
		theta = append(theta, value)
	}
	got, _, err := fiscallimit.Job{Paper: amaral.FiscalLimit(), Run: &fiscallimit.Run{Model: m, Draws: []runs.Draw{{Theta: theta}}}}.Parameters()
	want.SigmaA = 0.005 // The file has Table 4's rounded value.
	if err != nil || fmt.Sprintf("%.12g", got) != fmt.Sprintf("%.12g", want) {
		t.Errorf("got %+v (%v), want %+v", got, err, want)
	}
}

func TestRunSuppliesTheParameters(t *testing.T) {
	j := fiscallimit.Job{Paper: amaral.FiscalLimit(), Run: amaralRun(t, "rho_a", 0.8, 0.9), Changes: []fiscal.Change{{Name: "sigma", Value: 3}}}
	if err := j.Run.Model.Set("gamma_nr", 0.3); err != nil {
		t.Fatal(err)
	}
	centre, each, err := j.Parameters()
	if err != nil || each[0].RhoA != 0.8 || math.Abs(centre.RhoA-0.85) > 1e-15 || each[1].Sigma != 3 || each[1].GammaNR != 0.3 {
		t.Errorf("Amaral: %+v, %+v, %v", centre, each, err)
	}
	j.Paper = mendonca.FiscalLimit()
	if _, each, err = j.Parameters(); err != nil || each[0].RhoA != 0.8 || each[0].AlphaG != 0 || each[0].Beta != 0.987 {
		t.Errorf("Mendonça takes only the shocks: %+v, %v", each, err)
	}
	j.Run.Model = loadModel(t, "maya.mod")
	if _, _, err = j.Parameters(); !badinput.Is(err) || !strings.Contains(err.Error(), "rho_gy") {
		t.Errorf("another model's run: %v", err)
	}
}

func TestPosteriorExhibits(t *testing.T) {
	run := amaralRun(t, "gamma_gpsi", 0.05, 0.1, 0.15, 0.2, 0.25, 0.9) // The last makes spending explosive.
	dir := save(t, fiscallimit.Job{Paper: amaral.FiscalLimit(), Settings: fiscal.Settings{Paths: 100, Quarters: 200}, Debts: []float64{50, 118}, Run: run})
	var s fiscallimit.Summary
	if err := json.Unmarshal([]byte(read(t, dir, "summary.json")), &s); err != nil {
		t.Fatal(err)
	}
	b := s.Posterior
	if b.Draws != 6 || b.Without != 1 || s.Undefined != 500 || s.Paths != 3000 {
		t.Errorf("%+v, with %d of %d paths undefined", b, s.Undefined, s.Paths)
	}
	if b.Mean.Low >= s.Mean || b.Mean.High <= s.Mean || s.SD <= b.SD.High {
		t.Errorf("pooled mean %v and sd %v against %+v", s.Mean, s.SD, b)
	}
	if safe, risky := s.Default[0], s.Default[1]; safe.Band.High != 0 || risky.Band.Low >= risky.Probability || risky.Band.High <= risky.Probability {
		t.Errorf("default: %+v and %v in %+v", safe.Band, risky.Probability, risky.Band)
	}
	wantFigures(t, dir, "posterior")
	for _, name := range []string{"tables/limit.md", "tables/table_5.md", "default_rule.mod", "figures/posterior.svg"} {
		if !strings.Contains(read(t, dir, name), "SIMULATED") {
			t.Errorf("%s does not say that the data were simulated", name)
		}
	}
}

package perturb

import (
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/model"
)

const dynareFolder = "/usr/lib/dynare/matlab"

var dynareModels = flag.String("models", "testdata/growth.mod", "the `files` to compare with Dynare, with commas between")

var firstSimulation = regexp.MustCompile(`(?m)^\s*stoch_simul\b`)

// dynare runs a model file up to its first stoch_simul, and returns what testdata/put_second.m writes.
func dynare(tb testing.TB, file string, repeats int) (*model.Model, map[string][]float64) {
	octave := testenv.Program(tb, "octave")
	if _, err := os.Stat(dynareFolder); err != nil {
		testenv.Missing(tb, "Dynare")
	}
	m, err := model.Load(file)
	if err != nil {
		tb.Fatal(err)
	}
	dir, source := tb.TempDir(), firstSimulation.Split(string(m.Source()), 2)[0]
	// Dynare's search for a steady state stops at 6e-6, so it starts from ours, which it still checks.
	source += fmt.Sprintf("\nverbatim;\noo_.steady_state(1:%d) = %v;\nend;\n", m.Declared, must(m.Calibrated()).SteadyState[:m.Declared])
	if err := os.WriteFile(filepath.Join(dir, m.Name+".mod"), append([]byte(source), must(os.ReadFile("testdata/dynare.commands"))...), 0o600); err != nil {
		tb.Fatal(err)
	}
	for _, helper := range append(must(filepath.Glob(filepath.Join(filepath.Dir(file), "*.m"))), "testdata/put_second.m") {
		if err := os.WriteFile(filepath.Join(dir, filepath.Base(helper)), must(os.ReadFile(helper)), 0o600); err != nil {
			tb.Fatal(err)
		}
	}
	command := exec.CommandContext(tb.Context(), octave, "--no-gui", "--quiet", "--eval", "addpath "+dynareFolder+"; dynare "+m.Name+".mod nolog")
	command.Dir, command.Env = dir, append(os.Environ(), fmt.Sprint("REPEATS=", repeats), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	if output, err := command.CombinedOutput(); err != nil {
		tb.Fatalf("Dynare: %v\n%s", err, output)
	}
	results := map[string][]float64{}
	for line := range strings.Lines(string(must(os.ReadFile(filepath.Join(dir, "dynare.txt"))))) {
		label, values, _ := strings.Cut(line, ":")
		for field := range strings.FieldsSeq(values) {
			results[label] = append(results[label], must(strconv.ParseFloat(field, 64)))
		}
	}
	return m, results
}

// ours returns what Dynare's label stands for, by declared variable.
func ours(t *testing.T, s *Solution, label string) (values []float64) {
	m := s.Model
	switch label {
	case "#mean":
		return must(s.Moments()).Mean
	case "#steady":
		return s.Rules[0].SteadyState[:m.Declared]
	case "#sd":
		return must(s.Moments()).Std
	case "#path":
		plan := Simulation{Paths: 1, Periods: 12}
		for k, shock := range m.Shocks {
			plan.Shocks = append(plan.Shocks, Given{Name: shock.Name})
			for period := range plan.Periods {
				plan.Shocks[k].Values = append(plan.Shocks[k].Values, math.Sin(float64((period+1)*(k+1)))*s.sd(k))
			}
		}
		must(must(s.NewSimulator(plan)).Path(t.Context(), 0, func(p *Period) { values = append(values, p.Y...) }))
		return values
	}
	by := strings.Fields(label)
	// A lag whose every derivative is zero is a state for Dynare alone.
	if slices.ContainsFunc(by, func(name string) bool { v, err := s.Variable(name); return err == nil && !slices.Contains(s.States, v) }) {
		return make([]float64, m.Declared)
	}
	for _, v := range m.Variables[:m.Declared] {
		values = append(values, coefficient(s, v.Name, by...)...)
	}
	return values
}

func TestSecondOrderAgainstDynare(t *testing.T) {
	for file := range strings.SplitSeq(*dynareModels, ",") {
		t.Run(filepath.Base(file), func(t *testing.T) {
			m, results := dynare(t, file, 0)
			s := solve(m, 2)
			wantStatus(t, s, Determinate)
			worst, count := 0.0, 0
			for label, want := range results {
				for i, got := range ours(t, s, label) {
					miss := math.Abs(got-want[i]) / max(1, math.Abs(want[i]))
					if label == "#sd" { // Near zero, a root magnifies rounding.
						miss = math.Abs(got*got-want[i]*want[i]) / max(1, want[i]*want[i])
					}
					if count++; miss <= 1e-8 {
						worst = max(worst, miss)
					} else if !math.IsNaN(got) || !math.IsNaN(want[i]) {
						t.Errorf("%s of %s: got %v, Dynare has %v", label, m.Variables[i%m.Declared].Name, got, want[i])
					}
				}
			}
			if t.Logf("%d numbers agree to %.1e", count, worst); len(results) < 5 {
				t.Errorf("Dynare gave only %d lines", len(results))
			}
		})
	}
}

// BenchmarkBesideDynare times a second-order solution of a loaded model in Dynare and then here, in each round.
func BenchmarkBesideDynare(b *testing.B) {
	const repeats = 50
	for file := range strings.SplitSeq(*dynareModels, ",") {
		b.Run(filepath.Base(file), func(b *testing.B) {
			var theirs, own float64
			for b.Loop() {
				m, results := dynare(b, file, repeats)
				solve(m, 2)
				start := time.Now()
				for range repeats {
					solve(m, 2)
				}
				theirs, own = theirs+results["#seconds"][0], own+time.Since(start).Seconds()/repeats
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(1e3*theirs/float64(b.N), "ms/Dynare")
			b.ReportMetric(1e3*own/float64(b.N), "ms/Lastro")
			b.ReportMetric(theirs/own, "times")
		})
	}
}

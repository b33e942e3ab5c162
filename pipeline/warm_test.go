package pipeline

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/tinyjob"
	"github.com/lastro/lastro/runs"
)

func TestNewDataStartWarmAndCanBeRepeated(t *testing.T) {
	p := tinyjob.New(t, "")
	first := converge(t, p, Options{}).run()
	y := tinyjob.Series(82)
	y[5] += 0.25
	p.WriteSeries(y)

	warm := converge(t, p, Options{})
	m := warm.run().Manifest
	meetsQuadrature(t, warm.run(), y)
	if m.WarmStart == nil || m.WarmStart.RunID != first.Manifest.RunID {
		t.Fatalf("warm start: %+v", m.WarmStart)
	}
	r := m.Changes.Observables[0]
	if !slices.Equal(r.New, []data.Period{data.Quarter(2020, 1), data.Quarter(2020, 2)}) ||
		!slices.Equal(r.Revised, []data.Period{data.Quarter(2001, 2)}) || math.Abs(r.Largest-0.25) > 1e-12 {
		t.Errorf("revision: %+v", r)
	}
	if h := must(warm.run().History()); len(h) != 4 || h[0].RunID != first.Manifest.RunID || h[0].SampleEnd != "2019Q4" || h[3].SampleEnd != "2020Q2" {
		t.Errorf("history: %+v", h)
	}
	if !bytes.Equal(converge(t, p, Options{Force: true}).draws(), warm.draws()) {
		t.Error("--force after a warm start gave other draws")
	}

	cold := converge(t, p, Options{Cold: true})
	if cold.Unchanged || !bytes.Equal(cold.draws(), converge(t, p, Options{Out: t.TempDir()}).draws()) {
		t.Error("--cold must give the draws of an empty folder")
	}

	// Nothing but a copy of the run's folder is left.
	want, copied := warm.draws(), filepath.Join(t.TempDir(), "kept")
	if err := errors.Join(os.CopyFS(copied, os.DirFS(warm.Dir)), os.RemoveAll(p.Path("runs")), os.Remove(p.Path("ar.mod")), os.Remove(p.Path("y.csv"))); err != nil {
		t.Fatal(err)
	}
	repeated := converge(t, p, Options{}, copied)
	if !bytes.Equal(repeated.draws(), want) || repeated.run().Manifest.Hashes != m.Hashes {
		t.Error("the repeated run differs")
	}
}

func TestANightlyJobSearchesAgainFromTimeToTime(t *testing.T) {
	p := tinyjob.New(t, "")
	var warm []bool
	for night := range 7 {
		p.WriteSeries(tinyjob.Series(80 + night))
		warm = append(warm, converge(t, p, Options{}).run().Manifest.WarmStart != nil)
	}
	if !slices.Equal(warm, []bool{false, true, true, true, true, false, true}) {
		t.Errorf("warm starts: %v", warm)
	}
}

func TestOtherInitialValuesStartCold(t *testing.T) {
	p := tinyjob.New(t, "")
	converge(t, p, Options{})
	p.Write("ar.mod", strings.Replace(tinyjob.Model, "rho, 0.5", "rho, 0.1", 1))
	if a := converge(t, p, Options{}); a.run().Manifest.WarmStart != nil || !strings.Contains(a.log, "starting cold") {
		t.Error(a.log)
	}
}

// twoPeaks writes a model in which rho rises from -0.9 to lower at a = -2, and to 0.3 at a = 2.
// The data favour 0.34.
func twoPeaks(t *testing.T, lower float64) tinyjob.Project {
	p := tinyjob.New(t, "")
	p.Write("ar.mod", strings.NewReplacer(
		"parameters rho;\nrho = 0.5;", "parameters a;\na = -2;",
		"rho*y(-1)", fmt.Sprintf("(%v*exp(-(a+2)^2) + 1.2*exp(-(a-2)^2) - 0.9)*y(-1)", lower+0.9),
		"rho, 0.5, , , uniform_pdf, , , -0.9, 0.95", "a, -2, , , uniform_pdf, , , -4, 4").Replace(tinyjob.Model))
	return p
}

func TestSeveralPeaksStartCold(t *testing.T) {
	p := twoPeaks(t, 0.25)
	converge(t, p, Options{})
	p.WriteSeries(tinyjob.Series(81))
	if a := converge(t, p, Options{}); a.run().Manifest.WarmStart != nil || !a.run().Manifest.Sampling.SeveralPeaks {
		t.Error(a.log)
	}
}

func TestAWarningOfAHigherPeakOutlivesWarmStarts(t *testing.T) {
	p := twoPeaks(t, -0.25)
	for night := range 3 {
		p.WriteSeries(tinyjob.Series(80 + night))
		a := converge(t, p, Options{})
		report := string(must(os.ReadFile(a.run().Path(runs.ReportFile))))
		if mean := must(a.run().Summary())[0].Mean; math.Abs(mean+2) > 0.1 || !strings.Contains(a.log, "highest_peak") || !strings.Contains(report, "highest_peak") {
			t.Fatalf("night %d: the mean is %v, and the log and the report must warn:\n%s", night, mean, a.log)
		}
	}
	p.Write("pipeline.toml", tinyjob.Settings+"sampler.highest_peak = true")
	if run := converge(t, p, Options{}).run(); math.Abs(must(run.Summary())[0].Mean-2) > 0.1 {
		t.Errorf("highest_peak gave %+v", must(run.Summary())[0])
	}
}

package pipeline

import (
	"bytes"
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/tinyjob"
	"github.com/lastro/lastro/pipeline/internal/jobfolder"
	"github.com/lastro/lastro/runs"
)

const nightly = "end = \"latest\"\ndemean = true\n"

func changed(n int, change func(y []float64)) []float64 {
	y := tinyjob.Series(n)
	change(y)
	return y
}

func statusOf(p tinyjob.Project) jobfolder.Status {
	return must(jobfolder.Folder{Dir: p.Path("runs", "ar")}.Status())
}

func noSampling(t *testing.T) func(Progress) {
	return func(Progress) { t.Error("a finished run was sampled again") }
}

// The series has shocks of one unit and a standard deviation near 1.25, from 2000Q1.
func TestTheGateHoldsEachKindOfSurprise(t *testing.T) {
	p := tinyjob.New(t, nightly)
	converge(t, p, Options{})
	p.WriteSeries(tinyjob.Series(81))
	good := converge(t, p, Options{}).run().Manifest.RunID
	for _, c := range []struct {
		check, period, text string
		y                   []float64
	}{
		{"revision", "2010Q1", "y (from simulated) is revised", changed(81, func(y []float64) { y[40] += 10 })},
		{"revision", "", "over all periods", changed(81, func(y []float64) { floats.Scale(0.4, y) })},
		{"lost", "2015Q1", "lost 21 of its 81 values", tinyjob.Series(60)},
		{"shrunk", "2020Q1", "2000Q1:2014Q4", tinyjob.Series(60)},
		{"observation", "2020Q2", "from the last posterior's forecast", changed(82, func(y []float64) { y[81] = -12 })},
		// Each of these is under 3 sd from its forecast, and together they move rho.
		{"move", "", "the posterior of", append(tinyjob.Series(81), slices.Repeat([]float64{1, -1}, 100)...)},
	} {
		p.WriteSeries(c.y)
		a := try(t.Context(), p, Options{})
		if !errors.Is(a.err, ErrHeld) || !a.Held || a.Published || latestID(p) != good || !strings.Contains(a.err.Error(), c.text) {
			t.Fatalf("%s: %v, and latest is %s", c.check, a.err, latestID(p))
		}
		found := func(s runs.Surprise) bool {
			return s.Check == c.check && (c.period == "" || s.Period.String() == c.period)
		}
		if s := statusOf(p); s.State != jobfolder.Held || !slices.ContainsFunc(s.Surprises, found) || a.run().CheckReport() != nil {
			t.Errorf("%s in %s: status %+v", c.check, c.period, s)
		}
	}
}

func TestAHeldRunWaitsAndIsAcceptedWithoutSampling(t *testing.T) {
	p := tinyjob.New(t, nightly)
	first := converge(t, p, Options{})
	p.WriteSeries(changed(81, func(y []float64) { y[80] = 12 }))
	held := try(t.Context(), p, Options{})
	if again := try(t.Context(), p, Options{Progress: noSampling(t)}); !errors.Is(again.err, ErrHeld) || again.Dir != held.Dir {
		t.Fatalf("the next night: %v", again.err)
	}
	if metrics := must(os.ReadFile(p.Path("runs", "ar", jobfolder.MetricsFile))); !bytes.Contains(metrics, []byte(`state="held"} 1`)) {
		t.Errorf("metrics:\n%s", metrics)
	}

	p.WriteSeries(changed(81, func(y []float64) { y[80] = 13 }))
	held = try(t.Context(), p, Options{Accept: true})
	if !errors.Is(held.err, ErrHeld) || latestID(p) != first.run().Manifest.RunID {
		t.Fatalf("--accept published data that nobody had seen: %v", held.err)
	}
	accepted := converge(t, p, Options{Accept: true, Progress: noSampling(t)})
	if accepted.Dir != held.Dir || latestID(p) != filepath.Base(held.Dir) || !converge(t, p, Options{}).Unchanged {
		t.Errorf("accepted %s, held %s, latest %s", accepted.Dir, held.Dir, latestID(p))
	}
}

func TestWhichJobsAreGated(t *testing.T) {
	for settings, gated := range map[string]bool{
		"": false, "gate.enabled = true": true, nightly + "gate.enabled = false": false, nightly + "gate.lost = 2": false,
	} {
		p := tinyjob.New(t, settings)
		converge(t, p, Options{})
		p.WriteSeries(tinyjob.Series(78))
		if a := try(t.Context(), p, Options{}); a.Held != gated || (a.err != nil) != gated {
			t.Errorf("%q: %v", settings, a.err)
		}
	}
}

func TestExperimentsDisplaceNothing(t *testing.T) {
	for _, job := range []string{nightly, ""} {
		p := tinyjob.New(t, job+"[run]\nkeep = 1")
		regular := converge(t, p, Options{})
		status := statusOf(p)
		for i, a := range []attempt{
			converge(t, p, Options{End: data.Quarter(2010, 1)}), converge(t, p, Options{Data: p.Path("y.csv")}),
			converge(t, p, Options{ModeOnly: true}), converge(t, p, Options{}, regular.Dir),
			converge(t, p, Options{Data: p.Path("y.csv")}, p.Path("ar.mod")),
		} {
			if a.Published != (job == "") || a.Held {
				t.Errorf("experiment %d on %q: %+v", i, job, a.Result)
			}
		}
		if left := must(runs.List(p.Path("runs", "ar"))); len(left) != 2 || regular.run().Check() != nil {
			t.Errorf("%q: %d runs are left", job, len(left))
		}
		if job != "" && (latestID(p) != status.RunID || statusOf(p).Finished != status.Finished) {
			t.Errorf("latest is %s, and the status %+v", latestID(p), statusOf(p))
		}
	}
}

func TestUnchangedMendsWhatIsDamaged(t *testing.T) {
	p := tinyjob.New(t, nightly)
	draws := converge(t, p, Options{}).draws()
	overwrite := func(path string) error {
		content := must(os.ReadFile(path))
		content[len(content)/2] ^= 1
		return os.WriteFile(path, content, 0o644)
	}
	for _, c := range []struct {
		file    string
		damage  func(string) error
		samples bool
	}{
		{runs.ReportFile, os.Remove, false}, {"figures/trace.svg", overwrite, false}, {"tables", os.RemoveAll, false}, {"", os.Remove, false},
		{runs.DrawsFile, overwrite, true}, {runs.SummaryFile, overwrite, true}, {runs.ManifestFile, os.Remove, true},
	} {
		if err := c.damage(p.Path("runs", "ar", "latest", c.file)); err != nil {
			t.Fatal(err)
		}
		a := converge(t, p, Options{})
		if err := errors.Join(a.run().Check(), a.run().CheckReport()); err != nil || a.Unchanged == c.samples ||
			latestID(p) != filepath.Base(a.Dir) || !bytes.Equal(a.draws(), draws) {
			t.Errorf("after damage to latest/%s: %+v, %v\n%s", c.file, a.Result, err, a.log)
		}
	}
}

func TestLatestRestoredAsAFolderIsExplained(t *testing.T) {
	p := tinyjob.New(t, "")
	first, latest := converge(t, p, Options{}), p.Path("runs", "ar", "latest")
	if err := cmp.Or(os.Remove(latest), os.CopyFS(latest, os.DirFS(first.Dir))); err != nil {
		t.Fatal(err)
	}
	if a := try(t.Context(), p, Options{Force: true, Progress: noSampling(t)}); !badinput.Is(a.err) || !strings.Contains(a.err.Error(), "is a real folder") {
		t.Error(a.err)
	}
}

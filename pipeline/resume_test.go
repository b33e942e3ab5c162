package pipeline

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lastro/lastro/internal/tinyjob"
	"github.com/lastro/lastro/pipeline/internal/jobfolder"
	"github.com/lastro/lastro/runs"
)

// This demands more than the first round of draws gives, so that the run is extended.
const severalRounds = `sampler = { name = "amaral", chains = 4, drop = 100, max_draws = 50000, rhat = 1.0007 }`

func at(stage string, share float64) func(Progress) bool {
	return func(p Progress) bool { return p.Stage == stage && float64(p.Done) >= share*float64(p.Total) }
}

func sameRun(t *testing.T, got, want attempt) {
	t.Helper()
	if !bytes.Equal(got.draws(), want.draws()) || got.run().Manifest.Evaluations != want.run().Manifest.Evaluations {
		t.Errorf("the resumed run differs from the unbroken one:\n%s", got.log)
	}
}

func TestResumingGivesTheSameDraws(t *testing.T) {
	p := tinyjob.New(t, severalRounds)
	want := converge(t, p, Options{Out: t.TempDir()})
	if strings.Count(want.log, "draws judged") < 2 {
		t.Fatalf("the test needs a run of several rounds:\n%s", want.log)
	}
	total := int64(4 * (100 + want.run().Manifest.Sampling.Draws))
	lastRound := func(p Progress) bool { return p.Total == total && p.Done > total*9/10 }
	for _, when := range []func(Progress) bool{at("mode", 0), at("warm-up", 0.1), at("sampling", 0.6), lastRound, at("report", 0)} {
		interrupt(t, p, Options{}, when)
	}
	got := converge(t, p, Options{Progress: func(now Progress) {
		if now.Stage != "report" && now.Done < now.Total {
			t.Errorf("work was done again: %+v", now)
		}
	}})
	sameRun(t, got, want)
	if _, err := os.Stat(p.Path("runs", "ar", ".work")); err == nil {
		t.Error("the checkpoints are still there")
	}
}

func TestResumingSMCGivesTheSameDraws(t *testing.T) {
	p := tinyjob.New(t, `sampler.name = "smc"`)
	interrupt(t, p, Options{}, at("tempering", 0.3))
	if _, err := os.Stat(p.Path("runs", "ar", ".work", "smc.checkpoint")); err != nil {
		t.Error(err)
	}
	sameRun(t, converge(t, p, Options{}), converge(t, p, Options{Out: t.TempDir()}))
}

func TestDamagedStateIsNeverUsed(t *testing.T) {
	p := tinyjob.New(t, "")
	want := converge(t, p, Options{Out: t.TempDir()})
	for _, names := range [][]string{
		{"plan.checkpoint"},
		{"mode.checkpoint", "chain-1.checkpoint", "chain-2.draws"},
		{"tuning.checkpoint", "inputs/observables.arrow", "inputs/ar.mod"},
	} {
		o := Options{Out: t.TempDir()}
		interrupt(t, p, o, at("report", 0))
		for _, name := range names {
			path := filepath.Join(o.Out, "ar", ".work", name)
			content, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			content[len(content)/2] ^= 1
			if err := os.WriteFile(path, content, 0o644); err != nil {
				t.Fatal(err)
			}
		}
		got := converge(t, p, o)
		sameRun(t, got, want)
		if !strings.Contains(got.log, names[0]+" is damaged") {
			t.Errorf("the log does not name %s:\n%s", names[0], got.log)
		}
	}
}

func TestStateOfOtherDataIsNeverUsed(t *testing.T) {
	p := tinyjob.New(t, "")
	work := p.Path("runs", "ar", ".work")
	interrupt(t, p, Options{}, at("report", 0)) // only by then has every chain a checkpoint
	old := t.TempDir()
	if err := os.CopyFS(old, os.DirFS(work)); err != nil {
		t.Fatal(err)
	}
	p.WriteSeries(tinyjob.Series(81))
	if a := interrupt(t, p, Options{}, at("sampling", 0.5)); !strings.Contains(a.log, "discarding an interrupted run") {
		t.Error(a.log)
	}
	// Not even when its files turn up in the right run's folder.
	for _, name := range []string{"tuning.checkpoint", "chain-1.checkpoint", "chain-1.draws"} {
		if err := os.Rename(filepath.Join(old, name), filepath.Join(work, name)); err != nil {
			t.Fatal(err)
		}
	}
	sameRun(t, converge(t, p, Options{}), converge(t, p, Options{Out: t.TempDir()}))
}

// Each stage opens the work folder afresh, as a separate process would.
func TestStagesRunApartGiveTheSameDraws(t *testing.T) {
	p := tinyjob.New(t, "")
	job := must(tinyJob(p, Options{}))
	must(job.plan(t.Context(), &jobfolder.Attempt{Started: time.Now()}))
	for _, index := range []int{2, 0} {
		w := must(job.openWork())
		_, tuning, err := w.prepare(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		c := must(w.openChain(tuning, 0, index))
		if err := c.extend(t.Context(), 333); err != nil {
			t.Fatal(err)
		}
		c.draws.Close()
	}
	sameRun(t, attempt{Result: must(must(job.openWork()).complete(t.Context()))}, converge(t, p, Options{Out: t.TempDir()}))
}

func TestDeathBetweenTheRenamesOfPublishing(t *testing.T) {
	p := tinyjob.New(t, "")
	job := must(tinyJob(p, Options{}))
	must(job.plan(t.Context(), &jobfolder.Attempt{Started: time.Now()}))
	w := must(job.openWork())
	s := must(w.runChains(t.Context()))
	err := w.writeRun(t.Context(), s)
	s.close()
	if err != nil || latestID(p) != "" {
		t.Fatal(err, latestID(p))
	}
	converge(t, p, Options{Progress: func(Progress) { t.Error("a finished run was worked on again") }})
	if made := must(filepath.Glob(p.Path("runs", "ar", "*Z", runs.ManifestFile))); len(made) != 1 || latestID(p) != w.manifest.RunID {
		t.Errorf("latest is %q, among %q", latestID(p), made)
	}
}

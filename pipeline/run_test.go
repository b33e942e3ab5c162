package pipeline

import (
	"bytes"
	"errors"
	"math"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/filelock"
	"github.com/lastro/lastro/internal/tinyjob"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/pipeline/internal/jobfolder"
	"github.com/lastro/lastro/runs"
)

func TestEverySamplerGivesTheExactPosterior(t *testing.T) {
	y := tinyjob.Series(80)
	for name, settings := range map[string]string{
		"mh":     ``,
		"smc":    `sampler = { name = "smc" }`,
		"amaral": `sampler = { name = "amaral", drop = 200, draws = 3000 }`,
		"maya":   `sampler = { name = "maya", warmup = 5000, drop = 200, draws = 40000 }`,
	} {
		t.Run(name, func(t *testing.T) {
			run := converge(t, tinyjob.New(t, settings), Options{}).run()
			meetsQuadrature(t, run, y)
			m := run.Manifest
			if m.Sampling.Sampler != name || m.Evaluations < int64(m.Sampling.Chains*m.Sampling.Draws) || m.SamplingSeconds <= 0 {
				t.Errorf("manifest: %+v", m)
			}
			if want := tinyjob.Posterior(y).LogMarginal; name == "smc" && !(math.Abs(float64(m.Sampling.LogMarginal.Value)-want) < 0.2) {
				t.Errorf("log marginal likelihood %v; quadrature gives %v", m.Sampling.LogMarginal, want)
			}
			r := must(run.Draws())
			defer r.Close()
			err := r.Each(func(row runs.Draw) error {
				if want := tinyjob.LogPosterior(y, row.Theta[0], row.Theta[1]); math.Abs(row.LP-want) > 1e-6 || row.LP > m.Mode.LogPosterior+1e-3 {
					t.Fatalf("%+v: the formula gives %v, and the mode has %v", row, want, m.Mode.LogPosterior)
				}
				return nil
			})
			if err != nil {
				t.Fatal(err)
			}
		})
	}
}

func TestDrawsDependOnTheSeedAndNotOnTheCores(t *testing.T) {
	p := tinyjob.New(t, "")
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := converge(t, p, Options{Out: t.TempDir()})
	runtime.GOMAXPROCS(5)
	if !bytes.Equal(one.draws(), converge(t, p, Options{Out: t.TempDir()}).draws()) {
		t.Error("five cores gave other draws than one")
	}
	if bytes.Equal(one.draws(), converge(t, p, Options{Out: t.TempDir(), Seed: new(int64(0))}).draws()) {
		t.Error("seed 0 gave the default seed's draws")
	}
}

func TestOnlyAChangeCausesSampling(t *testing.T) {
	p := tinyjob.New(t, "")
	first := converge(t, p, Options{})
	p.Write("pipeline.toml", "# A comment, and the default spelt out.\n"+tinyjob.Settings+"sampler.seed = 1")
	again := converge(t, p, Options{Progress: func(Progress) { t.Error("an unchanged job did some work") }})
	if !again.Unchanged || again.Dir != first.Dir || !strings.Contains(again.log, "unchanged") {
		t.Errorf("second run: %+v\n%s", again.Result, again.log)
	}
	forced := converge(t, p, Options{Force: true})
	if forced.Unchanged || forced.Dir == first.Dir || !bytes.Equal(forced.draws(), first.draws()) {
		t.Errorf("--force must give a new run with the same draws: %+v", forced.Result)
	}

	p.Write("ar.mod", strings.Replace(tinyjob.Model, "0.3, 3", "0.3, 4", 1))
	if c := converge(t, p, Options{}).run().Manifest.Changes; !c.Model || c.Settings || c.Program || len(c.Observables) > 0 {
		t.Errorf("after a new prior: %+v", c)
	}
	if c := converge(t, p, Options{Chains: 3}).run().Manifest.Changes; c.Model || !c.Settings {
		t.Errorf("after --chains: %+v", c)
	}

	// A `latest` that has lost its draws is no reason to skip.
	if err := os.Truncate(p.Path("runs", "ar", "latest", runs.DrawsFile), 100); err != nil {
		t.Fatal(err)
	}
	if mended := converge(t, p, Options{Chains: 3}); mended.Unchanged || mended.run().Check() != nil {
		t.Errorf("after damage: %+v", mended.Result)
	}
}

func TestFailuresLeaveLatestAlone(t *testing.T) {
	p := tinyjob.New(t, "")
	folder := jobfolder.Folder{Dir: p.Path("runs", "ar")}
	if a := try(t.Context(), p, Options{Draws: 20}); !errors.Is(a.err, ErrNotConverged) || latestID(p) != "" {
		t.Fatalf("a first run of 20 draws: %v, latest %q", a.err, latestID(p))
	}
	good := converge(t, p, Options{}).run().Manifest.RunID
	success := must(folder.Status()).LastSuccess
	check := func(want jobfolder.State) {
		t.Helper()
		s := must(folder.Status())
		if latestID(p) != good || s.State != want || s.Latest.RunID != good || s.Message == "" || !s.LastSuccess.Equal(success) {
			t.Errorf("latest is %s, want %s; status %+v", latestID(p), good, s)
		}
	}

	short := try(t.Context(), p, Options{MaxDraws: 30})
	if m := short.run().Manifest; !errors.Is(short.err, ErrNotConverged) || m.Converged || len(m.Problems) == 0 || m.Sampling.Draws != 30 {
		t.Errorf("%v: %+v", short.err, m)
	}
	if _, err := os.Stat(short.run().Path(runs.ReportFile)); err != nil {
		t.Error(err)
	}
	check(jobfolder.NotConverged)

	interrupt(t, p, Options{Force: true}, func(now Progress) bool { return now.Stage == "sampling" })
	check(jobfolder.Interrupted)

	p.Write("y.csv", "<html>Service unavailable</html>")
	try(t.Context(), p, Options{})
	check(jobfolder.Failed)
}

func TestASecondRunOfAJobIsRefused(t *testing.T) {
	p := tinyjob.New(t, "")
	var second attempt
	var during jobfolder.Status
	converge(t, p, Options{Progress: func(Progress) {
		if second.err == nil {
			second = try(t.Context(), p, Options{})
			during = must(jobfolder.Folder{Dir: p.Path("runs", "ar")}.Status())
		}
	}})
	if !errors.Is(second.err, filelock.ErrHeld) || during.State != jobfolder.Running {
		t.Errorf("the second run got %v, and left the state %q", second.err, during.State)
	}
}

func TestRetentionKeepsLatestAndTheHistory(t *testing.T) {
	p := tinyjob.New(t, "[run]\nkeep = 1")
	first := converge(t, p, Options{})
	second := converge(t, p, Options{Force: true})
	short := try(t.Context(), p, Options{Draws: 20})
	if _, err := os.Stat(first.Dir); err == nil {
		t.Error("the oldest run is still there")
	}
	if err := errors.Join(second.run().Check(), short.run().Check()); err != nil || len(must(second.run().History())) != 4 {
		t.Errorf("latest and the newest run must stay whole: %v", err)
	}
}

func TestADrawAboveTheModeRestartsTheSearch(t *testing.T) {
	job := must(tinyJob(tinyjob.New(t, ""), Options{}))
	must(job.plan(t.Context(), &jobfolder.Attempt{}))
	w, y := must(job.openWork()), tinyjob.Series(80)
	s := &sample{mode: &mcmc.Mode{Density: mcmc.Density{LogLikelihood: -500}, Warnings: []mcmc.Warning{{Text: "a higher peak"}}}}
	if err := w.settleMode(t.Context(), s, runs.Draw{LP: tinyjob.LogPosterior(y, 0.5, 1), Theta: []float64{0.5, 1}}); err != nil {
		t.Fatal(err)
	}
	exact := tinyjob.Posterior(y)
	if said := strings.Join(sentences(s.mode.Warnings), "; "); s.mode.Density.LogPosterior() < tinyjob.LogPosterior(y, exact.Mean[0], exact.Mean[1]) ||
		!strings.Contains(said, "above the first mode") || !strings.Contains(said, "a higher peak") {
		t.Errorf("mode %v at %v: %s", s.mode.Density, s.mode.Point, said)
	}
}

func TestProgressCountsDroppedAndThinnedSweeps(t *testing.T) {
	var last Progress
	converge(t, tinyjob.New(t, "sampler = { chains = 2, drop = 70, thin = 3, draws = 510, blocks = 2 }"), Options{Progress: func(now Progress) {
		if now.Stage == "sampling" {
			last = now
		}
	}})
	if want := (Progress{"ar", "sampling", 2 * 1600, 2 * 1600}); last != want {
		t.Errorf("got %+v, want %+v", last, want)
	}
}

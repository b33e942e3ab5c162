package pipeline

import (
	"context"
	"encoding"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/checkpoint"
	"github.com/lastro/lastro/internal/tinyjob"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/pipeline/internal/drawlog"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

var newFixtures = flag.Bool("new-fixtures", false, "write the fixtures of the current format version, which must not exist yet")

// The fixtures are of an AR(1) on tinyjob.Series(81), warm-started from a run on 80 quarters.
func TestFixtures(t *testing.T) {
	dir := func(version int) string {
		return must(filepath.Abs(filepath.Join("testdata", fmt.Sprint("format-", version))))
	}
	if *newFixtures {
		writeFixtures(t, dir(runs.FormatVersion))
		return
	}
	for version := 1; version <= runs.FormatVersion; version++ {
		copied := t.TempDir()
		if err := os.CopyFS(copied, os.DirFS(dir(version))); err != nil {
			t.Fatal(err)
		}
		t.Run(fmt.Sprint("run folder ", version), func(t *testing.T) { checkOldRun(t, filepath.Join(copied, "run")) })
		t.Run(fmt.Sprint("checkpoints ", version), func(t *testing.T) { checkOldWork(t, filepath.Join(copied, "work")) })
	}
}

func writeFixtures(t *testing.T, dir string) {
	p := tinyjob.New(t, "title = \"An AR(1) on simulated data\"\nsampler = { chains = 2, draws = 500 }")
	t.Chdir(p.Dir)
	p.Dir = "." // So that no path of this machine is recorded.
	converge(t, p, Options{})
	p.WriteSeries(tinyjob.Series(81))
	labelled := func(ctx context.Context, o Options) (*Result, error) {
		job := must(tinyJob(p, o))
		job.gather = func(ctx context.Context) (*inputs, error) {
			in := must(job.readInputs(ctx))
			in.manifest.Simulated, in.manifest.Truth = true, []float64{0.6, 1}
			return in, nil
		}
		return job.Run(ctx)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, _ = labelled(ctx, Options{Progress: func(now Progress) {
		if now.Stage == "report" {
			cancel()
		}
	}})
	if err := os.CopyFS(filepath.Join(dir, "work"), os.DirFS("runs/ar/.work")); err != nil {
		t.Fatal(err)
	}
	run := must(runs.Open(must(labelled(t.Context(), Options{})).Dir))
	for _, rebuilt := range []string{runs.ReportFile, "tables", "figures"} {
		if err := os.RemoveAll(run.Path(rebuilt)); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.CopyFS(filepath.Join(dir, "run"), os.DirFS(run.Dir)); err != nil {
		t.Fatal(err)
	}
}

func checkOldRun(t *testing.T, dir string) {
	old := must(runs.Open(dir))
	if err := errors.Join(old.Check(), reports.Write(t.Context(), old)); err != nil {
		t.Fatal(err)
	}
	if m := old.Manifest; !m.Converged || !m.Simulated || m.WarmStart == nil || len(m.Changes.Observables) != 1 || len(must(old.History())) != 4 {
		t.Errorf("manifest: %+v", m)
	}
	meetsQuadrature(t, old, tinyjob.Series(81))
	repeated := converge(t, tinyjob.New(t, ""), Options{}, dir).run()
	meetsQuadrature(t, repeated, tinyjob.Series(81))
	if c := must(runs.Compare(old, repeated)); len(c.Observables) > 0 {
		t.Errorf("from the fixture to its repetition: %+v", c)
	}
}

// Another program's checkpoints must be read, and then not resumed: its draws might differ.
func checkOldWork(t *testing.T, dir string) {
	load := func(name string) []byte {
		store := checkpoint.Store{Dir: dir}
		store.Owner = strings.Fields(string(must(os.ReadFile(store.Path(name)))))[3]
		return must(store.Load(name))
	}
	var plan runs.Manifest
	var state chainState
	mode, tuning := new(mcmc.Mode), new(mcmc.Tuning)
	err := errors.Join(json.Unmarshal(load("plan"), &plan), json.Unmarshal(load("chain-2"), &state))
	for name, v := range map[string]encoding.BinaryUnmarshaler{"mode": mode, "tuning": tuning} {
		err = errors.Join(err, v.UnmarshalBinary(load(name)))
	}
	if err != nil || plan.Job != "ar" || tuning.Settings().Chains != 2 {
		t.Fatalf("%v: %+v", err, plan)
	}
	exact := func(lp float64, theta []float64) error {
		if want := tinyjob.LogPosterior(tinyjob.Series(81), theta[0], theta[1]); !(math.Abs(lp-want) < 1e-6) {
			return fmt.Errorf("log posterior %v at %v, and the formula gives %v", lp, theta, want)
		}
		return nil
	}
	log := must(drawlog.Open(filepath.Join(dir, "chain-2.draws"), 2, state.Draws))
	if err := errors.Join(exact(mode.Density.LogPosterior(), mode.Point), log.Each(500, exact), log.Close()); err != nil {
		t.Error(err)
	}

	p := tinyjob.New(t, "")
	if err := os.CopyFS(p.Path("runs", "ar", ".work"), os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	if a := converge(t, p, Options{}); !strings.Contains(a.log, "discarding an interrupted run") || strings.Contains(a.log, "damaged") {
		t.Error(a.log)
	}
}

package pipeline

import (
	"bytes"
	"encoding/csv"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/tinyjob"
	"github.com/lastro/lastro/runs"
)

func TestNoUTurnRunResumesAndExportsItsTrees(t *testing.T) {
	p := tinyjob.New(t, `sampler.name = "nuts"`)
	for _, when := range []func(Progress) bool{at("warm-up", 0.1), at("sampling", 0.5)} {
		interrupt(t, p, Options{}, when)
	}
	got, want := converge(t, p, Options{}), converge(t, p, Options{Out: t.TempDir()})
	sameRun(t, got, want)
	run := got.run()
	meetsQuadrature(t, run, tinyjob.Series(80))
	if !bytes.Equal(must(os.ReadFile(run.Path(runs.TransitionsFile))), must(os.ReadFile(want.run().Path(runs.TransitionsFile)))) {
		t.Error("the resumed run has other transitions")
	}
	trees := run.Manifest.Sampling.Trees
	if report := string(must(os.ReadFile(run.Path(runs.ReportFile)))); trees.MeanDepth < 1 || !strings.Contains(report, "Tree depth was") {
		t.Errorf("the manifest has %+v, and the report must say so", trees)
	}

	files := must(run.Export(t.Context(), runs.Export{Format: "stan-csv", Path: t.TempDir(), Thin: 7})).Files
	text := must(os.ReadFile(files[3]))
	if !bytes.Contains(text, []byte("\n# Adaptation terminated\n# Step size = ")) { // cmdstanpy refuses the file without it.
		t.Error("the export has no adaptation block")
	}
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comment = '#'
	rows := must(reader.ReadAll())
	if header := "lp__,accept_stat__,stepsize__,treedepth__,n_leapfrog__,divergent__,energy__,rho"; !strings.HasPrefix(strings.Join(rows[0], ","), header) {
		t.Fatal(rows[0])
	}
	steps := must(runs.OpenDraws(run.Path(runs.TransitionsFile)))
	defer steps.Close()
	energies := must(steps.Column("energy__"))[3]
	for i, row := range rows[1:] {
		if must(strconv.ParseFloat(row[6], 64)) != energies[7*i] {
			t.Fatalf("row %d has another draw's energy", i)
		}
	}
}

// The search climbs only from the initial value. On some seeds the short warm-up misses the
// other peak and a chain then finds it.
func TestARestartedRunResumes(t *testing.T) {
	p := tinyjob.New(t, "sampler = { starts = 1, warmup = 60 }")
	p.Write("ar.mod", strings.NewReplacer("rho*y(-1)", "(abs(rho)-0.14)*y(-1)", "-0.9, 0.95", "-0.9, 0.9").Replace(tinyjob.Model))
	var want attempt
	var seed int64
	for want.Result == nil || want.run().Manifest.Sampling.Restarts == 0 {
		if seed++; seed > 50 {
			t.Fatal("no run began afresh")
		}
		want = converge(t, p, Options{Out: t.TempDir(), Seed: &seed})
	}
	if !want.run().Manifest.Sampling.SeveralPeaks || !strings.Contains(want.log, "begin afresh") {
		t.Error(want.log)
	}
	// The model is the same on both peaks, so each has half the mass.
	if a := must(want.run().Summary())[0]; a.Mean*a.Mean > 16*a.MCSEMean*a.MCSEMean {
		t.Errorf("%+v", a)
	}
	var stages []string
	interrupt(t, p, Options{Seed: &seed}, func(now Progress) bool {
		stages = slices.Compact(append(stages, now.Stage))
		return len(stages) > 4 && now.Stage == "sampling" && now.Done > now.Total/2
	})
	sameRun(t, converge(t, p, Options{Seed: &seed}), want)
}

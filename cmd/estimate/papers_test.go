package main

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/runs"
)

// These tests run the built-in jobs on the real data in ../shared.

// The reference posteriors are long chains of a separate NumPy implementation.
func TestPosteriorsMeetTheReference(t *testing.T) {
	for name, target := range map[string]string{"maya": testenv.Shared(t, "reference/maya.mod"), "amaral": "amaral"} {
		t.Run(name, func(t *testing.T) {
			out, prefix := t.TempDir(), filepath.Join(testenv.Shared(t, "reference"), name)
			o := estimate(t, "run", target, "--data", prefix+"_observables.csv", "--out", out).exits(t, exitDone)
			lines, err := csv.NewReader(strings.NewReader(fileText(t, prefix+"_posterior.csv"))).ReadAll()
			rows := summaryOf(t, wholeRun(t, filepath.Join(out, name)))
			if err != nil || len(lines)-1 != len(rows) {
				t.Fatalf("%d parameters against %d: %v", len(rows), len(lines)-1, err)
			}
			worst := 0.0
			for _, line := range lines[1:] {
				s := rows[slices.IndexFunc(rows, func(s runs.Summary) bool { return s.Parameter == line[0] })]
				mean, _ := strconv.ParseFloat(line[1], 64)
				sd, _ := strconv.ParseFloat(line[2], 64)
				gap := math.Abs(s.Mean-mean) / sd
				if worst = max(worst, gap); !(gap < 0.25) {
					t.Errorf("%s: mean %v is %.2f sd from the reference's %v", s.Parameter, s.Mean, gap, mean)
				}
			}
			t.Logf("the largest gap is %.3f sd", worst)
			if name == "amaral" && (!strings.Contains(o.stdout, "2.132") || !strings.Contains(o.stdout, "14 of")) {
				t.Errorf("Table 4's mean of sigma and the count of what is reproduced must be shown:\n%s", o.stdout)
			}
		})
	}
}

func TestNightlyJobsConvergeOnARaggedSample(t *testing.T) {
	out := t.TempDir()
	estimate(t, "run", "maya-nightly", "amaral-nightly", "--from", testenv.Shared(t, "data"), "--out", out).exits(t, exitDone, "embi")
	for _, job := range []string{"maya-nightly", "amaral-nightly"} {
		run := wholeRun(t, filepath.Join(out, job))
		table, err := run.Observables()
		if err != nil || table.End().Compare(data.Quarter(2025, 4)) < 0 {
			t.Fatalf("%s ends in %v: %v", job, run.Manifest.Sample.Last, err)
		}
		pandemic := data.Quarter(2020, 2).Sub(table.Start())
		for _, name := range table.Names() {
			column, _ := table.Column(name)
			sum := 0.0
			for _, v := range slices.DeleteFunc(slices.Clone(column), math.IsNaN) {
				sum += v
			}
			if math.Abs(sum) > 1e-9 || len(slices.DeleteFunc(column[pandemic:pandemic+3], math.IsNaN)) > 0 {
				t.Errorf("%s: %s must be demeaned, and missing in 2020Q2-2020Q4", job, name)
			}
		}
	}
}

// IBGE's accounts as published in 2020 are revised to today's.
func TestWarmStartOnARealRevision(t *testing.T) {
	now, then := testenv.Shared(t, "data"), t.TempDir()
	if err := os.CopyFS(then, os.DirFS(now)); err != nil {
		t.Fatal(err)
	}
	if err := os.RemoveAll(filepath.Join(then, "ibge")); err != nil {
		t.Fatal(err)
	}
	if err := os.CopyFS(then, os.DirFS(testenv.Shared(t, "data-2020"))); err != nil {
		t.Fatal(err)
	}
	for _, job := range []string{"amaral", "maya"} {
		t.Run(job, func(t *testing.T) {
			out := t.TempDir()
			run := func(flags ...string) *runs.Run {
				estimate(t, append([]string{"run", job, "--out", out}, flags...)...).exits(t, exitDone)
				return wholeRun(t, filepath.Join(out, job))
			}
			run("--from", then)
			warm, cold := run("--from", now), run("--from", now, "--cold")
			w, c := warm.Manifest, cold.Manifest
			if w.WarmStart == nil || c.WarmStart != nil || len(w.Changes.Observables) == 0 {
				t.Fatalf("starts %+v and %+v, changes %+v", w.WarmStart, c.WarmStart, w.Changes)
			}
			preparation := func(s runs.Sampling) int64 { return s.ModeEvaluations + s.WarmupEvaluations }
			if preparation(w.Sampling) >= preparation(c.Sampling) {
				t.Errorf("mode and warm-up took %d evaluations warm, and %d cold", preparation(w.Sampling), preparation(c.Sampling))
			}
			worst := 0.0
			for _, move := range c.Changes.Parameters {
				if worst = max(worst, math.Abs(float64(move.InSD))); !(math.Abs(float64(move.InMCSE)) < 4.5) {
					t.Errorf("warm and cold differ: %+v", move)
				}
			}
			t.Logf("evaluations: %d warm (%d before the chains), %d cold (%d); the means differ by %.3f sd at most",
				w.Evaluations, preparation(w.Sampling), c.Evaluations, preparation(c.Sampling), worst)
		})
	}
}

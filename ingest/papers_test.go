package ingest_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/pipeline"
)

func shippedRecipe(t *testing.T, job string) ingest.Recipe {
	t.Helper()
	p, err := pipeline.New(pipeline.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := p.Recipe(job)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func buildFrom(t *testing.T, r ingest.Recipe, dir string) (*data.Table, []ingest.SeriesInfo) {
	t.Helper()
	table, infos, err := ingest.Build(t.Context(), r, ingest.Folder(dir))
	if err != nil {
		t.Fatal(err)
	}
	return table, infos
}

// withAccountsOf2020 returns the real series with IBGE's accounts as they were published in 2020.
func withAccountsOf2020(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	for _, from := range []string{"data/bcb", "data/fred", "data/ipeadata", "data-2020/ibge"} {
		if err := os.CopyFS(filepath.Join(dir, filepath.Base(from)), os.DirFS(testenv.Shared(t, from))); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// againstReference calls check with each of a job's observables and the one that the reference has.
func againstReference(t *testing.T, job, dir string, check func(name string, got, want []float64)) {
	t.Helper()
	reference, err := ingest.ReadTable(testenv.Shared(t, "reference/"+job+"_observables.csv"), nil, ingest.Reading{})
	if err != nil {
		t.Fatal(err)
	}
	table, _ := buildFrom(t, shippedRecipe(t, job), dir)
	if !slices.Equal(table.Names(), reference.Names()) || table.Start() != reference.Start() || table.End() != reference.End() {
		t.Fatalf("got %v over %s:%s, want %v over %s:%s",
			table.Names(), table.Start(), table.End(), reference.Names(), reference.Start(), reference.End())
	}
	for _, name := range table.Names() {
		got, _ := table.Column(name)
		want, _ := reference.Column(name)
		check(name, got, want)
	}
}

func rmsInSD(got, want []float64) float64 {
	return floats.Distance(got, want, 2) / math.Sqrt(float64(len(want))) / stat.StdDev(want, nil)
}

// The reference comes from a separate Python implementation. It was built on IBGE's accounts as
// published in 2020, and adjusts pi and sp by STL. On those accounts the other seven must agree
// to the digits that it prints.
func TestMayaObservables(t *testing.T) {
	againstReference(t, "maya", withAccountsOf2020(t), func(name string, got, want []float64) {
		limit := 1e-6
		if name == "pi" || name == "sp" {
			limit = 0.35
		}
		rms := rmsInSD(got, want)
		t.Logf("%-6s rms difference %.2g sd", name, rms)
		if !(rms < limit) {
			t.Errorf("%s differs by %.3g sd, over %g", name, rms, limit)
		}
	})
}

// On the latest accounts the aim is 0.1 sd. Output misses it: IBGE's revisions alone move it by
// 0.106 sd. That figure is in docs/data.md, and is held here so that the page stays true.
func TestMayaObservablesOnRevisedAccounts(t *testing.T) {
	againstReference(t, "maya", testenv.Shared(t, "data"), func(name string, got, want []float64) {
		rms := rmsInSD(got, want)
		t.Logf("%-6s rms difference %.3f sd", name, rms)
		ok := rms < 0.1
		switch name {
		case "pi", "sp":
			ok = rms < 0.35
		case "y":
			ok = math.Abs(rms-0.106) < 0.0005
		}
		if !ok {
			t.Errorf("%s differs by %.4f sd", name, rms)
		}
	})
}

// The reference is the author's own data. His GDP growth differs from IBGE's for no known reason.
func TestAmaralObservables(t *testing.T) {
	againstReference(t, "amaral", testenv.Shared(t, "data"), func(name string, got, want []float64) {
		least := 0.99
		if name == "obs_y" {
			least = 0.9
		}
		r, scale := stat.Correlation(got, want, nil), stat.StdDev(got, nil)/stat.StdDev(want, nil)
		t.Logf("%-6s correlation %.4f, ratio of standard deviations %.3f", name, r, scale)
		if !(r > least) || math.Abs(math.Log(scale)) > 0.15 || math.Abs(stat.Mean(got, nil)) > 1e-15 {
			t.Errorf("%s: correlation %.4f, ratio of standard deviations %.3f, mean %g", name, r, scale, stat.Mean(got, nil))
		}
	})
}

func TestNightlyJobsHaveRaggedEnds(t *testing.T) {
	latest, earlier := testenv.Shared(t, "data"), withAccountsOf2020(t)
	// Each end is the last quarter that the files behind the observable wholly cover, outside 2020Q2:2020Q4.
	for _, c := range []struct{ job, dir, ends string }{
		{"maya-nightly", latest, "2026Q1 2026Q1 2026Q1 2026Q1 2026Q1 2026Q2 2025Q4 2025Q4 2020Q1"},
		{"maya-nightly", earlier, "2020Q1 2020Q1 2020Q1 2026Q1 2020Q1 2026Q2 2025Q4 2025Q4 2020Q1"},
		{"amaral-nightly", latest, "2026Q1 2026Q1 2026Q1 2026Q1 2026Q2"},
		{"amaral-nightly", earlier, "2020Q1 2020Q1 2020Q1 2026Q1 2026Q2"},
	} {
		table, _ := buildFrom(t, shippedRecipe(t, c.job), c.dir)
		var ends []string
		for _, name := range table.Names() {
			column, _ := table.Column(name)
			for math.IsNaN(column[len(column)-1]) {
				column = column[:len(column)-1]
			}
			ends = append(ends, table.Start().Add(len(column)-1).String())
			for i, v := range column {
				p := table.Start().Add(i)
				if pandemic := p.In(data.Annual) == data.Year(2020) && p != data.Quarter(2020, 1); math.IsNaN(v) != pandemic {
					t.Errorf("%s: %s is %g in %s", c.job, name, v, p)
				}
			}
			if mean := stat.Mean(slices.DeleteFunc(column, math.IsNaN), nil); math.Abs(mean) > 1e-13 {
				t.Errorf("%s: %s has mean %g", c.job, name, mean)
			}
		}
		if got := strings.Join(ends, " "); got != c.ends || table.End() != data.Quarter(2026, 2) {
			t.Errorf("%s ends in %s, its columns in %s; want 2026Q2 and %s", c.job, table.End(), got, c.ends)
		}
	}
}

// Cutting a daily series at a quarter's end must not make a holiday there look like absent data.
func TestEverySampleEndKeepsItsLastQuarter(t *testing.T) {
	r, source := shippedRecipe(t, "maya"), remembering(ingest.Folder(testenv.Shared(t, "data")))
	r.Define, r.Observables = nil, []ingest.Formula{
		{Name: "a", Text: "quarterly_mean(selic)"}, {Name: "b", Text: "quarterly_mean(embi)"}, {Name: "c", Text: "quarterly_mean(us_rate)"},
	}
	for r.End = data.Quarter(2000, 1); r.End != data.Quarter(2020, 2); r.End = r.End.Add(1) {
		table, _, err := ingest.Build(t.Context(), r, source)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range table.Names() {
			if column, _ := table.Column(name); floats.HasNaN(column) {
				t.Errorf("up to %s, %s has a missing quarter", r.End, name)
			}
		}
	}
}

// The references come from a separate Python implementation, and have eight decimals.
func TestEventSamples(t *testing.T) {
	for job, file := range map[string]string{"copom-events": "alberola_events.csv", "fiscal-events": "alberola_events_fiscal.csv"} {
		table, infos := buildFrom(t, shippedRecipe(t, job), testenv.Shared(t, "data"))
		reference, err := ingest.ReadTable(testenv.Shared(t, "reference/"+file), table.Names(), ingest.Reading{})
		if err != nil {
			t.Fatal(err)
		}
		if warnings := ingest.Warnings(infos); table.Len() != reference.Len() || warnings != nil {
			t.Fatalf("%s has %d events, want %d; warnings: %q", job, table.Len(), reference.Len(), warnings)
		}
		for _, name := range table.Names() {
			got, _ := table.Column(name)
			want, _ := reference.Column(name)
			for i := range got {
				if table.Period(i) != reference.Period(i) || !(math.Abs(got[i]-want[i]) < 1e-8) {
					t.Errorf("%s: %s is %g on %s, want %g on %s", job, name, got[i], table.Period(i), want[i], reference.Period(i))
				}
			}
		}
	}
}

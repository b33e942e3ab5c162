package arellano

import (
	"math"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/papers/internal/studytest"
	"github.com/lastro/lastro/pipeline"
)

func TestWithoutDataTheModelsAreStillScored(t *testing.T) {
	t.Parallel()
	r := studytest.Run(t, Paper(), "")
	for _, row := range r.Rows {
		needsData := row.Exhibit == "Table 1" || row.Exhibit == "Figure 7" || row.Exhibit == "Figure 8" || strings.HasPrefix(row.Cell, "data ")
		if needsData != (row.Verdict == study.NoData) || !needsData && math.IsNaN(row.Ours) {
			t.Errorf("%+v", row)
		}
	}
	// Case A is what is scored, and B is only named beside it.
	if row := studytest.Row(t, r, "Table 4", "nk_default mean_spread"); row.Verdict != study.Differs || !strings.Contains(row.Note, "sensitivity case B") {
		t.Errorf("%+v", row)
	}
	if row := studytest.Row(t, r, "Figure 5", "nk_reference output_t0"); row.Verdict != study.Reproduced {
		t.Errorf("%+v", row)
	}
}

func TestWithDataOnlyTheOtherCountriesAreMissing(t *testing.T) {
	t.Parallel()
	r := studytest.Run(t, Paper(), testenv.Shared(t, "data"))
	for _, row := range r.Rows {
		if other := row.Exhibit == "Table 1" && !strings.HasPrefix(row.Cell, "brazil "); other != (row.Verdict == study.NoData) {
			t.Errorf("%+v", row)
		}
	}
	if row := studytest.Row(t, r, "Table 1", "brazil mean_cpi_inflation"); row.Verdict != study.Reproduced {
		t.Errorf("%+v", row)
	}
}

// The truth was built from the same raw files by a separate program.
func TestBrazilsSeriesAreThoseOfAnIndependentBuild(t *testing.T) {
	want, err := ingest.ReadTable(testenv.Shared(t, "data-nk-default/brazil_quarterly.csv"), nil, ingest.Reading{})
	if err != nil {
		t.Fatal(err)
	}
	p, err := pipeline.Builtin(pipeline.Options{From: testenv.Shared(t, "data")})
	if err != nil {
		t.Fatal(err)
	}
	builtin, err := p.Recipe("")
	if err != nil {
		t.Fatal(err)
	}
	r := recipe(true)
	for name, spec := range builtin.Series {
		r.Series[name] = spec
	}
	got, _, err := p.Build(t.Context(), r)
	if err != nil || got.Start() != data.Quarter(2004, 1) || got.Len() != want.Len() {
		t.Fatal(got, err)
	}
	for _, name := range want.Names() {
		ours, _ := got.Column(name)
		theirs, _ := want.Column(name)
		for i := range theirs {
			if !(math.Abs(ours[i]-theirs[i]) < 1e-3) {
				t.Fatalf("%s in %v is %v, want %v", name, got.Start().Add(i), ours[i], theirs[i])
			}
		}
	}
}

func TestTheTargetsAreTable3s(t *testing.T) {
	if targets := Targets(); len(targets) != len(Matched()) || targets[7].Name != "corr_spread_output" || targets[7].Value != -62 {
		t.Errorf("%v", targets)
	}
}

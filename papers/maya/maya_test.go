package maya

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/papers/internal/studytest"
	"github.com/lastro/lastro/runs"
)

func TestWithoutData(t *testing.T) {
	// His tables have 33 by 4, 5, 60 and 18 cells.
	if totals := study.Count(studytest.Run(t, Paper(), "").Rows); totals != (study.Totals{NoData: 215}) {
		t.Errorf("%+v", totals)
	}
}

func TestOnRawSeries(t *testing.T) {
	r := studytest.Run(t, Paper(), testenv.Shared(t, "data"))
	// The paper is the truth, for cells that would be far off if rows, columns or shocks were confused.
	for _, c := range []struct {
		exhibit, cell string
		within        float64
	}{
		{"Table 1", "rho_i mean", 0.02}, {"Table 1", "th_sd q95", 0.03}, {"Table 2", "e_spi e_i", 0.02}, {"Table 2", "e_ss e_spi", 0.7},
		{"Table 3", "horizon 5 pi e_ss", 4}, {"Table 3", "horizon 500 pi e_i", 5}, {"Table 3", "horizon 5 y e_a", 10},
		{"Table 4", "std c data", 0.05}, {"Table 4", "std c model", 0.2}, {"Table 4", "cor pi i model", 0.1},
	} {
		if row := studytest.Row(t, r, c.exhibit, c.cell); !(math.Abs(row.Ours-row.Published.Value) <= c.within) {
			t.Errorf("%+v", row)
		}
	}
	// The error by batches must agree with the run's own, which comes from the autocorrelations.
	run, err := runs.Open(filepath.Join(r.Report, "..", "..", "runs", "maya"))
	if err != nil {
		t.Fatal(err)
	}
	summary, err := run.Summary()
	if err != nil {
		t.Fatal(err)
	}
	var ratios []float64
	for _, s := range summary {
		ratios = append(ratios, studytest.Row(t, r, "Table 1", s.Parameter+" mean").Error/s.MCSEMean)
	}
	if slices.Sort(ratios); !(math.Abs(ratios[len(ratios)/2]-1) < 0.25) {
		t.Errorf("ratios of the errors: %.2f", ratios)
	}
}

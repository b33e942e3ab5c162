// Package studytest reproduces a paper in its tests.
package studytest

import (
	"cmp"
	"slices"
	"testing"

	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/pipeline"
)

// Run reproduces the paper at reduced size, on a folder of raw series or, given "", on none.
// It ends the test if a section fails.
func Run(t *testing.T, p study.Paper, from string) *study.Result {
	t.Helper()
	desk, err := study.NewDesk(pipeline.Options{From: cmp.Or(from, t.TempDir()), Out: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	desk.Quick = true
	r, err := desk.Reproduce(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	if r.Failure != nil {
		t.Fatal(r.Failure)
	}
	return r
}

// Row returns one cell of the scorecard.
func Row(t *testing.T, r *study.Result, exhibit, cell string) study.Row {
	t.Helper()
	i := slices.IndexFunc(r.Rows, func(row study.Row) bool { return row.Exhibit == exhibit && row.Cell == cell })
	if i < 0 {
		t.Fatalf("the scorecard has no %s, %s", exhibit, cell)
	}
	return r.Rows[i]
}

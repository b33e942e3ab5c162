// Package studytest reproduces a paper in its tests.
package studytest

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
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
	r := desk.Reproduce(t.Context(), p)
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

// Table returns the cells of one of the report's tables, under its row of headings.
func Table(t *testing.T, r *study.Result, name string) [][]string {
	t.Helper()
	return CSV(t, filepath.Join(filepath.Dir(r.Report), "tables", name+".csv"))[1:]
}

// CSV reads a whole file.
func CSV(t *testing.T, path string) [][]string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return records
}

// Number reads a cell of such a file.
func Number(t *testing.T, cell string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// Figures checks that the report has each figure, with something drawn in it.
func Figures(t *testing.T, r *study.Result, numbers ...string) {
	t.Helper()
	for _, n := range numbers {
		svg, err := os.ReadFile(filepath.Join(filepath.Dir(r.Report), "figures", "figure_"+n+".svg"))
		if err != nil || !bytes.Contains(svg, []byte("<path")) || bytes.Contains(svg, []byte("NaN")) {
			t.Errorf("figure %s is absent, is empty or has a NaN: %v", n, err)
		}
	}
}

package runs

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"
	arrays "github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet/pqarrow"

	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
)

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// newRun makes a run folder of made-up draws, each set by step from the one before.
func newRun(tb testing.TB, names []string, chains, length int, step func(r *rand.Rand, theta []float64)) (s *exporter, dir string) {
	tb.Helper()
	dir = filepath.Join(tb.TempDir(), "run")
	check(tb, errors.Join(os.Mkdir(dir, 0o755), os.WriteFile(filepath.Join(dir, ManifestFile), []byte("{}"), 0o600)))
	path := filepath.Join(dir, DrawsFile)
	check(tb, atomicfile.Write(path, func(out io.Writer) error {
		w, r, theta := NewDrawWriter(out, names), rand.New(rand.NewPCG(1, 2)), make([]float64, len(names))
		for i := range chains * length {
			step(r, theta)
			check(tb, w.Append(i/length+1, i%length+1, -r.ExpFloat64(), theta))
		}
		return w.Close()
	}))
	file, err := OpenDraws(path)
	check(tb, err)
	tb.Cleanup(func() { _ = file.Close() })
	return &exporter{Draws: file, Manifest: Manifest{Job: "made up\n1,2", RunID: "r1", Simulated: true}}, dir
}

// anyBits fills a draw with finite numbers of every size.
func anyBits(r *rand.Rand, theta []float64) {
	for i := range theta {
		theta[i] = math.Ldexp(r.NormFloat64(), r.IntN(2060)-1050)
	}
}

// autoregress is a sampler whose later parameters mix worse.
func autoregress(r *rand.Rand, theta []float64) {
	for i := range theta {
		theta[i] = (1-1/float64(4*i*i+1))*theta[i] + r.NormFloat64()
	}
}

func mustWrite(tb testing.TB, s *exporter, format string) []string {
	tb.Helper()
	files, err := writeExport(tb.Context(), s, format, filepath.Join(tb.TempDir(), "new", "out."+format))
	check(tb, err)
	return files
}

// table is an export as read back: a header, and rows that begin with chain, iteration and lp__.
type table struct {
	names []string
	rows  [][]float64
}

func readExport(t *testing.T, path string) (got table) {
	t.Helper()
	content, err := os.ReadFile(path)
	check(t, err)
	r := csv.NewReader(bytes.NewReader(content))
	r.Comment = '#'
	records, err := r.ReadAll()
	check(t, err)
	got.names = records[0]
	for _, record := range records[1:] {
		row := make([]float64, len(record))
		for i, text := range record {
			row[i], err = strconv.ParseFloat(text, 64)
			check(t, err)
		}
		got.rows = append(got.rows, row)
	}
	return got
}

func (got *table) add(record arrow.Record) {
	got.names = nil
	for _, field := range record.Schema().Fields() {
		got.names = append(got.names, field.Name)
	}
	for i := range int(record.NumRows()) {
		var row []float64
		for _, column := range record.Columns() {
			if counts, ok := column.(*arrays.Int32); ok {
				row = append(row, float64(counts.Value(i)))
			} else {
				row = append(row, column.(*arrays.Float64).Value(i))
			}
		}
		got.rows = append(got.rows, row)
	}
}

// readBack uses the libraries' general readers, and not package draws.
func readBack(t *testing.T, s *exporter, format string) (got table) {
	t.Helper()
	path := mustWrite(t, s, format)[0]
	if format == "csv" {
		return readExport(t, path)
	}
	content, err := os.ReadFile(path)
	check(t, err)
	if format == "parquet" {
		all, err := pqarrow.ReadTable(t.Context(), bytes.NewReader(content), nil, pqarrow.ArrowReadProperties{}, memory.DefaultAllocator)
		check(t, err)
		for r := arrays.NewTableReader(all, 0); r.Next(); {
			got.add(r.Record())
		}
		return got
	}
	r, err := ipc.NewFileReader(bytes.NewReader(content))
	check(t, err)
	for i := range r.NumRecords() {
		record, err := r.Record(i)
		check(t, err)
		got.add(record)
	}
	return got
}

func allRows(t *testing.T, s *exporter) (rows [][]float64) {
	t.Helper()
	check(t, s.Draws.Each(func(r Draw) error {
		rows = append(rows, append([]float64{float64(r.Chain), float64(r.Iteration), r.LP}, r.Theta...))
		return nil
	}))
	return rows
}

var awkward = []string{"beta", "=1+1", `a_b&c,"d"`, "</script>"}

func TestEveryBitAndNameSurvives(t *testing.T) {
	s, _ := newRun(t, awkward, 3, 50, anyBits)
	want := allRows(t, s)
	for _, format := range []string{"csv", "parquet", "arrow"} {
		names := drawColumns(awkward)
		if format == "csv" {
			names[4] = "'=1+1"
		}
		if got := readBack(t, s, format); !reflect.DeepEqual(got, table{names, want}) {
			t.Errorf("%s differs; its names are %q", format, got.names)
		}
	}
	for chain, path := range mustWrite(t, s, "stan-csv") {
		got := readExport(t, path)
		if len(got.rows) != 50 || got.names[0] != "lp__" || got.names[2] != "'=1+1" {
			t.Fatalf("%s has %d rows of %q", path, len(got.rows), got.names)
		}
		for i, row := range got.rows {
			if !slices.Equal(row, want[50*chain+i][2:]) {
				t.Fatalf("%s differs in row %d", path, i)
			}
		}
	}
}

func numbered(n int) (names []string) {
	for i := range n {
		names = append(names, fmt.Sprint("p", i))
	}
	return names
}

func TestSeamsOfBatchesAndRowGroups(t *testing.T) {
	s, _ := newRun(t, numbered(1500), 2, 400, autoregress)
	want := allRows(t, s)
	for _, format := range []string{"parquet", "arrow"} {
		if !slices.EqualFunc(readBack(t, s, format).rows, want, slices.Equal) {
			t.Errorf("%s differs", format)
		}
	}
}

func TestSelection(t *testing.T) {
	s, _ := newRun(t, []string{"a"}, 2, 10, anyBits)
	all := allRows(t, s)
	for _, c := range []struct {
		thin, subsample int
		want            []int
	}{
		{4, 0, []int{0, 4, 8, 10, 14, 18}},
		{math.MaxInt, 0, []int{0, 10}},
		{0, 4, []int{2, 7, 12, 17}},
		{0, 3, []int{2, 7, 15}},
		{0, 1, []int{5}},
	} {
		s.Thin, s.Subsample = c.thin, c.subsample
		var want [][]float64
		for _, at := range c.want {
			want = append(want, all[at])
		}
		if got := readBack(t, s, "parquet").rows; !reflect.DeepEqual(got, want) || s.Len() != len(want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
	for _, c := range [][2]int{{-1, 0}, {0, -1}, {2, 2}, {0, 21}} {
		s.Thin, s.Subsample = c[0], c[1]
		if _, err := writeExport(t.Context(), s, "csv", filepath.Join(t.TempDir(), "a")); !badinput.Is(err) {
			t.Errorf("thin and subsample %v: %v", c, err)
		}
	}
}

func TestTheRunsFilesAreNeverOverwritten(t *testing.T) {
	s, run := newRun(t, []string{"a"}, 1, 3, anyBits)
	job := filepath.Dir(run)
	check(t, errors.Join(os.Mkdir(filepath.Join(run, "tables"), 0o755), os.WriteFile(filepath.Join(run, "tables", "t_1.csv"), nil, 0o600)))
	if err := errors.Join(os.Symlink("run", filepath.Join(job, "latest")), os.Symlink("run/tables", filepath.Join(job, "tables"))); err != nil {
		t.Skipf("skipped: no symbolic links: %v", err)
	}
	t.Chdir(job)
	for _, c := range [][2]string{
		{"parquet", filepath.Join(run, "draws.parquet")}, {"mat", "latest/manifest.json"}, {"csv", "tables/t_1.csv"},
		{"csv", "tables/../manifest.json"}, {"stan-csv", "run/tables/t.csv"}, {"stan-csv", "run/draws.parquet"},
		{"csv", "latest"}, {"arrow", "run"}, {"arrow", "tables"}, {"csv", "new/"}, {"csv", "-"},
	} {
		if _, err := writeExport(t.Context(), s, c[0], c[1]); !badinput.Is(err) {
			t.Errorf("%s at %s: %v", c[0], c[1], err)
		}
	}
	for _, path := range []string{"run/extra.csv", "twice.csv", "twice.csv"} {
		if _, err := writeExport(t.Context(), s, "csv", path); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestAnInterruptedExportLeavesTheOldOne(t *testing.T) {
	s, _ := newRun(t, []string{"a"}, 2, 3, anyBits)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, format := range ExportFormats() {
		dir := t.TempDir()
		files, err := writeExport(t.Context(), s, format, filepath.Join(dir, "out.csv"))
		check(t, errors.Join(err, os.WriteFile(files[0], []byte("old"), 0o600)))
		if _, err := writeExport(ctx, s, format, filepath.Join(dir, "out.csv")); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", format, err)
		}
		entries, _ := os.ReadDir(dir)
		if content, _ := os.ReadFile(files[0]); string(content) != "old" || len(entries) != len(files) {
			t.Errorf("%s left %v", format, entries)
		}
	}
}

func TestAStaleChainIsRefused(t *testing.T) {
	three, _ := newRun(t, []string{"a"}, 3, 3, anyBits)
	two, _ := newRun(t, []string{"a"}, 2, 3, anyBits)
	dir := filepath.Dir(mustWrite(t, three, "stan-csv")[0])
	if _, err := writeExport(t.Context(), two, "stan-csv", dir); !badinput.Is(err) || !strings.Contains(err.Error(), "chain_3.csv") {
		t.Error(err)
	}
}

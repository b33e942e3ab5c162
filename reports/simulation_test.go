package reports

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/reports/chart"
	"github.com/lastro/lastro/runs"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// newRun returns an AR(1) that ends at 8 in 2019Q4, with one chain at rho = 0.5 and one at 0.25.
func newRun(t *testing.T) (*posterior.Posterior, *runs.Draws) {
	m := must(model.LoadFS(fstest.MapFS{"m.mod": {Data: []byte(`var x twice; varexo e; parameters rho; rho = 0.5;
		model(linear); x = rho*x(-1) + e; twice = 2*x; end; shocks; var e; stderr 1; end;
		varobs x; estimated_params; rho, 0.5; end;`)}}, "m.mod"))
	p := must(posterior.New(m, must(data.NewTable(data.Quarter(2019, 3), []string{"x"}, [][]float64{{1, 8}}))))
	var content bytes.Buffer
	w := runs.NewDrawWriter(&content, []string{"rho"})
	path := filepath.Join(t.TempDir(), runs.DrawsFile)
	if err := errors.Join(w.Append(1, 7, 0, []float64{0.5}), w.Append(2, 9, 0, []float64{0.25}), w.Close(), os.WriteFile(path, content.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	source := must(runs.OpenDraws(path))
	t.Cleanup(func() { _ = source.Close() })
	return p, source
}

func TestExpectedPathsInCSV(t *testing.T) {
	p, source := newRun(t)
	out := filepath.Join(t.TempDir(), "paths.csv")
	r := Simulation{Scenario: analysis.Scenario{Periods: 2, Paths: 2, Expected: true}, Draws: 10, Out: out}
	files := must(WriteSimulation(t.Context(), p, source, r))
	want := ".path,.chain,.iteration,.period,.date,x,twice,e\n" +
		"1,1,7,1,2020Q1,4,8,0\n1,1,7,2,2020Q2,2,4,0\n2,2,9,1,2020Q1,2,4,0\n2,2,9,2,2020Q2,0.5,1,0\n"
	if got := string(must(os.ReadFile(out))); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if svg := string(must(os.ReadFile(files[1]))); !strings.Contains(svg, "90% of paths") || !strings.Contains(svg, "Data") {
		t.Errorf("%s lacks the fan or the data", files[1])
	}
	if !bytes.HasPrefix(must(os.ReadFile(files[2])), []byte("%PDF")) {
		t.Errorf("%s is not a PDF", files[2])
	}

	r.Scenario.FromSteadyState, r.Scenario.Paths, r.Variables = true, 1, []string{"twice"}
	r.Scenario.Shocks = []analysis.Given{{Name: "e", Values: []float64{1}}}
	must(WriteSimulation(t.Context(), p, source, r))
	want = ".path,.chain,.iteration,.period,twice,e\n1,2,9,1,2,1\n1,2,9,2,0.5,0\n"
	if got := string(must(os.ReadFile(out))); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// parquetColumns returns each column as text, under its name.
func parquetColumns(t *testing.T, path string) (columns [][]string, groups int) {
	reader := must(file.OpenParquetFile(path, false))
	defer func() { _ = reader.Close() }()
	for i := range reader.MetaData().Schema.NumColumns() {
		column := []string{reader.MetaData().Schema.Column(i).Name()}
		for g := range reader.NumRowGroups() {
			n := reader.RowGroup(g).NumRows()
			switch c := must(reader.RowGroup(g).Column(i)).(type) {
			case *file.Int32ColumnChunkReader:
				column = append(column, readAll(t, n, c.ReadBatch)...)
			case *file.Float64ColumnChunkReader:
				column = append(column, readAll(t, n, c.ReadBatch)...)
			case *file.ByteArrayColumnChunkReader:
				column = append(column, readAll[parquet.ByteArray](t, n, c.ReadBatch)...)
			}
		}
		columns = append(columns, column)
	}
	return columns, reader.NumRowGroups()
}

func readAll[T any](t *testing.T, n int64, read func(int64, []T, []int16, []int16) (int64, int, error)) (text []string) {
	values := make([]T, 1)
	for len(text) < int(n) {
		_, got, err := read(1, values, nil, nil)
		if err != nil || got == 0 {
			t.Fatalf("read %d of %d values: %v", len(text), n, err)
		}
		text = append(text, fmt.Sprint(values[0]))
	}
	return text
}

func TestParquetOnManyCoresHoldsWhatCSVDoesOnOne(t *testing.T) {
	p, source := newRun(t)
	dir := t.TempDir()
	write := func(name string, cores int) string {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		return must(WriteSimulation(t.Context(), p, source, Simulation{Scenario: analysis.Scenario{Periods: 50, Paths: 3100, Seed: 4}, Draws: 2, Out: filepath.Join(dir, name)}))[0]
	}
	rows := must(csv.NewReader(bytes.NewReader(must(os.ReadFile(write("a.csv", 1))))).ReadAll())
	columns, groups := parquetColumns(t, write("b.PARQUET", 4))
	if len(rows) != 1+50*3100 || len(columns) != len(rows[0]) || len(columns[0]) != len(rows) || groups < 2 {
		t.Fatalf("CSV: %d by %d; Parquet: %d by %d in %d groups", len(rows), len(rows[0]), len(columns[0]), len(columns), groups)
	}
	for i, row := range rows {
		for j, cell := range row {
			if columns[j][i] != cell {
				t.Fatalf("row %d, %s: %s in Parquet, %s in CSV", i, rows[0][j], columns[j][i], cell)
			}
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWriteErrorsAreReported(t *testing.T) {
	one := mat.NewDense(1, 1, nil)
	for _, name := range []string{"a.csv", "a.parquet"} {
		w := must(formatOf(name))(fullDisk{}, pathLayout{variables: []string{"x"}, shocks: []string{"e"}})
		if err := errors.Join(w.write(pathRecord{path: analysis.Path{Variables: one, Shocks: one}}), w.close()); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s: got %v, want the disk's error", name, err)
		}
	}
}

func TestRefusalsLeaveFilesAlone(t *testing.T) {
	p, source := newRun(t)
	dir := t.TempDir()
	old := filepath.Join(dir, "old.csv")
	err := errors.Join(os.WriteFile(old, []byte("kept"), 0o600), os.MkdirAll(filepath.Join(dir, "run", "tables"), 0o700), os.Mkdir(filepath.Join(dir, "folder.csv"), 0o700),
		os.WriteFile(filepath.Join(dir, "run", runs.ManifestFile), nil, 0o600), os.WriteFile(filepath.Join(dir, "run", runs.DrawsFile), nil, 0o600))
	if err != nil {
		t.Fatal(err)
	}
	good := Simulation{Scenario: analysis.Scenario{Periods: 2, Paths: 2}, Draws: 2, Out: old}
	for want, change := range map[string]func(*Simulation){
		"never altered":     func(r *Simulation) { r.Out = filepath.Join(dir, "run", "tables", "new.csv") },
		"does not exist":    func(r *Simulation) { r.Out = filepath.Join(dir, "absent", "new.csv") },
		"name a file":       func(r *Simulation) { r.Out = filepath.Join(dir, "folder.csv") },
		".parquet or .csv":  func(r *Simulation) { r.Out = filepath.Join(dir, "new.xlsx") },
		"number of draws":   func(r *Simulation) { r.Draws = 0 },
		"number of paths":   func(r *Simulation) { r.Scenario.Paths = 0 },
		"number of periods": func(r *Simulation) { r.Scenario.Periods = 0 },
		"listed twice":      func(r *Simulation) { r.Variables = []string{"x", "x"} },
		`mean "twice"`:      func(r *Simulation) { r.Variables = []string{"twise"} },
		`no variable "y"`:   func(r *Simulation) { r.Scenario.Conditions = []analysis.Given{{Name: "y"}} },
	} {
		r := good
		change(&r)
		if _, err := WriteSimulation(t.Context(), p, source, r); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want bad input saying %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := WriteSimulation(ctx, p, source, good); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
	if entries := must(os.ReadDir(dir)); len(entries) != 3 || string(must(os.ReadFile(old))) != "kept" {
		t.Errorf("the folder changed: %v", entries)
	}
}

// Path i is constant at i, so the band's limits are those shares of the number of paths.
func TestFanThinsEvenly(t *testing.T) {
	p, _ := newRun(t)
	const n = 10001
	r := Simulation{Scenario: analysis.Scenario{Paths: n}}
	f := newFan(p, r, newPathLayout(p, r))
	for i := range n {
		f.add(i, analysis.Path{Variables: mat.NewDense(1, 2, []float64{float64(i), 0})})
	}
	band := f.figure().Panels[0].Layers[0].(chart.Band)
	if len(f.kept) > fanPaths || math.Abs(band.Low[0]-500) > 10 || math.Abs(band.High[0]-9500) > 10 || band.X[0] != 2020 {
		t.Errorf("kept %d paths, and got %+v", len(f.kept), band)
	}
}

func TestParseGiven(t *testing.T) {
	sample := must(data.NewTable(data.Index(1), []string{"i"}, [][]float64{{1, 2.5, math.NaN()}}))
	got := must(ParseGiven([]string{"i=last:2, 3", "e = :2,-1e-2,,4"}, sample))
	if text, want := fmt.Sprint(got), "[{i [2.5 2.5 3]} {e [NaN NaN -0.01 NaN 4]}]"; text != want {
		t.Errorf("got %s, want %s", text, want)
	}
	long := "i=" + strings.Join(slices.Repeat([]string{"1:1000000"}, 1000), ",")
	for _, text := range []string{"i", "i=", "i=,,", "i=abc", "i=NaN", "i=Inf", "i=1:0", "i=1:x", "i=1:99999999999", "e=last", long} {
		if _, err := ParseGiven([]string{text}, sample); !badinput.Is(err) {
			t.Errorf("%.20s: got %v, want bad input", text, err)
		}
	}
}

func TestDescribe(t *testing.T) {
	for text, want := range map[string]string{
		"i=0,25":       "i is 0 in period 1, 25 in period 2",
		"i=:2,0.25:4,": "i is 0.25 in periods 3 to 6",
	} {
		if got := DescribeGiven(must(ParseGiven([]string{text}, nil))[0]); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

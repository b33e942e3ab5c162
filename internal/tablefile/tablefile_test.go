package tablefile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"testing"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// parquetColumns returns each column as text, under its name.
func parquetColumns(t *testing.T, content []byte) (columns [][]string, groups int) {
	reader := must(file.NewParquetReader(bytes.NewReader(content)))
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

func TestParquetHoldsWhatCSVDoes(t *testing.T) {
	const n = groupValues/8 + 50
	write := func(name string) []byte {
		var b bytes.Buffer
		w := must(Format(name))(&b, Columns{[]string{"i", "j", "k", "l", "m", "n"}, []string{"date"}, []string{"x", "y"}, "data"})
		for i := range n {
			if err := w.Write(Row{[]int{i, -i, 1, 2, 3, 4}, []string{fmt.Sprint("d", i)}, []float64{math.Sin(float64(i)), 0.5}}); err != nil {
				t.Fatal(err)
			}
		}
		return must(b.Bytes, w.Close())()
	}
	rows := must(csv.NewReader(bytes.NewReader(write("a.csv"))).ReadAll())
	columns, groups := parquetColumns(t, write("b.PARQUET"))
	if len(rows) != 1+n || len(columns) != 10 || len(columns[0]) != len(rows) || groups != 2 {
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
	for _, name := range []string{"a.csv", "a.parquet"} {
		w := must(Format(name))(fullDisk{}, Columns{Values: []string{"x"}})
		if err := errors.Join(w.Write(Row{Values: []float64{1}}), w.Close()); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s: got %v, want the disk's error", name, err)
		}
	}
}

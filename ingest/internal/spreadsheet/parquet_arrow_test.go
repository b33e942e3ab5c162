package spreadsheet

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/pqarrow"

	"github.com/lastro/lastro/data"
)

// columnarFiles returns one table as an Arrow stream and as Parquet, and another as an Arrow file.
func columnarFiles(tb testing.TB) [][]byte {
	tb.Helper()
	schema := arrow.NewSchema([]arrow.Field{
		{Name: "day", Type: arrow.FixedWidthTypes.Date32},
		{Name: "at", Type: &arrow.TimestampType{Unit: arrow.Microsecond}},
		{Name: "name", Type: arrow.BinaryTypes.String},
		{Name: "n", Type: arrow.PrimitiveTypes.Int64},
		{Name: "x", Type: arrow.PrimitiveTypes.Float64, Nullable: true},
	}, nil)
	record, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(`[
		{"day": "2020-01-31", "at": "2020-03-01 23:00:00", "name": "a", "n": 1, "x": 1.234},
		{"day": "1969-12-31", "at": "1960-01-01 00:00:00", "name": "b", "n": -2, "x": null}]`))
	table, tableErr := data.NewTable(data.Year(2020), []string{"x"}, [][]float64{{1.5}})
	if err = errors.Join(err, tableErr); err != nil {
		tb.Fatal(err)
	}
	var stream, columns, file bytes.Buffer
	w := ipc.NewWriter(&stream, ipc.WithSchema(schema))
	err = errors.Join(w.Write(record), w.Close(), table.WriteIPC(&file),
		pqarrow.WriteTable(array.NewTableFromRecords(schema, []arrow.Record{record}), &columns, 1,
			parquet.NewWriterProperties(parquet.WithCompression(compress.Codecs.Snappy)), pqarrow.NewArrowWriterProperties(pqarrow.WithStoreSchema())))
	if err != nil {
		tb.Fatal(err)
	}
	return [][]byte{stream.Bytes(), columns.Bytes(), file.Bytes()}
}

func TestColumnar(t *testing.T) {
	const table = "day|at|name|n|x/2020-01-31|2020-03-01|a|=1|=1.234/1969-12-31|1960-01-01|b|=-2|"
	for i, content := range columnarFiles(t) {
		checkGrid(t, content, []string{table, table, "date|x/2020-01-01|=1.5"}[i])
		checkRefused(t, content[:len(content)-20], "cannot be read")
	}
}

// Unchecked, some of these make Arrow ask for hundreds of gigabytes, which ends the process.
func TestDamagedColumnarFilesAreSurvived(t *testing.T) {
	for _, content := range columnarFiles(t) {
		refused := 0
		for i := 6; i < len(content); i++ {
			damaged := bytes.Clone(content)
			damaged[i] ^= 0x7F
			if _, err := read(damaged, 0); err != nil {
				refused++
			}
		}
		if refused < len(content)/10 {
			t.Errorf("only %d of %d damaged files were refused", refused, len(content))
		}
	}
}

func FuzzColumnar(f *testing.F) {
	for _, content := range columnarFiles(f) {
		f.Add(content)
	}
	f.Fuzz(readAll)
}

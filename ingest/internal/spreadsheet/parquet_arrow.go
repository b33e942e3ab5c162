package spreadsheet

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/pqarrow"

	"github.com/lastro/lastro/internal/arrowfile"
)

// boundedMemory stops Arrow from allocating whatever size a damaged file names.
type boundedMemory struct {
	memory.Allocator
	limit int64
	used  atomic.Int64
}

func (m *boundedMemory) spend(size int) {
	if int64(size) > m.limit || m.used.Add(int64(size)) > 2*m.limit {
		panic(fmt.Errorf("it unpacks to more than %d MB, which is the limit for its size", m.limit>>20))
	}
}

func (m *boundedMemory) Allocate(size int) []byte {
	m.spend(size)
	return m.Allocator.Allocate(size)
}

func (m *boundedMemory) Reallocate(size int, b []byte) []byte {
	m.spend(size - len(b))
	return m.Allocator.Reallocate(size, b)
}

func (m *boundedMemory) Free(b []byte) { m.spend(-len(b)) }

// guarded runs read, turning the panics that Arrow's readers have on damaged files into errors.
func guarded(format string, size int, read func(*builder, memory.Allocator) error) (g *Grid, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			g, err = nil, fmt.Errorf("the %s file cannot be read: %v", format, cause)
		}
	}()
	var b builder
	if err := read(&b, &boundedMemory{Allocator: memory.NewGoAllocator(), limit: min(16<<20+1000*int64(size), maxUnpacked)}); err != nil {
		return nil, fmt.Errorf("the %s file cannot be read: %w", format, err)
	}
	return b.finish(Records)
}

func readArrowFile(content []byte) (*Grid, error) {
	return guarded("Arrow", len(content), func(b *builder, mem memory.Allocator) error {
		if err := arrowfile.Check(content); err != nil {
			return err
		}
		r, err := ipc.NewFileReader(bytes.NewReader(content), ipc.WithAllocator(mem))
		if err != nil {
			return err
		}
		defer r.Close()
		b.addNames(r.Schema())
		for i := 0; i < r.NumRecords() && b.err == nil; i++ {
			record, err := r.Record(i)
			if err != nil {
				return err
			}
			b.addArrays(record.Columns())
		}
		return nil
	})
}

func readArrowStream(content []byte) (*Grid, error) {
	return guarded("Arrow", len(content), func(b *builder, mem memory.Allocator) error {
		if err := arrowfile.CheckStream(content); err != nil {
			return err
		}
		r, err := ipc.NewReader(bytes.NewReader(content), ipc.WithAllocator(mem))
		if err != nil {
			return err
		}
		defer r.Release()
		b.addNames(r.Schema())
		for b.err == nil && r.Next() {
			b.addArrays(r.Record().Columns())
		}
		return r.Err()
	})
}

func readParquet(content []byte) (*Grid, error) {
	return guarded("Parquet", len(content), func(b *builder, mem memory.Allocator) error {
		f, err := file.NewParquetReader(bytes.NewReader(content), file.WithReadProps(parquet.NewReaderProperties(mem)))
		if err != nil {
			return err
		}
		if err := checkParquet(f); err != nil {
			return err
		}
		r, err := pqarrow.NewFileReader(f, pqarrow.ArrowReadProperties{}, mem)
		if err != nil {
			return err
		}
		schema, err := r.Schema()
		if err != nil {
			return err
		}
		columns := make([]arrow.Array, schema.NumFields())
		for j, field := range schema.Fields() {
			if _, nested := field.Type.(arrow.NestedType); nested {
				return fmt.Errorf("column %q is nested", field.Name)
			}
			if columns[j], err = parquetColumn(r, j, mem); err != nil {
				return err
			}
		}
		b.addNames(schema)
		b.addArrays(columns)
		return nil
	})
}

func checkParquet(f *file.Reader) error {
	var unpacked int64
	for _, group := range f.MetaData().RowGroups {
		if unpacked += min(max(group.TotalByteSize, 0), maxUnpacked+1); unpacked > maxUnpacked {
			return errUnpacked
		}
	}
	if stored := f.MetaData().KeyValueMetadata().FindValue("ARROW:schema"); stored != nil {
		schema, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(*stored, "="))
		if err := cmp.Or(err, arrowfile.CheckStream(schema)); err != nil {
			return err
		}
	}
	return checkSize(f.NumRows(), int64(f.MetaData().Schema.NumColumns()))
}

// parquetColumn reads in this goroutine, where a panic can be caught; pqarrow's ReadTable starts its own.
func parquetColumn(r *pqarrow.FileReader, j int, mem memory.Allocator) (arrow.Array, error) {
	groups := make([]int, r.ParquetReader().NumRowGroups())
	for i := range groups {
		groups[i] = i
	}
	reader, err := r.GetFieldReader(context.Background(), j, map[int]bool{j: true}, groups)
	if err != nil {
		return nil, err
	}
	chunks, err := reader.NextBatch(r.ParquetReader().NumRows())
	if err != nil {
		return nil, err
	}
	if int64(chunks.Len()) != r.ParquetReader().NumRows() {
		return nil, errors.New("a column is cut short")
	}
	if len(chunks.Chunks()) == 1 {
		return chunks.Chunk(0), nil
	}
	return array.Concatenate(chunks.Chunks(), mem)
}

func (b *builder) addNames(schema *arrow.Schema) {
	for _, field := range schema.Fields() {
		b.add(Cell{Text: field.Name})
	}
	b.endRow()
}

func (b *builder) addArrays(columns []arrow.Array) {
	for i := 0; len(columns) > 0 && i < columns[0].Len() && b.err == nil; i++ {
		for _, column := range columns {
			b.add(arrayCell(column, i))
		}
		b.endRow()
	}
}

func arrayCell(column arrow.Array, i int) Cell {
	if column.IsNull(i) {
		return Cell{}
	}
	switch a := column.(type) {
	case *array.Float64:
		return numberCell(a.Value(i))
	case *array.Float32:
		return numberCell(float64(a.Value(i)))
	case *array.Dictionary:
		return arrayCell(a.Dictionary(), a.GetValueIndex(i))
	case *array.Timestamp:
		return timestampCell(a, i)
	}
	id := column.DataType().ID()
	return Cell{column.ValueStr(i), arrow.IsInteger(id) || arrow.IsDecimal(id)}
}

// timestampCell gives the day in the column's own time zone.
func timestampCell(a *array.Timestamp, i int) Cell {
	kind := a.DataType().(*arrow.TimestampType)
	zone, err := kind.GetZone()
	if err != nil {
		return Cell{Text: "#unknown time zone " + kind.TimeZone}
	}
	if zone == nil {
		zone = time.UTC
	}
	return dateCell(a.Value(i).ToTime(kind.Unit).In(zone))
}

package reports

import (
	"bytes"
	"errors"
	"io"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"
)

// groupValues bounds a row group, and with it the memory in use.
const groupValues = 1 << 20

// parquetWriter lets the library write to memory, because it panics on some write errors and drops
// others, and passes each row group on itself.
type parquetWriter struct {
	pathLayout
	out     io.Writer
	encoded bytes.Buffer
	file    *file.Writer

	counts [len(counters)][]int32
	dates  []parquet.ByteArray
	values [][]float64
	row    []float64
}

func newParquetWriter(w io.Writer, l pathLayout) writer {
	var fields schema.FieldList
	for i, name := range l.header() {
		switch {
		case i < len(counters):
			fields = append(fields, schema.NewInt32Node(name, parquet.Repetitions.Required, -1))
		case name == dateColumn:
			fields = append(fields, schema.MustPrimitive(schema.NewPrimitiveNodeLogical(
				name, parquet.Repetitions.Required, schema.StringLogicalType{}, parquet.Types.ByteArray, -1, -1)))
		default:
			fields = append(fields, schema.NewFloat64Node(name, parquet.Repetitions.Required, -1))
		}
	}
	properties := parquet.NewWriterProperties(parquet.WithDictionaryDefault(false), parquet.WithStats(false))
	p := &parquetWriter{pathLayout: l, out: w, values: make([][]float64, len(l.variables)+len(l.shocks))}
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
	p.file = file.NewParquetWriter(&p.encoded, root, file.WithWriterProps(properties))
	return p
}

func (p *parquetWriter) write(r pathRecord) error {
	for t := range r.periods() {
		for i, n := range r.counters(t) {
			p.counts[i] = append(p.counts[i], int32(n))
		}
		if p.dated() {
			p.dates = append(p.dates, parquet.ByteArray(p.date(t)))
		}
		p.row = r.appendValues(p.row[:0], t)
		for i, v := range p.row {
			p.values[i] = append(p.values[i], v)
		}
		if len(p.counts[0])*(len(counters)+len(p.values)) >= groupValues {
			if err := p.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *parquetWriter) flush() error {
	if len(p.counts[0]) == 0 {
		return nil
	}
	group := p.file.AppendRowGroup()
	total := p.file.NumColumns()
	for i := range total {
		column, err := group.NextColumn()
		if err != nil {
			return err
		}
		switch c := column.(type) {
		case *file.Int32ColumnChunkWriter:
			_, err = c.WriteBatch(p.counts[i], nil, nil)
			p.counts[i] = p.counts[i][:0]
		case *file.ByteArrayColumnChunkWriter:
			_, err = c.WriteBatch(p.dates, nil, nil)
			p.dates = p.dates[:0]
		case *file.Float64ColumnChunkWriter:
			j := i - (total - len(p.values))
			_, err = c.WriteBatch(p.values[j], nil, nil)
			p.values[j] = p.values[j][:0]
		}
		if err != nil {
			return err
		}
	}
	return errors.Join(group.Close(), p.passOn())
}

func (p *parquetWriter) passOn() error {
	_, err := p.encoded.WriteTo(p.out)
	return err
}

func (p *parquetWriter) close() error {
	if err := p.flush(); err != nil {
		return err
	}
	return errors.Join(p.file.Close(), p.passOn())
}

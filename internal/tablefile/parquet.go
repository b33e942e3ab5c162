package tablefile

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"
)

// groupValues bounds a row group, and with it the memory in use.
const groupValues = 1 << 20

// parquetWriter lets the library write to memory, because it panics on some write errors and drops
// others, and passes each row group on itself.
type parquetWriter struct {
	Columns
	out     io.Writer
	encoded bytes.Buffer
	file    *file.Writer

	rows   int
	counts [][]int32
	labels [][]parquet.ByteArray
	values [][]float64
}

func newParquet(w io.Writer, c Columns) Writer {
	var fields schema.FieldList
	for i, name := range c.header() {
		switch {
		case i < len(c.Counts):
			fields = append(fields, schema.NewInt32Node(name, parquet.Repetitions.Required, -1))
		case i < len(c.Counts)+len(c.Labels) || name == unitsColumn:
			fields = append(fields, schema.MustPrimitive(schema.NewPrimitiveNodeLogical(
				name, parquet.Repetitions.Required, schema.StringLogicalType{}, parquet.Types.ByteArray, -1, -1)))
		default:
			fields = append(fields, schema.NewFloat64Node(name, parquet.Repetitions.Required, -1))
		}
	}
	properties := parquet.NewWriterProperties(parquet.WithDictionaryDefault(false), parquet.WithDictionaryFor(unitsColumn, true), parquet.WithStats(false))
	p := &parquetWriter{Columns: c, out: w, counts: make([][]int32, len(c.Counts)), labels: make([][]parquet.ByteArray, len(c.Labels)), values: make([][]float64, len(c.Values))}
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
	p.file = file.NewParquetWriter(&p.encoded, root, file.WithWriterProps(properties))
	return p
}

func (p *parquetWriter) Write(r Row) error {
	for i, n := range r.Counts {
		p.counts[i] = append(p.counts[i], int32(n))
	}
	for i, label := range r.Labels {
		p.labels[i] = append(p.labels[i], parquet.ByteArray(label))
	}
	for i, v := range r.Values {
		p.values[i] = append(p.values[i], v)
	}
	if p.rows++; p.rows*(len(p.counts)+len(p.values)) >= groupValues {
		return p.flush()
	}
	return nil
}

func (p *parquetWriter) flush() error {
	if p.rows == 0 {
		return nil
	}
	group := p.file.AppendRowGroup()
	counts, labels, values := p.counts, p.labels, p.values
	for _, name := range p.header() {
		column, err := group.NextColumn()
		if err != nil {
			return err
		}
		switch c := column.(type) {
		case *file.Int32ColumnChunkWriter:
			_, err = c.WriteBatch(counts[0], nil, nil)
			counts[0], counts = counts[0][:0], counts[1:]
		case *file.Float64ColumnChunkWriter:
			_, err = c.WriteBatch(values[0], nil, nil)
			values[0], values = values[0][:0], values[1:]
		case *file.ByteArrayColumnChunkWriter:
			if name == unitsColumn {
				_, err = c.WriteBatch(slices.Repeat([]parquet.ByteArray{parquet.ByteArray(p.Units)}, p.rows), nil, nil)
				break
			}
			_, err = c.WriteBatch(labels[0], nil, nil)
			labels[0], labels = labels[0][:0], labels[1:]
		}
		if err != nil {
			return err
		}
	}
	p.rows = 0
	return errors.Join(group.Close(), p.passOn())
}

func (p *parquetWriter) passOn() error {
	_, err := p.encoded.WriteTo(p.out)
	return err
}

func (p *parquetWriter) Close() error {
	if err := p.flush(); err != nil {
		return err
	}
	return errors.Join(p.file.Close(), p.passOn())
}

package runs

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"
)

// DrawWriter streams draws to Parquet. The bytes depend on the names and the draws alone.
type DrawWriter struct {
	sink             *sink
	file             *file.Writer
	pending          rowGroup
	groupRows        int
	index            drawIndex
	chain, iteration int
}

// sink keeps the first write error to itself: the Parquet library panics on some and drops others.
// It also hides Close, which the library would call.
type sink struct {
	w   io.Writer
	err error
}

func (s *sink) Write(p []byte) (int, error) {
	if s.err == nil {
		_, s.err = s.w.Write(p)
	}
	return len(p), nil
}

// NewDrawWriter starts a file on w. Any error, an unusable name included, comes from Append and Close.
func NewDrawWriter(w io.Writer, names []string) *DrawWriter {
	columns := drawColumns(names)
	root, err := newSchema(columns)
	if err != nil {
		return &DrawWriter{sink: &sink{err: err}}
	}
	s := &sink{w: w}
	properties := parquet.NewWriterProperties(
		parquet.WithDictionaryDefault(false),
		parquet.WithStats(false),
		parquet.WithStatsFor(ChainColumn, true),
		parquet.WithCompression(compress.Codecs.Snappy),
	)
	return &DrawWriter{
		sink:      s,
		file:      file.NewParquetWriter(s, root, file.WithWriterProps(properties)),
		pending:   rowGroup{values: make([][]float64, len(columns)-counters)},
		groupRows: max(groupBytes/(8*len(columns)), 256),
		index:     drawIndex{Names: sumNames(columns)},
	}
}

func newSchema(columns []string) (*schema.GroupNode, error) {
	fields := make(schema.FieldList, len(columns))
	seen := make(map[string]bool, len(columns))
	for i, name := range columns {
		if name == "" || seen[name] {
			return nil, fmt.Errorf("draws: the column name %q is empty or taken", name)
		}
		seen[name] = true
		if i < counters {
			fields[i] = schema.NewInt32Node(name, parquet.Repetitions.Required, -1)
		} else {
			fields[i] = schema.NewFloat64Node(name, parquet.Repetitions.Required, -1)
		}
	}
	return schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1)
}

// Append adds a draw and copies theta. Chains come one after another from 1, and iterations rise
// within a chain from 1 or more.
func (w *DrawWriter) Append(chain, iteration int, lp float64, theta []float64) error {
	if w.sink.err == nil {
		w.sink.err = w.admit(chain, iteration, len(theta))
	}
	if w.sink.err != nil {
		return w.sink.err
	}
	g := &w.pending
	g.counts[0] = append(g.counts[0], int32(chain))
	g.counts[1] = append(g.counts[1], int32(iteration))
	g.values[0] = append(g.values[0], lp)
	for i, v := range theta {
		g.values[i+1] = append(g.values[i+1], v)
	}
	if len(g.values[0]) == w.groupRows {
		w.flush()
	}
	return w.sink.err
}

func (w *DrawWriter) admit(chain, iteration, width int) error {
	if want := len(w.pending.values) - 1; width != want {
		return fmt.Errorf("draws: a draw has %d values for %d parameters", width, want)
	}
	next := chain == w.chain+1 && iteration >= 1
	same := chain == w.chain && chain >= 1 && iteration > w.iteration
	if !next && !same || iteration > math.MaxInt32 {
		return fmt.Errorf("draws: chain %d, iteration %d cannot follow chain %d, iteration %d",
			chain, iteration, w.chain, w.iteration)
	}
	if next {
		w.index.Lengths = append(w.index.Lengths, 0)
	}
	w.index.Lengths[chain-1]++
	w.chain, w.iteration = chain, iteration
	return nil
}

func (w *DrawWriter) flush() {
	if w.sink.err != nil || len(w.pending.values[0]) == 0 {
		return
	}
	if err := w.writeGroup(); w.sink.err == nil {
		w.sink.err = err
	}
}

func (w *DrawWriter) writeGroup() error {
	rows, g := w.file.AppendRowGroup(), &w.pending
	for i := range counters + len(g.values) {
		column, err := rows.NextColumn()
		if err != nil {
			return err
		}
		var sum uint32
		switch c := column.(type) {
		case *file.Int32ColumnChunkWriter:
			v := g.counts[i]
			_, err = c.WriteBatch(v, nil, nil)
			sum, g.counts[i] = sumInts(v), v[:0]
		case *file.Float64ColumnChunkWriter:
			v := g.values[i-counters]
			_, err = c.WriteBatch(v, nil, nil)
			sum, g.values[i-counters] = sumFloats(v), v[:0]
		}
		if err != nil {
			return err
		}
		w.index.Checksums = append(w.index.Checksums, sum)
	}
	return rows.Close()
}

// Close writes the footer. It leaves the underlying writer open.
func (w *DrawWriter) Close() error {
	if w.flush(); w.sink.err != nil {
		return w.sink.err
	}
	text, err := json.Marshal(w.index)
	err = errors.Join(err,
		w.file.AppendKeyValueMetadata(versionKey, drawsVersion),
		w.file.AppendKeyValueMetadata(indexKey, string(text)),
		w.file.Close(), w.sink.err)
	w.sink.err = errors.New("draws: the writer is closed")
	return err
}

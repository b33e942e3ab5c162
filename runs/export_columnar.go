package runs

import (
	"context"
	"io"
	"strconv"

	"github.com/apache/arrow/go/v15/arrow"
	arrays "github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"github.com/lastro/lastro/internal/arrowfile"
)

func writeParquet(ctx context.Context, s *exporter, w io.Writer) error {
	file := NewDrawWriter(w, s.names(array.byName))
	err := s.each(ctx, func(row Draw) error { return file.Append(row.Chain, row.Iteration, row.LP, row.Theta) })
	if err != nil {
		return err
	}
	return file.Close()
}

// batchValues bounds an Arrow record batch.
const batchValues = 1 << 20

func writeArrow(ctx context.Context, s *exporter, w io.Writer) error {
	schema := s.arrowSchema()
	file, err := arrowfile.NewWriter(w, schema)
	if err != nil {
		return err
	}
	batch := arrays.NewRecordBuilder(memory.DefaultAllocator, schema)
	defer batch.Release()
	chain, iteration := batch.Field(0).(*arrays.Int32Builder), batch.Field(1).(*arrays.Int32Builder)
	var values []*arrays.Float64Builder
	for _, field := range batch.Fields()[2:] {
		values = append(values, field.(*arrays.Float64Builder))
	}
	left, rows := s.Len(), max(batchValues/len(values), 256)
	err = s.each(ctx, func(row Draw) error {
		if chain.Len() == 0 {
			batch.Reserve(min(rows, left))
		}
		chain.Append(int32(row.Chain))
		iteration.Append(int32(row.Iteration))
		values[0].Append(row.LP)
		for i, v := range row.Theta {
			values[i+1].Append(v)
		}
		if left--; left > 0 && chain.Len() < rows {
			return nil
		}
		record := batch.NewRecord()
		defer record.Release()
		return file.Write(record)
	})
	if err != nil {
		return err
	}
	return file.Close()
}

func (s *exporter) arrowSchema() *arrow.Schema {
	var fields []arrow.Field
	for _, name := range drawColumns(s.names(array.byName)) {
		field := arrow.Field{Name: name, Type: arrow.PrimitiveTypes.Float64}
		if name == ChainColumn || name == IterationColumn {
			field.Type = arrow.PrimitiveTypes.Int32
		}
		fields = append(fields, field)
	}
	m := s.Manifest
	metadata := arrow.NewMetadata(
		[]string{"lastro.job", "lastro.run_id", "lastro.converged", "lastro.simulated"},
		[]string{m.Job, m.RunID, strconv.FormatBool(m.Converged), strconv.FormatBool(m.Simulated)})
	return arrow.NewSchema(fields, &metadata)
}

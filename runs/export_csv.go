package runs

import (
	"context"
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"github.com/lastro/lastro/internal/textfile"
)

func writeDrawsCSV(ctx context.Context, s *exporter, w io.Writer) error {
	if err := writeHeader(w, drawColumns(s.names(array.byName))); err != nil {
		return err
	}
	var line []byte
	return s.each(ctx, func(row Draw) error {
		line = append(strconv.AppendInt(line[:0], int64(row.Chain), 10), ',')
		line = append(strconv.AppendInt(line, int64(row.Iteration), 10), ',')
		line = appendValues(line, row)
		_, err := w.Write(line)
		return err
	})
}

func writeHeader(w io.Writer, names []string) error {
	cells := make([]string, len(names))
	for i, name := range names {
		cells[i] = textfile.NoFormula(name)
	}
	return csv.NewWriter(w).WriteAll([][]string{cells})
}

// appendValues ends a line with lp__ and Theta, in the fewest digits that read back exactly.
func appendValues(line []byte, row Draw) []byte {
	line = appendNumber(line, row.LP)
	for _, v := range row.Theta {
		line = appendNumber(append(line, ','), v)
	}
	return append(line, '\n')
}

func appendNumber(line []byte, v float64) []byte {
	if math.IsInf(v, 1) {
		return append(line, "Inf"...) // A spreadsheet takes Go's +Inf for a formula.
	}
	return strconv.AppendFloat(line, v, 'g', -1, 64)
}

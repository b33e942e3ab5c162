package runs

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
)

// A record binds the cells of one CSV line to variables: text first, then numbers.
type record struct {
	texts   []*string
	numbers []*float64
}

// writeCSV writes numbers at full precision, and an undefined one as an empty cell.
func writeCSV[T any](w io.Writer, header []string, rows []T, bind func(*T) record) error {
	out := csv.NewWriter(w)
	_ = out.Write(header) // The writer keeps its first error for Error.
	for i := range rows {
		r, cells := bind(&rows[i]), make([]string, 0, len(header))
		for _, text := range r.texts {
			cells = append(cells, *text)
		}
		for _, v := range r.numbers {
			cell := ""
			if !math.IsNaN(*v) {
				cell = strconv.FormatFloat(*v, 'g', -1, 64)
			}
			cells = append(cells, cell)
		}
		_ = out.Write(cells)
	}
	out.Flush()
	return out.Error()
}

// readCSV reads back what writeCSV wrote.
func readCSV[T any](path string, header []string, bind func(*T) record) ([]T, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, badinput.Wrap(err)
	}
	defer f.Close()
	lines, err := csv.NewReader(f).ReadAll()
	if err != nil {
		return nil, badinput.Errorf("%s: %w", path, err)
	}
	if len(lines) == 0 || !slices.Equal(lines[0], header) {
		return nil, badinput.Errorf("%s: the header is not %s", path, strings.Join(header, ","))
	}
	rows := make([]T, len(lines)-1)
	for i, cells := range lines[1:] {
		r := bind(&rows[i])
		for k, text := range r.texts {
			*text = cells[k]
		}
		for k, v := range r.numbers {
			if *v, err = parseCell(cells[len(r.texts)+k]); err != nil {
				return nil, badinput.Errorf("%s:%d: %w", path, i+2, err)
			}
		}
	}
	return rows, nil
}

func parseCell(cell string) (float64, error) {
	if cell == "" {
		return math.NaN(), nil
	}
	v, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a number", cell)
	}
	return v, nil
}

// Package tablefile streams rows of numbers, such as simulated paths, to CSV or Parquet.
package tablefile

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
)

const unitsColumn = ".units"

// Columns are a file's, in this order. No name or label may need quoting.
type Columns struct {
	Counts []string // whole numbers
	Labels []string // short texts, such as dates
	Values []string
	Units  string // when not empty, a column .units repeats it
}

func (c Columns) header() []string {
	header := slices.Concat(c.Counts, c.Labels, c.Values)
	if c.Units != "" {
		header = append(header, unitsColumn)
	}
	return header
}

// A Row has a cell for each column.
type Row struct {
	Counts []int
	Labels []string
	Values []float64
}

// A Writer keeps none of a row's memory. The file is whole after Close.
type Writer interface {
	Write(Row) error
	Close() error
}

// Format returns the constructor of the writer that a file's extension asks for.
func Format(path string) (func(io.Writer, Columns) Writer, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".parquet":
		return newParquet, nil
	case ".csv":
		return newCSV, nil
	}
	return nil, badinput.Errorf("the file for the paths must end in .parquet or .csv, and %q does not", path)
}

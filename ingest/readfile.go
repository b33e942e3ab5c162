package ingest

import (
	"cmp"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/seriesfile"
)

// Reading settles what a file leaves open. A zero field goes by the file's own evidence.
type Reading struct {
	Sheet      string         `toml:"sheet" json:"sheet,omitempty"`           // a name, or a position from 1
	Cells      string         `toml:"cells" json:"cells,omitempty"`           // the block to read, such as B2:F90
	Decimal    string         `toml:"decimal" json:"decimal,omitempty"`       // "point" or "comma"
	DateOrder  string         `toml:"date_order" json:"date_order,omitempty"` // "dmy" or "mdy"
	Duplicates string         `toml:"duplicates" json:"duplicates,omitempty"` // "first" or "last": which of differing values for one date to keep
	Frequency  data.Frequency `toml:"frequency" json:"frequency,omitempty"`   // for dates that fit several
}

// Or fills what r leaves open from other.
func (r Reading) Or(other Reading) Reading {
	return Reading{
		cmp.Or(r.Sheet, other.Sheet), cmp.Or(r.Cells, other.Cells), cmp.Or(r.Decimal, other.Decimal),
		cmp.Or(r.DateOrder, other.DateOrder), cmp.Or(r.Duplicates, other.Duplicates), cmp.Or(r.Frequency, other.Frequency),
	}
}

// Validate checks the fields that take one of a few words.
func (r Reading) Validate() error { return r.options("", false).Validate() }

func (r Reading) options(column string, pipes bool) seriesfile.Options {
	return seriesfile.Options{
		Column: column, Sheet: r.Sheet, Cells: r.Cells, Decimal: r.Decimal, DateOrder: r.DateOrder, Duplicates: r.Duplicates, Frequency: r.Frequency,
		Pipes: pipes,
	}
}

// ReadSeries reads one dated series from a text, workbook, JSON, Parquet, Arrow or MATLAB file.
// Where the file has several, column is a heading, words that no other has, or a number such as "#2".
func ReadSeries(path, column string, r Reading) (data.Series, error) {
	return seriesfile.ReadSeries(path, r.options(column, true))
}

// ReadTable reads the named columns of such a file, dated or not. With no names it reads every named column of numbers.
// Rows dated by scattered days become events: see [data.NewEvents].
func ReadTable(path string, names []string, r Reading) (*data.Table, error) {
	return seriesfile.ReadTable(path, names, r.options("", true))
}

// ReadDataFile is ReadTable for a file that a model or a job names. It must be a regular file,
// since a pipe or standard input could hold up an unattended run for ever.
func ReadDataFile(path string, names []string, r Reading) (*data.Table, error) {
	return seriesfile.ReadTable(path, names, r.options("", false))
}

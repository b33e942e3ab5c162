package seriesfile

import (
	"slices"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
)

// Options settle what a file leaves open. The zero value reads by the file's own evidence.
// Messages name each option by its flag and its key in pipeline.toml.
type Options struct {
	Column     string         // column, --column: a heading, words that no other has, or a number such as "#2"
	Sheet      string         // sheet, --sheet: a name, or a position from 1
	Cells      string         // cells, --cells: the block to read, such as B2:F90
	Decimal    string         // decimal, --decimal: "point" or "comma"
	DateOrder  string         // date_order, --date-order: "dmy" or "mdy"
	Duplicates string         // duplicates, --duplicates: keep the "first" or the "last" of differing values for a date
	Frequency  data.Frequency // frequency, --frequency: for dates that fit several; Undated infers it

	// Usual are headings of which the first that the file has stands in for an empty Column.
	Usual []string
	// Pipes lets the file be a pipe or standard input. It is for a name that the user gave in person.
	Pipes bool
}

// Validate checks the options that take one of a few words.
func (o Options) Validate() error {
	for _, option := range []struct {
		key, value string
		allowed    []string
	}{
		{"decimal", o.Decimal, []string{"point", "comma"}},
		{"date_order", o.DateOrder, []string{"dmy", "mdy"}},
		{"duplicates", o.Duplicates, []string{"first", "last"}},
	} {
		if option.value != "" && !slices.Contains(option.allowed, option.value) {
			return badinput.Errorf("%s is %q; it must be %s", option.key, option.value, strings.Join(option.allowed, " or "))
		}
	}
	return nil
}

// Package seriesfile reads series and tables of observables from files as people save them.
//
// Package spreadsheet gives the cells. Here they pass through these steps: find the column or row of dates
// (date_search.go), bound the table around it (table_bounds.go), settle what the dates leave open (date_column.go),
// name the columns (column.go, candidate.go), choose among them (choose.go), and settle the decimal mark
// (decimal_mark.go). Each step decides by the file's own evidence, or stops and names the option that would settle the matter.
package seriesfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/spreadsheet"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/matfile"
	"github.com/lastro/lastro/internal/regularfile"
)

// Extensions lists the file name endings under which a series may be saved.
func Extensions() []string {
	return []string{".csv", ".tsv", ".txt", ".json", ".xlsx", ".xls", ".parquet", ".arrow", ".feather"}
}

// ReadSeries reads one dated series from a file.
func ReadSeries(path string, o Options) (data.Series, error) { return read(path, o, parseSeries) }

func read[T any](path string, o Options, parser func([]byte, Options) (T, error)) (result T, err error) {
	content, err := readFile(path, o)
	if err != nil {
		return result, badinput.Wrap(err)
	}
	return parse(path, content, o, parser)
}

// parse names the file in any error.
func parse[T any](name string, content []byte, o Options, parser func([]byte, Options) (T, error)) (result T, err error) {
	if err := o.Validate(); err != nil {
		return result, err
	}
	if result, err = parser(content, o); err != nil {
		err = badinput.Errorf("%s: %w", name, err)
	}
	return result, err
}

func parseSeries(content []byte, o Options) (data.Series, error) {
	if matfile.Is(content) {
		return matSeries(content, o)
	}
	found, err := search(content, o, 30, func(v view) (data.Series, error) { return seriesOf(v, o) })
	if err != nil {
		return data.Series{}, err
	}
	// A sheet of notes may have one date with a number beside it.
	if tables := filter(found, func(f outcome[data.Series]) bool { return f.err != nil || f.value.Len() > 1 }); len(tables) > 0 {
		found = tables
	}
	if len(found) > 1 {
		var b strings.Builder
		for _, f := range found {
			fmt.Fprintf(&b, "\n  %q", f.sheet.Name)
		}
		return data.Series{}, fmt.Errorf("several sheets hold series; choose one with %s%s", setting("sheet", "NAME"), &b)
	}
	return found[0].value, found[0].err
}

// ReadTable reads the named columns of a file of observables, or all that hold numbers when columns is nil.
// Rows without dates get Undated periods. As in Dynare, the path may lack its extension, and the first sheet
// that has the columns serves.
func ReadTable(path string, columns []string, o Options) (*data.Table, error) {
	path, err := locate(path)
	if err != nil {
		return nil, err
	}
	return read(path, o, func(content []byte, o Options) (*data.Table, error) { return parseTable(path, content, columns, o) })
}

func parseTable(path string, content []byte, columns []string, o Options) (*data.Table, error) {
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case extension == ".m":
		return scriptTable(path, content, columns)
	case extension == ".mat", matfile.Is(content):
		return matTable(content, columns)
	}
	return firstSheet(content, o, func(v view) (*data.Table, error) { return observablesOf(v, columns, o) })
}

// locate returns the file that Dynare's datafile option means: path itself, or path with the one extension that exists.
func locate(path string) (string, error) {
	isFile := func(path string) bool {
		info, err := os.Stat(path)
		return err == nil && !info.IsDir()
	}
	if isFile(path) {
		return path, nil
	}
	switch found := filter([]string{path + ".m", path + ".mat", path + ".csv", path + ".xls", path + ".xlsx"}, isFile); len(found) {
	case 0:
		return path, nil
	case 1:
		return found[0], nil
	default:
		return "", badinput.Errorf("%s could be any of %s; write the extension", path, strings.Join(found, ", "))
	}
}

func readFile(path string, o Options) ([]byte, error) {
	content, err := regularfile.Read(path, spreadsheet.MaxBytes)
	if !o.Pipes || !errors.Is(err, regularfile.ErrNotRegular) {
		return content, err
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if content, err = io.ReadAll(io.LimitReader(f, spreadsheet.MaxBytes+1)); len(content) > spreadsheet.MaxBytes {
		return nil, fmt.Errorf("%s is larger than the limit of %d MB", path, spreadsheet.MaxBytes>>20)
	}
	return content, err
}

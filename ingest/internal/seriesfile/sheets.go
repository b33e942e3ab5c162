package seriesfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/lastro/lastro/ingest/internal/spreadsheet"
	"github.com/lastro/lastro/internal/suggest"
)

// sheetsToTry returns the sheet that the option names or, with none, all that are visible.
func sheetsToTry(content []byte, query string) ([]spreadsheet.Sheet, error) {
	sheets, err := spreadsheet.Open(content)
	if err != nil || sheets[0].Name == "" {
		return sheets, err
	}
	if query == "" {
		if visible := filter(sheets, func(s spreadsheet.Sheet) bool { return !s.Hidden }); len(visible) > 0 {
			return visible, nil
		}
		return sheets, nil
	}
	position, err := strconv.Atoi(query)
	isPosition := err == nil && position >= 1 && position <= len(sheets)
	for _, test := range []func(string) bool{
		func(name string) bool { return name == query },
		equalFolded(query),
		func(name string) bool { return isPosition && name == sheets[position-1].Name },
		func(name string) bool { return fold(query) != "" && strings.Contains(fold(name), fold(query)) },
	} {
		switch matches := filter(sheets, func(s spreadsheet.Sheet) bool { return test(s.Name) }); len(matches) {
		case 0:
		case 1:
			return matches, nil
		default:
			return nil, fmt.Errorf("%q matches the sheets %q; give more of the name to %s", query, sheetNames(matches), setting("sheet", "NAME"))
		}
	}
	return nil, fmt.Errorf("there is no sheet %q (the workbook has %q)%s", query, sheetNames(sheets), suggest.Hint(query, sheetNames(sheets)))
}

func sheetNames(sheets []spreadsheet.Sheet) []string {
	names := make([]string, len(sheets))
	for i, s := range sheets {
		names[i] = s.Name
	}
	return names
}

// outcome is what came of reading one sheet.
type outcome[T any] struct {
	sheet spreadsheet.Sheet
	value T
	err   error
}

func readSheet[T any](sheet spreadsheet.Sheet, o Options, read func(view) (T, error)) outcome[T] {
	out := outcome[T]{sheet: sheet}
	var v view
	g, err := sheet.Read()
	if err == nil {
		v, err = newView(g, o.Cells)
	}
	if err == nil {
		out.value, err = read(v)
	}
	if out.err = err; err != nil && sheet.Name != "" {
		out.err = fmt.Errorf("sheet %q: %w", sheet.Name, err)
	}
	return out
}

// nearness is 0 for a sheet with no table, 1 for one without the columns asked for, and 2 for one that has them.
func (o outcome[T]) nearness() int {
	switch {
	case errors.Is(o.err, errNoTable), errors.Is(o.err, errNoRows):
		return 0
	case errors.As(o.err, new(absentError)):
		return 1
	}
	return 2
}

// search reads sheets until limit of them have what is asked for, and returns those, or else the nearest miss.
func search[T any](content []byte, o Options, limit int, read func(view) (T, error)) ([]outcome[T], error) {
	sheets, err := sheetsToTry(content, o.Sheet)
	if err != nil {
		return nil, err
	}
	var found, miss []outcome[T]
	for _, sheet := range sheets {
		switch out := readSheet(sheet, o, read); {
		case out.nearness() == 2:
			if found = append(found, out); len(found) == limit {
				return found, nil
			}
		case miss == nil || out.nearness() > miss[0].nearness():
			miss = []outcome[T]{out}
		}
	}
	if found == nil {
		return miss, nil
	}
	return found, nil
}

// firstSheet reads the first sheet that has what is asked for.
func firstSheet[T any](content []byte, o Options, read func(view) (T, error)) (result T, err error) {
	found, err := search(content, o, 1, read)
	if err != nil {
		return result, err
	}
	return found[0].value, found[0].err
}

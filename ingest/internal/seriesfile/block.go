package seriesfile

import (
	"fmt"
	"strings"

	"github.com/lastro/lastro/ingest/internal/spreadsheet"
)

// view is a block of a grid, turned if need be so that periods run down its rows.
type view struct {
	grid          *spreadsheet.Grid
	top, left     int // in the grid
	rows, columns int // in the view
	across        bool
	shiftedHeader bool // the first row lacks a heading for the row names, as R's write.table leaves it
}

func newView(g *spreadsheet.Grid, cells string) (view, error) {
	v := view{grid: g, rows: g.Rows(), columns: g.Width()}
	if cells == "" {
		v.shiftedHeader = hasRowNames(g)
		return v, nil
	}
	top, left, bottom, right, err := parseCells(cells)
	if bottom >= 0 {
		v.rows = min(v.rows, bottom+1)
	}
	if right >= 0 {
		v.columns = min(v.columns, right+1)
	}
	v.top, v.left = max(top, 0), max(left, 0)
	v.rows, v.columns = max(v.rows-v.top, 0), max(v.columns-v.left, 0)
	return v, err
}

// parseCells reads B2:F90, B:F or 2:90. What is left out is -1.
func parseCells(cells string) (top, left, bottom, right int, err error) {
	from, to, _ := strings.Cut(strings.ReplaceAll(cells, " ", ""), ":")
	top, left, fromOK := spreadsheet.ParseReference(from)
	bottom, right, toOK := spreadsheet.ParseReference(to)
	if !fromOK || !toOK || (bottom >= 0 && bottom < top) || (right >= 0 && right < left) {
		return 0, 0, 0, 0, fmt.Errorf("cells is %q; it must be a block such as B2:F90, B:F or 2:90", cells)
	}
	return top, left, bottom, right, nil
}

// hasRowNames reports whether the header is one field short because the rows start with a number or a date.
func hasRowNames(g *spreadsheet.Grid) bool {
	last := g.Width() - 1
	if g.Format != spreadsheet.Delimited || g.Rows() < 3 || last < 1 || g.Fields(0) != last || g.At(1, last).Text == "" {
		return false
	}
	if g.At(1, 0).Text == "1" && g.At(2, 0).Text == "2" {
		return true
	}
	s := parseStamp(g.At(1, 0).Text)
	return s.form != notDate && !s.bare && last > 1 && !isNumber(g.At(0, last-1)) && !roleOf(g.At(0, 0).Text).isTime()
}

func (v view) turned() view {
	v.rows, v.columns, v.across, v.shiftedHeader = v.columns, v.rows, true, false
	return v
}

func (v view) place(r, c int) (row, column int) {
	if v.across {
		r, c = c, r
	}
	return v.top + r, v.left + c
}

func (v view) at(r, c int) spreadsheet.Cell {
	if r < 0 || r >= v.rows || c < 0 || c >= v.columns {
		return spreadsheet.Cell{}
	}
	if r == 0 && v.shiftedHeader {
		c--
	}
	return v.grid.At(v.place(r, c))
}

func (v view) text(r, c int) string { return v.at(r, c).Text }

func (v view) where(r, c int) string {
	row, column := v.place(r, c)
	if v.across && v.grid.Format == spreadsheet.Delimited {
		return fmt.Sprintf("%s, field %d", v.grid.Where(row, column), column+1)
	}
	return v.grid.Where(row, column)
}

func (v view) errorf(r, c int, format string, args ...any) error {
	return fmt.Errorf("%s: "+format, append([]any{v.where(r, c)}, args...)...)
}

// label returns the first text in a row, or "" if the row is blank.
func (v view) label(r int) string {
	for c := range v.columns {
		if text := v.text(r, c); text != "" {
			return text
		}
	}
	return ""
}

// isText reports whether the view is the rows of delimited text, whose fields a stray separator can shift.
func (v view) isText() bool { return v.grid.Format == spreadsheet.Delimited && !v.across }

// setting names an option for a message, in both of the places where it can be given.
func setting(key string, values ...string) string {
	return fmt.Sprintf("--%s %s (in pipeline.toml: %s)", strings.ReplaceAll(key, "_", "-"), strings.Join(values, " or "), key)
}

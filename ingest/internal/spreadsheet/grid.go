// Package spreadsheet reads delimited text, workbooks, JSON, HTML, Parquet and Arrow files as rows of cells.
// It knows formats and nothing of dates, headings or decimal marks.
package spreadsheet

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Limits on one file. Each is checked before the memory is spent.
const (
	MaxBytes    = 256 << 20 // as stored
	maxUnpacked = 512 << 20 // after decompression
	maxRows     = 5_000_000
	maxColumns  = 100_000
	maxSheets   = 1000
	maxCells    = 50_000_000 // rows times the widest row
)

// Format is the kind of file that a grid came from.
type Format uint8

// The formats.
const (
	Delimited Format = iota
	Workbook
	Records // JSON, Parquet and Arrow: the first row holds the names
)

// Cell is the trimmed text of one cell. A date that the file marks as one is written 2019-12-31.
type Cell struct {
	Text    string
	Numeric bool // the file stores a number, so Text is in Go's syntax whatever the locale
}

// Grid is a sheet of cells, packed into one string.
type Grid struct {
	Format    Format
	Separator byte // of delimited text; ' ' stands for any run of blanks

	text    string
	ends    []uint32 // of each cell in text
	numeric []bool
	rowEnds []uint32 // of each row in ends
	lines   []uint32 // on which each row of delimited text starts
	width   int
}

// Rows returns the number of rows.
func (g *Grid) Rows() int { return len(g.rowEnds) }

// Width returns the length of the longest row.
func (g *Grid) Width() int { return g.width }

// Fields returns the length of row r.
func (g *Grid) Fields(r int) int {
	from, to := span(g.rowEnds, r)
	return to - from
}

// At returns a cell, which is empty outside the grid.
func (g *Grid) At(r, c int) Cell {
	if r < 0 || r >= len(g.rowEnds) || c < 0 {
		return Cell{}
	}
	first, end := span(g.rowEnds, r)
	if first+c >= end {
		return Cell{}
	}
	from, to := span(g.ends, first+c)
	return Cell{g.text[from:to], g.numeric[first+c]}
}

// Where names a cell as the user's editor does.
func (g *Grid) Where(r, c int) string {
	switch {
	case g.Format == Workbook:
		return "cell " + columnName(c) + strconv.Itoa(r+1)
	case g.Format == Records:
		return "record " + strconv.Itoa(r)
	case r < len(g.lines):
		return "line " + strconv.Itoa(int(g.lines[r]))
	default:
		return "row " + strconv.Itoa(r+1)
	}
}

func span(ends []uint32, i int) (from, to int) {
	if i > 0 {
		from = int(ends[i-1])
	}
	return from, int(ends[i])
}

func columnName(c int) string {
	name := ""
	for c++; c > 0; c = (c - 1) / 26 {
		name = string(rune('A'+(c-1)%26)) + name
	}
	return name
}

// ParseReference reads a cell's name, such as B12 or $B$12, into a row and a column counted from 0.
// A part that is left out, as in "B", is -1.
func ParseReference(name string) (r, c int, ok bool) {
	for i := range len(name) {
		switch b := name[i]; {
		case b == '$':
		case b >= '0' && b <= '9' && r <= maxRows:
			r = 10*r + int(b-'0')
		case b|0x20 >= 'a' && b|0x20 <= 'z' && r == 0 && c <= maxColumns:
			c = 26*c + int(b|0x20-'a') + 1
		default:
			return 0, 0, false
		}
	}
	return r - 1, c - 1, r+c > 0
}

// builder fills a grid in reading order. After a limit is passed it takes nothing more, and err says why.
type builder struct {
	grid Grid
	text strings.Builder
	open int // cells in the unfinished row
	err  error
}

func (b *builder) add(c Cell) {
	switch {
	case b.err != nil:
	case b.open >= maxColumns:
		b.err = errColumns
	case b.text.Len()+len(c.Text) > maxUnpacked:
		b.err = errUnpacked
	default:
		b.text.WriteString(trim(c.Text))
		b.grid.ends = append(b.grid.ends, uint32(b.text.Len()))
		b.grid.numeric = append(b.grid.numeric, c.Numeric)
		b.open++
	}
}

func (b *builder) endRow() {
	if b.err != nil {
		return
	}
	b.grid.rowEnds = append(b.grid.rowEnds, uint32(len(b.grid.ends)))
	b.grid.width, b.open = max(b.grid.width, b.open), 0
	b.err = checkSize(int64(b.grid.Rows()), int64(b.grid.width))
}

// put places a cell of a sparse sheet, after those already placed.
func (b *builder) put(r, c int, cell Cell) {
	if cell.Text == "" || b.err != nil {
		return
	}
	if r < b.grid.Rows() || (r == b.grid.Rows() && c < b.open) {
		b.err = fmt.Errorf("the sheet is damaged: cell %s%d is out of order", columnName(c), r+1)
	}
	for b.err == nil && b.grid.Rows() < r {
		b.endRow()
	}
	for b.err == nil && b.open < c {
		b.add(Cell{})
	}
	b.add(cell)
}

func (b *builder) finish(f Format) (*Grid, error) {
	if b.open > 0 {
		b.endRow()
	}
	if b.err != nil {
		return nil, b.err
	}
	b.grid.Format, b.grid.text = f, b.text.String()
	return &b.grid, nil
}

var (
	errUnpacked = fmt.Errorf("it unpacks to more than %d MB, which is the limit", maxUnpacked>>20)
	errColumns  = fmt.Errorf("a row has more than %d columns, which is the limit", maxColumns)
)

func checkSize(rows, columns int64) error {
	if rows > maxRows {
		return fmt.Errorf("it has more than %d rows, which is the limit", maxRows)
	}
	if rows*columns > maxCells {
		return fmt.Errorf("it has more than %d cells, which is the limit", maxCells)
	}
	return nil
}

// trim drops blanks, and the invisible marks that pasting from a web page leaves.
func trim(s string) string {
	if s == "" || (s[0] > ' ' && s[0] < 0x80 && s[len(s)-1] > ' ' && s[len(s)-1] < 0x80) {
		return s
	}
	return strings.Trim(s, " \t\r\n\x00\u00a0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff")
}

func numberCell(v float64) Cell {
	if size := math.Abs(v); size != 0 && (size < 1e-5 || size >= 1e15) {
		return Cell{strconv.FormatFloat(v, 'e', -1, 64), true}
	}
	return Cell{strconv.FormatFloat(v, 'f', -1, 64), true}
}

package reports

import (
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	terminalWidth = 80
	wrappedCell   = 36 // the width of long text in a table that would not fit
	columnGap     = "  "
)

// WriteText writes the table with aligned columns, for a terminal of 80 columns. In a wider table long text
// wraps, and the columns that still do not fit follow in further blocks, each under the first column again.
// A flagged number gets a star.
func (t *Table) WriteText(w io.Writer) error {
	var lines []string
	if t.Title != "" {
		lines = wrap(t.Title, terminalWidth)
	}
	fitted := t
	if !t.fits() {
		fitted = t.wrapped()
	}
	for from := 1; from <= len(t.Columns); {
		to := fitted.blockEnd(from)
		if from > 1 {
			lines = append(lines, "")
		}
		if lines = append(lines, fitted.block(from, to).grid()...); to == len(t.Columns) {
			break
		}
		from = to
	}
	for _, n := range t.Notes {
		lines = append(lines, wrap(n, terminalWidth)...)
	}
	_, err := io.WriteString(w, strings.Join(lines, "\n")+"\n")
	return err
}

func (t *Table) fits() bool {
	return !slices.ContainsFunc(t.grid(), func(line string) bool { return textWidth(line) > terminalWidth })
}

// block returns the first column, and those in [from, to).
func (t *Table) block(from, to int) *Table {
	return &Table{Columns: slices.Concat(t.Columns[:1], t.Columns[from:to]), Rows: each(t.Rows, func(row []Cell) []Cell {
		row = slices.Concat(row, make([]Cell, len(t.Columns)))
		return slices.Concat(row[:1], row[from:to])
	})}
}

// blockEnd takes as many columns as fit, and at least one. It splits a group only if that is too wide alone.
func (t *Table) blockEnd(from int) int {
	to := min(from+1, len(t.Columns))
	for to < len(t.Columns) && t.block(from, to+1).fits() {
		to++
	}
	for _, g := range t.groups() {
		if g.name != "" && from < g.from && g.from < to && to < g.to {
			return g.from
		}
	}
	return to
}

// wrapped continues long text on rows of its own.
func (t *Table) wrapped() *Table {
	out := &Table{Columns: t.Columns}
	for _, row := range t.Rows {
		lines := [][]Cell{slices.Clone(row)}
		for j, c := range row {
			if c.numeric {
				continue
			}
			for i, text := range wrap(c.text, wrappedCell) {
				if i == len(lines) {
					lines = append(lines, make([]Cell, len(row)))
				}
				lines[i][j] = Text(text)
			}
		}
		out.Rows = append(out.Rows, lines...)
	}
	return out
}

// grid returns the lines of the headers and rows.
func (t *Table) grid() (lines []string) {
	rows := t.starred()
	widths := make([]int, len(t.Columns))
	for _, cells := range rows {
		for j, s := range cells {
			widths[j] = max(widths[j], textWidth(s))
		}
	}
	add := func(cells []string) { lines = append(lines, strings.TrimRight(strings.Join(cells, columnGap), " ")) }
	var spans []string
	for _, g := range t.groups() {
		spare := len(columnGap)*(g.to-g.from-1) - textWidth(g.name)
		for _, width := range widths[g.from:g.to] {
			spare += width
		}
		widths[g.from] += max(-spare, 0)
		spans = append(spans, centre(oneLine(g.name), max(spare, 0)))
	}
	if spans != nil {
		add(spans)
	}
	right := t.numeric()
	for _, cells := range rows {
		for j, s := range cells {
			if pad := strings.Repeat(" ", widths[j]-textWidth(s)); right[j] {
				cells[j] = pad + s
			} else {
				cells[j] = s + pad
			}
		}
		add(cells)
	}
	return lines
}

// starred returns the text of the headers and rows. In a column with a star, the digits stay aligned.
func (t *Table) starred() [][]string {
	all := append([][]Cell{t.headers()}, t.Rows...)
	rows := each(all, func(row []Cell) []string { return t.format(row, Cell.String) })
	for j := range t.Columns {
		hasStar := func(row []Cell) bool { return j < len(row) && row[j].flagged && row[j].numeric && row[j].text != "" }
		if !slices.ContainsFunc(all, hasStar) {
			continue
		}
		for i, row := range all {
			mark := " "
			if hasStar(row) {
				mark = "*"
			}
			rows[i][j] += mark
		}
	}
	return rows
}

// centre sets a group's name in a rule that takes up the spare places.
func centre(name string, spare int) string {
	if name == "" || spare < 4 {
		return strings.Repeat(" ", spare) + name
	}
	return strings.Repeat("-", spare/2-1) + " " + name + " " + strings.Repeat("-", spare-spare/2-1)
}

func textWidth(s string) int { return utf8.RuneCountInString(s) }

// wrap breaks text between words, and never inside one, which may be a path.
func wrap(text string, width int) (lines []string) {
	if text = oneLine(text); textWidth(text) <= width {
		return []string{text}
	}
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last >= 0 && textWidth(lines[last])+1+textWidth(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

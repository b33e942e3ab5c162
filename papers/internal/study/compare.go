package study

import (
	"strings"
	"unicode"

	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

// A Block is a rectangle of an exhibit's cells. Each is named by the prefix, its row and its column, with spaces between.
type Block struct {
	Exhibit, Prefix string
	Title           string
	Rows, Columns   []string
	Notes           []string
}

// Cell returns a cell's name.
func (b Block) Cell(row, column int) string {
	return strings.TrimSpace(b.Prefix + " " + b.Rows[row] + " " + b.Columns[column])
}

// Compare scores those of the block's cells that are published, and returns a table of ours beside the paper's.
func (s *Sheet) Compare(b Block, ours func(row, column int) Value) reports.Exhibit {
	t := &reports.Table{Title: b.Title, Columns: reports.Columns("", ""), Notes: b.Notes}
	for _, column := range b.Columns {
		t.Columns = append(t.Columns, reports.Columns(column, "Ours", "Paper")...)
	}
	for i, label := range b.Rows {
		cells := []reports.Cell{reports.Text(label)}
		for j := range b.Columns {
			if _, ok := s.Published(b.Exhibit, b.Cell(i, j)); !ok {
				cells = append(cells, reports.Cell{}, reports.Cell{})
				continue
			}
			row := s.Score(b.Exhibit, b.Cell(i, j), ours(i, j))
			cells = append(cells, row.OurCell(), row.PaperCell())
		}
		t.Rows = append(t.Rows, cells)
	}
	return reports.Exhibit{Name: fileName(b.Exhibit + " " + b.Prefix), Table: t, InPaper: b.Exhibit}
}

// Figure returns a figure as the exhibit that the paper calls inPaper.
func Figure(inPaper string, f *chart.Figure, notes ...string) reports.Exhibit {
	return reports.Exhibit{Name: fileName(inPaper), Figure: f, InPaper: inPaper, Notes: notes}
}

// fileName turns "Table 3.1" into table_3_1.
func fileName(words string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(words), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "_")
}

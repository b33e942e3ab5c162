package spreadsheet

import (
	"cmp"
	"errors"
	"strconv"
	"strings"
)

func looksLikeMarkup(text string) bool {
	start := strings.ToLower(text[:min(len(text), 16)])
	for _, opening := range []string{"<!", "<?xml", "<html", "<head", "<meta", "<body", "<table", "<div", "<style"} {
		if strings.HasPrefix(start, opening) {
			return true
		}
	}
	return false
}

// openHTML reads the tables of a web page, which is what many sites send as ".xls". Their names are 1, 2, ...
func openHTML(text string) ([]Sheet, error) {
	if strings.Contains(text[:min(len(text), 4096)], "<Workbook") {
		return nil, errors.New("it is an Excel 2003 XML workbook; save it as .xlsx or .csv")
	}
	var sheets []Sheet
	for m := (markup{rest: text}); m.next() && len(sheets) < maxSheets; {
		if strings.EqualFold(m.name, "table") {
			table := m
			sheets = append(sheets, Sheet{Name: strconv.Itoa(len(sheets) + 1), Read: func() (*Grid, error) { return readHTMLTable(table) }})
		}
	}
	if sheets == nil {
		return nil, errors.New("it is a web page or XML with no table, such as a failed download leaves; download it again")
	}
	return sheets, nil
}

func readHTMLTable(m markup) (*Grid, error) {
	t := htmlTable{row: -1, heldUntil: map[int]int{}}
	for m.next() && t.err == nil {
		switch strings.ToLower(m.name) {
		case "table", "/table": // one that holds another is only page layout
			t.closeCell()
			return t.finish(Workbook)
		case "tr":
			t.closeCell()
			t.row, t.next = t.row+1, 0
		case "td", "th":
			t.closeCell()
			t.openCell(m.integer("rowspan"), m.integer("colspan"))
		case "/td", "/th":
			t.closeCell()
		case "br":
			t.cell.WriteByte(' ')
		case "sup": // a footnote mark must not join the digits
			t.cell.WriteByte('^')
		}
		if t.inCell {
			t.cell.WriteString(m.text())
		}
	}
	if t.err == nil {
		return nil, errors.New("the table never closes; is the file cut short?")
	}
	return nil, t.err
}

type htmlTable struct {
	builder
	cell              strings.Builder
	inCell            bool
	row, column, next int
	heldUntil         map[int]int // the row at which a cell that spans rows gives up each column
}

func (t *htmlTable) openCell(rows, columns int) {
	t.row = max(t.row, 0)
	for t.heldUntil[t.next] > t.row {
		t.next++
	}
	t.column, t.inCell = t.next, true
	t.next += min(max(columns, 1), 1000)
	if t.next > maxColumns {
		t.err = errColumns
	}
	t.err = cmp.Or(t.err, checkSize(int64(t.row+1), int64(t.next)))
	for c := t.column; c < t.next && rows > 1; c++ {
		t.heldUntil[c] = t.row + rows
	}
	t.cell.Reset()
}

func (t *htmlTable) closeCell() {
	if t.inCell {
		t.put(t.row, t.column, Cell{Text: t.cell.String()})
	}
	t.inCell = false
}

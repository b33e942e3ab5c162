package seriesfile

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/spreadsheet"
)

var errNoRows = errors.New("found no rows of numbers under a row of names")

// undatedTable reads rows that have no dates as consecutive periods.
func undatedTable(v view, wanted []string) (*table, error) {
	header := findHeader(v, wanted)
	if header < 0 {
		return nil, errNoRows
	}
	t := &table{view: v, dateIndex: -1}
	var blanks []int
	top, bottom := v.undatedEnds(header)
	for r := top; r <= bottom; r++ {
		switch label := v.label(r); {
		case label == "":
			blanks = append(blanks, r)
		case !isRemark(label):
			t.rows = append(t.rows, r)
		}
	}
	if t.rows == nil {
		return nil, errNoRows
	}
	if first := t.rows[0]; v.isDashes(first) {
		return nil, v.errorf(first, 0, "a row of dashes under the names may be units or a period with nothing observed; delete it, or write NaN in it")
	}
	t.describeColumns(header+1, 0, v.columns, func(int) bool { return false })
	if err := t.numberRows(wanted); err != nil {
		return nil, err
	}
	counted := slices.ContainsFunc(t.columns, func(c *column) bool { return c.counter })
	for _, r := range blanks {
		if emptyLine := v.isText() && v.columns > 1 && v.grid.Fields(v.top+r) == 1; !emptyLine && !counted {
			return nil, v.errorf(r, 0, "the row is empty and the file has no dates, so it may be a period with nothing observed "+
				"or mere spacing; write NaN in it, or delete it")
		}
	}
	return t, nil
}

// findHeader returns the row that has the most of the wanted names or, failing that, the last one above any number.
func findHeader(v view, wanted []string) int {
	names := map[string]bool{}
	for _, name := range wanted {
		names[fold(name)] = true
	}
	header, most, lastText, numbers := -1, 0, -1, false
	for r := range min(v.rows, 100) {
		count := 0
		for c := range v.columns {
			if cell := v.at(r, c); isNumber(cell) {
				numbers = true
			} else if names[fold(cell.Text)] {
				count++
			}
		}
		if count > most {
			header, most = r, count
		}
		if !numbers && !v.isObservation(r) && v.label(r) != "" {
			lastText = r
		}
	}
	if header < 0 {
		return lastText
	}
	return header
}

// isObservation reports whether a row has a number, or nothing but marks for missing values.
func (v view) isObservation(r int) bool {
	marks, words := false, false
	for c := range v.columns {
		cell := v.at(r, c)
		if isNumber(cell) {
			return true
		}
		marks, words = marks || (cell.Text != "" && cell.Text != "x" && cell.Text != "X" && isMissing(cell.Text)), words || !isMissing(cell.Text)
	}
	return marks && !words
}

func (v view) isDashes(r int) bool {
	for c := range v.columns {
		if strings.Trim(v.text(r, c), "-–—") != "" {
			return false
		}
	}
	return true
}

// undatedEnds skips units under the header and notes at the foot. With one column, a word
// in either place could be a damaged value, so it stays to be refused.
func (v view) undatedEnds(header int) (top, bottom int) {
	skipped := func(r int) bool {
		return v.label(r) == "" || (!v.isObservation(r) && (v.columns > 1 || isRemark(v.label(r))))
	}
	for top = header + 1; top < v.rows && skipped(top); top++ {
		if v.label(top) == "" && v.grid.Format != spreadsheet.Workbook && v.grid.Fields(v.top+top) >= v.columns {
			break // bare separators may be a first period with nothing observed
		}
	}
	for bottom = v.rows - 1; bottom >= top && skipped(bottom); bottom-- {
	}
	return top, bottom
}

// numberRows numbers the periods in the file's order, or against it if a column of periods counts down.
// It refuses dates that could not be read, since their order is then unknown.
func (t *table) numberRows(wanted []string) error {
	descending := false
	for _, c := range t.columns {
		if slices.ContainsFunc(wanted, equalFolded(c.name())) || c.numbers+c.texts == 0 {
			continue
		}
		if unnamedFirst := c.index == 0 && len(c.headings) == 0; !c.role.isTime() && !unnamedFirst {
			if c.index == 0 && wanted != nil && !c.counter && t.runsBackwards(c.index) {
				return t.errorf(t.rows[0], c.index, "%.60q is not a date, yet its column falls as dates in reverse order do; "+
					"write dates as 2019Q4 or 2019-12, or leave the column out with %s", t.text(t.rows[0], c.index), setting("cells", "BLOCK"))
			}
			continue
		}
		count := func(i int) (int, error) { return strconv.Atoi(strings.TrimSuffix(t.text(t.rows[i], c.index), "Y")) }
		first, err := count(0)
		if err != nil && (c.role.isTime() || strings.ContainsAny(t.text(t.rows[0], 0), "0123456789")) {
			return t.errorf(t.rows[0], c.index, "%.60q is not a date; write dates as 2019Q4 or 2019-12, or remove the column", t.text(t.rows[0], c.index))
		}
		last, _ := count(len(t.rows) - 1)
		descending = descending || (c.counter && last < first && c.role.isTime())
	}
	for i := range t.rows {
		t.periods = append(t.periods, data.Index(i+1))
	}
	if descending {
		slices.Reverse(t.periods)
	}
	return nil
}

var yearInText = regexp.MustCompile(`(19|20)\d\d`)

// runsBackwards reports whether a column's numbers, or the years in its texts, fall throughout.
func (t *table) runsBackwards(c int) bool {
	previous, falls := math.Inf(1), -1
	for _, r := range t.rows {
		v, ok := parseNumber(t.at(r, c), ',')
		if !ok {
			v, ok = parseNumber(spreadsheet.Cell{Text: yearInText.FindString(t.text(r, c))}, '.')
		}
		if !ok || v > previous {
			return false
		}
		if v < previous {
			previous, falls = v, falls+1
		}
	}
	return falls >= 4 && 12*(falls+1) >= len(t.rows)
}

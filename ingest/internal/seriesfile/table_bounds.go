package seriesfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lastro/lastro/data"
)

// maxTables bounds the tables side by side in one sheet.
const maxTables = 500

var errNoTable = errors.New("found no data: no dates have numbers beside or below them; " +
	"a series needs rows such as 2019Q4,1.5 (or 2019-12, 2019-12-31, 31/12/2019, dez/2019 and so on)")

// table is the rows of observations in a view, with the columns that may hold values.
type table struct {
	view
	rows        []int
	periods     []data.Period // of each row
	columns     []*column
	strays      []int // rows in or beside the body that have no date
	dateIndex   int
	dateText    func(r int) string // joins the cells of a date that has several
	dateHeading string
	sidra       bool
	marks       *[2]bool // whether any column shows a decimal point, and a decimal comma
}

// datedTables finds the tables of a view, whichever way its periods run.
func datedTables(v view, wanted []string, o Options) ([]*table, error) {
	bodies, err := findBodies(v, wanted)
	if err != nil {
		return nil, err
	}
	if length(bodies) < v.columns-1 {
		across, err := findBodies(v.turned(), wanted)
		if err != nil && bodies == nil {
			return nil, err
		}
		if length(across) > length(bodies) {
			bodies = across
		}
	}
	if bodies == nil {
		return nil, noTable(v)
	}
	var tables []*table
	for _, b := range bodies {
		t, err := b.table(o)
		if err != nil {
			return nil, err
		}
		tables = append(tables, t)
	}
	return tables, nil
}

// noTable points at the first cell that stands where a date would.
func noTable(v view) error {
	for r := range min(v.rows, sampleRows) {
		if text := v.text(r, 0); strings.ContainsAny(text, "0123456789") && isNumber(v.at(r, 1)) && parseStamp(text).form == notDate {
			return fmt.Errorf("%w; %.60q (%s) is not a date", errNoTable, text, v.where(r, 0))
		}
	}
	return errNoTable
}

// body is where one table lies in a view.
type body struct {
	*axis
	stamps      []stamp // of every row of the view
	top, bottom int     // the first and last dated rows
	from, to    int     // the columns that the axis dates
}

// length estimates the number of periods, to tell which way they run.
func length(bodies []body) int {
	switch {
	case bodies == nil:
		return 0
	case bodies[0].part >= 0:
		return 4 * bodies[0].distinct
	}
	return bodies[0].distinct
}

func findBodies(v view, wanted []string) ([]body, error) {
	var bodies []body
	axes := findAxes(v, wanted)
	if len(axes) > maxTables {
		return nil, fmt.Errorf("it has more than %d tables with dates of their own, which is the limit", maxTables)
	}
	for i, a := range axes {
		b := body{axis: a, stamps: a.stamps(), to: v.columns}
		if i > 0 {
			b.from = a.index
		}
		if i+1 < len(axes) {
			b.to = axes[i+1].index
		}
		if b.findEnds() {
			bodies = append(bodies, b)
		}
	}
	return bodies, nil
}

func (b *body) dated(r int) bool { return b.stamps[r].form != notDate }

func (b *body) hasNumber(r int) bool {
	for c := b.from; c < b.to; c++ {
		if !b.uses(c) && isNumber(b.at(r, c)) {
			return true
		}
	}
	return false
}

func (b *body) hasFraction(r int) bool {
	for c := b.from; c < b.to; c++ {
		if !b.uses(c) && isFraction(b.at(r, c)) {
			return true
		}
	}
	return false
}

// findEnds grows the dated rows that have numbers over their dated neighbours, which leaves out a date in a title or a note.
func (b *body) findEnds() bool {
	for b.top = 0; b.top < b.rows && (!b.dated(b.top) || !b.hasNumber(b.top)); b.top++ {
	}
	if b.top == b.rows {
		// A column of dates under its heading is a table even so, and the message should be about its values.
		b.top, b.bottom = b.first, b.first
		if !b.role.isTime() || !b.dated(b.first) {
			return false
		}
	} else {
		for b.bottom = b.rows - 1; !b.dated(b.bottom) || !b.hasNumber(b.bottom); b.bottom-- {
		}
	}
	b.top, b.bottom = b.extend(b.top, -1), b.extend(b.bottom, 1)
	return true
}

func (b *body) extend(end, step int) int {
	for r := end + step; r >= 0 && r < b.rows && (b.dated(r) || b.label(r) == "" || (step > 0 && b.text(r, b.index) == "")); r += step {
		if b.dated(r) {
			end = r
		}
	}
	return end
}

// fillMerged repeats a date over the rows that share it, where it is written only on the first of each group.
func (b *body) fillMerged() {
	var shared []int
	for r := b.top; r < b.rows && (r <= b.bottom || b.text(r, b.index) == ""); r++ {
		if b.text(r, b.index) == "" && b.hasValue(r) {
			shared = append(shared, r)
		}
	}
	// Every group has such rows, the last one too; a few stray ones are faults.
	if b.part >= 0 || len(shared) < 2 || shared[0] > b.bottom || shared[len(shared)-1] < b.bottom || 5*len(shared) < b.bottom-b.top {
		return
	}
	var last stamp
	for r := b.top; len(shared) > 0; r++ {
		if r == shared[0] {
			b.stamps[r], b.bottom, shared = last, r, shared[1:]
		} else if b.text(r, b.index) != "" {
			last = b.stamps[r]
		}
	}
}

// hasValue reports whether a row has a number or a mark in place of one, unlike a row of units.
func (b *body) hasValue(r int) bool {
	for c := b.from; c < b.to; c++ {
		if cell := b.at(r, c); cell.Text != "" && (isMissing(cell.Text) || isNumber(cell)) {
			return true
		}
	}
	return false
}

func (b *body) table(o Options) (*table, error) {
	b.fillMerged()
	t := &table{view: b.view, dateIndex: b.index, dateText: b.dateText, dateHeading: b.heading, sidra: isSIDRA(b.grid)}
	top := b.straysAbove(t)
	d := dateColumn{view: b.view, index: b.index, role: b.role, rows: make([]int, 0, b.bottom-b.top+1), stamps: b.stamps[:0]}
	if b.part >= 0 {
		d.index, d.role, t.dateIndex = b.part, b.partRole, b.part
	}
	for r := b.top; r < b.rows; r++ {
		if r <= b.bottom && b.dated(r) {
			d.rows, d.stamps = append(d.rows, r), append(d.stamps, b.stamps[r])
		} else if !b.isYearTotal(r) {
			t.strays = append(t.strays, r)
		}
	}
	t.rows = d.rows
	t.describeColumns(top, b.from, b.to, b.uses)
	d.dayWins = t.isFromSGS()
	periods, err := d.periods(o)
	if err != nil {
		return nil, err
	}
	t.rows, t.periods = t.rows[:0], periods[:0]
	for i, p := range periods {
		if !p.IsZero() {
			t.rows, t.periods = append(t.rows, d.rows[i]), append(t.periods, p)
		}
	}
	return t, nil
}

func (b *body) dateText(r int) string {
	return strings.Join(strings.Fields(b.text(r, b.day)+" "+b.text(r, b.part)+" "+b.text(r, b.index)), " ")
}

func (b *body) isYearTotal(r int) bool {
	return b.part >= 0 && (roleOf(b.text(r, b.part)) == yearRole || isRemark(b.text(r, b.part)))
}

// straysAbove notes rows over the first date that are observations with a damaged date, and returns the top one.
// Whole numbers can be headings too: then the date's cell is a word, or nothing at all is above them.
func (b *body) straysAbove(t *table) int {
	top := b.top
	for r := top - 1; r >= 0 && !b.across && b.hasNumber(r); r-- {
		text := b.text(r, b.index)
		underHeading := r > 0 && !roleOf(text).isTime() && (b.role.isTime() || b.hasFraction(r))
		if !strings.ContainsAny(text, "0123456789") && !underHeading {
			break
		}
		t.strays, top = append(t.strays, r), r
	}
	return top
}

func (t *table) isFromSGS() bool {
	return fold(t.dateHeading) == "data" && slices.ContainsFunc(t.columns, func(c *column) bool {
		return (fold(c.name()) == "valor" && t.grid.Separator != ',') || t.isSGSPage(c.index)
	})
}

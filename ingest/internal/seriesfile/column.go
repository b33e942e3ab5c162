package seriesfile

import (
	"slices"
	"strconv"
	"strings"
)

const maxHeadingRows = 5

// column is what the headings and a first look say of one column.
type column struct {
	index          int
	headings       []string // from the top down
	section        string   // where periods run across: the caption above this row's group
	role           role
	numbers, texts int
	dates          int  // how many of the texts are dates
	counter        bool // it numbers the rows
}

func (c *column) name() string { return strings.Join(c.headings, " / ") }

// holdsValues reports whether the column could be the series that the user means.
func (c *column) holdsValues() bool {
	return c.numbers > 0 && c.role != codeRole && !c.role.isTime() && (!c.counter || c.role == valueRole)
}

// labelsRows reports whether the column could tell apart the series of a long table.
func (c *column) labelsRows() bool {
	return !c.role.isTime() && c.dates == 0 && (c.role == codeRole && !c.counter || c.texts > c.numbers)
}

// describeColumns fills in the columns from up to to, whose headings end above the row top.
func (t *table) describeColumns(top, from, to int, isDate func(int) bool) {
	for c := from; c < to; c++ {
		if !isDate(c) {
			t.columns = append(t.columns, t.survey(c))
		}
	}
	t.readHeadings(top)
	if t.across {
		t.readSections(from)
	}
	for _, c := range t.columns {
		for _, heading := range c.headings {
			if c.role = max(c.role, roleOf(heading)); t.sidra && strings.EqualFold(heading, "V") {
				c.role = valueRole
			}
		}
		if (c.role.isTime() || c.role == codeRole) && c.numbers > 0 && !t.isWhole(c.index) {
			c.role = unknown // "Mês" over a monthly rate, or "mc" over a marginal cost
		}
		c.counter = c.counter && (c.role != unknown || c.index < t.dateIndex || len(c.headings) == 0 && c.index == 0)
	}
}

func (t *table) survey(index int) *column {
	c := &column{index: index, counter: len(t.rows) > 1}
	previous := 0
	for i, r := range t.rows {
		cell := t.at(r, index)
		switch {
		case isMissing(cell.Text) && (!t.sidra || cell.Text != "-"):
		case isNumber(cell), cell.Text == "-":
			c.numbers++
		default:
			c.texts++
			if c.texts <= 3 && parseStamp(cell.Text).form != notDate {
				c.dates++
			}
		}
		if c.counter {
			n, err := strconv.Atoi(cell.Text)
			c.counter, previous = err == nil && (i == 0 || n == previous+1 || n == previous-1), n
		}
	}
	return c
}

func (t *table) isWhole(c int) bool {
	return !slices.ContainsFunc(t.rows, func(r int) bool { return isFraction(t.at(r, c)) })
}

// readHeadings takes rows upwards from the body until a blank one, or until the date's own heading if the names then differ.
func (t *table) readHeadings(top int) {
	taken := 0
	for r := top - 1; r >= 0 && taken < maxHeadingRows; r-- {
		if t.label(r) == "" {
			if taken > 0 && !t.across {
				return
			}
			continue
		}
		taken++
		t.addHeadings(r)
		if !t.across && roleOf(t.text(r, t.dateIndex)).isTime() && t.namesDiffer() {
			return
		}
	}
}

func (t *table) addHeadings(r int) {
	group := ""
	for _, c := range t.columns {
		text := strings.Join(strings.Fields(t.text(r, c.index)), " ")
		if text != "" || len(c.headings) == 0 {
			group = text
			if t.across && c.numbers == 0 {
				group = ""
			}
		} else {
			text = group // a merged cell holds its text only in its first column
		}
		if text != "" {
			c.headings = slices.Insert(c.headings, 0, text)
		}
	}
}

func (t *table) namesDiffer() bool {
	seen := map[string]bool{}
	for _, c := range t.columns {
		if c.numbers > 0 && (seen[c.name()] || len(c.headings) == 0 && c.index > t.dateIndex) {
			return false
		}
		seen[c.name()] = true
	}
	return true
}

// readSections gives each row of values the last caption above it, such as SIDRA's "Variável - ...".
func (t *table) readSections(from int) {
	section := ""
	for c := from - 1; c >= max(from-3, 0) && section == ""; c-- {
		if t.text(t.rows[len(t.rows)-1], c) == "" {
			section = t.text(0, c)
		}
	}
	for _, c := range t.columns {
		if c.numbers+c.texts == 0 && len(c.headings) > 0 && t.text(t.rows[0], c.index) == "" {
			section = c.name()
		} else {
			c.section = section
		}
	}
}

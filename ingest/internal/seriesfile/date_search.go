package seriesfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/data"
)

// sampleRows is how far down a column is searched for dates.
const sampleRows = 2000

// axis is a column of dates, or a column of years with others for the month or quarter and the day.
type axis struct {
	view
	index     int
	part, day int // -1 if none
	partRole  role
	heading   string
	role      role
	first     int  // the row of the first date
	distinct  int  // dates in the sample
	bare      bool // its cells could be plain numbers
	years     bool // they are all years
}

func (a *axis) uses(c int) bool { return c == a.index || c == a.part || c == a.day }

// findAxes returns, from left to right, the column that dates each of the view's side-by-side tables.
// The wanted columns are known to hold values.
func findAxes(v view, wanted []string) []*axis {
	var found []*axis
	for c := range v.columns {
		if a := surveyColumn(v, c); a != nil && !a.couldBeValues(wanted) {
			found = append(found, a)
		}
	}
	if len(found) == 0 {
		return nil
	}
	best := slices.MaxFunc(found, func(a, b *axis) int { return cmp.Or(cmp.Compare(a.rank(), b.rank()), b.index-a.index) })
	// Tables side by side repeat the date's heading, and have values between their dates.
	axes := []*axis{best}
	for _, a := range found {
		sameKind := a.distinct > 1 && a.bare == best.bare && (a.heading == best.heading || a.role == best.role && a.role != unknown || a.isNumberedCopyOf(best))
		if sameKind && a.index > axes[len(axes)-1].index+1 {
			axes = append(axes, a)
		}
	}
	return axes
}

// couldBeValues reports whether numbers that run like dates stand under a wanted name, or in a row among other rows of numbers.
func (a *axis) couldBeValues(wanted []string) bool {
	name := a.heading
	if a.across {
		name = a.text(a.first, a.index-1)
	}
	return a.bare && (slices.ContainsFunc(wanted, equalFolded(name)) || (a.across && !a.role.isTime() && isNumber(a.at(a.first, a.index-1))))
}

// isNumberedCopyOf recognises headings such as date.1 and date_b, or none, over a second column of dates.
func (a *axis) isNumberedCopyOf(b *axis) bool {
	stem := func(heading string) string {
		first, _, _ := strings.Cut(fold(heading), " ")
		return strings.TrimRight(first, "0123456789")
	}
	return !a.bare && (a.heading == "" || stem(a.heading) == stem(b.heading) && len(fold(a.heading)) <= len(stem(b.heading))+2)
}

// rank orders columns by how surely they are the table's dates.
func (a *axis) rank() int {
	rank := 0
	for _, merit := range []bool{
		a.distinct > 1 || a.role.isTime(),
		!a.bare || a.role.isTime(),
		!a.years || a.part >= 0,
		a.role.isTime(),
		!a.bare,
	} {
		if rank *= 2; merit {
			rank++
		}
	}
	return rank
}

func surveyColumn(v view, c int) *axis {
	d := dateColumn{view: v, index: c}
	numbers, spelt, opensWithNumber := 0, 0, false
	for r := range min(v.rows, sampleRows) {
		cell := v.at(r, c)
		if s := parseStamp(cell.Text); s.form != notDate {
			d.rows, d.stamps = append(d.rows, r), append(d.stamps, s)
			if !s.bare {
				spelt++
			}
		} else if isNumber(cell) {
			numbers++
			opensWithNumber = opensWithNumber || (numbers > 2 && len(d.rows) == 0)
		}
	}
	a := &axis{view: v, index: c, part: -1, day: -1, bare: 2*spelt < len(d.rows)}
	if len(d.rows) <= numbers || (a.bare && opensWithNumber) {
		return nil
	}
	a.first = d.rows[0]
	a.heading, a.role = headingAbove(v, d.rows[:min(len(d.rows), 3)], c)
	a.years = !slices.ContainsFunc(d.stamps, func(s stamp) bool { return s.form != yearForm })
	seen := map[stamp]bool{}
	for _, s := range d.stamps {
		seen[s] = true
	}
	a.distinct = len(seen)
	if a.years {
		a.findParts()
	}
	if a.bare && !a.role.isTime() && a.part < 0 && !d.looksLikeDates() {
		return nil
	}
	return a
}

// looksLikeDates tests a column of plain numbers that no heading calls dates.
func (d *dateColumn) looksLikeDates() bool {
	periods, err := d.periods(Options{})
	if err != nil {
		// Whether they are months or quarters is asked later.
		periods, err = d.periods(Options{Frequency: data.Monthly})
	}
	return err == nil && isSteady(periods)
}

// headingAbove returns the nearest text over a column's first dates, preferring one that names a period.
func headingAbove(v view, firstRows []int, c int) (nearest string, r role) {
	for _, first := range firstRows {
		for row := first - 1; row >= max(first-maxHeadingRows-1, 0); row-- {
			text := v.text(row, c)
			if r := roleOf(text); r.isTime() {
				return text, r
			}
			if nearest == "" && first == firstRows[0] {
				nearest = text
			}
		}
	}
	return nearest, unknown
}

// findParts looks for the months or quarters, and the days, that go with a column of years.
func (a *axis) findParts() {
	for c := max(a.index-6, 0); c <= a.index+6; c++ {
		_, r := headingAbove(a.view, []int{a.first}, c)
		_, named, ok := parsePart(a.text(a.first, c))
		switch {
		case c == a.index:
		case r == dayRole:
			a.day = c
		case a.part >= 0 && a.partRole != quarterRole, !ok:
		case r == monthRole || r == quarterRole:
			a.part, a.partRole = c, r
		case a.part < 0 && c == a.index+1 && (named != partForm || a.countsWithinYears(c)):
			a.part = c
		}
	}
	if a.part < 0 {
		a.day = -1
	}
}

// countsWithinYears reports whether column c counts up by one while the year stays the same.
func (a *axis) countsWithinYears(c int) bool {
	steps := 0
	for r := a.first + 1; r < min(a.rows, a.first+12); r++ {
		previous, _, _ := parsePart(a.text(r-1, c))
		n, _, ok := parsePart(a.text(r, c))
		if year := a.text(r, a.index); ok && (year == "" || year == a.text(r-1, a.index)) && (n-previous == 1 || previous-n == 1) {
			steps++
		}
	}
	return steps >= 3
}

// parsePart reads a month or quarter without a year: 3, Mar, III, Q3, 3º trimestre, M03 or jan-fev-mar.
func parsePart(text string) (n int16, f form, ok bool) {
	text = strings.TrimSuffix(text, ".0")
	if text == "" || (len(text) > 2 && strings.Trim(text, "0123456789.,-") == "") {
		return 0, notDate, false
	}
	s := parseStamp(text + " 2000")
	if s.form != monthForm && s.form != quarterForm && s.form != partForm {
		s = parseStamp("2000 " + text)
	}
	return s.a, s.form, s.form == monthForm || s.form == quarterForm || s.form == partForm
}

// stamps returns the date of each row of the view.
func (a *axis) stamps() []stamp {
	stamps := make([]stamp, a.rows)
	var year stamp
	for r := range stamps {
		text := a.text(r, a.index)
		if a.part < 0 {
			stamps[r] = parseStamp(text)
			continue
		}
		if text != "" && !isRemark(text) { // a year is often written once, beside its first month
			year = parseStamp(text)
		}
		if year.form == yearForm {
			stamps[r] = a.joined(r, year.year)
		}
	}
	if a.part < 0 {
		a.carryYears(stamps)
	}
	return stamps
}

// carryYears dates "Dez" under "2010 Nov", and "Nov" under "2010", as long as each follows the last.
// A year with values of its own is a total, which may as well close its group as open it.
func (a *axis) carryYears(stamps []stamp) {
	var last stamp
	lastRow := 0
	for r, s := range stamps {
		if s.form != notDate {
			last, lastRow = s, r
			continue
		}
		n, f, ok := parsePart(a.text(r, a.index))
		switch {
		case !ok || f == partForm:
			continue
		case last.form == yearForm && !a.hasNumberBeside(lastRow):
			stamps[lastRow] = stamp{}
		case last.form != f || n != last.a+1:
			return
		}
		last = stamp{form: f, year: last.year, shortYear: last.shortYear, a: n}
		stamps[r] = last
	}
}

func (a *axis) hasNumberBeside(r int) bool {
	for c := a.index + 1; c < a.columns; c++ {
		if isNumber(a.at(r, c)) {
			return true
		}
	}
	return false
}

func (a *axis) joined(r int, year int16) stamp {
	n, f, ok := parsePart(a.text(r, a.part))
	if !ok {
		return stamp{}
	}
	s := stamp{form: f, year: year, a: n}
	if a.day >= 0 && f != quarterForm && a.partRole != quarterRole {
		day, _ := strconv.ParseInt(strings.TrimSuffix(a.text(r, a.day), ".0"), 10, 8)
		s.form, s.b = dayForm, int16(day)
	}
	if !s.inRange() {
		return stamp{}
	}
	return s
}

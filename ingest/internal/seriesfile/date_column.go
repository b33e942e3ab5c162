package seriesfile

import (
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/data"
)

// dateColumn settles, from all the stamps of a column, what each one leaves open.
type dateColumn struct {
	view
	index   int
	rows    []int
	stamps  []stamp
	role    role
	dayWins bool // the file is in a provider's format that puts the day first
}

func (d *dateColumn) errorAt(i int, format string, args ...any) error {
	return d.errorf(d.rows[i], d.index, "%q %s", d.text(d.rows[i], d.index), fmt.Sprintf(format, args...))
}

func (d *dateColumn) find(f form) int {
	return slices.IndexFunc(d.stamps, func(s stamp) bool { return s.form == f })
}

// periods returns a period for each row, and the zero Period for a yearly total among finer ones.
func (d *dateColumn) periods(o Options) ([]data.Period, error) {
	d.settleCenturies()
	d.settleSerials()
	for _, settle := range []func(Options) error{d.settleDecimals, d.settleParts, d.settleDayOrder} {
		if err := settle(o); err != nil {
			return nil, err
		}
	}
	periods, err := d.convert()
	if err != nil {
		return nil, err
	}
	if d.find(quarterForm) < 0 && !d.areEvents(o) {
		coarsen(periods)
	}
	return periods, d.impose(periods, o.Frequency)
}

// areEvents reports whether days that are declared to be days differ in their place in the month,
// as releases near each month's end do.
func (d *dateColumn) areEvents(o Options) bool {
	return o.Frequency == data.Daily && slices.ContainsFunc(d.stamps, func(s stamp) bool { return s.b != d.stamps[0].b })
}

// settleCenturies keeps two-digit years in sequence, with the latest between 1950 and 2049.
func (d *dateColumn) settleCenturies() {
	previous, latest, seen := 0, math.MinInt, false
	for i, s := range d.stamps {
		if !s.shortYear {
			continue
		}
		year := int(s.year)
		if seen {
			year = previous + floorMod(year-previous+50, 100) - 50
		}
		d.stamps[i].year, previous, latest, seen = int16(year), year, max(latest, year), true
	}
	if !seen {
		return
	}
	shift := 1950 + floorMod(latest-1950, 100) - latest
	for i, s := range d.stamps {
		if s.shortYear {
			d.stamps[i].year += int16(shift)
		}
	}
}

func floorMod(a, n int) int { return (a%n + n) % n }

// settleSerials rereads 20101, 20102, 20103, 20104, 20111 as quarters, not as days of 1955.
func (d *dateColumn) settleSerials() {
	if len(d.stamps) <= 4 && d.role != quarterRole {
		return
	}
	for _, s := range d.stamps {
		if q := s.serial % 10; q < 1 || q > 4 || !plausibleYear(int(s.serial/10)) {
			return
		}
	}
	for i, s := range d.stamps {
		d.stamps[i] = stamp{form: quarterForm, year: int16(s.serial / 10), a: int16(s.serial % 10)}
	}
}

// settleParts decides whether the 02 of 201002 is a month or a quarter.
func (d *dateColumn) settleParts(o Options) error {
	first := d.find(partForm)
	if first < 0 {
		return nil
	}
	var seen [13]bool
	years := false
	for _, s := range d.stamps {
		if s.form == partForm {
			seen[s.a], years = true, years || s.year != d.stamps[first].year
		}
	}
	cycles := years && seen[1] && seen[4] && (seen[2] || seen[3])
	f := monthForm
	switch customary := d.stamps[first].monthly; {
	case slices.Contains(seen[5:], true), o.Frequency == data.Monthly:
	case o.Frequency == data.Quarterly, d.role == quarterRole:
		f = quarterForm
	case d.role == monthRole, customary && !cycles:
	case cycles && (!customary || d.runsAsQuarters()):
		f = quarterForm
	default:
		return d.errorAt(first, "is ambiguous: it may be a month or a quarter; give %s", setting("frequency", "monthly", "quarterly"))
	}
	for i, s := range d.stamps {
		if s.form == partForm {
			d.stamps[i].form = f
		}
	}
	return nil
}

// runsAsQuarters reports whether the parts make two years of quarters with none skipped, which months would not.
func (d *dateColumn) runsAsQuarters() bool {
	var quarters []data.Period
	for _, s := range d.stamps {
		if s.form == partForm {
			quarters = append(quarters, data.Quarter(int(s.year), int(s.a)))
		}
	}
	quarters = distinct(quarters)
	return len(quarters) >= 8 && quarters[len(quarters)-1].Sub(quarters[0]) == len(quarters)-1
}

func (s stamp) period() (p data.Period, exists bool) {
	y, a, b := int(s.year), int(s.a), int(s.b)
	switch s.form {
	case yearForm:
		return data.Year(y), true
	case quarterForm:
		return data.Quarter(y, a), true
	case monthForm:
		return data.Month(y, a), true
	}
	p = data.Day(y, a, b)
	return p, a <= 12 && (b <= 28 || p.In(data.Monthly) == data.Month(y, a))
}

// convert gives all rows one frequency.
func (d *dateColumn) convert() ([]data.Period, error) {
	periods := make([]data.Period, len(d.stamps))
	var count [data.Daily + 1]int
	for i, s := range d.stamps {
		var exists bool
		if periods[i], exists = s.period(); !exists {
			return nil, d.errorAt(i, "is not a day of the calendar")
		}
		count[periods[i].Frequency()]++
	}
	usual := data.Frequency(slices.Index(count[:], slices.Max(count[:])))
	if count[data.Monthly] > 0 && usual == data.Daily {
		usual = data.Monthly // a spreadsheet turns jan/10 into a day, and leaves fev/10 as text
	}
	totals := usual != data.Daily && count[usual] >= 3*count[data.Annual]
	for i, p := range periods {
		switch f := p.Frequency(); {
		case f == usual:
		case f == data.Annual && totals:
			periods[i] = data.Period{}
		case f == data.Daily && usual == data.Monthly && d.stamps[i].b == 1:
			periods[i] = p.In(usual)
		default:
			return nil, d.errorAt(i, "is %s, but other dates in its column are %s", f, usual)
		}
	}
	return periods, nil
}

// impose groups dates into the periods of frequency f, where each has one.
func (d *dateColumn) impose(periods []data.Period, f data.Frequency) error {
	if f == data.Undated {
		return nil
	}
	origin := map[data.Period]data.Period{}
	for i, p := range periods {
		if p.IsZero() {
			continue
		}
		if p.Frequency() == f {
			return nil
		}
		if other, seen := origin[p.In(f)]; p.Frequency() < f || (seen && other != p) {
			return fmt.Errorf("the dates are %s, but frequency says %s", p.Frequency(), f)
		}
		origin[p.In(f)], periods[i] = p, p.In(f)
	}
	return nil
}

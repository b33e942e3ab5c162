package seriesfile

import (
	"math"
	"slices"

	"github.com/lastro/lastro/data"
)

// settleDecimals tells 2010.25, a fraction of a year, from 2010.03, and 2010.1 as October from 2010.1 as the first part.
func (d *dateColumn) settleDecimals(o Options) error {
	if d.find(decimalForm) < 0 || d.readAsFractions(quarterForm, 4) || d.readAsFractions(monthForm, 12) {
		return nil
	}
	has := func(digits, low, high int16) bool {
		return slices.ContainsFunc(d.stamps, func(s stamp) bool { return s.form == decimalForm && s.b == digits && s.a >= low && s.a <= high })
	}
	twoDigits := has(2, 1, 12)
	// A spreadsheet drops the zero of 2010.10. Beside 2010.02, what is left can only be October.
	october := has(2, 1, 9) && !has(1, 2, 9)
	either := !october && !has(2, 10, 10) && (twoDigits || has(1, 5, 9) || o.Frequency == data.Monthly || d.role == monthRole)
	var open []int
	for i, s := range d.stamps {
		switch {
		case s.form != decimalForm:
			continue
		case s.a > 12 || s.b > 2:
			return d.errorAt(i, "is not a date")
		case s.b == 1 && s.a == 1 && october:
			s.a = 10
		case s.b == 1 && s.a == 1 && either:
			s.a, open = 0, append(open, i)
		}
		d.stamps[i] = stamp{form: partForm, year: s.year, a: s.a, monthly: twoDigits}
	}
	return d.settleOctobers(open)
}

// settleOctobers gives each of the open rows, whose month is still 0, the one of January and
// October that is next to the month of a neighbouring row.
func (d *dateColumn) settleOctobers(open []int) error {
	if open == nil {
		return nil
	}
	step := d.monthsPerStep()
	beside := func(i, direction int, month int16) bool {
		j := i + direction
		for j >= 0 && j < len(d.stamps) && d.stamps[j] == d.stamps[i] { // a long table repeats its dates
			j += direction
		}
		return j >= 0 && j < len(d.stamps) && d.stamps[j].isKnownMonth() &&
			monthsApart(d.stamps[j], stamp{year: d.stamps[i].year, a: month}) == step
	}
	settle := func(i int) {
		january, october := beside(i, -1, 1) || beside(i, 1, 1), beside(i, -1, 10) || beside(i, 1, 10)
		month := int16(1)
		if october {
			month = 10
		}
		for unsettled := d.stamps[i]; january != october && i < len(d.stamps) && d.stamps[i] == unsettled; i++ {
			d.stamps[i].a = month
		}
	}
	for range 2 { // downwards and then upwards, as one open row may hang on another
		for _, i := range open {
			if d.stamps[i].a == 0 && (i == 0 || d.stamps[i-1] != d.stamps[i]) {
				settle(i)
			}
		}
		slices.Reverse(open)
	}
	for _, i := range open {
		if d.stamps[i].a == 0 {
			return d.errorAt(i, "may be January, or October with the zero of .10 dropped by a spreadsheet, "+
				"and the rows beside it do not tell; write months as 2020-01 and 2020-10")
		}
	}
	return nil
}

// monthsPerStep is 3 where months stand for quarters, and otherwise 1.
func (d *dateColumn) monthsPerStep() int {
	if slices.ContainsFunc(d.stamps, func(s stamp) bool { return s.isKnownMonth() && s.a%3 != 1 }) {
		return 1
	}
	return 3
}

func (s stamp) isKnownMonth() bool { return s.form == partForm && s.a != 0 }

func monthsApart(s, t stamp) int {
	n := 12*int(s.year-t.year) + int(s.a-t.a)
	return max(n, -n)
}

func (d *dateColumn) readAsFractions(f form, perYear float64) bool {
	part := func(s stamp) float64 { return perYear * float64(s.a) / math.Pow10(int(s.b)) }
	beyondMonths := false
	for _, s := range d.stamps {
		if x := part(s); (s.form != decimalForm && s.form != yearForm) || math.Abs(x-math.Round(x)) > 0.05 || x > perYear-0.5 {
			return false
		}
		beyondMonths = beyondMonths || s.a > 12
	}
	if !beyondMonths {
		return false
	}
	for i, s := range d.stamps {
		d.stamps[i] = stamp{form: f, year: s.year, a: int16(math.Round(part(s))) + 1}
	}
	return true
}

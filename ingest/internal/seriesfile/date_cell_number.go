package seriesfile

import (
	"strconv"
	"strings"
	"time"

	"github.com/lastro/lastro/ingest/internal/spreadsheet"
)

func plausibleYear(y int) bool { return y >= 1200 && y <= 2500 }

// withoutNumberFormat undoes what a number's format adds to a date: the zeros of 40179,00, or an exponent.
func withoutNumberFormat(text string) string {
	if len(text) > 6 && (text[5] == '.' || text[5] == ',') && strings.Trim(text[6:], "0") == "" && strings.Trim(text[:5], "0123456789") == "" {
		return text[:5]
	}
	return withoutExponent(text)
}

// withoutExponent writes out 1.99825e+03, as NumPy and MATLAB save a time line.
func withoutExponent(text string) string {
	if len(text) < 5 || text[1] != '.' || !strings.ContainsAny(text, "eE") {
		return text
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || v < 1 || v > 1e14 {
		return text
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// wholeNumberStamp reads 2010, 20101, 201001, 20100131, a spreadsheet's serial number, or pandas' milliseconds.
func wholeNumberStamp(t token, text string) stamp {
	n := t.number
	s := stamp{bare: len(text) == t.digits}
	switch {
	case !isDigit(text[0]):
	case t.digits == 4 && plausibleYear(n):
		s.form, s.year = yearForm, int16(n)
	case !s.bare:
	case t.digits == 5 && n < 80000:
		// The column decides between a serial number and a year with its quarter.
		s = dayStamp(spreadsheet.SerialDate(n))
		s.serial = int32(n)
	case t.digits == 6 && plausibleYear(n/100):
		s.form, s.year, s.a = partForm, int16(n/100), int16(n%100)
	case t.digits == 8 && plausibleYear(n/10000):
		s.form, s.year, s.a, s.b = dayForm, int16(n/10000), int16(n/100%100), int16(n%100)
	case t.digits >= 11 && t.digits <= 13 && n%(24*60*60*1000) == 0:
		s = dayStamp(time.UnixMilli(int64(n)).UTC())
	}
	if s.form == notDate || !s.inRange() {
		return stamp{}
	}
	return s
}

func dayStamp(t time.Time) stamp {
	y, m, d := t.Date()
	return stamp{form: dayForm, year: int16(y), a: int16(m), b: int16(d), bare: true}
}

func decimalStamp(year int, fraction string) stamp {
	fraction = fraction[:min(len(fraction), 4)]
	a, err := strconv.Atoi(fraction)
	if err != nil || a < 0 || !plausibleYear(year) {
		return stamp{}
	}
	if a == 0 { // 2010.0, from a program that writes every number so
		return stamp{form: yearForm, year: int16(year), bare: true}
	}
	return stamp{form: decimalForm, year: int16(year), a: int16(a), b: int16(len(fraction)), bare: true}
}

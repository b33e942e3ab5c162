package spreadsheet

import (
	"math"
	"regexp"
	"strings"
	"time"
)

// lastSerial is 9999-12-31.
const lastSerial = 2958465

// SerialDate returns the day that a spreadsheet's serial number stands for in the usual, 1900 system.
func SerialDate(serial int) time.Time {
	if serial < 61 { // spreadsheets count a 29 February 1900
		serial++
	}
	return time.Date(1899, 12, 30+serial, 0, 0, 0, 0, time.UTC)
}

// styles knows which of a workbook's cell styles show a number as a date.
type styles struct {
	codes    map[int]bool // whether each of the workbook's own number formats is a date
	formats  []int        // the number format of each style
	from1904 bool
}

// literals are the parts of a format code that say nothing of the value: "text", [Red], \x, _x and *x.
var literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func (s *styles) define(format int, code string) {
	if s.codes == nil {
		s.codes = map[int]bool{}
	}
	code = strings.ToLower(literals.ReplaceAllString(code, ""))
	s.codes[format] = !strings.ContainsAny(code, "#?") &&
		(strings.Contains(code, "yy") || strings.Contains(code, "mmm") || (strings.Contains(code, "d") && strings.Contains(code, "m")))
}

func (s *styles) isDate(style int) bool {
	if style < 0 || style >= len(s.formats) {
		return false
	}
	f := s.formats[style]
	if date, defined := s.codes[f]; defined {
		return date
	}
	// The built-in date formats of ECMA-376, part 1, section 18.8.30.
	return (f >= 14 && f <= 17) || f == 22 || (f >= 27 && f <= 31) || f == 36 || (f >= 50 && f <= 58)
}

func (s *styles) cell(v float64, style int) Cell {
	if !s.isDate(style) || !(math.Abs(v) < lastSerial-1462) {
		return numberCell(v)
	}
	// Half a second absorbs the rounding in a computed midnight.
	day := int(math.Floor(v + 0.5/86400))
	switch {
	case s.from1904:
		return dateCell(time.Date(1904, 1, 1+day, 0, 0, 0, 0, time.UTC))
	case day < 1: // only LibreOffice writes these, and it counts no 29 February 1900
		return dateCell(time.Date(1899, 12, 30+day, 0, 0, 0, 0, time.UTC))
	}
	return dateCell(SerialDate(day))
}

func dateCell(t time.Time) Cell { return Cell{Text: t.Format(time.DateOnly)} }

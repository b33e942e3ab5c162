package seriesfile

import (
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/lastro/lastro/ingest/internal/spreadsheet"
)

var missingMarks = wordTable(map[bool]string{
	true: "., .., ..., …, -, --, ---, –, —, x, na, n/a, n.a., <na>, nan, -nan, nd, n/d, n.d., n.d, s/d, null, none, missing, #n/a, #n/d, #na, #n/a n/a",
})

func isMissing(text string) bool {
	if text == "" {
		return true
	}
	return len(text) <= 8 && !isDigit(text[len(text)-1]) && missingMarks[strings.ToLower(text)]
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

// figure is a written number, taken apart but for the meaning of its points and commas.
type figure struct {
	negative bool
	digits   string // with any marks
	exponent string // as "e-5"
	scale    string // the exponent for which a letter stands, as "e9" for the B of 1.5B
}

var (
	typography = strings.NewReplacer("−", "-", "–", "-", "‐", "-", "’", "'")
	scales     = map[string]string{"K": "e3", "M": "e6", "B": "e9"}
	currencies = []string{"R$", "US$", "$", "€", "£"}
)

func splitFigure(text string) (f figure, ok bool) {
	if len(text) > 400 {
		return f, false
	}
	if text != "" && !isPlain(text) {
		text = undecorated(text)
	}
	if text != "" && (text[0] == '-' || text[0] == '+') {
		f.negative, text = text[0] == '-', text[1:]
	}
	end, digits := 0, 0
	for ; end < len(text); end++ {
		if isDigit(text[end]) {
			digits++
		} else if b := text[end]; b != '.' && b != ',' && b != ' ' && b != '\'' {
			break
		}
	}
	f.digits, f.exponent = text[:end], text[end:]
	// Without a mark, 3M is more likely a maturity in a heading.
	if scale, found := scales[f.exponent]; found && strings.ContainsAny(f.digits, ".,") {
		f.scale, f.exponent = scale, ""
	}
	if f.exponent != "" {
		if _, err := strconv.Atoi(f.exponent[1:]); f.exponent[0]|0x20 != 'e' || err != nil {
			return f, false
		}
	}
	return f, digits > 0
}

func isPlain(text string) bool {
	for i := range len(text) {
		if b := text[i]; !isDigit(b) && b != '.' && b != ',' && (b != '-' || i > 0) {
			return false
		}
	}
	return true
}

// undecorated drops a currency or percent sign, and puts the minus in front.
func undecorated(text string) string {
	if strings.ContainsAny(text, "¹²³⁰⁴⁵⁶⁷⁸⁹") { // footnote marks, which would turn into digits
		return ""
	}
	text = strings.TrimPrefix(typography.Replace(norm.NFKC.String(text)), "'")
	for _, currency := range currencies {
		if before, after, found := strings.Cut(text, currency); found && (strings.Trim(before, "-( ") == "" || after == "") {
			text = strings.TrimSpace(before) + strings.TrimSpace(after)
		}
	}
	text = strings.TrimSpace(strings.TrimSuffix(text, "%"))
	switch {
	case strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")"):
		return "-" + strings.TrimSpace(strings.TrimSuffix(text[1:len(text)-1], "%"))
	case strings.HasSuffix(text, "-"):
		return "-" + text[:len(text)-1]
	case strings.HasPrefix(text, "- "):
		return "-" + text[2:]
	}
	return text
}

// fits reports whether the figure is well formed under the given decimal mark.
func (f figure) fits(mark byte) bool {
	whole, fraction, _ := strings.Cut(f.digits, string(rune(mark)))
	for i := range len(fraction) {
		if !isDigit(fraction[i]) {
			return false
		}
	}
	first := 0
	for first < len(whole) && isDigit(whole[first]) {
		first++
	}
	if first == len(whole) {
		return true
	}
	if first == 0 || first > 3 || whole[0] == '0' || (len(whole)-first)%4 != 0 || f.exponent != "" {
		return false
	}
	for i := first; i < len(whole); i++ {
		if atMark := (i-first)%4 == 0; (atMark && whole[i] != whole[first]) || (!atMark && !isDigit(whole[i])) {
			return false
		}
	}
	return true
}

func (f figure) value(mark byte) (float64, bool) {
	if !f.fits(mark) {
		return 0, false
	}
	plain := make([]byte, 0, 32)
	for i := range len(f.digits) {
		if b := f.digits[i]; isDigit(b) {
			plain = append(plain, b)
		} else if b == mark {
			plain = append(plain, '.')
		}
	}
	v, err := strconv.ParseFloat(string(append(plain, f.exponent+f.scale...)), 64)
	if f.negative {
		v = -v
	}
	return v, err == nil
}

// parseNumber reads a finite number. The decimal mark matters only where the cell would fit either.
func parseNumber(c spreadsheet.Cell, mark byte) (float64, bool) {
	if c.Numeric {
		v, err := strconv.ParseFloat(c.Text, 64)
		return v, err == nil && !math.IsInf(v, 0) && !math.IsNaN(v)
	}
	f, ok := splitFigure(c.Text)
	if !ok {
		return 0, false
	}
	if v, ok := f.value(mark); ok {
		return v, true
	}
	return f.value(otherMark(mark))
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

func isNumber(c spreadsheet.Cell) bool {
	if c.Numeric {
		return c.Text != "NaN"
	}
	f, ok := splitFigure(c.Text)
	return ok && (f.fits('.') || f.fits(','))
}

func isFraction(c spreadsheet.Cell) bool {
	v, ok := parseNumber(c, '.')
	return ok && v != math.Trunc(v)
}

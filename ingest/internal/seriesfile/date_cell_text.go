package seriesfile

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

var accents = strings.NewReplacer(
	"º", " ", "°", " ", "ª", " ", "ç", "c", "Ç", "c", "á", "a", "Á", "a", "\u0327", "", "\u0301", "", "\u00a0", " ", "–", "-", "’", "'",
	"¹", "*", "²", "*", "³", "*",
	// What becomes of ç and º in UTF-8 that a spreadsheet took for Latin-1, in Excel's CSV for MS-DOS
	// and for Macintosh, and after a failed conversion.
	"Ã§", "c", "Ã‡", "c", "Âº", " ", "Â°", " ", "‡", "c", "§", " ", "¼", " ", "r\ufffdo", "rco", "\ufffd", " ",
)

// dateNote matches a footnote's mark, as in "fev/10 (1)", and the World Bank's "2010 [YR2010]".
var dateNote = regexp.MustCompile(` (\((\d|[a-z]{1,4}\.?|[PRE]|\*+)\)|\[YR\d{4}\])$`)

// dateText drops accents, footnote marks and the time of day. The day stays as written, whatever the time zone.
func dateText(text string) string {
	if len(text) > 64 || text == "" || text[0] == '-' {
		return ""
	}
	if utf8.RuneCountInString(text) != len(text) {
		text = accents.Replace(width.Narrow.String(text))
	}
	if last := text[len(text)-1]; last == ')' || last == ']' {
		text = dateNote.ReplaceAllString(text, "")
	}
	if colon := strings.IndexByte(text, ':'); colon >= 8 {
		if before := strings.TrimRight(text[:colon], "0123456789"); len(before) < colon && before != "" {
			text = before[:len(before)-1]
		}
	}
	return strings.TrimRight(text, "* ")
}

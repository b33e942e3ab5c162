package spreadsheet

import (
	"fmt"
	"regexp"
	"strings"
)

func readDelimited(text string) (*Grid, error) {
	s := splitter{text: text, line: 1}
	if first, _, _ := strings.Cut(text, "\n"); isSeparatorLine(first) {
		s.separator, s.text = strings.TrimPrefix(first, `"`)[4], text[len(first):]
	} else {
		s.separator = findSeparator(text)
	}
	lines := strings.Count(text, "\n") + 1
	if err := checkSize(int64(lines-1), 1); err != nil {
		return nil, err
	}
	var b builder
	b.text.Grow(len(text))
	b.grid.rowEnds, b.grid.lines = make([]uint32, 0, lines), make([]uint32, 0, lines)
	b.grid.ends, b.grid.numeric = make([]uint32, 0, 2*lines), make([]bool, 0, 2*lines)
	for s.text != "" && b.err == nil {
		b.grid.lines = append(b.grid.lines, uint32(s.line))
		for more := true; more && b.err == nil; {
			var field string
			field, more = s.nextUnpadded()
			b.add(Cell{Text: field})
		}
		b.endRow()
	}
	if s.unclosed > 0 {
		return nil, fmt.Errorf("line %d: a quote opens and never closes; is the file cut short?", s.unclosed)
	}
	b.grid.Separator = s.separator
	return b.finish(Delimited)
}

// isSeparatorLine recognises Excel's "sep=;".
func isSeparatorLine(line string) bool {
	line = strings.TrimPrefix(line, `"`)
	return len(line) >= 5 && len(line) <= 6 && strings.EqualFold(line[:4], "sep=")
}

// oneColumn matches a single name over numbers with decimal commas.
var oneColumn = regexp.MustCompile(`^\s*[^\d\s,;][^\n\t,; ]*\n(\s*-?\d{1,3}(,\d+)?(\n|$))+\s*$`)

// quotedRow matches a row of semicolons or tabs that comma-separated text holds in one cell.
var quotedRow = regexp.MustCompile(`(?m)^"[^"\n]*[;\t][^"\n]*",*$`)

// findSeparator picks the separator that leaves the most text looking like numbers and dates. The comma
// loses a tie, as it is also a decimal mark, and blanks must win by far, as they also occur inside dates.
func findSeparator(text string) byte {
	sample := text[:min(len(text), 1<<17)]
	if oneColumn.MatchString(sample) {
		return ';'
	}
	if 2*len(quotedRow.FindAllStringIndex(sample, -1)) > strings.Count(sample, "\n") {
		return ','
	}
	best, top := byte(','), score{}
	for _, separator := range []byte("\t;|,") {
		if s := scoreSeparator(sample, separator); s.bytes > top.bytes {
			best, top = separator, s
		}
	}
	if scoreSeparator(sample, ' ').figures > 10*top.figures {
		return ' '
	}
	// Rows without numbers still deserve a message about their columns.
	first, _, _ := strings.Cut(sample, "\n")
	if i := strings.IndexAny(first, "\t;,"); i >= 0 && top.figures == 0 {
		return first[i]
	}
	return best
}

// score counts the figures, and their bytes, in rows that a separator splits.
type score struct{ figures, bytes int }

func scoreSeparator(sample string, separator byte) score {
	var total score
	for s := (splitter{text: sample, separator: separator}); s.text != ""; {
		row, filled := total, 0
		for more := true; more; {
			var field string
			field, more = s.nextUnpadded()
			if field = trim(field); field != "" {
				filled++
			}
			if isFigure(field) {
				row = score{row.figures + 1, row.bytes + len(field)}
			}
		}
		if filled > 1 {
			total = row
		}
	}
	return total
}

// isFigure reports whether s could be a number or a date in any convention.
func isFigure(s string) bool {
	s = strings.TrimRight(s, "%)-")
	return s != "" && s[len(s)-1] >= '0' && s[len(s)-1] <= '9' &&
		strings.Trim(s, "0123456789.,+-/:eEQT(R$ \u00a0\u202f\u2212") == ""
}

// splitter yields fields. Unlike encoding/csv it keeps empty lines, splits at runs of blanks,
// takes blanks around quotes, and does not allocate.
type splitter struct {
	text      string
	separator byte
	line      int
	unclosed  int // the line of a quote that never closes
}

// next returns a field, and whether its row has more.
func (s *splitter) next() (field string, more bool) {
	s.skipBlanks()
	quoted := ""
	if strings.HasPrefix(s.text, `"`) {
		quoted = s.quoted()
	} else if strings.HasPrefix(s.text, `="`) { // Excel's way to keep a field as text
		s.text = s.text[1:]
		quoted = s.quoted()
	}
	i := 0
	for i < len(s.text) && s.text[i] != s.separator && s.text[i] != '\n' && (s.separator != ' ' || s.text[i] != '\t') {
		i++
	}
	field, s.text = quoted+s.text[:i], s.text[i:]
	if s.separator == ' ' {
		s.skipBlanks()
		if s.text != "" && s.text[0] != '\n' {
			return field, true
		}
	}
	if s.text == "" {
		return field, false
	}
	more, s.text = s.text[0] != '\n', s.text[1:]
	if !more {
		s.line++
	}
	return field, more
}

// nextUnpadded is next without the separators that a spreadsheet of another locale adds at a row's end.
func (s *splitter) nextUnpadded() (field string, more bool) {
	if field, more = s.next(); !more {
		field = strings.TrimRight(field, ";,")
	}
	return field, more
}

func (s *splitter) skipBlanks() {
	for s.text != "" && (s.text[0] == ' ' || (s.text[0] == '\t' && s.separator != '\t')) {
		s.text = s.text[1:]
	}
}

func (s *splitter) quoted() string {
	for end := 1; ; end += 2 {
		i := strings.IndexByte(s.text[end:], '"')
		if i < 0 {
			s.text, s.unclosed = "", s.line
			return ""
		}
		if end += i; !strings.HasPrefix(s.text[end+1:], `"`) {
			field := s.text[1:end]
			s.text, s.line = s.text[end+1:], s.line+strings.Count(field, "\n")
			return strings.ReplaceAll(field, `""`, `"`)
		}
	}
}

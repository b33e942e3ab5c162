package seriesfile

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/lastro/lastro/ingest/internal/spreadsheet"
)

// markEvidence is the first row, or -1, whose cell fits only a decimal point, only a comma, or reads differently by each.
type markEvidence struct{ point, comma, either int }

func (t *table) markEvidence(c int) markEvidence {
	e := markEvidence{-1, -1, -1}
	for _, r := range t.rows {
		cell := t.at(r, c)
		if cell.Numeric {
			continue
		}
		f, ok := splitFigure(cell.Text)
		if !ok {
			continue
		}
		switch point, comma := f.fits('.'), f.fits(','); {
		case point && !comma && e.point < 0:
			e.point = r
		case comma && !point && e.comma < 0:
			e.comma = r
		case point && comma && e.either < 0 && strings.ContainsAny(f.digits, ".,"):
			e.either = r
		}
	}
	return e
}

// decimalMark settles cells such as 1.234 in column c: by the option, the column's other cells,
// the other columns, and last the conventions of the format.
func (t *table) decimalMark(c int, o Options) (byte, error) {
	e := t.markEvidence(c)
	if err := t.checkLostPoints(c, e.point); err != nil {
		return 0, err
	}
	if o.Decimal != "" {
		mark, against := byte('.'), e.comma
		if o.Decimal == "comma" {
			mark, against = ',', e.point
		}
		if against >= 0 && (e.point < 0 || e.comma < 0) {
			return 0, t.errorf(against, c, "%q does not have a decimal %s, as decimal says", t.text(against, c), o.Decimal)
		}
		return mark, nil
	}
	if e.either < 0 {
		return '.', nil
	}
	point, comma := e.point >= 0, e.comma >= 0
	if !point && !comma {
		point, comma = t.marksElsewhere()
	}
	text := t.text(e.either, c)
	if !point && !comma {
		point, comma = t.conventionalMark(c, !strings.Contains(text, ","))
	}
	switch {
	case point && !comma:
		return '.', nil
	case comma && !point:
		return ',', nil
	}
	return 0, t.errorf(e.either, c, "%q is ambiguous: its mark may be the decimal mark or separate thousands, "+
		"and the other numbers do not settle it; give the decimal mark with %s", text, setting("decimal", "point", "comma"))
}

// checkLostPoints catches what a Brazilian spreadsheet does to a file with decimal points: it takes 1.234567 for
// a whole number, to be saved as 1.234.567, and leaves 0.234567, such as the cell in row kept, as text.
func (t *table) checkLostPoints(c, kept int) error {
	if kept < 0 || !isFraction(t.at(kept, c)) {
		return nil
	}
	small, _ := parseNumber(t.at(kept, c), '.')
	lost := -1
	for _, r := range t.rows {
		cell := t.at(r, c)
		if cell.Numeric && isFraction(cell) {
			return nil
		}
		if lost < 0 && (cell.Numeric || strings.Count(cell.Text, ".") > 1) {
			if v, ok := parseNumber(cell, ','); ok && math.Abs(v) >= 1000*max(math.Abs(small), 1) {
				lost = r
			}
		}
	}
	if lost < 0 {
		return nil
	}
	return t.errorf(lost, c, "%q seems to have lost its decimal point, beside %q (%s): a spreadsheet that expects decimal commas "+
		"takes points for thousands marks; use the original file, or import it with the point as decimal mark",
		t.text(lost, c), t.text(kept, c), t.where(kept, c))
}

func (t *table) marksElsewhere() (point, comma bool) {
	if t.marks == nil {
		t.marks = new([2]bool)
		for _, c := range t.columns {
			if c.numbers > c.texts && c.role != codeRole && !c.role.isTime() {
				e := t.markEvidence(c.index)
				t.marks[0], t.marks[1] = t.marks[0] || e.point >= 0, t.marks[1] || e.comma >= 0
			}
		}
	}
	return t.marks[0], t.marks[1]
}

func (t *table) conventionalMark(c int, hasPoint bool) (point, comma bool) {
	g := t.grid
	switch {
	case g.Format == spreadsheet.Records, g.Separator == ',', g.Separator == ' ':
		return hasPoint, false
	case fold(t.dateHeading) == "observation date": // FRED groups no thousands
		return hasPoint, !hasPoint
	case g.Separator == ';' && t.isSGSPage(c):
		return false, true
	case g.Separator == ';':
		// Semicolons go with decimal commas, except on SGS's site in English.
		return false, !hasPoint && !t.hasSGSHeading(c)
	}
	return false, false
}

var (
	sgsHeading = regexp.MustCompile(`^\d+ - `)
	sidraTitle = regexp.MustCompile(`(?i)^Tabela \d+ [-:]`)
	sidraKey   = regexp.MustCompile(`(?i)^D\d[CN]$|^Unidade de Medida \(Código\)$`)
)

// isSGSPage recognises an export of the Central Bank's site in Portuguese.
func (t *table) isSGSPage(c int) bool {
	return fold(t.dateHeading) == "data" && t.hasSGSHeading(c)
}

func (t *table) hasSGSHeading(c int) bool { return sgsHeading.MatchString(t.text(t.rows[0]-1, c)) }

// isSIDRA recognises IBGE's tables, in which a dash is a true zero.
func isSIDRA(g *spreadsheet.Grid) bool {
	for r, blank := 0, true; r < g.Rows() && blank; r++ {
		for c := range g.Width() {
			text := g.At(r, c).Text
			if sidraTitle.MatchString(text) || sidraKey.MatchString(text) {
				return true
			}
			blank = blank && text == ""
		}
	}
	return false
}

// values reads the cells of one series, in the order of its rows.
func (s *candidate) values(o Options) ([]float64, error) {
	t, c := s.table, s.column.index
	if err := t.checkRows(c); err != nil {
		return nil, err
	}
	mark, err := t.decimalMark(c, o)
	if err != nil {
		return nil, err
	}
	values, found := make([]float64, s.len()), false
	for i := range values {
		r := t.rows[s.position(i)]
		if values[i], err = t.value(t.at(r, c), mark); err != nil {
			return nil, t.errorf(r, c, "%s: %w", s, err)
		}
		found = found || !math.IsNaN(values[i])
	}
	if !found && !s.mayBeEmpty {
		return nil, fmt.Errorf("%s has no values", s)
	}
	return values, nil
}

func (t *table) value(cell spreadsheet.Cell, mark byte) (float64, error) {
	switch text := cell.Text; {
	case t.sidra && text == "-":
		return 0, nil
	case isMissing(text), t.sidra && len(text) == 1 && text[0] >= 'A' && text[0] <= 'Z':
		return math.NaN(), nil
	}
	v, ok := parseNumber(cell, mark)
	if !ok {
		return 0, fmt.Errorf("%.60q is not a finite number; mend it, or leave the cell empty if the value is missing", cell.Text)
	}
	return v, nil
}

package seriesfile

import (
	"cmp"
	"slices"
)

// checkRows refuses what would drop or shift an observation of column c unseen.
func (t *table) checkRows(c int) error {
	for _, r := range t.strays {
		date := t.dateText(r)
		if !isNumber(t.at(r, c)) || isRemark(cmp.Or(date, t.label(r))) || t.repeatsHeading(r, c) {
			continue
		}
		if date != "" {
			return t.errorf(r, t.dateIndex, "%.60q is not a date, yet has the value %s; mend it, or leave the row out with %s",
				date, t.text(r, c), setting("cells", "BLOCK"))
		}
		return t.errorf(r, c, "the value %s has no date; add one, or leave the row out with %s", t.text(r, c), setting("cells", "BLOCK"))
	}
	if t.isText() {
		return t.checkFields()
	}
	return nil
}

func (t *table) repeatsHeading(r, c int) bool {
	return r != t.rows[0]-1 && t.text(r, t.dateIndex) == t.dateHeading && t.dateHeading != "" && t.text(r, c) == t.text(t.rows[0]-1, c)
}

// checkFields catches a number split by its own comma, and a row that has lost a field.
func (t *table) checkFields() error {
	named := -1
	for _, c := range t.columns {
		if len(c.headings) > 0 {
			named = max(c.index, t.dateIndex)
		}
	}
	if named < 0 && t.dateHeading == "" {
		return nil
	}
	named = max(named, t.dateIndex)
	// The one column of values may go without a heading, as in SIDRA's long export.
	if i := slices.IndexFunc(t.columns, (*column).holdsValues); i >= 0 {
		named = max(named, t.columns[i].index)
	}
	for _, r := range t.rows {
		fields := min(t.grid.Fields(t.top+r)-t.left, t.columns[len(t.columns)-1].index+1)
		for c := named + 1; c < fields; c++ {
			if isNumber(t.at(r, c)) {
				return t.errorf(r, c, "the row has more values than there are headings; "+
					"if a number holds the separator %q, put it in quotes", t.grid.Separator)
			}
		}
		// Editors strip the tabs at a line's end, and a date alone can only be a gap.
		if fields <= named && fields > t.columns[0].index && t.grid.Separator != '\t' && t.hasValuesFrom(fields) {
			return t.errorf(r, 0, "the row has %d fields and the headings %d; leave an empty field for each missing value", fields, named+1)
		}
	}
	return nil
}

func (t *table) hasValuesFrom(index int) bool {
	return slices.ContainsFunc(t.columns, func(c *column) bool { return c.index >= index && c.numbers > 0 })
}

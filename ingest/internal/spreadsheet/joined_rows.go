package spreadsheet

import (
	"regexp"
	"strings"
)

// joinedFields matches a cell that holds a whole row. A comma between digits could be a decimal mark.
var joinedFields = regexp.MustCompile(`[;\t]|,["\pL]`)

// splitOneColumn recovers a table that a spreadsheet opened with the wrong separator, and saved with each row in one cell.
func splitOneColumn(g *Grid, err error) (*Grid, error) {
	if err != nil || (g.Format != Delimited && g.Format != Workbook) {
		return g, err
	}
	filled, separated, joined := 0, 0, false
	for r := range g.Rows() {
		for c := 1; c < g.Fields(r); c++ {
			if g.At(r, c).Text != "" {
				return g, nil
			}
		}
		text := g.At(r, 0).Text
		if text != "" {
			filled++
		}
		if strings.ContainsAny(text, ",;\t") {
			separated++
			joined = joined || (separated <= 20 && joinedFields.MatchString(text))
		}
	}
	if !joined || 2*separated <= filled {
		return g, nil
	}
	var text strings.Builder
	for r := range g.Rows() {
		text.WriteString(g.At(r, 0).Text)
		text.WriteByte('\n')
	}
	return readDelimited(text.String())
}

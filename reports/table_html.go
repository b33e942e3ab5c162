package reports

import (
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/lastro/lastro/internal/texname"
)

// longText is the length above which a cell may wrap.
const longText = 48

// WriteHTML writes a table element, without the title and notes, which a page sets around it.
// It uses the classes number, prose, math and group.
func (t *Table) WriteHTML(w io.Writer) error {
	var b strings.Builder
	right := t.numeric()
	line := func(tag string, row []Cell) {
		b.WriteString("<tr>")
		for j, s := range t.format(row, Cell.html) {
			class := ""
			if right[j] {
				class = ` class="number"`
			} else if j < len(row) && len(row[j].text) > longText {
				class = ` class="prose"`
			}
			fmt.Fprintf(&b, "<%s%s>%s</%[1]s>", tag, class, s)
		}
		b.WriteString("</tr>\n")
	}
	b.WriteString("<table><thead>")
	if groups := t.groups(); groups != nil {
		b.WriteString("<tr>")
		for _, g := range groups {
			if g.name == "" {
				fmt.Fprintf(&b, `<th colspan="%d"></th>`, g.to-g.from)
			} else {
				fmt.Fprintf(&b, `<th colspan="%d" class="group"><span>%s</span></th>`, g.to-g.from, html.EscapeString(oneLine(g.name)))
			}
		}
		b.WriteString("</tr>\n")
	}
	line("th", t.headers())
	b.WriteString("</thead><tbody>\n")
	for _, row := range t.Rows {
		line("td", row)
	}
	b.WriteString("</tbody></table>\n")
	_, err := io.WriteString(w, b.String())
	return err
}

func (c Cell) html() string {
	s := html.EscapeString(c.String())
	if atoms, ok := texname.Parse(c.tex); ok {
		s = `<span class="math" title="` + s + `">` + texname.HTML(atoms) + "</span>"
	} else if c.numeric {
		s = strings.ReplaceAll(s, "-", "−")
	}
	if c.quoted {
		s = "<em>" + s + "</em>"
	}
	if c.flagged {
		return "<strong>" + s + "</strong>"
	}
	return s
}

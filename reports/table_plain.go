package reports

import (
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/lastro/lastro/internal/textfile"
)

// WriteCSV writes the headers and rows, with numbers at full precision. Text that a spreadsheet would take
// for a formula gets an apostrophe before it.
func (t *Table) WriteCSV(w io.Writer) error {
	records := [][]string{t.format(t.joinedHeaders(), Cell.csv)}
	for _, row := range t.Rows {
		records = append(records, t.format(row, Cell.csv))
	}
	return csv.NewWriter(w).WriteAll(records)
}

func (c Cell) csv() string {
	if c.numeric && !math.IsNaN(c.value) {
		return strconv.FormatFloat(c.value, 'g', -1, 64)
	}
	return textfile.NoFormula(c.String())
}

// WriteMarkdown writes the title, a pipe table and the notes.
func (t *Table) WriteMarkdown(w io.Writer) error {
	var b strings.Builder
	line := func(cells []string) { b.WriteString("| " + strings.Join(cells, " | ") + " |\n") }
	if t.Title != "" {
		b.WriteString("**" + escapeMarkdown(t.Title) + "**\n\n")
	}
	line(t.format(t.joinedHeaders(), Cell.markdown))
	rules := make([]string, len(t.Columns))
	for j, right := range t.numeric() {
		if rules[j] = "---"; right {
			rules[j] = "--:"
		}
	}
	line(rules)
	for _, row := range t.Rows {
		line(t.format(row, Cell.markdown))
	}
	for _, n := range t.Notes {
		b.WriteString("\n" + escapeMarkdown(n) + "\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func (c Cell) markdown() string {
	if c.flagged && c.text != "" {
		return "**" + escapeMarkdown(c.text) + "**"
	}
	return escapeMarkdown(c.text)
}

var markdownSpecial = regexp.MustCompile("[\\\\`*_\\[\\]<>|&#~$]")

func escapeMarkdown(s string) string { return markdownSpecial.ReplaceAllString(oneLine(s), `\$0`) }

// WriteText writes the table with aligned columns, for a terminal.
func (t *Table) WriteText(w io.Writer) error {
	const gap = "  "
	lines := [][]string{t.format(t.headers(), Cell.String)}
	for _, row := range t.Rows {
		lines = append(lines, t.format(row, Cell.String))
	}
	widths := make([]int, len(t.Columns))
	for _, cells := range lines {
		for j, s := range cells {
			widths[j] = max(widths[j], utf8.RuneCountInString(s))
		}
	}
	var b strings.Builder
	line := func(cells []string) { b.WriteString(strings.TrimRight(strings.Join(cells, gap), " ") + "\n") }
	if t.Title != "" {
		line([]string{oneLine(t.Title)})
	}
	var spans []string
	for _, g := range t.groups() {
		spare := len(gap)*(g.to-g.from-1) - utf8.RuneCountInString(g.name)
		for _, width := range widths[g.from:g.to] {
			spare += width
		}
		widths[g.from] += max(-spare, 0)
		spans = append(spans, centre(oneLine(g.name), max(spare, 0)))
	}
	if spans != nil {
		line(spans)
	}
	right := t.numeric()
	for _, cells := range lines {
		for j, s := range cells {
			if pad := strings.Repeat(" ", widths[j]-utf8.RuneCountInString(s)); right[j] {
				cells[j] = pad + s
			} else {
				cells[j] = s + pad
			}
		}
		line(cells)
	}
	for _, n := range t.Notes {
		line([]string{oneLine(n)})
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// centre sets a group's name in a rule that takes up the spare places.
func centre(name string, spare int) string {
	if name == "" || spare < 4 {
		return strings.Repeat(" ", spare) + name
	}
	return strings.Repeat("-", spare/2-1) + " " + name + " " + strings.Repeat("-", spare-spare/2-1)
}

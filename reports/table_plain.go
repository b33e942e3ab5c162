package reports

import (
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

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

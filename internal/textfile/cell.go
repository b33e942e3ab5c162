package textfile

import "strings"

// NoFormula puts an apostrophe before a CSV cell's text that a spreadsheet would take for a formula.
func NoFormula(text string) string {
	if s := strings.TrimSpace(text); s != "" && strings.Contains("=+-@", s[:1]) {
		return "'" + text
	}
	return text
}

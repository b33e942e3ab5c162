package reports

import (
	"fmt"
	"io"
	"strings"

	"github.com/lastro/lastro/internal/texname"
)

// WriteLaTeX writes a table for \input. It needs the packages booktabs and amsmath, and longtable
// when it has more than 45 rows, which do not fit on a page.
func (t *Table) WriteLaTeX(w io.Writer) error {
	size := `\small`
	if len(t.Columns) > 8 {
		size = `\scriptsize\setlength{\tabcolsep}{3pt}`
	}
	var alignment, body, notes strings.Builder
	for _, right := range t.numeric() {
		if right {
			alignment.WriteByte('r')
		} else {
			alignment.WriteByte('l')
		}
	}
	for _, row := range t.Rows {
		body.WriteString(t.latexRow(row))
	}
	for _, n := range t.Notes {
		notes.WriteString(`\par\smallskip{\footnotesize ` + escapeLaTeX(n) + "\\par}\n")
	}
	layout := latexFloat
	if len(t.Rows) > 45 {
		layout = latexLong
	}
	_, err := fmt.Fprintf(w, layout, size, escapeLaTeX(t.Title), &alignment, t.latexHead(), &body, &notes)
	return err
}

// Both layouts take the size, title, alignment, head, body and notes. The box centres a table that is wider than the text.
const (
	latexFloat = `\begin{table}[htbp]
\centering%s
\caption{%s}
\makebox[\linewidth]{\begin{tabular}{%s}
%s%s\bottomrule
\end{tabular}}
%s\end{table}
`
	latexLong = `\begingroup%s
\begin{longtable}{%[3]s}
\caption{%[2]s} \\
%[4]s\endfirsthead
%[4]s\endhead
%[5]s\bottomrule
\end{longtable}
%[6]s\endgroup
`
)

func (t *Table) latexHead() string {
	var spans, rules []string
	for _, g := range t.groups() {
		spans = append(spans, fmt.Sprintf(`\multicolumn{%d}{c}{%s}`, g.to-g.from, escapeLaTeX(g.name)))
		if g.name != "" {
			rules = append(rules, fmt.Sprintf(`\cmidrule(lr){%d-%d}`, g.from+1, g.to))
		}
	}
	head := "\\toprule\n"
	if spans != nil {
		head += strings.Join(spans, " & ") + " \\\\\n" + strings.Join(rules, " ") + "\n"
	}
	return head + t.latexRow(t.headers()) + "\\midrule\n"
}

// latexRow starts with braces, which keep the \\ before it from reading a bracket or star as its argument.
func (t *Table) latexRow(row []Cell) string {
	return "{}" + strings.Join(t.format(row, Cell.latex), " & ") + " \\\\\n"
}

func (c Cell) latex() string {
	if _, ok := texname.Parse(c.tex); ok {
		return "$" + c.tex + "$"
	}
	s := escapeLaTeX(c.text)
	if c.numeric {
		s = strings.ReplaceAll(s, "-", "$-$")
	}
	if c.quoted {
		s = `\textit{` + s + "}"
	}
	if c.flagged {
		return `\textbf{` + s + "}"
	}
	return s
}

var latexEscaper = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"−", "$-$", "±", `$\pm$`)

func escapeLaTeX(s string) string { return latexEscaper.Replace(oneLine(s)) }

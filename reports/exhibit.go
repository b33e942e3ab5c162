package reports

import (
	"html/template"
	"math"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/lastro/lastro/reports/chart"
)

const (
	tablesDir  = "tables"
	figuresDir = "figures"
)

// An Exhibit of a [Page] is a table or a figure. With neither, its notes say what is absent and why.
type Exhibit struct {
	Name   string // of its files: tables/NAME.csv, .md and .tex, or figures/NAME.svg and .pdf
	Table  *Table
	Figure *chart.Figure
	Notes  []string // on the page, below a table's own

	InPaper string // a tag beside the title, such as "Maya (2021), Table 1"
	Numbers bool   // a figure's values go to figures/NAME.csv too
	Folded  bool   // the page shows the title alone until it is clicked

	unabridged []chart.Panel // when the CSV file has more than is drawn
}

func tableOf(name string, t *Table) Exhibit { return Exhibit{Name: name, Table: t} }

func figureOf(name, title string, panels []chart.Panel, notes ...string) Exhibit {
	return Exhibit{Name: name, Figure: &chart.Figure{Title: title, Panels: panels}, Notes: notes}
}

func (e Exhibit) withNumbers() Exhibit {
	e.Numbers = true
	return e
}

func (e Exhibit) foldedIf(folded bool) Exhibit {
	e.Folded = folded
	return e
}

// shown is an exhibit as the page holds it.
type shown struct {
	Exhibit
	Title string
	Body  template.HTML // empty when the page has no room for it
	Files []Link
}

// save writes the exhibit's files under dir, and fills in the rest.
func (s *shown) save(dir string) (err error) {
	file := func(label, folder, extension string) {
		s.Files = append(s.Files, Link{label, path.Join(folder, s.Name+extension)})
	}
	if s.Table != nil {
		s.Title = s.Table.Title
		if s.Body, err = tableHTML(s.Table); err != nil {
			return err
		}
		file("CSV", tablesDir, ".csv")
		file("Markdown", tablesDir, ".md")
		file("LaTeX", tablesDir, ".tex")
		return s.Table.Save(filepath.Join(dir, tablesDir), s.Name)
	}
	if s.Figure == nil {
		return nil
	}
	drawing := chart.Draw(*s.Figure)
	s.Title, s.Body = s.Figure.Title, drawing.HTML()
	file("SVG", figuresDir, ".svg")
	file("PDF", figuresDir, ".pdf")
	if err := drawing.Save(filepath.Join(dir, figuresDir), s.Name); err != nil || !s.Numbers {
		return err
	}
	file("CSV", figuresDir, ".csv")
	panels := s.Figure.Panels
	if s.unabridged != nil {
		panels = s.unabridged
	}
	var csv strings.Builder
	if err := figureNumbers(panels).WriteCSV(&csv); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, figuresDir, s.Name+".csv"), []byte(csv.String()), 0o644)
}

func tableHTML(t *Table) (template.HTML, error) {
	var b strings.Builder
	err := t.WriteHTML(&b)
	return template.HTML(b.String()), err
}

// figureNumbers lists the values of a figure's lines, points, bands and stacks, one a row.
func figureNumbers(panels []chart.Panel) *Table {
	t := &Table{Columns: Columns("", "panel", "series", "period", "value")}
	for _, p := range panels {
		panel := Text(chart.PlainText(p.Title))
		add := func(name string, x, y []float64) {
			series := Text(chart.PlainText(name))
			for i, v := range y[:min(len(x), len(y))] {
				at := Number(x[i], 0)
				if period, ok := p.X.Period(x[i]); ok && p.X.Scale == chart.Years {
					at = Text(period.String())
				}
				if !math.IsNaN(v) {
					t.Rows = append(t.Rows, []Cell{panel, series, at, Number(v, 0)})
				}
			}
		}
		for _, layer := range p.Layers {
			switch l := layer.(type) {
			case chart.Line:
				add(l.Name, l.X, l.Y)
			case chart.Points:
				add(l.Name, l.X, l.Y)
			case chart.Band:
				add(l.Name+", low", l.X, l.Low)
				add(l.Name+", high", l.X, l.High)
			case chart.Stack:
				for _, part := range l.Parts {
					add(part.Name, l.X, part.Y)
				}
			}
		}
	}
	return t
}

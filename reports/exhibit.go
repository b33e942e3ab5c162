package reports

import (
	"html/template"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lastro/lastro/reports/chart"
)

// An exhibit is a table or a figure, with the name of its files.
type exhibit struct {
	name   string
	table  *Table
	figure *chart.Figure
	notes  []string // of a figure
	// numbers has a figure's values saved as CSV too.
	numbers bool
	// folded has the page show the title alone until it is clicked.
	folded bool
}

func tableOf(name string, t *Table) exhibit { return exhibit{name: name, table: t} }

func figureOf(name, title string, panels []chart.Panel, notes ...string) exhibit {
	return exhibit{name: name, figure: &chart.Figure{Title: title, Panels: panels}, notes: notes}
}

func (e exhibit) withNumbers() exhibit {
	e.numbers = true
	return e
}

func (e exhibit) foldedIf(folded bool) exhibit {
	e.folded = folded
	return e
}

// shown is an exhibit as the page holds it.
type shown struct {
	ID, Title, InPaper string
	IsTable, Folded    bool
	Body               template.HTML // empty when the page has no room for it
	Notes              []string
	Files              []link
}

type link struct{ Label, Path string }

// save writes the exhibit's files under dir.
func (r *report) save(e exhibit, dir string) (*shown, error) {
	s := &shown{ID: e.name, Folded: e.folded, IsTable: e.table != nil}
	if place := r.plan.InPaper[e.name]; place != "" {
		s.InPaper = strings.TrimPrefix(r.plan.Paper+", "+place, ", ")
	}
	file := func(label, folder, extension string) {
		s.Files = append(s.Files, link{label, path.Join(folder, e.name+extension)})
	}
	if e.table != nil {
		var body strings.Builder
		if err := e.table.WriteHTML(&body); err != nil {
			return nil, err
		}
		s.Title, s.Notes, s.Body = e.table.Title, e.table.Notes, template.HTML(body.String())
		file("CSV", tablesDir, ".csv")
		file("Markdown", tablesDir, ".md")
		file("LaTeX", tablesDir, ".tex")
		return s, e.table.Save(filepath.Join(dir, tablesDir), e.name)
	}
	drawing := chart.Draw(*e.figure)
	s.Title, s.Notes, s.Body = e.figure.Title, e.notes, drawing.HTML()
	file("SVG", figuresDir, ".svg")
	file("PDF", figuresDir, ".pdf")
	if err := drawing.Save(filepath.Join(dir, figuresDir), e.name); err != nil || !e.numbers {
		return s, err
	}
	file("CSV", figuresDir, ".csv")
	var csv strings.Builder
	if err := r.figureNumbers(e.figure).WriteCSV(&csv); err != nil {
		return nil, err
	}
	return s, os.WriteFile(filepath.Join(dir, figuresDir, e.name+".csv"), []byte(csv.String()), 0o644)
}

// figureNumbers lists the values of a figure's lines, points, bands and stacks, one a row.
func (r *report) figureNumbers(f *chart.Figure) *Table {
	t := &Table{Columns: Columns("", "panel", "series", "period", "value")}
	periods := make([]Cell, len(r.dates))
	for i := range periods {
		periods[i] = Text(r.observables.Start().Add(i).String())
	}
	for _, p := range f.Panels {
		panel := Text(chart.PlainText(p.Title))
		add := func(name string, x, y []float64) {
			series := Text(chart.PlainText(name))
			for i, v := range y {
				var period Cell
				if at, found := slices.BinarySearch(r.dates, x[i]); found && p.X.Scale == chart.Years {
					period = periods[at]
				} else {
					period = Number(x[i], 0)
				}
				if !math.IsNaN(v) {
					t.Rows = append(t.Rows, []Cell{panel, series, period, Number(v, 0)})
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

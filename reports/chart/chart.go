// Package chart draws figures, given as plain data, with gonum/plot.
//
// A [Figure] is a grid of panels, and a [Panel] a list of layers: [Line], [Band], [Stack],
// [Points] and [Mark]. Layers with a name make up the figure's legend. A NaN is a gap. Every label is plain
// text; [Math] gives a symbol that can be joined into one.
//
// [Draw] draws a figure once. The result is then written as SVG, as PDF, or panel by panel for a web page.
package chart

import (
	"errors"
	"os"
	"path/filepath"

	"gonum.org/v1/plot/vg"
)

// A Figure is a grid of panels under one legend. Its title is for the page around it, and is not drawn.
type Figure struct {
	Title   string
	Caption string // a few words that the files must not travel without; they open the legend
	Columns int    // 1 to 4; 0 chooses by the number of panels
	Panels  []Panel
}

// A Panel is one pair of axes. Later layers cover earlier ones.
type Panel struct {
	Title  string
	X, Y   Axis
	Layers []Layer
}

// A Drawing is a figure that has been laid out.
type Drawing struct {
	title   string
	columns int
	size    vg.Point // of a panel
	panels  []scene
	titles  []string
	legend  []legendEntry
}

// panelSizes, by number of columns, keep labels readable both across a page and alone on a phone.
var panelSizes = [...]vg.Point{1: {X: 420, Y: 240}, 2: {X: 340, Y: 190}, 3: {X: 227, Y: 150}, 4: {X: 170, Y: 118}}

// Draw lays f out. It may be called from many goroutines.
func Draw(f Figure) *Drawing {
	d := &Drawing{title: PlainText(f.Title), columns: f.columns(), legend: legendOf(f)}
	d.size = panelSizes[d.columns]
	for _, p := range f.Panels {
		d.panels = append(d.panels, p.draw(d.size))
		d.titles = append(d.titles, PlainText(p.Title))
	}
	return d
}

func (f Figure) columns() int {
	switch n := len(f.Panels); {
	case f.Columns > 0:
		return min(f.Columns, 4)
	case n <= 1:
		return 1
	case n == 2 || n == 4:
		return 2
	case n <= 9:
		return 3
	}
	return 4
}

// Save writes name.svg and name.pdf in dir, which it creates if need be.
func (d *Drawing) Save(dir, name string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	path := filepath.Join(dir, name)
	return errors.Join(os.WriteFile(path+".svg", d.SVG(), 0o644), os.WriteFile(path+".pdf", d.PDF(), 0o644))
}

// A placed scene has its lower left corner at a point of the page.
type placed struct {
	scene scene
	at    vg.Point
}

// page puts the legend above the grid of panels.
func (d *Drawing) page() (size vg.Point, parts []placed) {
	rows := max((len(d.panels)+d.columns-1)/d.columns, 1)
	size = vg.Point{X: d.size.X * vg.Length(d.columns), Y: d.size.Y * vg.Length(rows)}
	for i, s := range d.panels {
		at := vg.Point{X: d.size.X * vg.Length(i%d.columns), Y: d.size.Y * vg.Length(rows-1-i/d.columns)}
		parts = append(parts, placed{s, at})
	}
	legend := drawLegend(d.legend, size.X)
	parts = append(parts, placed{legend, vg.Point{Y: size.Y}})
	size.Y += legend.size.Y
	return size, parts
}

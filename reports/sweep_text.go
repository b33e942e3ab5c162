package reports

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/reports/chart"
)

// A statusMark shows a status on a map.
type statusMark struct {
	status, letter string
	color          chart.Color
}

var statusMarks = []statusMark{
	{"determinate", "D", chart.Blue}, {"indeterminate", "i", chart.Orange}, {"unstable", "u", chart.Red},
	{"not_found", "?", chart.Grey}, {"singular", "s", chart.Black}, {"no_steady_state", "x", chart.Green},
	{"not_finite", "n", chart.Pink}, {"bad_probability", "p", chart.Yellow},
}

// marks lists those in use.
func (out *Swept) marks() []statusMark {
	return slices.DeleteFunc(slices.Clone(statusMarks), func(m statusMark) bool {
		return !slices.ContainsFunc(out.Cells, func(c SweptCell) bool { return c.Status == m.status })
	})
}

func shortest(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

func (out *Swept) place(c *SweptCell) string {
	return strings.Join(each(out.sweep.axisNames(), func(name string) string { return name + "=" + shortest(float64(c.Values[name])) }), ", ")
}

// matrix sets the last axis across, and the others down.
func (out *Swept) matrix(title string, show func(*SweptCell) Cell) *Table {
	axes := out.sweep.Axes
	down, across := out.sweep.axisNames()[:len(axes)-1], axes[len(axes)-1]
	t := &Table{Title: title, Columns: append(Columns("", down...), Columns(across.Name, each(across.Values, shortest)...)...)}
	for cells := range slices.Chunk(out.Cells, len(across.Values)) {
		row := each(down, func(name string) Cell { return Text(shortest(float64(cells[0].Values[name]))) })
		for i := range cells {
			row = append(row, show(&cells[i]))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// WriteText prints the map, a table for each mean, and the best cell.
func (out *Swept) WriteText(w io.Writer) error {
	statuses := out.matrix("Status. "+out.method, func(c *SweptCell) Cell {
		return Text(statusMarks[slices.IndexFunc(statusMarks, func(m statusMark) bool { return m.status == c.Status })].letter)
	})
	statuses.Notes = []string{strings.Join(each(out.marks(), func(m statusMark) string { return m.letter + " " + strings.ReplaceAll(m.status, "_", " ") }), "; ")}
	tables := []*Table{statuses}
	for _, name := range out.sweep.Sample.Variables {
		tables = append(tables, out.meanTable(name))
	}
	var lines []string
	if out.Sample != nil {
		lines = out.Sample.notes()
	}
	if name, best := out.sweep.Maximize, out.Best; best != nil {
		line := fmt.Sprintf("Best: %s, where the mean of %s is %v", out.place(best), name, anySize(best.Mean[name]))
		if best.sample != nil {
			line += fmt.Sprintf(" ± %v", anySize(best.MeanError[name]))
		}
		lines = append(lines, line+".")
		for _, a := range out.sweep.Axes {
			if v := float64(best.Values[a.Name]); len(a.Values) > 1 && (v == slices.Min(a.Values) || v == slices.Max(a.Values)) {
				lines = append(lines, "That is at the edge of the grid for "+a.Name+".")
			}
		}
	}
	return writeTables(w, tables, append(lines, out.Files...)...)
}

func (out *Swept) meanTable(name string) *Table {
	largest, doubted := 0.0, false
	t := out.matrix("Mean of "+name, func(c *SweptCell) Cell {
		if c.Mean == nil {
			return Cell{}
		}
		cell := anySize(c.Mean[name])
		if largest = max(largest, float64(c.MeanError[name])); c.Note != "" {
			cell.text, doubted = "*"+cell.text, true
		}
		return cell
	})
	if largest > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("The largest error is %v.", anySize(largest)))
	}
	if doubted {
		t.Notes = append(t.Notes, "* Paths fall into a cycle of regimes.")
	}
	return t
}

// files are the cells, one a row, and the map of a grid with two axes.
func (out *Swept) files() (files sideFiles) {
	axes, variables := out.sweep.axisNames(), out.sweep.Sample.Variables
	t := &Table{Columns: Columns("", slices.Concat(axes, []string{".status", ".mss_radius", ".forward_radius"})...)}
	for _, name := range variables {
		t.Columns = append(t.Columns, Columns("", name+".mean", name+".error", name+".sd")...)
	}
	t.Columns = append(t.Columns, Columns("", ".note")...)
	for _, c := range out.Cells {
		row := append(each(axes, func(name string) Cell { return anySize(c.Values[name]) }), Text(c.Status), anySize(c.MSSRadius), anySize(c.ForwardRadius))
		for _, name := range variables {
			if row = append(row, Cell{}, Cell{}, Cell{}); c.Mean != nil {
				copy(row[len(row)-3:], []Cell{anySize(c.Mean[name]), anySize(c.MeanError[name]), anySize(c.Std[name])})
			}
		}
		t.Rows = append(t.Rows, append(row, Text(c.Note)))
	}
	if files.addTable("", out.label(t)); len(axes) == 2 {
		files.addFigure("", out.statusMap(out.sweep.Axes[0], out.sweep.Axes[1]))
	}
	return files
}

func (out *Swept) statusMap(x, y perturb.Axis) chart.Figure {
	axis := func(a perturb.Axis) chart.Axis {
		low, high := slices.Min(a.Values), slices.Max(a.Values)
		margin := (high - low) / 25 // for the outer dots
		return chart.Axis{Label: a.Name, Min: low - margin, Max: high + margin}
	}
	panel := chart.Panel{X: axis(x), Y: axis(y)}
	for _, m := range out.marks() {
		points := chart.Points{Name: capital(strings.ReplaceAll(m.status, "_", " ")), Color: m.color, Radius: min(4, 70/float64(max(len(x.Values), len(y.Values))))}
		for _, c := range out.Cells {
			if c.Status == m.status {
				points.X, points.Y = append(points.X, float64(c.Values[x.Name])), append(points.Y, float64(c.Values[y.Name]))
			}
		}
		panel.Layers = append(panel.Layers, points)
	}
	return chart.Figure{Title: "Determinacy of " + out.Model, Caption: out.method, Panels: []chart.Panel{panel}}
}

package ergodic

import (
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

// A Curve is one economy in a figure of densities.
type Curve struct {
	Name string
	Outcome
	Color chart.Color
	Dash  chart.Dash
}

// narrowest is the standard deviation below which a density would only magnify rounding.
const narrowest = 1e-5

// Panel draws one measure's densities, with a dotted line at each median.
func Panel(title string, measure int, curves ...Curve) chart.Panel {
	p := chart.Panel{Title: title, Y: chart.Axis{Scale: chart.Unlabelled, Zero: true}}
	spikes := 0
	for _, c := range curves {
		r := c.Results[measure]
		if r.Std > narrowest {
			p.Layers = append(p.Layers,
				chart.Mark{At: r.Median, Color: c.Color, Dash: chart.Dotted},
				chart.Line{Name: c.Name, X: r.X, Y: r.Y, Color: c.Color, Dash: c.Dash})
			continue
		}
		p.Layers = append(p.Layers, chart.Mark{At: r.Median, Color: c.Color, Dash: c.Dash})
		if spikes++; spikes == len(curves) {
			p.X.Min, p.X.Max, p.Y.Max = r.Median-1, r.Median+1, 1
		}
	}
	return p
}

// Figure has a Panel for each of the measures, which are the curves' from the given one on.
func Figure(inPaper, title string, first int, measures []Measure, curves ...Curve) reports.Exhibit {
	f := &chart.Figure{Title: title}
	for k, m := range measures {
		f.Panels = append(f.Panels, Panel(m.Title, first+k, curves...))
	}
	return study.Figure(inPaper, f, Notes(curves...)...)
}

// Notes explain a figure of the curves.
func Notes(curves ...Curve) []string {
	notes := []string{"Epanechnikov densities, with a dotted line at each median. A value that does not vary is a vertical line."}
	for _, c := range curves {
		if c.Note != "" {
			notes = append(notes, c.Name+". "+c.Note)
		}
	}
	return notes
}

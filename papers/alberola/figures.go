package alberola

import (
	"fmt"
	"math"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

// narrative holds the first and last day of the periods that the paper reads as non-Ricardian.
var narrative = [][]data.Period{{data.Day(2002, 3, 1), data.Day(2002, 10, 31)}, {data.Day(2012, 1, 1), data.Day(2015, 12, 31)}}

func periodsOf(t *data.Table) []data.Period {
	periods := make([]data.Period, t.Len())
	for i := range periods {
		periods[i] = t.Period(i)
	}
	return periods
}

// overTime draws lines over the table's periods, on the shade of the narrative's. The shade spans y's range, or else the lines'.
func overTime(title string, t *data.Table, y chart.Axis, lines ...chart.Line) chart.Panel {
	x, axis := chart.DatesOf(periodsOf(t))
	low, high := y.Min, y.Max
	var drawn []chart.Layer
	for _, line := range lines {
		line.X = x
		drawn = append(drawn, line)
		for _, v := range line.Y {
			if !math.IsNaN(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	panel := chart.Panel{Title: title, X: axis, Y: y}
	for _, spell := range narrative {
		ends, _ := chart.DatesOf(spell)
		if ends[0], ends[1] = max(ends[0], x[0]), min(ends[1], x[len(x)-1]); ends[0] < ends[1] {
			panel.Layers = append(panel.Layers, chart.Band{
				Name: "Non-Ricardian by the narrative", X: ends, Low: []float64{low, low}, High: []float64{high, high}, Color: chart.Grey,
			})
		}
	}
	panel.Layers = append(panel.Layers, drawn...)
	return panel
}

// surprisesFigure is Figure 2, 4 or 6.
func surprisesFigure(name, inPaper, unit string, events sample) reports.Exhibit {
	shock, _ := events.Column("shock")
	de, _ := events.Column("de")
	points := []chart.Points{{Name: "Ricardian", Color: chart.Blue}, {Name: "Non-Ricardian", Color: chart.Orange}}
	var notes []string
	for i, regime := range narrativeRegimes(events.Table) {
		if events.Period(i) == extraordinary {
			notes = append(notes, fmt.Sprintf("The scatter leaves out %s, with a surprise of %.2f and a depreciation of %.2f.", extraordinary, shock[i], de[i]))
			continue
		}
		p := &points[regime]
		p.X, p.Y = append(p.X, shock[i]), append(p.Y, de[i])
	}
	return reports.Exhibit{Name: name, InPaper: inPaper, Notes: notes, Figure: &chart.Figure{Title: "Surprises and the exchange rate", Panels: []chart.Panel{
		overTime("Surprises", events.Table, chart.Axis{Label: unit, Zero: true}, chart.Line{Y: shock, Color: chart.Black}),
		{Title: "Depreciation", X: chart.Axis{Label: "surprise, " + unit}, Y: chart.Axis{Label: "100 log10", Zero: true}, Layers: []chart.Layer{points[0], points[1]}},
	}}}
}

// probabilityFigure is a half of Figure 3, or Figure 7.
func probabilityFigure(name, inPaper string, events sample, found []regimes) reports.Exhibit {
	e := reports.Exhibit{Name: name, InPaper: inPaper, Numbers: true, Figure: &chart.Figure{Title: "The probability of state 2"}}
	nonricardian := narrativeRegimes(events.Table)
	for _, r := range found {
		state, agree := r.shown.Regimes[1], 0
		for i, p := range state.Smoothed {
			if (p > 0.5) == (nonricardian[i] == 1) {
				agree++
			}
		}
		e.Figure.Panels = append(e.Figure.Panels, overTime(fmt.Sprintf("Column (%d)", r.number), events.Table, chart.Axis{Max: 1},
			chart.Line{Name: "Given the events so far", Y: state.Filtered, Color: chart.Orange, Dash: chart.Dotted},
			chart.Line{Name: "Given all events", Y: state.Smoothed, Color: chart.Blue}))
		e.Notes = append(e.Notes, fmt.Sprintf("Column (%d): given all events, state 2 is more likely than not %s. That agrees with the narrative at %d of %d events.",
			r.number, reports.DescribeSpells(r.fit.Periods, state.Smoothed), agree, len(nonricardian)))
	}
	e.Notes = append(e.Notes, "The paper does not say which of the two probabilities it draws.")
	return e
}

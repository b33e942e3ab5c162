package arellano

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports/chart"
	"github.com/lastro/lastro/sovereign"
)

// The event, and the counterfactual that holds the rate from 2015Q3, as the paper's figures have them.
var eventStart, holdFrom, trough = data.Quarter(2012, 1), data.Quarter(2015, 3), data.Quarter(2016, 4)

const heldRate = 12.2

// paths is an event and its counterfactual.
type paths struct{ Event, Held []sovereign.Episode }

func follow(ctx context.Context, s *study.Sheet, c int, output []float64) (r paths, err error) {
	p, err := preset(s, nkDefault, c)
	if err != nil {
		return r, err
	}
	_, sim, err := simulate(ctx, p)
	if err != nil {
		return r, err
	}
	if r.Event, err = sim.Event(output); err != nil {
		return r, err
	}
	r.Held, err = sim.HoldRate(r.Event, holdFrom.Sub(eventStart), heldRate)
	return r, err
}

var eventSeries = []struct {
	name, title, unit string
	of                func(sovereign.Episode) float64
}{
	{"output", "Output", "% from trend", func(e sovereign.Episode) float64 { return e.Output }},
	{"nominal_rate", "Nominal rate", "% a year", func(e sovereign.Episode) float64 { return e.Rate }},
	{"cpi_inflation", "CPI inflation", "% a year", func(e sovereign.Episode) float64 { return e.Inflation }},
	{"spread", "Spread", "% a year", func(e sovereign.Episode) float64 { return e.Spread }},
	{"exchange_rate", "Nominal exchange rate", "2012Q1 = 1", func(e sovereign.Episode) float64 { return e.ExchangeRate }},
}

func (b *brazil) event(ctx context.Context, s *study.Sheet) (err error) {
	if b.table == nil {
		return b.lacking
	}
	s.Say("From mean debt in 2012Q1, productivity is chosen each quarter so that output is the data's. The counterfactual keeps that productivity, and from 2015Q3 holds the rate at 12.2% by monetary shocks. " +
		"The input is our own cycle of output, which is not quite the authors'.")
	output := b.series("output", eventStart)
	var found [cases]paths
	for c := range found {
		if found[c], err = study.Keep(s, "event_"+caseNames[c], func() (paths, error) { return follow(ctx, s, c, output) }); err != nil {
			return err
		}
	}
	x, dates := chart.Dates(eventStart, len(output))
	event, counterfactual := &chart.Figure{Title: "Event analysis for Brazil"}, &chart.Figure{Title: "Counterfactual: the rate is held"}
	var cells [2][cases]sovereign.Moments // of the event and the counterfactual
	for _, series := range eventSeries {
		var lines [2][]chart.Layer
		for c, f := range found {
			for i, path := range [][]sovereign.Episode{f.Event, f.Held} {
				var y []float64
				for _, e := range path {
					y = append(y, series.of(e))
				}
				name := [2]string{"Model", "Rate held"}[i] + caseLabels[c]
				lines[i] = append(lines[i], chart.Line{Name: name, X: x, Y: y, Color: chart.Nth(i), Dash: dashes[c]})
				cells[i][c] = append(cells[i][c], sovereign.Moment{Name: series.name, Value: y[trough.Sub(eventStart)]})
			}
		}
		seen := b.series(series.name, eventStart)
		if series.name == "exchange_rate" {
			floats.Scale(1/seen[0], seen)
		}
		p := chart.Panel{Title: series.title, X: dates, Y: chart.Axis{Label: series.unit}}
		p.Layers = slices.Concat(lines[0], []chart.Layer{chart.Points{Name: "Data", X: x, Y: seen, Color: chart.Black}})
		event.Panels = append(event.Panels, p)
		p.Layers = slices.Concat(lines[0], lines[1])
		counterfactual.Panels = append(counterfactual.Panels, p)
	}
	atTrough := func(exhibit string, i int, statistics ...string) table {
		return table{exhibit: exhibit, title: "At the trough", statistics: statistics, columns: []column{{
			name: trough.String(), title: trough.String(), cases: cells[i][:], why: "Our cycle of output is not the authors'. " + penaltyWhy,
		}}}
	}
	s.Show(study.Figure("Figure 7", event), atTrough("Figure 7", 0, "nominal_rate", "cpi_inflation", "spread").score(s),
		study.Figure("Figure 8", counterfactual), atTrough("Figure 8", 1, "output", "cpi_inflation", "spread").score(s))
	return nil
}

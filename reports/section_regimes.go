package reports

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/quantile"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/reports/chart"
)

// regimeDraws is how many draws stand behind the probabilities, which cost one evaluation each.
const regimeDraws = 1000

func (r *report) regimeLabel(regime int) string {
	if len(r.plan.Regimes) > 0 {
		return r.plan.Regimes[regime]
	}
	return capital(r.model.RegimeName(regime))
}

// regimeSets lists each regime alone and then, where there are several chains, those in each state of each.
func (r *report) regimeSets() (labels []string, sets [][]int) {
	all := indices(r.model.Regimes())
	labels, sets = each(all, r.regimeLabel), each(all, func(regime int) []int { return []int{regime} })
	if len(r.model.Chains) < 2 {
		return labels, sets
	}
	for c, chain := range r.model.Chains {
		for state := range chain.States {
			labels = append(labels, fmt.Sprintf("%s=%d", chain.Name, state+1))
			sets = append(sets, slices.DeleteFunc(slices.Clone(all), func(regime int) bool { return r.model.States(regime)[c] != state+1 }))
		}
	}
	return labels, sets
}

func (r *report) switchingAt(thetas [][]float64, level float64) analysis.Switching {
	return analysis.Switching{Posterior: r.posterior, Draws: thetas, Variables: r.plan.followed, Level: level}
}

func (r *report) regimeBands(ctx context.Context) (analysis.RegimeBands, error) {
	thetas := r.thetas
	if r.sampled() {
		thetas = spaced(r.draws.thetas, regimeDraws)
	}
	_, sets := r.regimeSets()
	return r.switchingAt(thetas, r.plan.Level).Probabilities(ctx, sets)
}

func (r *report) regimeNote() string {
	if !r.sampled() {
		return "Probabilities are at the mode."
	}
	return "Probabilities are means over " + count(min(len(r.draws.thetas), regimeDraws), "posterior draw") + ", and their intervals show the uncertainty about the parameters."
}

func (r *report) regimes() ([]Exhibit, error) {
	if !r.switches() {
		return nil, nil
	}
	b, err := r.probabilities()
	if err != nil {
		return nil, err
	}
	labels, _ := r.regimeSets()
	figure := func(name, title string, band analysis.Band, note string) Exhibit {
		panels := each(indices(len(labels)), func(j int) chart.Panel {
			p := chart.Panel{Title: labels[j], X: r.dateAxis, Y: chart.Axis{Min: -0.02, Max: 1.02}}
			if r.sampled() {
				p.Layers = append(p.Layers, shade("", r.dates, band, j, slices.Clone, chart.Blue))
			}
			p.Layers = append(p.Layers, chart.Line{Name: "Probability", X: r.dates, Y: mat.Col(nil, j, band.Mean)})
			return p
		})
		e := figureOf(name, title, panels, note+r.regimeNote()).withNumbers()
		e.Figure.Columns = 2
		return e
	}
	return []Exhibit{
		figure("regimes_smoothed", "The regimes, given the whole sample", b.Smoothed, "Smoothed probabilities, by Kim's smoother. "),
		figure("regimes_filtered", "The regimes, given the data up to each period", b.Filtered, "Filtered probabilities; the parameters are those of the whole sample. "),
		tableOf("regimes_now", r.regimeTable(b)),
	}, nil
}

func (r *report) regimeTitle() string {
	if r.lastPeriod().Frequency() == data.Daily {
		return "The regime on " + r.lastPeriod().String()
	}
	return "The regime in " + r.lastPeriod().String()
}

// regimeTable has the last period's probabilities.
func (r *report) regimeTable(b analysis.RegimeBands) *Table {
	t := &Table{Title: r.regimeTitle(), Columns: Columns("", "Regime"), Notes: []string{r.regimeNote()}}
	headers := []string{"Probability", percent((1 - b.Filtered.Level) / 2), percent((1 + b.Filtered.Level) / 2)}
	if !r.sampled() {
		headers = headers[:1]
	}
	t.Columns = slices.Concat(t.Columns, Columns("Before the last observation", headers...), Columns("After it", headers...))
	labels, _ := r.regimeSets()
	for j, label := range labels {
		cells := func(b analysis.Band) []Cell {
			return each([]*mat.Dense{b.Mean, b.Low, b.High}[:len(headers)], func(m *mat.Dense) Cell { return Number(m.At(len(r.dates)-1, j), 3) })
		}
		t.Rows = append(t.Rows, slices.Concat(texts(label), cells(b.Predicted), cells(b.Filtered)))
	}
	return t
}

func (r *report) regimeNow() Finding {
	if !r.switches() {
		return Finding{}
	}
	b, err := r.probabilities()
	if err != nil {
		return Finding{} // The section says why.
	}
	row := func(b analysis.Band, t int) []float64 { return b.Mean.RawRowView(t)[:r.model.Regimes()] }
	// Half the sum of the changes is the probability that passes from some regimes to others.
	moves := each(indices(len(r.dates)), func(t int) float64 { return floats.Distance(row(b.Filtered, t), row(b.Predicted, t), 1) / 2 })
	slices.Sort(moves)
	last := len(r.dates) - 1
	likeliest := floats.MaxIdx(row(b.Filtered, last))
	f := Finding{Level: Note, Heading: r.regimeTitle(), Table: r.regimeTable(b),
		Text: fmt.Sprintf("The likeliest is %q, with probability %.2f; before the last observation that was %.2f. "+
			"In this sample one observation moves the probabilities by %.2f at the median, and by %.2f at most.",
			r.regimeLabel(likeliest), row(b.Filtered, last)[likeliest], row(b.Predicted, last)[likeliest], quantile.Of(moves, 0.5), moves[last])}
	if r.model.Regimes() > 8 {
		f.Table = nil
	}
	return f
}

func (r *report) regimeResponses(ctx context.Context) ([]Exhibit, error) {
	if !slices.ContainsFunc(r.model.Entries, func(e model.Entry) bool { return e.Timing == model.Lag }) {
		return nil, inapplicable("no variable has a lag, so no shock outlasts its period")
	}
	bands, err := r.switchingAt(r.thetas, r.plan.Level).Responses(ctx, r.plan.ordering, r.plan.Horizon)
	if err != nil {
		return nil, err
	}
	x, shaded, note := steps(r.plan.Horizon), r.sampled() && len(bands) <= 4, " At the mode."
	if r.sampled() {
		note = " Lines are medians over " + count(len(r.thetas), "posterior draw") + "."
	}
	return r.responseFigures(" It moves alone, and the regime is taken to last."+note, func(j, v int) (layers []chart.Layer) {
		for regime, b := range bands {
			label, colour := r.regimeLabel(regime), chart.Nth(regime)
			if shaded {
				band := shade(label+": ", x, b[j], r.inBands(v), r.deviationsOf(v), colour)
				band.Opacity = 0.13
				layers = append(layers, band)
			}
			// Regimes may share a response, and dashes let the one below show.
			layers = append(layers, chart.Line{Name: label, X: x, Y: r.deviationsOf(v)(mat.Col(nil, r.inBands(v), b[j].Median)), Color: colour, Dash: chart.Dash(regime % 3)})
		}
		return layers
	}), nil
}

// regimeForecast draws each regime's probability at the forecast's places x.
func (r *report) regimeForecast(x []float64, axis chart.Axis, o *analysis.Outlook) chart.Panel {
	p := chart.Panel{Title: "Probability of each regime", X: axis, Y: chart.Axis{Min: -0.02, Max: 1.02}}
	for regime := range r.model.Regimes() {
		p.Layers = append(p.Layers, chart.Line{Name: r.regimeLabel(regime), X: x, Y: mat.Col(nil, regime, o.Regimes), Color: chart.Nth(regime + 1)})
	}
	return p
}

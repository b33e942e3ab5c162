package fiscallimit

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/reports/chart"
)

const curvePoints = 201

var (
	debtAxis        = chart.Axis{Label: "Debt, % of annual GDP"}
	limitAxis       = chart.Axis{Label: "Limit, % of annual GDP"}
	probabilityAxis = chart.Axis{Label: "Probability of default, %", Zero: true}
	densityAxis     = chart.Axis{Label: "Density", Zero: true}
)

// span returns the range that holds all but the extreme tails of the distributions.
func span(all ...*fiscal.Distribution) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, d := range all {
		low, high = min(low, d.Quantile(0.0005)), max(high, d.Quantile(0.9995))
	}
	return low, high
}

func evenly(low, high float64) []float64 { return floats.Span(make([]float64, curvePoints), low, high) }

func curve(name string, color chart.Color, x []float64, f func(float64) float64) chart.Line {
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = f(v)
	}
	return chart.Line{Name: name, Color: color, X: x, Y: y}
}

func cumulative(name string, color chart.Color, debts []float64, d *fiscal.Distribution) chart.Line {
	return curve(name, color, debts, func(debt float64) float64 { return 100 * d.DefaultProbability(debt) })
}

// density is the share of limits in a sliding window, a twenty-fifth of the distribution's range wide.
func density(name string, color chart.Color, d *fiscal.Distribution) chart.Line {
	low, high := span(d)
	half := (high - low) / 50
	return curve(name, color, evenly(low, high), func(x float64) float64 {
		return (d.DefaultProbability(x+half) - d.DefaultProbability(x-half)) / (2 * half)
	})
}

// scenario is one curve of a comparison.
type scenario struct {
	name      string
	color     chart.Color
	limit     *fiscal.Distribution
	published float64 // its median
}

// cumulativePanel draws each scenario's default probability, and its published median as a dot.
func cumulativePanel(title string, scenarios []scenario) chart.Panel {
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range scenarios {
		from, to := span(s.limit)
		low, high = min(low, from, s.published-1), max(high, to, s.published+1)
	}
	panel := chart.Panel{Title: title, X: debtAxis, Y: probabilityAxis}
	for _, s := range scenarios {
		panel.Layers = append(panel.Layers, cumulative(s.name, s.color, evenly(low, high), s.limit))
	}
	for _, s := range scenarios {
		dot := chart.Points{X: []float64{s.published}, Y: []float64{50}, Color: s.color}
		if s.color == chart.Black {
			dot.Name = "Published medians"
		}
		panel.Layers = append(panel.Layers, dot)
	}
	return panel
}

// lafferFigure has the stylised economies of Amaral's Figure 3: unit capital and perfect competition.
// The papers differ in their symbols for the inverse Frisch elasticity and the disutility of labour.
func lafferFigure(title, frisch, disutility string) chart.Figure {
	f := chart.Figure{Title: title, Columns: 3}
	for _, p := range []fiscal.Parameters{{Eta: 1, Abar: 1}, {Eta: 0.8, Abar: 1}, {Eta: 1, Abar: 0.8}} {
		panel := chart.Panel{
			Title: fmt.Sprintf("%s = %v, A = %v", disutility, p.Eta, p.Abar),
			X:     chart.Axis{Label: "Tax rate"}, Y: chart.Axis{Label: "Revenue", Max: 0.35},
		}
		for i, chi := range []float64{0.5, 0.75, 1} {
			p.Chi, p.Kbar, p.Theta = chi, 1, math.Inf(1)
			revenue := func(rate float64) float64 { return p.Revenue(rate, fiscal.State{}) }
			panel.Layers = append(panel.Layers,
				chart.Mark{At: p.PeakRate(), Color: chart.Nth(i), Dash: chart.Dotted},
				curve(fmt.Sprintf("%s = %v", frisch, chi), chart.Nth(i), evenly(0, 1), revenue))
		}
		f.Panels = append(f.Panels, panel)
	}
	return f
}

// fitFigure sets the logistic rule against the simulation, at the steady state and two nodes to each side.
func (s *study) fitFigure(title string) chart.Figure {
	const away = 2
	g, middle := s.grid, len(s.grid.A)/2
	debts := evenly(span(g.Limits[middle-away][middle], g.Limits[middle+away][middle]))
	top := chart.Panel{Title: "Simulation (solid) and logistic rule (dashed)", X: debtAxis, Y: probabilityAxis}
	bottom := chart.Panel{Title: "Rule less simulation", X: debtAxis, Y: chart.Axis{Label: "Percentage points", Zero: true}}
	for i, color := range []chart.Color{chart.Blue, chart.Black, chart.Orange} {
		at := middle + (i-1)*away
		name := fmt.Sprintf("Productivity %+.1f%%", 100*math.Expm1(g.A[at]))
		simulated := cumulative(name, color, debts, g.Limits[at][middle])
		fitted := curve("", color, debts, func(debt float64) float64 {
			return 100 * s.rule.DefaultProbability(debt*4/100, s.rule.Abar*math.Exp(g.A[at]), s.rule.Gbar)
		})
		fitted.Dash = chart.Dashed
		top.Layers = append(top.Layers, simulated, fitted)
		difference := floats.SubTo(make([]float64, len(debts)), fitted.Y, simulated.Y)
		bottom.Layers = append(bottom.Layers, chart.Line{X: debts, Y: difference, Color: color})
	}
	return chart.Figure{Title: title, Columns: 1, Panels: []chart.Panel{top, bottom}}
}

func (r *Result) posteriorFigure() chart.Figure {
	debts := evenly(span(r.limit))
	band := chart.Band{Name: "90% credible band", X: debts}
	for _, debt := range debts {
		b := r.probability(debt).Band
		band.Low, band.High = append(band.Low, 100*b.Low), append(band.High, 100*b.High)
	}
	published := chart.Mark{Name: "Published median", At: r.Summary.Published.Median, Color: chart.Black, Dash: chart.Dotted}
	name := "All draws together"
	if r.job.Run.Simulated {
		name += " (SIMULATED data)"
	}
	return chart.Figure{Title: "The fiscal limit over the posterior", Columns: 2, Panels: []chart.Panel{
		{X: limitAxis, Y: densityAxis, Layers: []chart.Layer{density(name, chart.Blue, r.limit), published}},
		{X: debtAxis, Y: probabilityAxis, Layers: []chart.Layer{band, cumulative(name, chart.Blue, debts, r.limit), published}},
	}}
}

// Package limitview draws and tabulates fiscal limits, for the exhibits of any paper.
package limitview

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/reports/chart"
)

// GridPoints is the size of both papers' grids, in each state.
const GridPoints = 11

const curvePoints = 201

// The axes.
var (
	DebtAxis        = chart.Axis{Label: "Debt, % of annual GDP"}
	LimitAxis       = chart.Axis{Label: "Limit, % of annual GDP"}
	ProbabilityAxis = chart.Axis{Label: "Probability of default, %", Zero: true}
	DensityAxis     = chart.Axis{Label: "Density", Zero: true}
)

// Span returns the range that holds all but the extreme tails of the distributions.
func Span(all ...*fiscal.Distribution) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, d := range all {
		low, high = min(low, d.Quantile(0.0005)), max(high, d.Quantile(0.9995))
	}
	return low, high
}

// Evenly returns the points of a curve.
func Evenly(low, high float64) []float64 { return floats.Span(make([]float64, curvePoints), low, high) }

// Curve draws f.
func Curve(name string, color chart.Color, x []float64, f func(float64) float64) chart.Line {
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = f(v)
	}
	return chart.Line{Name: name, Color: color, X: x, Y: y}
}

// Cumulative draws the probability of default, in percent.
func Cumulative(name string, color chart.Color, debts []float64, d *fiscal.Distribution) chart.Line {
	return Curve(name, color, debts, func(debt float64) float64 { return 100 * d.DefaultProbability(debt) })
}

// Density is the share of limits in a sliding window, a twenty-fifth of the distribution's range wide.
func Density(name string, color chart.Color, d *fiscal.Distribution) chart.Line {
	low, high := Span(d)
	half := (high - low) / 50
	return Curve(name, color, Evenly(low, high), func(x float64) float64 {
		return (d.DefaultProbability(x+half) - d.DefaultProbability(x-half)) / (2 * half)
	})
}

// A Scenario is one curve of a comparison.
type Scenario struct {
	Name      string
	Color     chart.Color
	Limit     *fiscal.Distribution
	Published float64 // its median
}

// CumulativePanel draws each scenario's default probability, and its published median as a dot.
func CumulativePanel(title string, scenarios []Scenario) chart.Panel {
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range scenarios {
		from, to := Span(s.Limit)
		low, high = min(low, from, s.Published-1), max(high, to, s.Published+1)
	}
	panel := chart.Panel{Title: title, X: DebtAxis, Y: ProbabilityAxis}
	for _, s := range scenarios {
		panel.Layers = append(panel.Layers, Cumulative(s.Name, s.Color, Evenly(low, high), s.Limit))
	}
	for _, s := range scenarios {
		dot := chart.Points{X: []float64{s.Published}, Y: []float64{50}, Color: s.Color}
		if s.Color == chart.Black {
			dot.Name = "Published medians"
		}
		panel.Layers = append(panel.Layers, dot)
	}
	return panel
}

// Laffer has the stylised economies of Amaral's Figure 3: unit capital and perfect competition.
// The papers differ in their symbols for the inverse Frisch elasticity and the disutility of labour.
func Laffer(frisch, disutility string) *chart.Figure {
	f := &chart.Figure{Title: "Laffer curves", Columns: 3}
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
				Curve(fmt.Sprintf("%s = %v", frisch, chi), chart.Nth(i), Evenly(0, 1), revenue))
		}
		f.Panels = append(f.Panels, panel)
	}
	return f
}

// Fit sets the logistic rule against the simulation, at the steady state and two nodes to each side.
func Fit(g *fiscal.Grid, rule *fiscal.Rule) *chart.Figure {
	const away = 2
	middle := len(g.A) / 2
	debts := Evenly(Span(g.Limits[middle-away][middle], g.Limits[middle+away][middle]))
	top := chart.Panel{Title: "Simulation (solid) and logistic rule (dashed)", X: DebtAxis, Y: ProbabilityAxis}
	bottom := chart.Panel{Title: "Rule less simulation", X: DebtAxis, Y: chart.Axis{Label: "Percentage points", Zero: true}}
	for i, color := range []chart.Color{chart.Blue, chart.Black, chart.Orange} {
		at := middle + (i-1)*away
		name := fmt.Sprintf("Productivity %+.1f%%", 100*math.Expm1(g.A[at]))
		simulated := Cumulative(name, color, debts, g.Limits[at][middle])
		fitted := Curve("", color, debts, func(debt float64) float64 {
			return 100 * rule.DefaultProbability(debt*4/100, rule.Abar*math.Exp(g.A[at]), rule.Gbar)
		})
		fitted.Dash = chart.Dashed
		top.Layers = append(top.Layers, simulated, fitted)
		difference := floats.SubTo(make([]float64, len(debts)), fitted.Y, simulated.Y)
		bottom.Layers = append(bottom.Layers, chart.Line{X: debts, Y: difference, Color: color})
	}
	return &chart.Figure{Title: "Fit of the logistic approximation", Columns: 1, Panels: []chart.Panel{top, bottom}}
}

package reports

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/priors"
	"github.com/lastro/lastro/reports/chart"
)

func (r *report) densities() ([]Exhibit, error) {
	if r.manifest.MaximumLikelihood {
		return nil, nil
	}
	note := "Each panel shows the posterior and as much of the prior as lies near it."
	if !r.sampled() {
		note += " The posterior is its normal approximation at the mode."
	}
	var panels []chart.Panel
	for i := range r.model.Estimated {
		panels = append(panels, r.densityPanel(i))
	}
	return []Exhibit{figureOf("prior_posterior", "Prior and posterior densities", panels, note)}, nil
}

func (r *report) densityPanel(i int) chart.Panel {
	e, s := r.model.Estimated[i], r.summary[i]
	marks := []chart.Mark{{Name: "Mean", At: s.Mean, Color: chart.Black}, {Name: "Mode", At: s.Mode, Color: chart.Green, Dash: chart.Dotted}}
	var x, y []float64
	if r.sampled() {
		x, y = density(r.draws.marginals[i], e.Lower, e.Upper)
	} else if marks = marks[1:]; s.SD > 0 && isNumber(s.SD) {
		x = floats.Span(make([]float64, 100), max(s.Mode-4*s.SD, e.Lower), min(s.Mode+4*s.SD, e.Upper))
		y = each(x, distuv.Normal{Mu: s.Mode, Sigma: s.SD}.Prob)
	}
	if r.manifest.Truth != nil {
		marks = append(marks, chart.Mark{Name: "True value", At: r.manifest.Truth[i], Color: chart.Red, Dash: chart.Dashed})
	} else if p, ok := publishedFor(r.published, e.Name); ok {
		marks = append(marks, chart.Mark{Name: "Mean in " + cmp.Or(r.plan.Paper, "the publication"), At: p.Mean, Color: chart.Red, Dash: chart.Dashed})
	}
	panel := chart.Panel{Title: r.parameterTitle(i), Y: chart.Axis{Scale: chart.Unlabelled}}
	if x != nil {
		panel.Layers = []chart.Layer{chart.Band{X: x, Low: make([]float64, len(x)), High: y}}
		panel.Y.Max = 1.08 * slices.Max(y)
		if e.HasPrior {
			prior := priorCurve(e, x[0], x[len(x)-1], marks)
			panel.Layers = append(panel.Layers, prior)
			// A prior may be infinite at its edge.
			panel.Y.Max = min(max(panel.Y.Max, 1.08*slices.Max(prior.Y)), 1.5*panel.Y.Max)
		}
		panel.Layers = append(panel.Layers, chart.Line{Name: "Posterior", X: x, Y: y})
	}
	for _, mark := range marks {
		panel.Layers = append(panel.Layers, mark)
	}
	return panel
}

// priorCurve covers the posterior's range and the marks, and reaches up to half as far again toward the prior's tails.
func priorCurve(e model.Estimated, low, high float64, marks []chart.Mark) chart.Line {
	reach := (high - low) / 2
	if e.Prior.Family() == priors.Uniform {
		reach /= 3 // There is nothing more to see.
	}
	low, high = min(low, max(priorQuantile(e, 0.002), low-reach)), max(high, min(priorQuantile(e, 0.998), high+reach))
	for _, m := range marks {
		low, high = min(low, m.At-reach/5), max(high, m.At+reach/5)
	}
	x := floats.Span(make([]float64, 80), max(low, e.Lower), min(high, e.Upper))
	mass := e.Prior.CDF(e.Upper) - e.Prior.CDF(e.Lower)
	y := each(x, func(v float64) float64 { return math.Exp(e.Prior.LogPDF(min(v, e.Upper))) / mass })
	return chart.Line{Name: "Prior", X: x, Y: y, Color: chart.Grey, Width: 1.6}
}

// density is a Gaussian kernel estimate from binned draws, reflected at the bounds so that a posterior
// which is piled against one is drawn so. It is nil when the draws have no spread.
func density(m marginal, lower, upper float64) (x, y []float64) {
	const points = 100
	// Silverman's rule, for the few thousand independent draws that a chain is worth.
	spread := (m.quantile(0.84) - m.quantile(0.16)) / 2
	bandwidth := 0.9 * spread * math.Pow(float64(min(len(m.sorted), 2000)), -0.2)
	low := max(max(m.quantile(0.001), m.quantile(0.5)-8*spread)-2*bandwidth, lower)
	high := min(min(m.quantile(0.999), m.quantile(0.5)+8*spread)+2*bandwidth, upper)
	if !(bandwidth > 0 && high > low) {
		return nil, nil
	}
	x, y = floats.Span(make([]float64, points), low, high), make([]float64, points)
	kernel := func(distance float64) float64 {
		if z := distance / bandwidth; math.Abs(z) < 5 {
			return math.Exp(-z*z/2) / (bandwidth * math.Sqrt2 * math.SqrtPi)
		}
		return 0
	}
	for rest := m.sorted; len(rest) > 0; {
		n, _ := slices.BinarySearch(rest, rest[0]+bandwidth/4)
		n = max(n, 1)
		centre, weight := floats.Sum(rest[:n])/float64(n), float64(n)/float64(len(m.sorted))
		for i, at := range x {
			y[i] += weight * (kernel(at-centre) + kernel(at+centre-2*lower) + kernel(at+centre-2*upper))
		}
		rest = rest[n:]
	}
	return x, y
}

func (r *report) curvature(ctx context.Context) ([]Exhibit, error) {
	mode := r.manifest.Mode.Point
	// The draws give a better width than the curvature does where that is flat or on a bound.
	variances := mat.NewDiagDense(len(r.summary), nil)
	for i, s := range r.summary {
		variances.SetDiag(i, s.SD*s.SD)
	}
	cuts, err := analysis.Curvature(ctx, r.posterior.Target(), mode, variances)
	if err != nil {
		return nil, err
	}
	var panels []chart.Panel
	for i, c := range cuts {
		at := slices.Index(c.Values, mode[i])
		if at < 0 || len(c.Values) < 2 {
			continue
		}
		fromMode := func(y []float64) []float64 { return each(y, func(v float64) float64 { return v - y[at] }) }
		layers := []chart.Layer{
			chart.Line{Name: "Log prior", X: c.Values, Y: fromMode(c.LogPrior), Color: chart.Grey, Width: 1.6},
			chart.Line{Name: "Log likelihood", X: c.Values, Y: fromMode(c.LogLikelihood), Color: chart.Sky, Width: 2.6},
			chart.Line{Name: "Log posterior", X: c.Values, Y: fromMode(c.LogPosterior), Color: chart.Black, Width: 1},
			chart.Mark{Name: "Mode", At: mode[i], Color: chart.Green, Dash: chart.Dotted},
		}
		if r.manifest.MaximumLikelihood {
			layers = []chart.Layer{layers[1], layers[3]}
		}
		panels = append(panels, chart.Panel{Title: r.parameterTitle(i), Layers: layers})
	}
	if panels == nil {
		return nil, inapplicable("no parameter has a standard deviation")
	}
	return []Exhibit{figureOf("curvature", "Curvature at the mode", panels,
		"One parameter moves by two standard deviations each way, and the others stay at the mode. Each curve is measured "+
			"from its value there. Where the likelihood is flat the data say nothing; a curve stops at a bound, or where the model has no solution.").
		foldedIf(r.manyParameters())}, nil
}

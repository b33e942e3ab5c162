package reports

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/reports/chart"
)

// fan draws column j of a band, after passing its values through convert.
func fan(x []float64, b analysis.Band, j int, convert func([]float64) []float64) []chart.Layer {
	column := func(m *mat.Dense) []float64 { return convert(mat.Col(nil, j, m)) }
	return []chart.Layer{
		chart.Band{Name: "90% band", X: x, Low: column(b.Q05), High: column(b.Q95), Opacity: 0.16},
		chart.Band{Name: "68% band", X: x, Low: column(b.Q16), High: column(b.Q84), Opacity: 0.28},
		chart.Line{Name: "Median", X: x, Y: column(b.Median)},
	}
}

// clean zeroes a path that is only rounding error, which an axis would otherwise magnify.
func clean(path []float64) []float64 {
	if !slices.ContainsFunc(path, func(v float64) bool { return !(math.Abs(v) < 1e-12) }) {
		clear(path)
	}
	return path
}

// deviationsOf returns the conversion of a variable's deviations from its steady state to the units shown.
func (r *report) deviationsOf(name string) func([]float64) []float64 {
	return func(path []float64) []float64 {
		floats.Scale(r.scaleOf(name), clean(path))
		return path
	}
}

// steps returns 1, 2, ..., n.
func steps(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(i + 1)
	}
	return x
}

func (r *report) bandNote() string {
	return "Bands are over " + count(r.bandDraws, "posterior draw") + "."
}

// ownColours is how many shocks a stack tells apart. Black is kept for lines, and grey for the rest.
const ownColours = int(chart.Black)

// A colouring says which shocks have a colour of their own in a figure, in their order.
type colouring []int

// largestShocks picks those that weigh most in the panels, each a matrix whose first columns are the shocks.
func largestShocks(shocks int, panels []*mat.Dense) colouring {
	weight := make([]float64, shocks)
	for _, m := range panels {
		sizes, total := make([]float64, shocks), math.SmallestNonzeroFloat64
		for j := range sizes {
			for _, v := range mat.Col(nil, j, m) {
				if !math.IsNaN(v) {
					sizes[j], total = sizes[j]+math.Abs(v), total+math.Abs(v)
				}
			}
		}
		for j, size := range sizes {
			weight[j] += size / total
		}
	}
	order := make(colouring, shocks)
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(weight[b], weight[a]) })
	order = order[:min(shocks, ownColours)]
	slices.Sort(order)
	return order
}

// stack piles the columns of m. Those without a colour are summed under the name rest.
func (c colouring) stack(x []float64, m *mat.Dense, shocks analysis.Ordering, rest string) chart.Stack {
	s := chart.Stack{X: x, Width: 0.88}
	others := chart.Part{Name: rest, Y: make([]float64, len(x)), Color: chart.Grey}
	_, columns := m.Dims()
	for j := range columns {
		column := mat.Col(nil, j, m)
		if k := slices.Index(c, j); k >= 0 {
			s.Parts = append(s.Parts, chart.Part{Name: shocks[j].Label, Y: column, Color: chart.Nth(k)})
			continue
		}
		for t, v := range column {
			others.Y[t] += v
		}
	}
	if columns > len(c) {
		s.Parts = append(s.Parts, others)
	}
	return s
}

package reports

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/reports/chart"
)

// ownColours is how many shocks a stack tells apart. Black is kept for lines, and grey for the rest.
const ownColours = int(chart.Black)

// A colouring says which shocks have a colour of their own in a figure.
type colouring struct {
	labels []string // of all the shocks
	own    []int    // ascending
}

// largestShocks picks those that weigh most in the panels, each a matrix whose first columns are the shocks.
func largestShocks(labels []string, panels []*mat.Dense) colouring {
	weight := make([]float64, len(labels))
	for _, m := range panels {
		sizes, total := make([]float64, len(labels)), math.SmallestNonzeroFloat64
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
	order := indices(len(labels))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(weight[b], weight[a]) })
	return colouring{labels, slices.Sorted(slices.Values(order[:min(len(order), ownColours)]))}
}

// stack piles the columns of m. Those without a colour are summed under the name rest.
func (c colouring) stack(x []float64, m *mat.Dense, rest string) chart.Stack {
	s := chart.Stack{X: x, Width: 0.88}
	others := chart.Part{Name: rest, Y: make([]float64, len(x)), Color: chart.Grey}
	_, columns := m.Dims()
	for j := range columns {
		if k := slices.Index(c.own, j); k >= 0 {
			s.Parts = append(s.Parts, chart.Part{Name: c.labels[j], Y: mat.Col(nil, j, m), Color: chart.Nth(k)})
		} else {
			floats.Add(others.Y, mat.Col(nil, j, m))
		}
	}
	if columns > len(c.own) {
		s.Parts = append(s.Parts, others)
	}
	return s
}

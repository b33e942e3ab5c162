package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/model"
)

// Identification is the result of a local rank test. All is well when Rank equals Parameters.
type Identification struct {
	Parameters int // estimated, and not fixed by their bounds
	Rank       int
	NoEffect   []string   // parameters on which no moment of the observables depends
	Confounded [][]string // groups whose effects can offset each other exactly
}

// Identify applies Iskrev's test of local identification at theta, which follows m.Estimated: the
// Jacobian of the observables' means and autocovariances must have full column rank. Observables with
// a unit root enter in differences. Means do not count under prefilter.
func Identify(ctx context.Context, m *model.Model, theta []float64) (*Identification, error) {
	if len(m.Observed) == 0 || len(m.Shocks)+len(m.MeasurementErrors) == 0 {
		return nil, errNoObservables
	}
	if len(theta) != len(m.Estimated) {
		return nil, fmt.Errorf("%d values for %d estimated parameters", len(theta), len(m.Estimated))
	}
	moments, err := newMomentMap(m, theta)
	if err != nil {
		return nil, err
	}
	free := slices.DeleteFunc(count(len(theta)), func(i int) bool { return m.Estimated[i].Lower == m.Estimated[i].Upper })
	columns, err := parallel.Map(ctx, free, moments.screen)
	if err != nil {
		return nil, err
	}
	// Rough derivatives can prove a parameter identified. Only precise ones may condemn it.
	for {
		out := rankTest(columns)
		suspects := slices.Concat(out.NoEffect, slices.Concat(out.Confounded...))
		doubtful := slices.DeleteFunc(count(len(free)), func(j int) bool {
			return !columns[j].rough || !slices.Contains(suspects, columns[j].name)
		})
		if len(doubtful) == 0 {
			return out, nil
		}
		precise, err := parallel.Map(ctx, doubtful, func(j int) (derivative, error) { return moments.differentiate(free[j]) })
		if err != nil {
			return nil, err
		}
		for k, j := range doubtful {
			columns[j] = precise[k]
		}
	}
}

func rankTest(columns []derivative) *Identification {
	out := &Identification{Parameters: len(columns)}
	var effective []derivative
	for _, c := range columns {
		if floats.Norm(c.values, 2) <= max(noiseMargin*c.noise, 1e-10) {
			out.NoEffect = append(out.NoEffect, c.name)
		} else {
			effective = append(effective, c)
		}
	}
	out.Rank, out.Confounded = confounded(effective)
	return out
}

// noiseMargin is how many times its estimated error a derivative must be, to count.
const noiseMargin = 10

// confounded returns the rank of the columns, and the groups that its null space links.
func confounded(columns []derivative) (rank int, groups [][]string) {
	n := len(columns)
	if n == 0 {
		return 0, nil
	}
	jacobian := mat.NewDense(max(len(columns[0].values), n), n, nil)
	noise := make([]float64, n)
	for j, c := range columns {
		norm := floats.Norm(c.values, 2)
		noise[j] = c.noise / norm
		for i, v := range c.values {
			jacobian.Set(i, j, v/norm)
		}
	}
	var svd mat.SVD
	svd.Factorize(jacobian, mat.SVDThinV)
	var v mat.Dense
	svd.VTo(&v)
	projector := mat.NewSymDense(n, nil)
	for j, value := range svd.Values(nil) {
		direction := mat.Col(nil, j, &v)
		floats.Mul(direction, noise)
		if value > max(noiseMargin*floats.Norm(direction, 2), 1e-11) {
			rank++
		} else {
			projector.SymRankOne(projector, 1, v.ColView(j))
		}
	}
	for _, group := range linked(projector) {
		names := make([]string, len(group))
		for i, j := range group {
			names[i] = columns[j].name
		}
		groups = append(groups, names)
	}
	return rank, groups
}

// linked returns the connected components of a projector, which do not depend on a choice of basis.
func linked(projector *mat.SymDense) (groups [][]int) {
	const least = 1e-4 // weight in a null direction
	n := projector.SymmetricDim()
	left := slices.DeleteFunc(count(n), func(i int) bool { return projector.At(i, i) < least*least })
	for len(left) > 0 {
		group := []int{left[0]}
		left = left[1:]
		for g := 0; g < len(group); g++ {
			i := group[g]
			left = slices.DeleteFunc(left, func(j int) bool {
				joins := math.Abs(projector.At(i, j)) > 1e-2*math.Sqrt(projector.At(i, i)*projector.At(j, j))
				if joins {
					group = append(group, j)
				}
				return joins
			})
		}
		slices.Sort(group)
		groups = append(groups, group)
	}
	return groups
}

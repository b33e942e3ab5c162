package kalman

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Path is a simulation of a [Switching] system, one row a period.
type Path struct {
	Regimes                   []int
	Observables, Disturbances *mat.Dense
}

// Simulate draws the rows from first on, given the regime and the state, nil for zero, of the period before them.
func (s *Switching) Simulate(r *rand.Rand, regime int, state []float64, first, periods int) (*Path, error) {
	n, p, k := s.Regimes[0].Dims()
	path := &Path{Regimes: make([]int, periods), Observables: mat.NewDense(periods, p, nil), Disturbances: mat.NewDense(periods, k, nil)}
	x, next := make([]float64, n), make([]float64, n)
	copy(x, state)
	for t := range periods {
		chances, err := s.from(regime, x)
		if err != nil {
			return nil, err
		}
		regime = choose(r, chances)
		e := path.Disturbances.RawRowView(t)
		for j := range e {
			e[j] = r.NormFloat64()
		}
		s.Regimes[regime].Apply(next, path.Observables.RawRowView(t), x, e, first+t)
		path.Regimes[t], x, next = regime, next, x
	}
	return path, nil
}

// choose draws an index with the given probabilities.
func choose(r *rand.Rand, chances []float64) int {
	left := r.Float64()
	for j, chance := range chances {
		if left -= chance; left < 0 {
			return j
		}
	}
	return floats.MaxIdx(chances) // They fell short of 1 by rounding.
}

// End is the distribution of the last period's regime and state, given all the data.
type End struct {
	probabilities []float64
	means         [][]float64   // by regime
	axes          [][][]float64 // by regime: the principal axes of the variance, each one standard deviation long
}

// End returns where a simulation of the future sets out. It keeps none of the filter's memory.
func (f *Inference) End() *End {
	end := &End{probabilities: slices.Clone(f.hamilton.current())}
	for _, state := range f.states[len(f.states)-1] {
		end.means, end.axes = append(end.means, state.mean), append(end.axes, state.axes())
	}
	return end
}

// axes takes the variance's eigenvectors, since it is often singular, and by rounding a little indefinite.
func (d normal) axes() (axes [][]float64) {
	if d.variance == nil {
		return nil
	}
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(len(d.mean), d.variance.RawMatrix().Data), true)
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for a, variance := range eigen.Values(nil) {
		axes = append(axes, mat.Col(nil, a, &vectors))
		floats.Scale(math.Sqrt(max(variance, 0)), axes[a])
	}
	return axes
}

// Draw returns a regime and a state.
func (e *End) Draw(r *rand.Rand) (regime int, state []float64) {
	regime = choose(r, e.probabilities)
	state = slices.Clone(e.means[regime])
	for _, axis := range e.axes[regime] {
		floats.AddScaled(state, r.NormFloat64(), axis)
	}
	return regime, state
}

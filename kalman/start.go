package kalman

import (
	"math"

	"github.com/lastro/lastro/internal/stationary"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// origin is the distribution of x[0]: N(0, variance) plus diffuse times a vector with a flat prior.
type origin struct {
	variance *mat.Dense // nil without states, and under the Wide start, which has no x[0]
	diffuse  *mat.Dense // nil without unit roots that the observables can reveal
}

func (s *System) origin(start Start) (origin, error) {
	if s.A == nil || start == Wide {
		return origin{}, nil
	}
	if n, _, _ := s.Dims(); start == Conditional {
		return origin{variance: mat.NewDense(n, n, nil)}, nil
	}
	split, ok := stationary.Split(s.A, unitRoot)
	if !ok || start == Stationary && split.Trends != nil {
		return origin{}, ErrNonstationary
	}
	o := origin{variance: split.Variance(s.B)}
	if split.Trends != nil {
		o.diffuse = s.revealed(s.normalised(split.Trends), split.Trends)
	}
	return o, nil
}

// idleState is the loading under which nothing depends on a state.
const idleState = 1e-10

// normalised rescales the basis of the trends. The diffuse likelihood is defined up to a constant
// that depends on this scale; Dynare's is orthonormal over the first period's states, less any
// on which nothing depends.
func (s *System) normalised(trends *mat.Dense) *mat.Dense {
	g, _ := s.stacked()
	var first mat.Dense
	first.Mul(s.A, trends)
	for j := range first.RawMatrix().Rows {
		if mat.Norm(g.ColView(j), math.Inf(1)) < idleState {
			clear(first.RawRowView(j))
		}
	}
	var svd mat.SVD
	svd.Factorize(&first, mat.SVDThinV)
	var v, basis mat.Dense
	svd.VTo(&v)
	values := svd.Values(nil)
	v.Apply(func(_, j int, x float64) float64 { return x / values[j] }, &v)
	basis.Mul(trends, &v)
	return &basis
}

// revealed drops the directions of basis that no observable ever loads on, such as the price level
// when only inflation is observed. They leave the likelihood alone but would keep the diffuse phase
// from ending.
func (s *System) revealed(basis, trends *mat.Dense) *mat.Dense {
	_, p, _ := s.Dims()
	_, k := trends.Dims()
	scale := s.loadingScale()
	loadings := mat.NewDense(k*p, k, nil)
	power := mat.DenseCopyOf(basis)
	for h := range k {
		block := loadings.Slice(h*p, (h+1)*p, 0, k).(*mat.Dense)
		block.Mul(s.C, power)
		size := mat.Norm(power, 2)
		for i, unit := range scale {
			if unit > 0 {
				floats.Scale(1/(unit*size), block.RawRowView(i))
			}
		}
		power.Mul(s.A, mat.DenseCopyOf(power))
	}
	var svd mat.SVD
	svd.Factorize(loadings, mat.SVDThinV)
	rank := floats.Count(func(v float64) bool { return v > diffuseShare }, svd.Values(nil))
	if rank == 0 {
		return nil
	}
	var v, kept mat.Dense
	svd.VTo(&v)
	kept.Mul(basis, v.Slice(0, k, 0, rank))
	return &kept
}

// diffuseShare is the least loading on a trend, relative to loadingScale, that is not taken for rounding.
const diffuseShare = 1e-7

// loadingScale returns the size of each observable's response to a state of size one. D takes part
// because a row of C may hold nothing but rounding errors.
func (s *System) loadingScale() []float64 {
	_, p, _ := s.Dims()
	scale := make([]float64, p)
	s.setLoadingScale(scale)
	return scale
}

func (s *System) setLoadingScale(scale []float64) {
	_, _, k := s.Dims()
	shocks := mat.Norm(s.B, 2)
	for i := range scale {
		scale[i] = floats.Norm(s.C.RawRowView(i), 2)
		if shocks > 0 {
			scale[i] = math.Max(scale[i], 1e-4*floats.Norm(s.D.RawRowView(i)[:k-s.Errors], 2)/shocks)
		}
	}
}

// wideFirstPeriod returns the variance of x[1] on top of y[1] under the Wide start.
func (s *System) wideFirstPeriod() *mat.Dense {
	n, p, k := s.Dims()
	source := make([]int, n+p)
	for i := range source {
		source[i] = i
		if i >= n && s.observedState(i-n) >= 0 {
			source[i] = s.observedState(i - n)
		}
	}
	v := mat.NewDense(n+p, n+p, nil)
	v.Apply(func(i, j int, x float64) float64 {
		if source[i] == source[j] {
			x = wideVariance
		}
		if i >= n && j >= n {
			x += floats.Dot(s.D.RawRowView(i - n)[k-s.Errors:], s.D.RawRowView(j - n)[k-s.Errors:])
		}
		return x
	}, v)
	return v
}

// grossVariance bounds the variance of observable i by a sum of positive terms, given the standard
// deviations of the states before the last update. Rounding in a forecast variance is relative to it.
func (s *System) grossVariance(i int, sd []float64) float64 {
	var sum float64
	for j, v := range sd {
		sum += math.Abs(s.C.At(i, j)) * v
	}
	d := s.D.RawRowView(i)
	return sum*sum + floats.Dot(d, d)
}

// deviations sets sd to the square roots of the leading diagonal of v.
func deviations(sd []float64, v *mat.Dense) {
	for j := range sd {
		sd[j] = math.Sqrt(math.Abs(v.At(j, j)))
	}
}

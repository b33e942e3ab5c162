// Package stationary separates the trends of x[t] = A x[t-1] + B e[t] from its stationary part,
// and gives the variance of the latter.
package stationary

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"
)

// UnitRoot is the modulus above which a root counts as a unit root, as in Dynare.
const UnitRoot = 1 - 1e-6

// Parts divides the space of the states in two.
type Parts struct {
	// Trends is an orthonormal basis of the invariant subspace of the unit and explosive roots, or nil.
	Trends *mat.Dense

	cycles *mat.Dense   // with Trends, a basis of its orthogonal complement: cycles' x is stationary
	powers []*mat.Dense // of the stationary part's transition: the first, second, fourth, ...
}

// Split takes the roots of a with a modulus above limit for trends. It reports false when a is not
// finite or its Schur form cannot be computed.
func Split(a *mat.Dense, limit float64) (Parts, bool) {
	t, q, ok := schur(a)
	if !ok {
		return Parts{}, false
	}
	n, _ := a.Dims()
	work := make([]float64, n)
	limit = Beyond(limit, n, mat.Norm(a, 2))
	trends := 0
	for i := 0; i < n; {
		size, modulus := 1, math.Abs(t.At(i, i))
		if i+1 < n && t.At(i+1, i) != 0 {
			size, modulus = 2, math.Sqrt(t.At(i, i)*t.At(i+1, i+1)-t.At(i, i+1)*t.At(i+1, i))
		}
		if modulus > limit {
			_, _, ok := gonum.Implementation{}.Dtrexc(lapack.UpdateSchur, n, t.RawMatrix().Data, n, q.RawMatrix().Data, n, i, trends, work)
			if !ok {
				return Parts{}, false
			}
			trends += size
		}
		i += size
	}
	if trends == 0 {
		// Rotating would only mix states of different sizes, and lose the small ones' digits.
		return Parts{powers: squares(a)}, true
	}
	p := Parts{Trends: mat.DenseCopyOf(q.Slice(0, n, 0, trends))}
	if trends < n {
		p.cycles = mat.DenseCopyOf(q.Slice(0, n, trends, n))
		p.powers = squares(t.Slice(trends, n, trends, n))
	}
	return p, true
}

// Beyond raises a limit on roots by their rounding, in a matrix of order n and the given norm.
// Modellers write 0.999999 to stay just clear of a unit root, which is the limit itself. Rounding must
// not decide such a root, still less part equal ones, whose subspaces cannot be told apart.
func Beyond(limit float64, n int, norm float64) float64 {
	return limit + min(float64(n)*0x1p-52*norm, 1e-9)
}

// schur returns the real Schur form a = q t q'.
func schur(a *mat.Dense) (t, q *mat.Dense, ok bool) {
	n, _ := a.Dims()
	t = mat.DenseCopyOf(a)
	data := t.RawMatrix().Data
	if sum := floats.Norm(data, 1); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil, nil, false
	}
	var impl gonum.Implementation
	tau, work := make([]float64, n-1), make([]float64, 32*n)
	impl.Dgehrd(n, 0, n-1, data, n, tau, work, len(work))
	q = mat.DenseCopyOf(t)
	impl.Dorghr(n, 0, n-1, q.RawMatrix().Data, n, tau, work, len(work))
	for i := 2; i < n; i++ {
		clear(t.RawRowView(i)[:i-1])
	}
	re, im := make([]float64, n), make([]float64, n)
	left := impl.Dhseqr(lapack.EigenvaluesAndSchur, lapack.SchurOrig, n, 0, n-1, data, n, re, im, q.RawMatrix().Data, n, work, len(work))
	return t, q, left == 0
}

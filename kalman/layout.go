package kalman

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/linalg"
)

// The fast filters write vectors as rows, and keep matrices side by side where one product or one
// elimination then serves them all. Only this file knows at which column each begins.

// part names one of several matrices that stand side by side.
type part struct {
	view *linalg.Matrix
	cols int
}

// sideBySide returns a zero matrix, and sets each part's view of it.
func sideBySide(rows int, parts ...part) linalg.Matrix {
	cols := 0
	for _, p := range parts {
		cols = linalg.Padded(cols) + p.cols
	}
	all, first := linalg.New(rows, cols), 0
	for _, p := range parts {
		*p.view = all.Block(0, first, rows, p.cols)
		first += linalg.Padded(p.cols)
	}
	return all
}

// through returns a view of two neighbouring parts as one.
func through(left, right *linalg.Matrix) linalg.Matrix {
	return left.Block(0, 0, left.Rows, linalg.Padded(left.Cols)+right.Cols)
}

// rows returns a view of count rows of m.
func rows(m *linalg.Matrix, first, count int) linalg.Matrix { return m.Block(first, 0, count, m.Cols) }

// both is a matrix [observables | states], with a column for each. The spare column between the two
// is for a period's surprises.
type both struct{ all, observables, spare, states linalg.Matrix }

func newBoth(height, p, n int) both {
	var b both
	b.all = sideBySide(height, part{&b.observables, p + 1}, part{&b.states, n})
	b.observables, b.spare = b.all.Block(0, 0, height, p), b.all.Block(0, p, height, 1)
	return b
}

func (b *both) rows(first, count int) both {
	return both{rows(&b.all, first, count), rows(&b.observables, first, count), rows(&b.spare, first, count), rows(&b.states, first, count)}
}

// transposed is a System in that layout.
type transposed struct {
	loading both // [C' | A']
	impact  both // [D' | B']

	noise         linalg.Matrix // [D; B] [D' | B'], of which the next two are blocks
	observedNoise linalg.Matrix // [DD' | DB']
	stateNoise    linalg.Matrix // BB'

	sizes, sd, bound linalg.Matrix // |C'|, and rows for grossVariances
}

func newTransposed(n, p, k int) transposed {
	s := transposed{loading: newBoth(n, p, n), impact: newBoth(k, p, n), sizes: linalg.New(n, p), sd: linalg.New(1, n), bound: linalg.New(1, p)}
	noise := newBoth(s.impact.all.Cols, p, n)
	s.noise, s.observedNoise, s.stateNoise = noise.all, rows(&noise.all, 0, p), rows(&noise.states, noise.all.Rows-n, n)
	return s
}

func transpose(to *linalg.Matrix, from *mat.Dense) {
	if from != nil {
		raw := from.RawMatrix()
		to.Transpose(&linalg.Matrix{Rows: raw.Rows, Cols: raw.Cols, Stride: raw.Stride, Data: raw.Data})
	}
}

func (s *transposed) load(from *System) {
	transpose(&s.loading.observables, from.C)
	transpose(&s.loading.states, from.A)
	for j := range s.sizes.Rows {
		sizes := s.sizes.Row(j)
		for i, c := range s.loading.observables.Row(j) {
			sizes[i] = math.Abs(c)
		}
	}
	s.loadNoise(from.B, from.D)
}

func (s *transposed) loadNoise(b, d *mat.Dense) {
	transpose(&s.impact.observables, d)
	transpose(&s.impact.states, b)
	s.noise.MulT(&s.impact.all, &s.impact.all)
}

// disturbances counts those that move anything.
func (s *transposed) disturbances() int {
	count := 0
	for i := range s.impact.all.Rows {
		for _, v := range s.impact.all.Row(i) {
			if v != 0 {
				count++
				break
			}
		}
	}
	return count
}

// grossVariances is System.grossVariance for every observable, given the states' variances.
func (s *transposed) grossVariances(gross, variances []float64) {
	for j, v := range variances {
		s.sd.Set(0, j, math.Sqrt(math.Abs(v)))
	}
	s.bound.Mul(&s.sd, &s.sizes)
	for i, sd := range s.bound.Row(0) {
		gross[i] = sd*sd + s.observedNoise.At(i, i)
	}
}

// stack is square matrices that follow each other in memory, so that one product mixes them.
type stack struct {
	each []linalg.Matrix
	flat linalg.Matrix // a row for each
}

func newStack(count, n int) stack {
	all := linalg.New(count*n, n)
	s := stack{flat: linalg.Matrix{Rows: count, Cols: n * all.Stride, Stride: n * all.Stride, Data: all.Data}}
	for i := range count {
		s.each = append(s.each, rows(&all, i*n, n))
	}
	return s
}

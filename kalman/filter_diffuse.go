package kalman

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/qz"
	"github.com/lastro/lastro/internal/stationary"
)

// diffusion is the memory for the Diffuse start, under which the state is N(m, P) plus T' times a
// vector with a flat prior. start.go and sequential.go hold the plain twin.
type diffusion struct {
	schur *qz.Pencil

	white, gram, basis linalg.Matrix // [Gram matrix | T] and its parts, with room for any number of trends
	trends             linalg.Matrix // T: the rows of basis that are still unknown
	loadings           both          // T [C' | A']
	scale              []float64     // as System.loadingScale
	idle               int           // periods in a row in which no observable has loaded on T
	roots              int

	gain, shift both    // rows
	rest        pattern // of a period, less the values that went to the trends
}

func newDiffusion(n, p int) *diffusion {
	d := &diffusion{
		schur: qz.New(n), loadings: newBoth(n, p, n), scale: make([]float64, p),
		gain: newBoth(1, p, n), shift: newBoth(1, p, n), rest: pattern{seen: make([]bool, p)},
	}
	d.white = sideBySide(n, part{&d.gram, n}, part{&d.basis, n})
	return d
}

// splitTrends sets T to the invariant subspace of the unit roots, and P to the variance of the rest.
func (f *Filter) splitTrends(s *System) bool {
	d, transposed := f.diffusion, &f.system.loading.states
	f.square.Transpose(transposed)
	d.schur.Load(&f.square, &f.identity)
	if !d.schur.Decompose() {
		return false
	}
	d.roots, d.idle = d.schur.Classify(stationary.Beyond(unitRoot, f.n, math.Sqrt(linalg.Dot(transposed, transposed)))), 0
	if !d.schur.Order() {
		return false
	}
	// With Π the projection off the trends, Πx follows ΠA and ΠB.
	trends, projection, cycles := rows(&d.schur.Zt, 0, d.roots), &f.shape.variance, &f.shape.transposed
	projection.AddMulT(&f.identity, -1, &trends, &trends)
	f.square.Mul(&f.system.stateNoise, projection)
	f.variance.Mul(projection, &f.square)
	f.square.Mul(transposed, projection)
	cycles.Mul(projection, &f.square)
	s.setLoadingScale(d.scale)
	return f.lyapunov.Variance(&f.variance, cycles) && f.normalise(&trends)
}

// gramShare is the least pivot of the Gram matrix of the trends, relative to its trace.
const gramShare = 1e-6

// normalise is System.normalised, by a Cholesky factor.
func (f *Filter) normalise(trends *linalg.Matrix) bool {
	d, k := f.diffusion, trends.Rows
	first, firstTransposed := rows(&d.loadings.states, 0, k), f.square.Block(0, 0, f.n, k)
	first.Mul(trends, &f.system.loading.states)
	firstTransposed.Transpose(&first)
	for j := range f.n {
		if max(floats.Norm(f.system.loading.states.Row(j), math.Inf(1)), floats.Max(f.system.sizes.Row(j))) < idleState {
			clear(firstTransposed.Row(j))
		}
	}
	white, gram := rows(&d.white, 0, k), d.gram.Block(0, 0, k, k)
	white.Zero()
	gram.MulT(&firstTransposed, &firstTransposed)
	d.trends = rows(&d.basis, 0, k)
	d.trends.Copy(trends)
	size := linalg.Dot(&firstTransposed, &firstTransposed)
	for i := range k {
		if !(white.At(i, i) > gramShare*size) {
			return false
		}
		white.CholeskyStep(i)
	}
	return true
}

// unknownTrends reports whether the data may yet reveal a trend. One that stays out of sight for as many
// periods as there are unit roots does so for ever.
func (d *diffusion) unknownTrends() bool { return d != nil && d.trends.Rows > 0 && d.idle < d.roots }

// diffuseStep is step while trends are unknown. Each value that loads on them is spent on learning one.
func (f *Filter) diffuseStep(r *run, t int) (float64, bool) {
	d := f.diffusion
	f.predict(t)
	f.advance()
	for i := range f.gross {
		f.gross[i] = max(f.gross[i], f.joint.observables.At(i, i))
	}
	floor, loadings := diffuseShare*math.Sqrt(linalg.Dot(&d.trends, &d.trends)), d.loadings.rows(0, d.trends.Rows)
	loadings.all.Mul(&d.trends, &f.system.loading.all)
	d.idle++
	d.rest.count = r.count
	copy(d.rest.seen, r.seen)
	sum := 0.0
	for i, seen := range r.seen {
		last := loadings.all.Rows - 1
		// Rotate until the last trend alone loads on this observable.
		for k := range last {
			loadings.all.RotateRows(k, 0, linalg.Givens(loadings.all.At(k+1, i), -loadings.all.At(k, i)))
		}
		if last < 0 || !(math.Abs(loadings.all.At(last, i)) > floor*d.scale[i]) {
			continue
		}
		if d.idle = 0; seen {
			loading := loadings.all.At(last, i)
			d.gain.all.SetScaled(0, 1/loading, &loadings.all, last)
			f.substitute(i)
			sum -= logTwoPi/2 + math.Log(math.Abs(loading))
			loadings, d.rest.seen[i] = loadings.rows(0, last), false
			d.rest.count--
		}
	}
	d.trends = rows(&d.basis, 0, loadings.all.Rows)
	d.trends.Copy(&loadings.states)
	term, ok := f.update(&d.rest)
	f.recordSpread()
	return sum + term, ok
}

// substitute solves observable i for a trend, on which z = [y; x] loads by the gain g. That turns z into
// z − g yᵢ, plus g times the value seen. With h = Cov(z, yᵢ) − g Var(yᵢ)/2,
//
//	Var(z) ← Var(z) − gh' − hg'.
func (f *Filter) substitute(i int) {
	g, h, joint := &f.diffusion.gain, &f.diffusion.shift, &f.joint
	g.spare.Set(0, 0, 0)
	h.all.SetScaled(0, 1, &joint.all, i)
	h.all.Add(-joint.all.At(i, i)/2, &g.all)
	f.mean.Add(joint.spare.At(i, 0), &g.states)
	joint.all.AddMulT(&joint.all, -1, &g.observables, &h.all)
	joint.all.AddMulT(&joint.all, -1, &h.observables, &g.all)
	f.variance.AddMulT(&f.variance, -1, &g.states, &h.states)
	f.variance.AddMulT(&f.variance, -1, &h.states, &g.states)
}

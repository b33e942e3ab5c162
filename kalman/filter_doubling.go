package kalman

import (
	"math"

	"github.com/lastro/lastro/internal/linalg"
)

const (
	// Terms of the size of c and of the trace of PJ cancel in the end. Keeping them under
	// cancellation keeps the error in the log likelihood near 1e-9.
	cancellation = 1e6
	// Pairing loses about the square of the trace of VJ in precision.
	coupling = 1e3
)

// meeting is the linear system that arises when a state of variance V enters a block: its data shrink
// that variance to EV, for E = (I + VJ)⁻¹. Products go in before the solve, which turns
// [I + VJ | VΦ' | ...] into [· | EVΦ' | E ...]: afterwards they would magnify its rounding.
type meeting struct {
	all, coefficients, carry linalg.Matrix
	weakest                  float64 // the least log det(I + VJ) − tr VJ since an anchor was set
}

// solve returns log det(I + VJ), or NaN. The caller has filled the columns after carry.
func (m *meeting) solve(variance *linalg.Matrix, block *shape, identity *linalg.Matrix) float64 {
	m.coefficients.AddMul(identity, 1, variance, &block.information)
	m.carry.Mul(variance, &block.transposed)
	excess := 0.0
	for i := range m.all.Rows {
		excess += m.coefficients.At(i, i) - 1
	}
	det, smallest := m.all.Reduce(m.all.Rows)
	logDet := det.Log()
	if smallest == 0 {
		logDet = math.NaN()
	}
	m.weakest = min(m.weakest, logDet-excess)
	return logDet
}

// combining is the memory for joining blocks to each other, and to the filter's state.
type combining struct {
	between          meeting       // of one block's end with the next
	damped, shrinker linalg.Matrix // EΦ and E, within between
	entering         meeting       // of the filter's state with a block
	shift            linalg.Matrix // EPr, within entering

	square                    linalg.Matrix
	residual, revision, check linalg.Matrix // a row for each pair
}

func newCombining(n, pairs int) combining {
	c := combining{square: linalg.New(n, n), residual: linalg.New(pairs, n), revision: linalg.New(pairs, n), check: linalg.New(pairs, n)}
	c.between.all = sideBySide(n, part{&c.between.coefficients, n}, part{&c.between.carry, n}, part{&c.damped, n}, part{&c.shrinker, n})
	c.entering.all = sideBySide(n, part{&c.entering.coefficients, n}, part{&c.entering.carry, n}, part{&c.shift, 1})
	return c
}

// fold passes the state through count blocks whose c add up to the given one, and returns their log
// density. It pairs them while that is safe and pays.
func (f *Filter) fold(count int, c float64) float64 {
	sum, first := 0.0, 0
	f.trail.addTier(f, count)
	for count > 1 && f.revealed || count > 3 && linalg.Dot(&f.shape.variance, &f.shape.information) < coupling {
		logDet := f.double()
		if !f.precise(f.longer) {
			break
		}
		if count%2 == 1 {
			sum += f.absorb(0)
			first, count = 1, count-1
		}
		gain := f.pair(first, count/2)
		if !(math.Abs(c+gain) < cancellation) {
			break
		}
		count /= 2
		c, sum, first = c+gain, sum-float64(count)*logDet/2, 0
		f.shape, f.longer, f.data, f.paired = f.longer, f.shape, f.paired, f.data
		f.trail.addTier(f, count)
	}
	for i := range count {
		sum += f.absorb(first + i)
	}
	// Blocks never form the variance before the last update. It is about this.
	for j := range f.spread {
		f.spread[j] = f.variance.At(j, j) + f.system.stateNoise.At(j, j)
	}
	return sum + c
}

// precise reports whether blocks of a shape can meet the state without losing precision.
func (f *Filter) precise(block *shape) bool {
	trace := 0.0
	for i := range f.n {
		trace += (f.variance.At(i, i) + f.anchor.At(i, i) + f.system.stateNoise.At(i, i)) * block.information.At(i, i)
	}
	return trace < cancellation
}

// double sets the shape of blocks twice as long, and returns log det(I + VJ):
//
//	Φ ← ΦEΦ,  V ← V + ΦEVΦ',  J ← J + Φ'JEΦ.
func (f *Filter) double() (logDet float64) {
	block, longer := f.shape, f.longer
	damped := &block.transition // E is I where V is zero.
	if !f.revealed {
		damped = &f.damped
		f.damped.Copy(&block.transition)
		f.shrinker.Copy(&f.identity)
		logDet = f.between.solve(&block.variance, block, &f.identity)
		longer.variance.AddMul(&block.variance, 1, &block.transition, &f.between.carry)
	}
	longer.transition.Mul(&block.transition, damped)
	longer.transposed.MulT(damped, &block.transposed)
	f.square.Mul(&block.information, damped)
	longer.information.AddMul(&block.information, 1, &block.transposed, &f.square)
	return logDet
}

// pair combines neighbours, from row first of data, into paired, and returns what that adds to c.
// The residual r = η₂ − Jb₁ is the later block's score where the earlier one expects to end:
//
//	b = b₂ + Φb₁ + ΦEVr
//	η = η₁ + (EΦ)'r
//	c = c₁ + c₂ + (η₂'b₁ + r'b₁ + r'EVr − log det(I + VJ))/2.
func (f *Filter) pair(first, pairs int) float64 {
	block := f.shape
	earlyIntercept, lateIntercept := f.data.intercept.Alternate(first, pairs), f.data.intercept.Alternate(first+1, pairs)
	earlyScore, lateScore := f.data.score.Alternate(first, pairs), f.data.score.Alternate(first+1, pairs)
	intercept, score := rows(&f.paired.intercept, 0, pairs), rows(&f.paired.score, 0, pairs)
	residual := rows(&f.residual, 0, pairs)

	residual.AddMul(&lateScore, -1, &earlyIntercept, &block.information)
	intercept.AddMul(&lateIntercept, 1, &earlyIntercept, &block.transposed)
	gain := linalg.Dot(&lateScore, &earlyIntercept) + linalg.Dot(&residual, &earlyIntercept)
	if f.revealed {
		score.AddMul(&earlyScore, 1, &residual, &block.transition)
		return gain / 2
	}
	score.AddMul(&earlyScore, 1, &residual, &f.damped)
	intercept.AddMul(&intercept, 1, &residual, &f.between.carry)

	// For the revision u = EVr, the check E'r + Ju is r again. Taking 2r'u less the check times u,
	// rather than r'u, makes the term insensitive to rounding in E.
	revision, check := rows(&f.revision, 0, pairs), rows(&f.check, 0, pairs)
	check.Mul(&residual, &f.shrinker)
	revision.Mul(&check, &block.variance)
	check.AddMul(&check, 1, &revision, &block.information)
	return (gain + 2*linalg.Dot(&residual, &revision) - linalg.Dot(&check, &revision)) / 2
}

// absorb moves the state N(m, P) through block i, and returns the block's log density less c.
// With E = (I + PJ)⁻¹ and r = η − Jm, the block's data revise the state before it to m̂ = m + EPr:
//
//	log density = c + (η'm + r'm̂ − log det(I + PJ))/2
//	m ← Φm̂ + b
//	P ← V + ΦEPΦ'.
func (f *Filter) absorb(i int) float64 {
	block := f.shape
	intercept, score := rows(&f.data.intercept, i, 1), rows(&f.data.score, i, 1)
	residual, revised := rows(&f.residual, 0, 1), rows(&f.revision, 0, 1)

	residual.AddMul(&score, -1, &f.mean, &block.information)
	revised.Mul(&residual, &f.variance)
	f.shift.Transpose(&revised)
	f.trail.beforeEntry(f)
	logDet := f.entering.solve(&f.variance, block, &f.identity)
	for j, m := range f.mean.Row(0) {
		revised.Set(0, j, m+f.shift.At(j, 0))
	}
	f.trail.addEntry(f, &revised)
	term := (linalg.Dot(&score, &f.mean) + linalg.Dot(&residual, &revised) - logDet) / 2

	f.mean.AddMul(&intercept, 1, &revised, &block.transposed)
	noise := &block.variance
	if f.revealed {
		noise = nil
	}
	f.variance.AddMul(noise, 1, &block.transition, &f.entering.carry)
	f.variance.Symmetrize()
	return term
}

package kalman

import "github.com/lastro/lastro/internal/linalg"

// This file undoes filter_doubling.go, in its notation. A bar marks a derivative of the log
// determinants. Where a variance V meets a block, W = EV, K = WΦ', Ψ = ΦE and H = JE.

// shapeDerivatives holds Φ̄, V̄ and J̄.
type shapeDerivatives struct{ transition, variance, information linalg.Matrix }

// retracing is the memory for going back through blocks.
type retracing struct {
	byShape, byShorter *shapeDerivatives

	passed, carried, learnt linalg.Matrix // Ψ, K' and H
	square, other, third    linalg.Matrix
	residual                linalg.Matrix // a row for each pair
}

func newRetracing(n, pairs int) retracing {
	r := retracing{byShape: new(shapeDerivatives), byShorter: new(shapeDerivatives), residual: linalg.New(pairs, n)}
	for _, by := range [...]*shapeDerivatives{r.byShape, r.byShorter} {
		*by = shapeDerivatives{linalg.New(n, n), linalg.New(n, n), linalg.New(n, n)}
	}
	for _, m := range [...]*linalg.Matrix{&r.passed, &r.carried, &r.learnt, &r.square, &r.other, &r.third} {
		*m = linalg.New(n, n)
	}
	return r
}

// retraceBlocks goes from the longest blocks of a leg down to its single periods.
func (a *Adjoint) retraceBlocks(l *leg) {
	a.byShape.transition.Zero()
	a.byShape.variance.Zero()
	a.byShape.information.Zero()
	tiers := a.f.trail.tiers[l.firstTier:][:l.tiers]
	for k := len(tiers) - 1; k >= 0; k-- {
		t, length := &tiers[k], 1<<k
		first := l.end - t.score.Rows*length
		if k+1 < len(tiers) {
			a.split(t, &tiers[k+1], first+t.absorbed*length, length, l.revealed)
			if l.revealed {
				a.halveRevealed(t)
			} else {
				a.halve(t, &tiers[k+1])
			}
			a.byShape, a.byShorter = a.byShorter, a.byShape
		}
		for i := t.absorbed - 1; i >= 0; i-- {
			a.release(t, i, first+i*length, length)
		}
		a.byShape.information.Symmetrize()
	}
	if l.anchored {
		a.retraceAnchored(l)
	} else {
		a.retracePeriods(l, a.noise(l.run.episode))
	}
}

// release undoes the absorbing of block i, which begins in row first:
//
//	x̂ = m̂ + Kλ,  λ ← E'(η − Jm + Φ'λ)
//	V̄ += N,  Φ̄ += 2NK',  J̄ += W − KNK',  N ← H + Ψ'NΨ.
func (a *Adjoint) release(t *tier, i, first, length int) {
	e, by := &a.f.trail.entries[t.firstEntry+i], a.byShape
	x, λ := rows(&a.smoothed, first, 1), rows(&a.stateScores, first+length-1, 1)
	score, residual := rows(&t.score, i, 1), rows(&a.residual, 0, 1)
	a.carried.MulT(&e.carry, &a.f.identity)
	λ.Copy(&a.score)
	x.AddMul(&e.revised, 1, &λ, &a.carried)
	residual.AddMul(&score, -1, &e.mean, &t.information)
	residual.AddMul(&residual, 1, &λ, &t.transition)
	a.score.Mul(&residual, &e.shrinker)

	by.variance.Add(1, &a.curvature)
	a.square.Mul(&a.curvature, &a.carried)
	by.transition.Add(2, &a.square)
	by.information.Add(1, &e.shrunk)
	by.information.AddMul(&by.information, -1, &e.carry, &a.square)
	a.passed.Mul(&t.transition, &e.shrinker)
	a.square.Mul(&a.curvature, &a.passed)
	a.curvature.Mul(&t.information, &e.shrinker)
	a.curvature.AddMulT(&a.curvature, 1, &a.passed, &a.square)
	a.curvature.Symmetrize()
}

// split finds x̂ and λ in the middle of each pair, from x̂ before it and λ after it. The earlier block
// expects to end at e = Φx̂ + b₁, and then
//
//	λ ← E'(η₂ − Je + Φ'λ),  x̂ ← e + Vλ.
func (a *Adjoint) split(t, longer *tier, first, length int, revealed bool) {
	pairs := longer.score.Rows
	each := func(m *linalg.Matrix, row int) linalg.Matrix {
		return linalg.Matrix{Rows: pairs, Cols: m.Cols, Stride: 2 * length * m.Stride, Data: m.Data[row*m.Stride:]}
	}
	before, x := each(&a.smoothed, first), each(&a.smoothed, first+length)
	λ, after := each(&a.stateScores, first+length-1), each(&a.stateScores, first+2*length-1)
	intercept, score := t.intercept.Alternate(t.absorbed, pairs), t.score.Alternate(t.absorbed+1, pairs)
	residual := λ
	if !revealed {
		residual = rows(&a.residual, 0, pairs)
	}
	x.AddMul(&intercept, 1, &before, &t.transposed)
	residual.AddMul(&score, -1, &x, &t.information)
	residual.AddMul(&residual, 1, &after, &t.transition)
	if !revealed {
		λ.Mul(&residual, &longer.shrinker)
		x.AddMul(&x, 1, &λ, &t.variance)
	}
}

// halve undoes double. With Λ = EΦ and M = HΦ, and but for making them symmetric,
//
//	Φ̄ ← Φ̄Λ' + Ψ'Φ̄ + 2V̄K' + 2MJ̄
//	V̄ ← V̄ + Ψ'(V̄Ψ − Φ̄M') − MJ̄M' + pairs H
//	J̄ ← J̄ + ΛJ̄Λ' − K(Φ̄Λ' + V̄K') + pairs W.
func (a *Adjoint) halve(t, longer *tier) {
	from, to, pairs := a.byShape, a.byShorter, float64(longer.score.Rows)

	damped := &a.third // Λ'
	damped.MulT(&longer.damped, &a.f.identity)
	a.carried.MulT(&longer.carry, &a.f.identity)
	a.square.Mul(&from.variance, &a.carried)
	to.transition.AddMul(&a.square, 1, &from.transition, damped)
	to.information.AddMul(&from.information, -1, &longer.carry, &to.transition)
	to.transition.Add(1, &a.square)
	a.square.Mul(&from.information, damped)
	to.information.AddMul(&to.information, 1, &longer.damped, &a.square)
	to.information.AddMul(&to.information, pairs, &longer.shrinker, &t.variance)

	informed := &a.third // M'
	a.passed.Mul(&t.transition, &longer.shrinker)
	a.learnt.Mul(&t.information, &longer.shrinker)
	informed.MulT(&t.transition, &a.learnt)
	a.other.MulT(informed, &from.information)
	to.transition.AddMulT(&to.transition, 1, &a.passed, &from.transition)
	to.transition.Add(2, &a.other)
	a.square.Mul(&from.variance, &a.passed)
	a.square.AddMul(&a.square, -1, &from.transition, informed)
	to.variance.AddMulT(&from.variance, 1, &a.passed, &a.square)
	to.variance.AddMul(&to.variance, -1, &a.other, informed)
	to.variance.Add(pairs, &a.learnt)
	to.variance.Symmetrize()
}

// halveRevealed is halve where V is zero. It stays so whatever B and D are, so that V̄ is not needed.
func (a *Adjoint) halveRevealed(t *tier) {
	from, to := a.byShape, a.byShorter
	a.square.Mul(&t.transition, &from.information)
	to.information.AddMul(&from.information, 1, &a.square, &t.transposed)
	to.transition.Mul(&from.transition, &t.transposed)
	to.transition.AddMul(&to.transition, 1, &t.transposed, &from.transition)
	to.transition.AddMul(&to.transition, 2, &t.information, &a.square)
}

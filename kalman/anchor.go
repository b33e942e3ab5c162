package kalman

import "github.com/lastro/lastro/internal/linalg"

// An observable that is known a period ahead, such as a stock, makes DD' singular, so that a period
// has no density given the state before it. Blocks then describe the state but for an error of some
// fixed variance P₀, the anchor. That is the same recursion for P − P₀, with the disturbances' variance
//
//	[DD' DB'; BD' BB'] + [C; A] P₀ [C; A]' − [0 0; 0 P₀].
//
// The anchor is the filter's own P after a few steps, and DD' gives way to that period's forecast variance.

const (
	firstAnchor = 8  // steps into a run; each further try comes four times as far in
	anchoredRun = 24 // periods left, under which steps are cheaper
	// V is negative where P goes on falling, so that I + VJ may be near singular. Its eigenvalues μ give
	// log det(I + VJ) − tr VJ = Σ (log μ − μ + 1), with no term above zero. This floor keeps each μ over 3e-4.
	weakestMeeting = -7
)

// anchoring is the memory for crossing a run from an anchor.
type anchoring struct {
	anchored bool
	anchor   linalg.Matrix // zero unless anchored

	plainNoise, stateBefore linalg.Matrix
	spreadBefore            []float64
}

func newAnchoring(n int, noise *linalg.Matrix) anchoring {
	return anchoring{
		anchor: linalg.New(n, n), plainNoise: linalg.New(noise.Rows, noise.Cols),
		stateBefore: linalg.New(n+1, n), spreadBefore: make([]float64, n),
	}
}

// crossAnchored is cross by blocks around the present variance. If that is not precise, it reports
// false and leaves the state as it was.
func (f *Filter) crossAnchored(r *run, t int) (float64, bool) {
	f.setAnchor()
	defer f.clearAnchor()
	logDet, ok := f.singlePeriod(r)
	if !ok || !f.precise(f.shape) {
		return 0, false
	}
	c := f.singlePeriodData(t, r.end)
	if !(c > -cancellation) {
		return 0, false
	}
	f.trail.addLeg(f, r, t, r.end, &f.system.observedNoise)
	f.variance.Zero()
	f.between.weakest, f.entering.weakest = 0, 0
	sum := f.fold(r.end-t, c) - float64(r.end-t)*(float64(r.count)*logTwoPi+logDet)/2
	if !(min(f.between.weakest, f.entering.weakest) > weakestMeeting) {
		f.state.Copy(&f.stateBefore)
		copy(f.spread, f.spreadBefore)
		f.trail.dropLeg()
		return 0, false
	}
	f.variance.Add(1, &f.anchor)
	for j := range f.spread {
		f.spread[j] += f.anchor.At(j, j)
	}
	return sum, true
}

func (f *Filter) setAnchor() {
	s := &f.system
	f.plainNoise.Copy(&s.noise)
	f.stateBefore.Copy(&f.state)
	copy(f.spreadBefore, f.spread)
	f.anchored = true
	f.anchor.Copy(&f.variance)

	f.projected.Mul(&f.state, &s.loading.all)
	s.observedNoise.AddMulT(&s.observedNoise, 1, &s.loading.observables, &f.carried.all)
	s.stateNoise.AddMulT(&s.stateNoise, 1, &s.loading.states, &f.carried.states)
	s.stateNoise.Add(-1, &f.anchor)
	s.stateNoise.Symmetrize()
}

func (f *Filter) clearAnchor() {
	f.system.noise.Copy(&f.plainNoise)
	f.anchored = false
	f.anchor.Zero()
}

// retraceAnchored is retracePeriods for a leg with an anchor, through which the disturbances' variance
// depends on A and C. The blocks' smoothed state lacks P₀ times its score, C'u + A'λ.
func (a *Adjoint) retraceAnchored(l *leg) {
	anchor, count, by := rows(&l.state, 0, a.f.n), l.end-l.first, &a.byPrediction
	by.zero()
	a.retracePeriods(l, by)
	x, u, λ := rows(&a.smoothed, l.first, count), rows(&a.dataScores, l.first, count), rows(&a.stateScores, l.first, count)
	cp, ap := a.throughPrediction(by, &anchor, a.noise(l.run.episode))
	x.AddMul(&x, 1, &u, cp)
	x.AddMul(&x, 1, &λ, ap)
}

// throughPrediction passes derivatives by the variance of [C; A] x + [D; B] e, for x of variance P, on
// to A, C and the disturbances' total. It returns CP and AP.
func (a *Adjoint) throughPrediction(by *noiseDerivatives, variance *linalg.Matrix, total *noiseDerivatives) (cp, ap *linalg.Matrix) {
	cp, ap = &a.flat, &a.square
	cp.Mul(&a.c, variance)
	ap.Mul(&a.a, variance)
	by.observed.Symmetrize()
	by.states.Symmetrize()
	a.byC.AddMul(&a.byC, 2, &by.observed, cp)
	a.byC.AddMul(&a.byC, 1, &by.cross, ap)
	a.byA.AddMulT(&a.byA, 1, &by.cross, cp)
	a.byA.AddMul(&a.byA, 2, &by.states, ap)
	total.observed.Add(1, &by.observed)
	total.cross.Add(1, &by.cross)
	total.states.Add(1, &by.states)
	return cp, ap
}

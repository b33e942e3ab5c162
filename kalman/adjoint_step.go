package kalman

import "github.com/lastro/lastro/internal/linalg"

// conditioning holds what one period's update makes of [F | v | Cov(y, x)]. Rows and columns of
// missing observables are zero. In a block of one period, F is DD'.
type conditioning struct {
	white                whitened
	precision            linalg.Matrix // F⁻¹
	gain, gainTransposed linalg.Matrix // Θ = F⁻¹Cov(y, x), and Θ'
	loading              linalg.Matrix // Γ = F⁻¹C

	flat, tall linalg.Matrix // shaped as Θ and Θ'
	gross      []float64
}

func newConditioning(n, p int) conditioning {
	return conditioning{
		white: newWhitened(n, p), precision: linalg.New(p, p), gain: linalg.New(p, n), gainTransposed: linalg.New(n, p),
		loading: linalg.New(p, n), flat: linalg.New(p, n), tall: linalg.New(n, p), gross: make([]float64, p),
	}
}

func (a *Adjoint) condition(l *leg) {
	w := &a.white
	w.load(&l.joint, &a.f.system)
	l.run.whiten(&w.all, a.gross, 0) // The filter has passed these pivots.
	a.precision.MulT(&w.inverse, &w.inverse)
	a.gain.MulT(&w.inverse, &w.gain)
	a.gainTransposed.MulT(&w.gain, &w.inverse)
	a.loading.MulT(&w.inverse, &w.loading)
}

// retraceStep takes λ and N back through an ordinary step from N(m, P). With Φ = A − Θ'C,
//
//	λ ← C'u + A'λ,  x̂ = m + Pλ,  N ← C'Γ + Φ'NΦ.
func (a *Adjoint) retraceStep(l *leg) {
	variance, mean := rows(&l.state, 0, a.f.n), rows(&l.state, a.f.n, 1)
	u := a.retraceUpdate(l, a.noise(l.run.episode))
	λ, x := rows(&a.stateScores, l.first, 1), rows(&a.smoothed, l.first, 1)
	λ.Copy(&a.score)
	a.score.Mul(&u, &a.c)
	a.score.AddMul(&a.score, 1, &λ, &a.a)
	x.AddMul(&mean, 1, &a.score, &variance)

	transition, byTransition := &a.passed, &a.byShape.transition
	transition.AddMulT(&a.a, -1, &a.white.gain, &a.white.loading)
	a.square.Mul(&a.curvature, transition)
	a.curvature.MulT(&a.white.loading, &a.white.loading)
	a.curvature.AddMulT(&a.curvature, 1, transition, &a.square)
	a.curvature.Symmetrize()
	byTransition.AddMul(nil, 2, &a.square, &variance)
	a.addLoadings(byTransition, &variance)
}

// retraceUpdate sets the period's u = F⁻¹v − Θλ, and returns it.
func (a *Adjoint) retraceUpdate(l *leg, by *noiseDerivatives) linalg.Matrix {
	a.condition(l)
	u := rows(&a.dataScores, l.first, 1)
	u.MulT(&a.white.surprise, &a.white.inverse)
	u.AddMul(&u, -1, &a.score, &a.gainTransposed)
	a.addNoise(by, 1, &a.curvature)
	return u
}

func (a *Adjoint) retraceWide(l *leg) {
	u := a.retraceUpdate(l, &a.byWide)
	a.byWide.observed.AddMulT(&a.byWide.observed, a.sign/2, &u, &u)
}

// addNoise passes on the log determinants of count periods, and their later ones' derivative by the
// variance that is left, Var(x) − Θ'FΘ. That derivative is nil where the variance is always zero.
func (a *Adjoint) addNoise(by *noiseDerivatives, count int, byVariance *linalg.Matrix) {
	weight := -a.sign / 2
	by.observed.Add(weight*float64(count), &a.precision)
	if byVariance != nil {
		a.flat.Mul(&a.gain, byVariance)
		by.observed.AddMul(&by.observed, weight, &a.flat, &a.gainTransposed)
		by.cross.Add(-2*weight, &a.flat)
		by.states.Add(weight, byVariance)
	}
}

// addLoadings passes the log determinants' derivatives by Φ = A − Θ'C and J = C'F⁻¹C on to A and C.
func (a *Adjoint) addLoadings(byTransition, byInformation *linalg.Matrix) {
	weight := -a.sign / 2
	a.byA.Add(weight, byTransition)
	a.byC.AddMul(&a.byC, 2*weight, &a.loading, byInformation)
	a.byC.AddMul(&a.byC, -weight, &a.gain, byTransition)
}

// retracePeriods ends a leg of blocks, once x̂ and λ are known in each period: u = F⁻¹(y − level − Cx̂) − Θλ.
func (a *Adjoint) retracePeriods(l *leg, by *noiseDerivatives) {
	a.condition(l)
	count, one := l.end-l.first, a.byShape
	x, u, λ := rows(&a.smoothed, l.first, count), rows(&a.dataScores, l.first, count), rows(&a.stateScores, l.first, count)
	deviations, surprises := rows(&a.deviations, l.first, count), rows(&a.f.innovations, 0, count)
	surprises.AddMul(&deviations, -1, &x, &a.f.system.loading.observables)
	u.Mul(&surprises, &a.precision)
	u.AddMul(&u, -1, &λ, &a.gainTransposed)

	if l.revealed {
		a.addNoise(by, count, nil)
	} else {
		a.addNoise(by, count, &one.variance)
	}
	a.addLoadings(&one.transition, &one.information)
	// Unlike a step's, a block's Φ and J also depend on the noise, through Θ and F⁻¹.
	weight := -a.sign / 2
	a.flat.Mul(&a.gain, &one.transition)
	a.flat.AddMul(&a.flat, -1, &a.loading, &one.information)
	a.tall.MulT(&a.white.loading, &a.white.inverse)
	by.observed.AddMul(&by.observed, weight, &a.flat, &a.tall)
	a.square.MulT(&one.transition, &a.f.identity)
	by.cross.AddMul(&by.cross, -weight, &a.loading, &a.square)
}

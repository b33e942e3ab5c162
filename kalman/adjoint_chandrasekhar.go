package kalman

import "github.com/lastro/lastro/internal/linalg"

// reversal is the memory for taking Chandrasekhar's recursion backwards.
type reversal struct {
	byProjected            both          // by every period's [U | Z; Cm | Am]
	byState                linalg.Matrix // by [W; m']
	byBackcast             linalg.Matrix // by R
	byForward, byBackward  linalg.Matrix // by R⁻¹U, and by UF⁻¹
	left, right, tall, row linalg.Matrix
}

func newReversal(n, p, periods int) *reversal {
	return &reversal{
		byProjected: newBoth(periods*(p+1), p, n), byState: linalg.New(p+1, n), byBackcast: linalg.New(p, p),
		byForward: linalg.New(p, p), byBackward: linalg.New(p, p),
		left: linalg.New(p, p), right: linalg.New(p, p), tall: linalg.New(n, p), row: linalg.New(1, p),
	}
}

// retraceRecursion is pass for the recursion: each of its equations in reverse, and then the first
// period's [F | N] = [DD' | DB'] + CP [C' | A'].
func (a *Adjoint) retraceRecursion() {
	f, r, by := a.f, a.reversal, &a.byPrediction
	periods, byFactor := f.regressors.Rows, rows(&r.byState, 0, f.p)
	by.zero()
	r.byState.Zero()
	r.byBackcast.Zero()
	for t := periods - 1; t >= 0; t-- {
		now, projected := &f.recursion.periods[t], r.byProjected.rows(t*(f.p+1), f.p+1)
		a.retraceVariances(now, projected.rows(0, f.p))
		a.retraceMean(now, t, projected.rows(f.p, 1))
		r.byState.Mul(&projected.states, &a.a)
		r.byState.AddMul(&r.byState, 1, &projected.observables, &a.c)
	}
	states, clock := rows(&f.recursion.states, 0, periods*(f.p+1)), f.regressors.Block(0, f.p, periods, 2)
	a.byA.MulT(&r.byProjected.states, &states)
	a.byC.MulT(&r.byProjected.observables, &states)
	a.byLevel.MulT(&clock, &a.dataScores)

	by.observed.Add(1, &r.byBackcast)
	by.cross.Add(1, &byFactor)
	a.throughPrediction(by, &f.variance, a.noise(-1))
	a.flat.Mul(&by.cross, &a.a)
	a.flat.AddMul(&a.flat, 1, &by.observed, &a.c)
	a.byOrigin.MulT(&a.c, &a.flat)
	a.byOrigin.Symmetrize()
}

// retraceVariances takes the derivatives by the next F, N, R and W back to this period's, and to U and Z.
func (a *Adjoint) retraceVariances(now *increment, carried both) {
	r, byForecast, byCross := a.reversal, &a.byPrediction.observed, &a.byPrediction.cross
	byFactor, byU := rows(&r.byState, 0, a.f.p), &carried.observables
	byForecast.Symmetrize()
	r.byBackcast.Symmetrize()

	// Through the two gains in N and W: these derivatives are then scaled by R⁻¹ and F⁻¹.
	r.tall.Transpose(byCross)
	r.left.Mul(&now.carried.states, &r.tall)
	r.byForward.AddMul(nil, -1, &now.backPrecision, &r.left)
	r.tall.Transpose(&now.cross)
	r.left.Mul(&byFactor, &r.tall)
	r.byBackward.AddMul(nil, -1, &r.left, &now.precision)
	carried.states.AddMul(&byFactor, -1, &now.forward, byCross)
	byCross.AddMulT(byCross, -1, &now.backward, &byFactor)

	// F's equation has U twice and R⁻¹ once, and R's has U twice and F⁻¹ once.
	r.left.Mul(&now.forward, byForecast)
	r.right.Mul(&r.byBackcast, &now.backward)
	r.byForward.Add(-1, &r.left)
	r.byBackward.Add(-1, &r.right)
	byU.Copy(&r.byForward)
	byU.Add(1, &r.byBackward)
	byU.Add(-1, &r.left)
	byU.Add(-1, &r.right)
	r.left.Transpose(&now.forward)
	r.byBackcast.AddMul(&r.byBackcast, -1, &r.byForward, &r.left)
	byForecast.AddMulT(byForecast, -1, &now.backward, &r.byBackward)
}

// retraceMean does the same for the next m = Am + N'F⁻¹v, and for the period's log density.
// It follows retraceVariances, which leaves N' in tall.
func (a *Adjoint) retraceMean(now *increment, t int, expected both) {
	r, by := a.reversal, &a.byPrediction
	byMean, u := rows(&r.byState, a.f.p, 1), rows(&a.dataScores, t, 1)
	by.cross.AddMulT(&by.cross, 1, &now.score, &byMean)
	r.row.Mul(&byMean, &r.tall)
	u.AddMul(nil, -1, &r.row, &now.precision)
	by.observed.AddMulT(&by.observed, 1, &now.score, &u)
	if t >= a.f.options.Presample {
		u.Add(1, &now.score)
		by.observed.AddMulT(&by.observed, 0.5, &now.score, &now.score)
		by.observed.Add(-0.5, &now.precision)
	}
	expected.observables.Copy(&u)
	expected.states.Copy(&byMean)
}

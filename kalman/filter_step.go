package kalman

import "github.com/lastro/lastro/internal/linalg"

// steps is the memory for ordinary Kalman steps, from a state N(m, P).
type steps struct {
	projected linalg.Matrix // [P; m'] [C' | A'], of which the next two are blocks
	carried   both          // [PC' | PA']
	expected  both          // [Cm | Am], as a row
	joint     both          // [F | v | Cov(y, x)]: the forecast variance, the surprise, and the covariance with the new state
}

func newSteps(n, p int) steps {
	projected := newBoth(n+1, p, n)
	return steps{projected: projected.all, carried: projected.rows(0, n), expected: projected.rows(n, 1), joint: newBoth(p, p, n)}
}

// step predicts row t, which lies in r, and updates the state by it.
func (f *Filter) step(r *run, t int) (float64, bool) {
	f.predict(t)
	f.trail.addLeg(f, r, t, t+1, &f.joint.all)
	f.advance()
	return f.update(&r.pattern)
}

// predict sets joint for row t.
func (f *Filter) predict(t int) {
	s := &f.system
	s.grossVariances(f.gross, f.spread)
	f.projected.Mul(&f.state, &s.loading.all)

	// [F | Cov(y, x)] = [DD' | DB'] + C [PC' | PA']
	f.joint.all.AddMulT(&s.observedNoise, 1, &s.loading.observables, &f.carried.all)
	// v = y − constant − t slope − Cm
	y, constant, slope := f.regressors.Row(t), f.level.Row(0), f.level.Row(1)
	for i, forecast := range f.expected.observables.Row(0) {
		f.joint.spare.Set(i, 0, y[i]-constant[i]-float64(t)*slope[i]-forecast)
	}
}

// advance follows predict with P ← BB' + APA' and m ← Am.
func (f *Filter) advance() {
	f.variance.AddMulT(&f.system.stateNoise, 1, &f.system.loading.states, &f.carried.states)
	copy(f.mean.Row(0), f.expected.states.Row(0))
}

// update conditions the predicted state on the period in joint, and returns that period's log density.
// With F = LL' and the gain K = Cov(x, y) L'⁻¹,
//
//	P ← P − KK'
//	m ← m + K L⁻¹v.
func (f *Filter) update(r *pattern) (float64, bool) {
	logDensity, ok := r.logDensity(&f.joint, f.gross)
	if !ok {
		return 0, false
	}
	if r.count > 0 {
		f.recordSpread()
	}
	surprise, gain := &f.joint.spare, &f.joint.states
	f.variance.AddMulT(&f.variance, -1, gain, gain)
	f.mean.AddMulT(&f.mean, 1, surprise, gain)
	f.variance.Symmetrize()
	if f.options.Start == Conditional {
		f.variance.Zero()
	}
	return logDensity, true
}

func (f *Filter) recordSpread() {
	for j := range f.spread {
		f.spread[j] = f.variance.At(j, j)
	}
}

package kalman

import "github.com/lastro/lastro/internal/linalg"

// From the stationary start, on complete data, the states' variance falls each period by a matrix W'R⁻¹W
// whose rank is the number of observables (Morf, Sidhu and Kailath, 1974; Herbst, 2015). Chandrasekhar's
// recursion carries W and R in place of the variance, so that a period costs states² × observables.
// With F the forecast variance, N = Cov(y, x), and [U | Z] = W [C' | A'],
//
//	F ← F − U'R⁻¹U    N ← N − U'R⁻¹Z
//	R ← R − UF⁻¹U'    W ← Z − UF⁻¹N,
//
// from R = F and W = N.

// recursionShare is singularShare for the recursion, in which the first period's rounding never fades.
const recursionShare = 1e-4

// chandrasekhar is the memory of that recursion. It holds every period, for the Adjoint.
type chandrasekhar struct {
	used    bool          // in the last evaluation
	states  linalg.Matrix // every period's state, one under another
	periods []increment   // and one more, for the last to write to

	forecast, backcast linalg.Matrix // F and R
	// For F = LL' and R = MM', these come to hold L⁻¹ [v | U' | N | I] and M⁻¹ [U | Z | I].
	ahead, behind side
}

// side is a variance, and what its Cholesky factor is to divide.
type side struct{ all, variance, surprise, link, states, inverse linalg.Matrix }

func newSide(n, p int) side {
	var s side
	s.all = sideBySide(p, part{&s.variance, p + 1}, part{&s.link, p}, part{&s.states, n}, part{&s.inverse, p})
	s.variance, s.surprise = s.all.Block(0, 0, p, p), s.all.Block(0, p, p, 1)
	return s
}

func (s *side) load(variance, states *linalg.Matrix) {
	s.variance.Copy(variance)
	s.states.Copy(states)
	s.inverse.Identity()
}

// increment is one period of the recursion.
type increment struct {
	state, factor, mean linalg.Matrix // [W; m'] and its parts
	cross               linalg.Matrix // N
	projected           both          // state [C' | A'], of which the next two are blocks
	carried, expected   both          // [U | Z] and [Cm | Am]

	// Only the Adjoint needs these.
	precision, backPrecision linalg.Matrix // F⁻¹ and R⁻¹
	forward, backward        linalg.Matrix // R⁻¹U and UF⁻¹
	score                    linalg.Matrix // F⁻¹v, as a row
}

// recursionPays reports whether the recursion is valid, and cheaper than blocks by BenchmarkRecursion.
func (f *Filter) recursionPays() bool {
	for _, r := range f.runs {
		if r.count < f.p || r.episode >= 0 {
			return false
		}
	}
	return f.options.Start == Stationary && f.n >= 48 && 25*f.n > f.regressors.Rows*(f.p+1)
}

func newChandrasekhar(n, p, periods int) *chandrasekhar {
	c := &chandrasekhar{
		states: linalg.New((periods+1)*(p+1), n), periods: make([]increment, periods+1),
		forecast: linalg.New(p, p), backcast: linalg.New(p, p), ahead: newSide(n, p), behind: newSide(n, p),
	}
	for t := range c.periods {
		state, projected := rows(&c.states, t*(p+1), p+1), newBoth(p+1, p, n)
		c.periods[t] = increment{
			state: state, factor: rows(&state, 0, p), mean: rows(&state, p, 1), cross: linalg.New(p, n),
			projected: projected, carried: projected.rows(0, p), expected: projected.rows(p, 1),
			precision: linalg.New(p, p), backPrecision: linalg.New(p, p),
			forward: linalg.New(p, p), backward: linalg.New(p, p), score: linalg.New(1, p),
		}
	}
	return c
}

// recur returns the log likelihood by the recursion, or false where that is not precise. It leaves the
// filter's state at the start.
func (f *Filter) recur() (sum float64, ok bool) {
	c, s := f.recursion, &f.system
	c.used = false
	f.predict(0)
	c.forecast.Copy(&f.joint.observables)
	c.forecast.Symmetrize()
	c.backcast.Copy(&c.forecast)
	c.periods[0].cross.Copy(&f.joint.states)
	c.periods[0].factor.Copy(&f.joint.states)
	ahead, behind, all := &c.ahead, &c.behind, &f.runs[0].pattern
	for t := range f.regressors.Rows {
		now, next := &c.periods[t], &c.periods[t+1]
		now.projected.all.Mul(&now.state, &s.loading.all)
		ahead.load(&c.forecast, &now.cross)
		ahead.link.Transpose(&now.carried.observables)
		behind.load(&c.backcast, &now.carried.states)
		behind.link.Copy(&now.carried.observables)
		for i, forecast := range now.expected.observables.Row(0) {
			ahead.surprise.Set(i, 0, f.deviation(t, i)-forecast)
			behind.surprise.Set(i, 0, 0)
		}
		logDet, ok := all.whiten(&ahead.all, f.gross, recursionShare)
		if _, back := all.whiten(&behind.all, f.gross, recursionShare); !ok || !back {
			return 0, false
		}
		if t >= f.options.Presample {
			sum += all.normal(logDet, &ahead.surprise)
		}
		next.mean.AddMulT(&now.expected.states, 1, &ahead.surprise, &ahead.states)
		c.forecast.AddMulT(&c.forecast, -1, &behind.link, &behind.link)
		next.cross.AddMulT(&now.cross, -1, &behind.link, &behind.states)
		c.backcast.AddMulT(&c.backcast, -1, &ahead.link, &ahead.link)
		next.factor.AddMulT(&now.carried.states, -1, &ahead.link, &ahead.states)
		if f.trail != nil {
			now.record(ahead, behind)
		}
	}
	c.used = sum > -cancellation
	return sum, c.used
}

func (now *increment) record(ahead, behind *side) {
	now.precision.MulT(&ahead.inverse, &ahead.inverse)
	now.backPrecision.MulT(&behind.inverse, &behind.inverse)
	now.forward.MulT(&behind.inverse, &behind.link)
	now.backward.MulT(&ahead.link, &ahead.inverse)
	now.score.MulT(&ahead.surprise, &ahead.inverse)
}

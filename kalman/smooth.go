package kalman

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Smoothed holds expectations given the whole sample of T periods.
//
// Under the Wide start the first period does not come from x[0] and the shocks of e[1], so these are
// zero. Under the Diffuse start, a trend that the data do not reveal starts from zero.
type Smoothed struct {
	States       *mat.Dense    // x[0] to x[T] by row; nil without states
	Disturbances *mat.Dense    // e[1] to e[T], measurement errors last
	Observables  *mat.Dense    // y[1] to y[T]: the data, with the gaps filled
	EndVariance  *mat.SymDense // of x[T], leaving out trends that the data do not reveal; nil without states
}

// Smooth returns the expected states and disturbances given all of y. The presample counts as data.
// It fails as [LogLikelihood] does. It inverts no state variance, so those may be singular.
func Smooth(s *System, y *mat.Dense, o Options) (*Smoothed, error) {
	if err := s.validate(y, o); err != nil {
		return nil, err
	}
	f, err := newSequential(s, o.Start)
	if err != nil {
		return nil, err
	}
	f.record = true
	updates := make([][]update, y.RawMatrix().Rows)
	for t := range updates {
		if _, err := f.step(y.RawRowView(t)); err != nil {
			return nil, err
		}
		updates[t] = f.updates
	}

	scores, trendScore := f.backward(updates)
	out := f.forward(scores, trendScore, o.Start)
	if f.n > 0 {
		out.EndVariance = mat.NewSymDense(f.n, f.stateVariance().RawMatrix().Data)
	}
	return out, nil
}

// backward returns Durbin and Koopman's r⁽⁰⁾ before each period's updates, and r⁽¹⁾ before the first.
func (f *sequential) backward(updates [][]update) (scores *mat.Dense, trendScore []float64) {
	size := len(f.mean)
	scores = mat.NewDense(len(updates), size, nil)
	r0, r1 := make([]float64, size), make([]float64, size)
	for t, period := range slices.Backward(updates) {
		f.retreat(r0)
		f.retreat(r1)
		if f.start == Conditional {
			clear(r0) // Later data say nothing more of a known state.
		}
		undo(period, r0, r1)
		scores.SetRow(t, r0)
	}
	return scores, r1
}

// undo takes the scores back through one period's updates. Ordinary ones leave r1 alone.
func undo(period []update, r0, r1 []float64) {
	for _, u := range slices.Backward(period) {
		unexplained := u.surprise - floats.Dot(u.m, r0)
		if u.fInf == 0 {
			r0[u.row] += unexplained / u.f
			continue
		}
		along := floats.Dot(u.mInf, r0) / u.fInf
		r1[u.row] += (unexplained + along*u.f - floats.Dot(u.mInf, r1)) / u.fInf
		r0[u.row] -= along
	}
}

// retreat replaces r by G' r on the states and zero on the observables.
func (f *sequential) retreat(r []float64) {
	clear(f.previous)
	if f.n > 0 {
		for i, v := range r {
			floats.AddScaled(f.previous, v, f.g.RawRowView(i))
		}
	}
	clear(r)
	copy(r, f.previous)
}

// forward turns the scores into disturbances and runs the system on them.
func (f *sequential) forward(scores *mat.Dense, trendScore []float64, start Start) *Smoothed {
	n, p, k := f.system.Dims()
	periods, _ := scores.Dims()
	out := &Smoothed{Disturbances: mat.NewDense(periods, k, nil), Observables: mat.NewDense(periods, p, nil)}
	impulses := mat.NewDense(periods, n+p, nil)
	for first, end := 0, 1; first < periods; end++ {
		if end < periods && f.system.episode(end) == f.system.episode(first) {
			continue
		}
		// e[t] = H' r[t], which moves z by H e[t].
		_, h := f.system.at(first).stacked()
		disturbances := out.Disturbances.Slice(first, end, 0, k).(*mat.Dense)
		disturbances.Mul(scores.Slice(first, end, 0, n+p), h)
		impulses.Slice(first, end, 0, n+p).(*mat.Dense).Mul(disturbances, h.T())
		first = end
	}

	z := make([]float64, n+p)
	if start == Wide {
		clear(out.Disturbances.RawRowView(0)[:k-f.system.Errors])
		mat.NewVecDense(n+p, impulses.RawRowView(0)).MulVec(f.system.wideFirstPeriod(), scores.RowView(0))
	} else if n > 0 {
		copy(z, f.firstState(slices.Clone(scores.RawRowView(0)), trendScore))
	}
	if n > 0 {
		out.States = mat.NewDense(periods+1, n, nil)
		out.States.SetRow(0, z[:n])
	}
	for t := range periods {
		f.advance(z)
		floats.Add(z, impulses.RawRowView(t))
		out.Observables.SetRow(t, z[n:])
		if n > 0 {
			out.States.SetRow(t+1, z[:n])
		}
	}
	return out
}

// firstState returns the expectation of x[0]. It overwrites the scores.
func (f *sequential) firstState(score, trendScore []float64) []float64 {
	f.retreat(score)
	f.retreat(trendScore)
	var x mat.VecDense
	x.MulVec(f.origin.variance, mat.NewVecDense(f.n, score[:f.n]))
	if u := f.origin.diffuse; u != nil {
		var levels, trend mat.VecDense
		levels.MulVec(u.T(), mat.NewVecDense(f.n, trendScore[:f.n]))
		trend.MulVec(u, &levels)
		x.AddVec(&x, &trend)
	}
	return x.RawVector().Data
}

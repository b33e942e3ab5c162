package kalman

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// start sets the state's distribution, and returns the row to go on from and the likelihood so far.
func (f *Filter) start(s *System) (next int, sum float64, err error) {
	f.state.Zero()
	switch f.options.Start {
	case Stationary:
		f.variance.Copy(&f.system.stateNoise)
		if !f.lyapunov.Variance(&f.variance, &f.system.loading.states) {
			return 0, 0, ErrNonstationary
		}
	case Wide:
		sum, ok := f.wide(s)
		if !ok || math.IsNaN(sum) {
			return 0, 0, ErrSingular
		}
		if f.options.Presample > 0 {
			sum = 0
		}
		return 1, sum, nil
	case Diffuse:
		if f.n > 0 && !f.splitTrends(s) {
			return f.plainOpening(s)
		}
	}
	f.recordSpread()
	if f.recursion != nil {
		if sum, ok := f.recur(); ok {
			return f.regressors.Rows, sum, nil
		}
	}
	return 0, 0, nil
}

// wide takes the first period of the Wide start.
func (f *Filter) wide(s *System) (float64, bool) {
	for j := range f.n {
		f.variance.Set(j, j, wideVariance)
	}
	clear(f.gross)
	joint, impact := &f.joint, &f.system.impact.observables
	joint.all.Zero()
	errors := rows(impact, impact.Rows-s.Errors, s.Errors)
	joint.observables.MulT(&errors, &errors)
	for i := range f.p {
		state := s.observedState(i)
		if state >= 0 {
			joint.states.Set(i, state, wideVariance)
		}
		for j := range f.p {
			if j == i || state >= 0 && state == s.observedState(j) {
				joint.observables.Row(i)[j] += wideVariance
			}
		}
		joint.spare.Set(i, 0, f.deviation(0, i))
	}
	f.trail.addLeg(f, &f.runs[0], 0, 1, &joint.all)
	return f.update(&f.runs[0].pattern)
}

// plainOpening leaves the diffuse phase to the plain filter, where the trends are hard to tell apart.
func (f *Filter) plainOpening(s *System) (next int, sum float64, err error) {
	f.diffusion.roots = 0
	var y mat.Dense
	y.Apply(func(t, i int, _ float64) float64 { return f.deviation(t, i) }, f.y)
	first, err := s.opening(&y, Diffuse)
	if err != nil {
		return 0, 0, err
	}
	copy(f.mean.Row(0), first.mean)
	for i, sd := range first.sd {
		copy(f.variance.Row(i), first.variance.RawRowView(i))
		f.spread[i] = sd * sd
	}
	return len(first.terms), floats.Sum(first.terms[min(f.options.Presample, len(first.terms)):]), nil
}

package kalman

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Smooth calls visit, from the last row back to the first and for each regime that the row can be in,
// with that regime's probability and the expected x[t-1] and e[t] in it, all given the whole sample.
// [Regime.Apply] turns these into x[t] and y[t]. The slices last for the call.
//
// As in Kim's smoother, later data are taken to depend on the past only through the regime and the
// merged state. It runs on Durbin and Koopman's scores, so that it inverts no state variance.
func (f *Inference) Smooth(visit func(t, regime int, probability float64, x, e []float64)) {
	k := len(f.filters)
	n, p, shocks := f.system.Regimes[0].Dims()
	// Given regime j in the row at hand, E(x) is its filtered mean plus its variance times row j of later.
	later, earlier := mat.NewDense(k, n+p, nil), mat.NewDense(k, n+p, nil)
	score, x, e := make([]float64, n+p), make([]float64, n), make([]float64, shocks)
	for t, updates := range slices.Backward(f.updates) {
		earlier.Zero()
		for j, filter := range f.filters {
			probability := f.Smoothed.At(t, j)
			if probability == 0 {
				continue
			}
			clear(x)
			clear(e)
			for i, before := range f.states[t] {
				weight := f.hamilton.origin(t, i, j)
				if weight == 0 {
					continue
				}
				copy(score, later.RawRowView(j))
				undo(updates[i*k+j], score, nil)
				// e = H' r, and x = m + P G' r.
				for a, r := range score[:n] {
					floats.AddScaled(e, weight*r, filter.system.B.RawRowView(a))
				}
				for a, r := range score[n:] {
					floats.AddScaled(e, weight*r, filter.system.D.RawRowView(a))
				}
				filter.retreat(score)
				for a, mean := range before.mean {
					x[a] += weight * (mean + floats.Dot(before.variance.RawRowView(a), score[:n]))
				}
				if joint := probability * weight; t > 0 && joint > 0 {
					floats.AddScaled(earlier.RawRowView(i), joint/f.Smoothed.At(t-1, i), score)
				}
			}
			visit(t, j, probability, x, e)
		}
		later, earlier = earlier, later
	}
}

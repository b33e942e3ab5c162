package kalman

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Inference is what Kim's filter learns of a [Switching] system from its data.
type Inference struct {
	LogLikelihood float64
	Probabilities
	// Predictions are the mean and standard deviation of the mixture over the regimes.
	Predictions *Predictions

	system   *Switching
	hamilton *Hamilton
	filters  []*sequential // by regime, to take its steps
	states   [][]normal    // by period, from the one before the first, and regime
	updates  [][][]update  // by period and pair of regimes
}

// normal is the distribution of the state given a regime. The variance is nil without states.
type normal struct {
	mean     []float64
	variance *mat.Dense
}

// Kim runs Kim's (1994) filter as the textbook has it, and is the reference for [KimFilter]. Each period
// takes a Kalman step for every pair of regimes, and then merges those that end in the same regime into
// one normal distribution. That is exact when the regime and the data reveal the state.
//
// The first presample periods stay out of the likelihood. It fails with [ErrNotErgodic], [ErrNonstationary],
// [ErrSingular] or the error of Endogenous, or when the shapes do not agree.
func Kim(s *Switching, y *mat.Dense, presample int) (*Inference, error) {
	if err := s.validate(y, presample); err != nil {
		return nil, err
	}
	periods, observables := y.Dims()
	f := &Inference{Predictions: newPredictions(periods, observables), system: s, hamilton: NewHamilton(periods, len(s.Regimes))}
	if err := f.begin(); err != nil {
		return nil, err
	}
	transition := slices.Clone(s.Transition)
	for t := range periods {
		if t > 0 {
			if err := s.transitionAt(transition, f.hamilton.current(), func(i int) []float64 { return f.states[t][i].mean }); err != nil {
				return nil, err
			}
		}
		term, err := f.step(t, y.RawRowView(t), transition)
		if err != nil {
			return nil, err
		}
		if t >= presample {
			f.LogLikelihood += term
		}
	}
	f.Probabilities = f.hamilton.probabilities()
	return f, nil
}

func (f *Inference) begin() error {
	s := f.system
	n, _, _ := s.Regimes[0].Dims()
	if err := f.hamilton.Start(s.Transition); err != nil {
		return err
	}
	start := newLongRun(len(s.Regimes), n)
	if err := start.solve(s, f.hamilton.current()); err != nil {
		return err
	}
	first := make([]normal, len(s.Regimes))
	for j := range first {
		if first[j].mean = start.mean(j); n > 0 {
			first[j].variance = mat.NewDense(n, n, start.variance(j))
		}
		f.filters = append(f.filters, sequentialFrom(&s.Regimes[j].System, Stationary, origin{variance: first[j].variance}))
		f.filters[j].record = true
	}
	f.states = append(f.states, first)
	return nil
}

// step takes row t, and returns its log density.
func (f *Inference) step(t int, y, transition []float64) (float64, error) {
	k, forecasts := len(f.filters), make(mixture, len(y))
	logDensity, updated, updates := make([]float64, k*k), make([]normal, k*k), make([][]update, k*k)
	for pair, chance := range transition {
		i, j := pair/k, pair%k
		prior := f.hamilton.current()[i] * chance
		if prior < negligible {
			continue
		}
		filter := f.predict(f.states[t][i], j, t)
		for a := range y {
			row := filter.n + a
			forecasts.add(a, prior, filter.mean[row], filter.variance.At(row, row))
		}
		var err error
		if logDensity[pair], err = filter.observe(y); err != nil {
			return 0, err
		}
		if updated[pair].mean, updates[pair] = slices.Clone(filter.mean[:filter.n]), filter.updates; filter.n > 0 {
			updated[pair].variance = mat.DenseCopyOf(filter.stateVariance())
		}
	}
	term := f.hamilton.Step(transition, logDensity)
	if !(math.Abs(term) <= math.MaxFloat64) {
		return 0, ErrSingular
	}
	for a, m := range forecasts {
		f.Predictions.Mean.Set(t, a, m.mean)
		f.Predictions.SD.Set(t, a, math.Sqrt(max(0, m.spread/m.weight)))
	}
	merged := make([]normal, k)
	for j := range merged {
		merged[j] = f.collapse(updated, t, j)
	}
	f.states, f.updates = append(f.states, merged), append(f.updates, updates)
	return term, nil
}

// predict returns regime j's filter, holding the distribution of x and y in row t given the state before.
func (f *Inference) predict(before normal, j, t int) *sequential {
	filter, r := f.filters[j], &f.system.Regimes[j]
	if copy(filter.mean, before.mean); filter.n > 0 {
		filter.variance.Copy(before.variance)
		deviations(filter.sd, before.variance)
	}
	filter.predict()
	floats.Add(filter.mean[:filter.n], r.Drift)
	floats.Add(filter.mean[filter.n:], r.Constant)
	floats.AddScaled(filter.mean[filter.n:], float64(t), r.Slope)
	return filter
}

// collapse returns the mean and variance of the mixture of the pairs that end in regime j.
func (f *Inference) collapse(updated []normal, t, j int) normal {
	k, n := len(f.filters), f.filters[j].n
	if n == 0 {
		return normal{}
	}
	merged, gap := normal{make([]float64, n), mat.NewDense(n, n, nil)}, make([]float64, n)
	for i := range k {
		if weight := f.hamilton.origin(t, i, j); weight > 0 {
			floats.AddScaled(merged.mean, weight, updated[i*k+j].mean)
		}
	}
	for i := range k {
		if weight := f.hamilton.origin(t, i, j); weight > 0 {
			for a, own := range floats.SubTo(gap, updated[i*k+j].mean, merged.mean) {
				floats.AddScaled(merged.variance.RawRowView(a), weight, updated[i*k+j].variance.RawRowView(a))
				floats.AddScaled(merged.variance.RawRowView(a), weight*own, gap)
			}
		}
	}
	return merged
}

// mixture accumulates the mean and the weighted variance of several mixtures of distributions.
type mixture []struct{ weight, mean, spread float64 }

func (m mixture) add(i int, weight, mean, variance float64) {
	gap := mean - m[i].mean
	m[i].weight += weight
	m[i].mean += gap * weight / m[i].weight
	m[i].spread += weight * (variance + gap*(mean-m[i].mean))
}

package kalman

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Switching is a state space whose matrices follow a hidden Markov chain. In regime s[t],
//
//	x[t] = Drift + A x[t-1] + B e[t]
//	y[t] = Constant + t Slope + C x[t-1] + D e[t],  for rows t from 0.
//
// It must be stable in mean square. The filters start from its exact stationary moments in each regime.
type Switching struct {
	Regimes    []Regime
	Transition []float64 // as [Hamilton] takes it

	// Endogenous, if set, gives the probabilities of the next regime from this period's regime and x.
	// The filters call it at the filtered mean of x in that regime, and use Transition to reach the first
	// period. They keep neither slice.
	Endogenous func(regime int, x []float64) ([]float64, error)
}

// Regime is one regime's system. All have one shape, and none has episodes.
type Regime struct {
	System
	Drift, Constant, Slope []float64
}

func (s *Switching) validate(y *mat.Dense, presample int) error {
	if k := len(s.Regimes); k == 0 || len(s.Transition) != k*k {
		return fmt.Errorf("kalman: %d transition probabilities for %d regimes", len(s.Transition), k)
	}
	for j := range s.Regimes {
		r := &s.Regimes[j]
		if err := r.validate(y, Options{Presample: presample}); err != nil {
			return err
		}
		n, p, k := s.Regimes[0].Dims()
		if !hasShape(r.A, n, n) || !hasShape(r.D, p, k) || len(r.Drift) != n || len(r.Constant) != p || len(r.Slope) != p || r.Episodes != nil {
			return errors.New("kalman: the regimes and their constants must have one shape, and no episodes")
		}
	}
	return nil
}

// from returns the probabilities of the regime after this one, at the state x.
func (s *Switching) from(regime int, x []float64) ([]float64, error) {
	if s.Endogenous != nil {
		return s.Endogenous(regime, x)
	}
	k := len(s.Regimes)
	return s.Transition[regime*k:][:k], nil
}

// transitionAt sets the rows of transition, for the regimes that have a probability, at their states' means.
func (s *Switching) transitionAt(transition, probabilities []float64, mean func(regime int) []float64) error {
	for i, probability := range probabilities {
		if probability < negligible {
			continue
		}
		row, err := s.from(i, mean(i))
		if err != nil {
			return err
		}
		copy(transition[i*len(row):], row)
	}
	return nil
}

// Apply sets next and y to x[t] and y[t], given x[t-1] and e[t]. Either may be nil.
func (r *Regime) Apply(next, y, x, e []float64, t int) {
	apply := func(out []float64, onStates, onShocks *mat.Dense) {
		for i := range out {
			out[i] += floats.Dot(onShocks.RawRowView(i), e)
			if len(x) > 0 {
				out[i] += floats.Dot(onStates.RawRowView(i), x)
			}
		}
	}
	copy(next, r.Drift)
	apply(next, r.A, r.B)
	if y != nil {
		apply(floats.AddScaledTo(y, r.Constant, float64(t), r.Slope), r.C, r.D)
	}
}

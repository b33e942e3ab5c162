package posterior

import "github.com/lastro/lastro/kalman"

// Predictions returns, at theta, the mean and standard deviation of each value of Data given the
// earlier periods, in the units of Data. With Markov chains they are those of the mixture over the regimes.
func (p *Posterior) Predictions(theta []float64) (out *kalman.Predictions, err error) {
	if len(p.model.Chains) > 0 {
		err = p.withSwitching(theta, func(w *switching) error {
			inference, err := kalman.Kim(w.system, p.y, 0)
			if err == nil {
				out = inference.Predictions
			}
			return err
		})
		return out, err
	}
	s, err := p.StateSpace(theta)
	if err != nil {
		return nil, err
	}
	if out, err = kalman.Predict(p.sampleSystem(s), p.Deviations(s), p.options); err != nil {
		return nil, err
	}
	out.Mean.Apply(func(t, i int, v float64) float64 { return v + p.Level(s, i, t) }, out.Mean)
	return out, nil
}

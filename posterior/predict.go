package posterior

import "github.com/lastro/lastro/kalman"

// Predictions returns, at theta, the mean and standard deviation of each value of Data given the
// earlier periods, in the units of Data.
func (p *Posterior) Predictions(theta []float64) (*kalman.Predictions, error) {
	s, err := p.StateSpace(theta)
	if err != nil {
		return nil, err
	}
	out, err := kalman.Predict(p.sampleSystem(s), p.Deviations(s), p.options)
	if err != nil {
		return nil, err
	}
	out.Mean.Apply(func(t, i int, v float64) float64 { return v + p.Level(s, i, t) }, out.Mean)
	return out, nil
}

package kalman

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Predictions holds each observable's forecast given the earlier periods, periods by observables,
// missing values included. SD is infinite where the Diffuse start has not yet learnt a trend.
type Predictions struct{ Mean, SD *mat.Dense }

func newPredictions(periods, observables int) *Predictions {
	return &Predictions{Mean: mat.NewDense(periods, observables, nil), SD: mat.NewDense(periods, observables, nil)}
}

// Predict returns the forecasts of y one period ahead. It fails as [LogLikelihood] does.
func Predict(s *System, y *mat.Dense, o Options) (*Predictions, error) {
	if err := s.validate(y, o); err != nil {
		return nil, err
	}
	f, err := newSequential(s, o.Start)
	if err != nil {
		return nil, err
	}
	periods, observables := y.Dims()
	out := newPredictions(periods, observables)
	for t := range periods {
		f.predict()
		out.Mean.SetRow(t, f.mean[f.n:])
		for i := range observables {
			sd := math.Sqrt(max(0, f.variance.At(f.n+i, f.n+i)))
			if f.diffuse(i) {
				sd = math.Inf(1)
			}
			out.SD.Set(t, i, sd)
		}
		if _, err := f.observe(y.RawRowView(t)); err != nil {
			return nil, err
		}
	}
	return out, nil
}

package posterior

import (
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/kalman"
)

// Smoothed holds expectations given the whole sample, one row a period.
type Smoothed struct {
	*kalman.Smoothed
	Shocks *mat.Dense // the declared shocks, in their own units; nil for a model without shocks
	Errors *mat.Dense // measurement errors by observable; zero where there is none
}

// Smooth runs the Kalman smoother over the sample. Unlike [kalman.Smooth] on [StateSpace.System], it
// follows heteroskedastic_shocks.
func (p *Posterior) Smooth(s *StateSpace) (*Smoothed, error) {
	system := p.sampleSystem(s)
	raw, err := kalman.Smooth(system, p.Deviations(s), p.options)
	if err != nil {
		return nil, err
	}
	periods, observables := p.y.Dims()
	shocks := len(s.Model.Shocks)
	out := &Smoothed{Smoothed: raw, Errors: mat.NewDense(periods, observables, nil)}
	if all := shocks + system.Errors; all > shocks {
		out.Errors.Mul(raw.Disturbances.Slice(0, periods, shocks, all), system.D.Slice(0, observables, shocks, all).T())
	}
	if shocks == 0 {
		return out, nil
	}
	out.Shocks = mat.NewDense(periods, shocks, nil)
	inOwnUnits := func(first, end int, factor *mat.Dense) {
		out.Shocks.Slice(first, end, 0, shocks).(*mat.Dense).Mul(raw.Disturbances.Slice(first, end, 0, shocks), factor.T())
	}
	inOwnUnits(0, periods, s.ShockFactor)
	for _, e := range p.episodes {
		inOwnUnits(e.first, e.end, s.during(&e).ShockFactor)
	}
	return out, nil
}

package model

import (
	"math"
	"slices"

	"github.com/lastro/lastro/internal/badinput"
)

// Varying returns a copy of the model whose Estimated are the given names, as for Set, without priors.
// All else stays at the calibration. Its evaluators then stand in for Set, at a far smaller cost.
// Its Notices are only those that the change gives rise to.
func (m *Model) Varying(names ...string) (*Model, error) {
	view, c := *m, *m.calibration
	c.values[parameter] = m.parametersAt(m.calibratedTheta())
	view.calibration, view.free, view.Notices = &c, nil, nil
	for _, name := range names {
		f, err := view.find(name)
		if err != nil {
			return nil, err
		}
		if view.findFree(f.target) >= 0 {
			return nil, badinput.Errorf("%s is listed twice", name)
		}
		if math.IsNaN(f.initial) {
			f.initial = 0
		}
		if view.free = append(view.free, f); f.of == parameter {
			view.warnOfStale(f.i)
		}
	}
	// Set on either model must leave the other alone.
	for k := range c.values {
		c.values[k] = slices.Clone(c.values[k])
	}
	for _, cov := range []*covariance{&c.shocks, &c.errors} {
		cov.matrix, cov.correlation = slices.Clone(cov.matrix), slices.Clone(cov.correlation)
	}
	return &view, view.compile()
}

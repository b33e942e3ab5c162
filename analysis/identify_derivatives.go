package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

// momentMap gives the observables' moments near one point, in units of their standard deviations there.
type momentMap struct {
	model       *model.Model
	theta       []float64
	differences [][]bool // which observables are differenced, once and then again
	lags        int
	sd          []float64
	centre      []float64 // the moments at theta
}

func newMomentMap(m *model.Model, theta []float64) (*momentMap, error) {
	mm := &momentMap{model: m, theta: theta}
	for range 3 {
		s, p, err := mm.solve(m.NewEvaluator(), theta)
		if err != nil {
			return nil, err
		}
		if slices.Contains(p.unitRoot, true) {
			mm.differences = append(mm.differences, p.unitRoot)
			continue
		}
		// Autocovariances beyond twice the number of states follow from the earlier ones.
		mm.lags = 2 * (len(s.States) + len(mm.differences))
		mm.sd = make([]float64, len(m.Observed))
		deviations := p.autocovariances(0)[0]
		for i := range mm.sd {
			if mm.sd[i] = math.Sqrt(deviations.At(i, i)); !(mm.sd[i] > 0) {
				mm.sd[i] = 1
			}
		}
		mm.centre = mm.of(s, p)
		return mm, nil
	}
	return nil, errors.New("the observables are not stationary even in second differences")
}

func (mm *momentMap) solve(e *model.Evaluator, theta []float64) (*posterior.StateSpace, *process, error) {
	point, err := e.At(theta)
	if err != nil {
		return nil, nil, err
	}
	s, err := posterior.Solve(mm.model, point)
	if err != nil {
		return nil, nil, err
	}
	sys := s.System()
	for _, which := range mm.differences {
		sys = differenced(sys, which)
	}
	p, err := newProcess(sys)
	return s, p, err
}

// differenced returns the system whose chosen outputs are first differences. Their lags become states.
func differenced(sys *kalman.System, which []bool) *kalman.System {
	n, p, k := sys.Dims()
	chosen := slices.DeleteFunc(count(p), func(i int) bool { return !which[i] })
	size := n + len(chosen)
	out := &kalman.System{A: mat.NewDense(size, size, nil), B: mat.NewDense(size, k, nil), C: mat.NewDense(p, size, nil), D: sys.D}
	out.A.Copy(sys.A)
	out.B.Copy(sys.B)
	out.C.Copy(sys.C)
	for j, i := range chosen {
		copy(out.A.RawRowView(n+j), sys.C.RawRowView(i))
		out.B.SetRow(n+j, sys.D.RawRowView(i))
		out.C.Set(i, n+j, -1)
	}
	return out
}

func (mm *momentMap) at(e *model.Evaluator, theta []float64) ([]float64, error) {
	s, p, err := mm.solve(e, theta)
	if err != nil {
		return nil, err
	}
	if slices.Contains(p.unitRoot, true) {
		return nil, kalman.ErrNonstationary
	}
	return mm.of(s, p), nil
}

func (mm *momentMap) of(s *posterior.StateSpace, p *process) []float64 {
	var out []float64
	for i, sd := range mm.sd {
		out = append(out, s.Trend[i]/sd)
		if !mm.model.Options.Prefilter && (mm.differences == nil || !mm.differences[0][i]) {
			out = append(out, s.Mean[i]/sd)
		}
	}
	for _, cov := range p.autocovariances(mm.lags) {
		for i, sd := range mm.sd {
			row := cov.RawRowView(i)
			floats.Div(row, mm.sd)
			floats.Scale(1/sd, row)
			out = append(out, row...)
		}
	}
	return out
}

// derivative is the change in the moments when a parameter moves by its own size.
type derivative struct {
	name   string
	values []float64
	noise  float64 // the estimated norm of its error
	rough  bool
}

// screen makes one central difference, a third of the work of differentiate, to which it leaves any
// hard case. The gap between the two one-sided differences bounds its error generously.
func (mm *momentMap) screen(i int) (derivative, error) {
	const step = 1e-7
	above, below, err := mm.either(mm.model.NewEvaluator(), i, step)
	if err != nil {
		return mm.differentiate(i)
	}
	floats.Sub(above, mm.centre)
	floats.SubTo(below, mm.centre, below)
	d := derivative{name: mm.model.Estimated[i].Name, values: above, rough: true}
	// The gap can vanish by luck, but rounding does not.
	d.noise = (floats.Distance(above, below, 2) + 0x1p-50*floats.Norm(mm.centre, 2)) / step
	floats.Add(d.values, below)
	floats.Scale(1/(2*step), d.values)
	if d.noise > 1e-5*floats.Norm(d.values, 2) {
		return mm.differentiate(i)
	}
	return d, nil
}

// either returns the moments with parameter i moved up, and down, by a share of its size.
func (mm *momentMap) either(e *model.Evaluator, i int, share float64) (above, below []float64, err error) {
	h := share * max(math.Abs(mm.theta[i]), 1e-3)
	theta := slices.Clone(mm.theta)
	theta[i] = mm.theta[i] + h
	if above, err = mm.at(e, theta); err != nil {
		return nil, nil, err
	}
	theta[i] = mm.theta[i] - h
	below, err = mm.at(e, theta)
	return above, below, err
}

// differentiate tries ever shorter steps, since a long one can leave the region where the model has a
// solution, and keeps the most accurate result.
func (mm *momentMap) differentiate(i int) (derivative, error) {
	best := derivative{name: mm.model.Estimated[i].Name, noise: math.Inf(1)}
	e := mm.model.NewEvaluator()
	var failure error
	for _, step := range []float64{1e-3, 1e-4, 1e-5, 1e-6, 1e-7} {
		values, noise, err := mm.extrapolate(e, i, step)
		if err != nil {
			failure = err
			continue
		}
		if noise >= best.noise {
			break
		}
		best.values, best.noise = values, noise
		if noise <= 1e-10*max(floats.Norm(values, 2), 1) {
			break
		}
	}
	if best.values == nil {
		return best, fmt.Errorf("the moments have no derivative in %s: next to its value, %w", best.name, failure)
	}
	return best, nil
}

// extrapolate makes two Richardson estimates from three central differences. Their gap measures the error.
func (mm *momentMap) extrapolate(e *model.Evaluator, i int, step float64) (values []float64, noise float64, err error) {
	var central [3][]float64
	for j := range central {
		h := math.Ldexp(step, -j)
		var below []float64
		if central[j], below, err = mm.either(e, i, h); err != nil {
			return nil, 0, err
		}
		floats.Sub(central[j], below)
		floats.Scale(1/(2*h), central[j])
	}
	for j := range 2 {
		floats.Scale(-1.0/3, central[j])
		floats.AddScaled(central[j], 4.0/3, central[j+1])
	}
	return central[1], floats.Distance(central[0], central[1], 2), nil
}

package mcmc

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/mcmc/internal/dense"
)

// phase is a point of a Hamiltonian trajectory. It moves in x, the coordinates that make the fitted
// density round, which amounts to a dense metric.
type phase struct {
	position
	x, momentum []float64
	// force is the gradient of logDensity in x.
	force      []float64
	logDensity float64
}

func newPhase(t Target) phase {
	n := len(t.free())
	return phase{position: newPosition(t), x: make([]float64, n), momentum: make([]float64, n), force: make([]float64, n)}
}

func (p *phase) set(from *phase) {
	p.position.set(&from.position)
	copy(p.x, from.x)
	copy(p.momentum, from.momentum)
	copy(p.force, from.force)
	p.logDensity = from.logDensity
}

func (p *phase) energy() float64 { return dense.Dot(p.momentum, p.momentum)/2 - p.logDensity }

// home draws the component that the point belongs to. A trajectory has that component's metric and follows
// its share of the target, which is a Gibbs step on point and label together.
func (w *walker) home() *component {
	k := w.kernel
	if len(k.Mixture) == 0 {
		return &k.whole
	}
	k.logMixture(w.shares, w.step, w.now.z)
	return w.pick(func(i int) float64 { return w.shares[i] })
}

// launch starts a trajectory at the current point, with fresh momentum.
func (w *walker) launch(p *phase, frame *component) {
	w.frame = frame
	if !w.now.differentiated {
		density := w.now.Density
		w.differentiate(&w.now)
		w.now.Density = density
	}
	p.position.set(&w.now)
	w.frame.whiten(p.x, p.z)
	w.feel(p)
	for j := range p.momentum {
		p.momentum[j] = w.random.NormFloat64()
	}
}

// arrive evaluates the target at p.x, and reports whether it is defined there.
func (w *walker) arrive(p *phase) bool {
	s := &w.kernel.Space
	copy(p.z, p.x)
	dense.Multiply(w.frame.factor, p.z)
	floats.Add(p.z, w.frame.Mean)
	for j, i := range s.Free {
		p.Theta[i], p.logSlopes[j] = s.Margins[j].parameter(p.z[j])
	}
	if w.differentiate(&p.position); p.Density.Rejected != 0 {
		return false
	}
	w.feel(p)
	return true
}

// differentiate sets the density and its gradient. Where the target has none, differences serve: a
// trajectory stays exact under any force that depends on the point alone.
func (w *walker) differentiate(p *position) {
	var exact bool
	p.Density, exact = w.slope(p.Theta, p.gradient)
	if p.differentiated = true; exact || p.Density.Rejected != 0 {
		return
	}
	for _, i := range w.kernel.Space.Free {
		old := p.Theta[i]
		p.gradient[i] = 0
		for _, h := range [2]float64{w.nudges[i], -w.nudges[i]} {
			p.Theta[i] = old + h
			if d := w.at(p.Theta); d.Rejected == 0 {
				p.gradient[i] = (d.LogPosterior() - p.Density.LogPosterior()) / h
				break
			}
		}
		p.Theta[i] = old
	}
}

// feel sets the log density and the force from the position.
func (w *walker) feel(p *phase) {
	k := w.kernel
	p.logDensity = p.Density.LogPosterior() + floats.Sum(p.logSlopes)
	for j, i := range k.Space.Free {
		p.force[j] = k.Space.Margins[j].pull(p.z[j], p.logSlopes[j], p.gradient[i])
	}
	if len(k.Mixture) > 0 {
		p.logDensity += w.logShare(p.z, p.force)
	}
	dense.MultiplyTransposed(w.frame.factor, p.force)
}

// logShare returns the log of the frame's share of the mixture at z, and adds its gradient to force.
func (w *walker) logShare(z, force []float64) (logShare float64) {
	k := w.kernel
	total := k.logMixture(w.shares, w.step, z)
	for i := range k.Mixture {
		c, weight := &k.Mixture[i], -w.shares[i]
		radius := k.radius(c.whiten(w.step, z))
		if c == w.frame {
			weight, logShare = weight+1, c.logHeight-k.tailPower()*math.Log(radius)-total
		}
		dense.SolveTransposed(c.factor, w.step)
		floats.AddScaled(force, -2*weight*k.tailPower()/radius, w.step)
	}
	return logShare
}

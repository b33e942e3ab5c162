package mcmc

import "math"

// trajectoryStep is Hamiltonian Monte Carlo for a random time, on average a quarter turn of the fitted
// normal density, after which a point has forgotten where it began.
//
// It returns the chance of acceptance that the leap's length is answerable for: a rejected region stops a
// trajectory however short its leaps.
func (w *walker) trajectoryStep(frame *component) (chance float64) {
	const most, lost = 48, 50
	p := &w.ends[0]
	w.launch(p, frame)
	angle := w.leap * (0.6 + 0.8*w.random.Float64())
	leaps := math.Pi/2*(0.5+w.random.Float64())/angle + w.random.Float64()
	start := p.energy()
	w.tally.Trajectory.Proposed++
	for range int(min(max(leaps, 1), most)) {
		if !w.swing(p, angle) {
			return chance
		}
		loss := p.energy() - start
		if !(loss < lost) {
			return 0
		}
		chance = min(1, math.Exp(-loss))
	}
	if w.random.Float64() < chance {
		w.tally.Trajectory.Accepted++
		w.now.set(&p.position)
	}
	return chance
}

// swing is one leap. It follows the fitted normal density exactly, by a rotation, so that only the target's
// departure from it causes error (Shahbaba, Lan, Johnson and Neal 2014, Stat. Comput. 24).
func (w *walker) swing(p *phase, angle float64) bool {
	kick := func() {
		for j, x := range p.x {
			p.momentum[j] += angle / 2 * (p.force[j] + x)
		}
	}
	kick()
	sin, cos := math.Sincos(angle)
	for j, x := range p.x {
		p.x[j], p.momentum[j] = cos*x+sin*p.momentum[j], cos*p.momentum[j]-sin*x
	}
	if !w.arrive(p) {
		return false
	}
	kick()
	return true
}

// adaptLeap moves the leap towards the length that gives the best acceptance.
func (w *walker) adaptLeap(gain float64) {
	best := 0.75
	if w.kernel.NoUTurn {
		best = 0.8
	}
	w.leap = min(w.leap*math.Exp(gain*(w.transition.Acceptance-best)), 1.5)
}

// trajectoriesPay reports whether an accepted trajectory took less work than a random walk needs for a fresh
// draw, which is about three evaluations a parameter. A gradient counts as three: a clock would tie the draws
// to the machine.
func trajectoriesPay(c Counts, parameters int) bool {
	work := c.Evaluations + 2*c.Gradients - c.Block.Proposed - c.Fitted.Proposed - c.Jump.Proposed
	return work < 3*parameters*c.Trajectory.Accepted
}

package mcmc

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/mcmc/internal/dense"
)

// MaxTreeDepth is the number of times that the no-U-turn sampler may double a trajectory.
const MaxTreeDepth = 10

// Transition describes one step of the no-U-turn sampler, as Stan does.
type Transition struct {
	// Acceptance is the mean, over the trajectory, of each point's Metropolis probability.
	Acceptance, StepSize float64
	Depth, Leapfrogs     int
	// Divergent says that the trajectory lost its accuracy, or ran into a rejected point.
	Divergent bool
	// Energy is the Hamiltonian at the point drawn.
	Energy float64
}

// tree sums up a stretch of a trajectory.
type tree struct {
	// first and last are the momenta at its ends, and sum that over all its points.
	first, last, sum []float64
	logWeight        float64
	drawn            phase
}

func newTree(t Target) tree {
	n := len(t.free())
	return tree{first: make([]float64, n), last: make([]float64, n), sum: make([]float64, n), drawn: newPhase(t)}
}

// seed makes the tree of the one point p.
func (t *tree) seed(p *phase, logWeight float64) {
	copy(t.first, p.momentum)
	copy(t.last, p.momentum)
	copy(t.sum, p.momentum)
	t.logWeight = logWeight
	t.drawn.set(p)
}

// join appends the next stretch, and reports whether the whole is still free of a U-turn. Each half is also
// tested with the other's nearest point, since a full circle can otherwise pass for a straight line.
func (t *tree) join(next *tree) bool {
	onward := func(a, b, from, to []float64) bool {
		return dense.Dot(a, from)+dense.Dot(b, from) > 0 && dense.Dot(a, to)+dense.Dot(b, to) > 0
	}
	straight := onward(t.sum, next.sum, t.first, next.last) &&
		onward(t.sum, next.first, t.first, next.first) && onward(t.last, next.sum, t.last, next.last)
	floats.Add(t.sum, next.sum)
	copy(t.last, next.last)
	t.logWeight = max(t.logWeight, next.logWeight) + math.Log1p(math.Exp(-math.Abs(t.logWeight-next.logWeight)))
	return straight
}

// noUTurnStep is the multinomial no-U-turn sampler: Hoffman and Gelman (2014), JMLR 15, in the form of
// Betancourt (2017), "A conceptual introduction to Hamiltonian Monte Carlo", appendix A.
func (w *walker) noUTurnStep() {
	w.launch(&w.ends[0], w.home())
	w.ends[1].set(&w.ends[0])
	whole, start, t := &w.trees[MaxTreeDepth], w.ends[0].energy(), &w.transition
	whole.seed(&w.ends[0], 0)
	*t = Transition{StepSize: w.leap}
	for side, straight := 0, true; straight && t.Depth < MaxTreeDepth; t.Depth++ {
		if w.random.IntN(2) == 0 {
			side, whole.first, whole.last = 1-side, whole.last, whole.first
		}
		next := &w.trees[t.Depth]
		if !w.grow(next, t.Depth, &w.ends[side], float64(1-2*side)*w.leap, start) {
			break
		}
		// Favouring the new half carries the chain further.
		if next.logWeight-whole.logWeight > -w.random.ExpFloat64() {
			whole.drawn.set(&next.drawn)
		}
		straight = whole.join(next)
	}
	w.now.set(&whole.drawn.position)
	t.Acceptance, t.Energy = t.Acceptance/float64(t.Leapfrogs), whole.drawn.energy()
}

// grow takes end through 2^depth leapfrogs, sums them up in t, and reports whether they may be used.
func (w *walker) grow(t *tree, depth int, end *phase, step, start float64) bool {
	const divergence = 1000
	if depth == 0 {
		w.transition.Leapfrogs++
		if !w.leapfrog(end, step) || !(end.energy()-start < divergence) {
			w.transition.Divergent = true
			return false
		}
		t.seed(end, start-end.energy())
		w.transition.Acceptance += min(1, math.Exp(t.logWeight))
		return true
	}
	next := &w.trees[depth-1]
	if !w.grow(t, depth-1, end, step, start) || !w.grow(next, depth-1, end, step, start) {
		return false
	}
	straight := t.join(next)
	if next.logWeight-t.logWeight > -w.random.ExpFloat64() {
		t.drawn.set(&next.drawn)
	}
	return straight
}

func (w *walker) leapfrog(p *phase, step float64) bool {
	floats.AddScaled(p.momentum, step/2, p.force)
	floats.AddScaled(p.x, step, p.momentum)
	if !w.arrive(p) {
		return false
	}
	floats.AddScaled(p.momentum, step/2, p.force)
	return true
}

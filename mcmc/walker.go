package mcmc

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/mcmc/internal/dense"
)

// position is a point together with its coordinates in a kernel's space.
type position struct {
	point
	z, logSlopes []float64
	// gradient is the log posterior's in Theta, once differentiated is set.
	gradient       []float64
	differentiated bool
}

func newPosition(t Target) position {
	n := len(t.free())
	return position{point: point{Theta: t.start()}, z: make([]float64, n), logSlopes: make([]float64, n), gradient: make([]float64, len(t.Names))}
}

func (p *position) set(from *position) {
	copy(p.Theta, from.Theta)
	copy(p.z, from.z)
	copy(p.logSlopes, from.logSlopes)
	copy(p.gradient, from.gradient)
	p.Density, p.differentiated = from.Density, from.differentiated
}

// walker applies a kernel to one point. A sweep allocates nothing.
type walker struct {
	evaluator
	source rand.PCG
	random *rand.Rand
	kernel *kernel
	// power is the weight of the likelihood: below 1 only while tempering.
	power float64
	// stride, renewal and leap start as the kernel's. Only warm-up changes them.
	stride, renewal, leap float64

	now, trial                        position
	order                             []int
	step, white, next, factor, shares []float64

	// frame is the metric of the trajectory under way, ends its ends, and trees one stretch of each depth.
	frame  *component
	ends   [2]phase
	trees  [MaxTreeDepth + 1]tree
	nudges []float64 // the steps of differences
	// transition describes the last gradient step.
	transition Transition
}

func newWalker(t Target) *walker {
	n := len(t.free())
	w := &walker{evaluator: newEvaluator(t), power: 1, order: make([]int, n)}
	w.random = rand.New(&w.source)
	w.now, w.trial, w.ends = newPosition(t), newPosition(t), [2]phase{newPhase(t), newPhase(t)}
	for i := range w.trees {
		w.trees[i] = newTree(t)
	}
	for i := range t.Names {
		w.nudges = append(w.nudges, 1e-6*t.scale(i))
	}
	w.step, w.white, w.next, w.factor = make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n*n)
	return w
}

// begin puts the walker at p, under kernel k.
func (w *walker) begin(k *kernel, p point) {
	w.kernel, w.stride, w.renewal, w.leap = k, k.Stride, k.Renewal, k.Leap
	w.shares = slices.Grow(w.shares[:0], len(k.Mixture))[:len(k.Mixture)]
	copy(w.now.Theta, p.Theta)
	w.now.Density, w.now.differentiated = p.Density, false
	for j, i := range k.Space.Free {
		w.setCoordinate(j, k.Space.Margins[j].coordinate(p.Theta[i]))
	}
}

func (w *walker) setCoordinate(j int, z float64) {
	w.now.z[j] = z
	_, w.now.logSlopes[j] = w.kernel.Space.Margins[j].parameter(z)
}

// here returns a copy of the current point.
func (w *walker) here() point { return point{slices.Clone(w.now.Theta), w.now.Density} }

// height returns the log density in the kernel's coordinates, up to a constant.
func (w *walker) height() float64 { return w.now.Density.LogPosterior() + floats.Sum(w.now.logSlopes) }

// sweep proposes each free parameter once in a random block, and then takes the fitted steps and the gradient step.
func (w *walker) sweep() {
	k, n := w.kernel, len(w.order)
	for j := range w.order {
		swap := w.random.IntN(j + 1)
		w.order[j] = w.order[swap]
		w.order[swap] = j
	}
	for b := range k.Blocks {
		w.blockStep(w.order[b*n/k.Blocks : (b+1)*n/k.Blocks])
	}
	switch {
	case len(k.Mixture) > 0:
		for range k.Fitted {
			w.mixtureStep()
		}
	case k.Fitted > 0:
		floats.SubTo(w.white, w.now.z, k.Mean)
		dense.Solve(k.factor, w.white)
		for range k.Fitted {
			w.fittedStep()
		}
	}
	switch {
	case k.NoUTurn:
		w.noUTurnStep()
	case k.Leap > 0:
		w.transition.Acceptance = w.trajectoryStep(w.home())
	}
}

// blockStep is a random walk in the block's coordinates.
func (w *walker) blockStep(block []int) {
	k, n := w.kernel, len(w.order)
	step := w.step[:len(block)]
	for i := range step {
		step[i] = w.stride * w.random.NormFloat64()
	}
	switch {
	case len(block) == n:
		slices.Sort(block)
		dense.Multiply(k.factor, step)
	case k.Marginal:
		if w.factorize(k.Covariance, block) {
			dense.Multiply(w.factor, step)
		}
	case w.factorize(k.precision, block):
		dense.SolveTransposed(w.factor, step)
	}
	copy(w.trial.z, w.now.z)
	for i, j := range block {
		w.trial.z[j] += step[i]
	}
	w.decide(block, 0, &w.tally.Block)
}

// factorize factors a block of a. Should rounding defeat it, the step stays round, which is still symmetric.
func (w *walker) factorize(a []float64, block []int) bool {
	dense.Submatrix(w.factor, a, len(w.order), block)
	return dense.Cholesky(w.factor, len(block))
}

// fittedStep is an autoregressive proposal that leaves the fitted t density unchanged, so that only
// the target's departure from that density can cause a rejection.
func (w *walker) fittedStep() {
	k, squared := w.kernel, dense.Dot(w.white, w.white)
	w.renew(squared, k.Mean, k.factor)
	if w.decide(w.order, k.tailPower()*math.Log(k.radius(dense.Dot(w.next, w.next))/k.radius(squared)), &w.tally.Fitted) {
		w.white, w.next = w.next, w.white
	}
}

// renew mixes noise into the whitened point, whose squared length is given, and sets the trial coordinates
// from the result. A t is a normal with a random scale, so the scale is first drawn given the point.
func (w *walker) renew(squared float64, mean, factor []float64) {
	fresh := w.renewal * math.Sqrt(w.kernel.radius(squared)/(2*gamma(w.random, w.kernel.tailPower())))
	kept := math.Sqrt(1 - w.renewal*w.renewal)
	for j, v := range w.white {
		w.next[j] = kept*v + fresh*w.random.NormFloat64()
	}
	copy(w.trial.z, w.next)
	dense.Multiply(factor, w.trial.z)
	floats.Add(w.trial.z, mean)
}

// decide accepts or rejects the trial coordinates, of which only those moved differ from the current ones.
// logRatio is the log of the reverse proposal's density over the forward one's.
func (w *walker) decide(moved []int, logRatio float64, rate *Rate) bool {
	s, now, trial := &w.kernel.Space, &w.now, &w.trial
	copy(trial.Theta, now.Theta)
	copy(trial.logSlopes, now.logSlopes)
	for _, j := range moved {
		trial.Theta[s.Free[j]], trial.logSlopes[j] = s.Margins[j].parameter(trial.z[j])
		logRatio += trial.logSlopes[j] - now.logSlopes[j]
	}
	rate.Proposed++
	if trial.Density = w.at(trial.Theta); trial.Density.Rejected != 0 {
		return false
	}
	logRatio += w.power*(trial.Density.LogLikelihood-now.Density.LogLikelihood) + trial.Density.LogPrior - now.Density.LogPrior
	// Only a pilot chain can stand on a rejected point, and any other is better.
	if now.Density.Rejected == 0 && !(logRatio > -w.random.ExpFloat64()) {
		return false
	}
	rate.Accepted++
	w.now, w.trial = w.trial, w.now
	w.now.differentiated = false
	return true
}

// gamma draws from a gamma distribution of unit scale and shape at least 1 (Marsaglia and Tsang 2000).
func gamma(r *rand.Rand, shape float64) float64 {
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		x := r.NormFloat64()
		v := 1 + c*x
		if v *= v * v; v > 0 && -r.ExpFloat64() < x*x/2+d*(1-v+math.Log(v)) {
			return d * v
		}
	}
}

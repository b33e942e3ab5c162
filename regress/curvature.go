package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// curvature describes the likelihood around a point, in the parameters that are not on a bound.
type curvature struct {
	free       []int
	covariance mat.SymDense // the inverse of minus the Hessian
	scores     *mat.Dense   // a row for each parameter, a column for each event
	events     int
}

// polish takes Newton's steps from θ, in place, until they are far below any digit shown.
// It reports false where the likelihood does not curve down in every direction.
func (l *likelihood) polish(θ []float64) (*curvature, bool) {
	gradient := make([]float64, len(θ))
	for range 20 {
		c, ok := l.measure(θ)
		if !ok || !l.gradient(θ, gradient) {
			return nil, false
		}
		slope := mat.NewVecDense(len(c.free), c.pick(gradient))
		var step mat.VecDense
		step.MulVec(&c.covariance, slope)
		for m, j := range c.free {
			if θ[j] += step.AtVec(m); j > l.sigmaAt() {
				θ[j] = min(max(θ[j], 0), 1)
			}
		}
		// The product is the squared length of the step, in standard errors.
		if length := mat.Dot(&step, slope); length < 1e-14 {
			return c, true
		} else if length > 1 {
			break
		}
	}
	return nil, false
}

func (c *curvature) pick(all []float64) []float64 {
	picked := make([]float64, len(c.free))
	for m, j := range c.free {
		picked[m] = all[j]
	}
	return picked
}

// measure takes central differences of the gradient and of each event's term.
func (l *likelihood) measure(θ []float64) (*curvature, bool) {
	c := &curvature{events: len(l.rows)}
	var steps []float64
	for j, v := range θ {
		room := θ[l.sigmaAt()]
		if j > l.sigmaAt() {
			room = min(v, 1-v)
		}
		if room > 1e-9 {
			c.free, steps = append(c.free, j), append(steps, 1e-5*room)
		}
	}
	c.scores = mat.NewDense(len(c.free), len(l.y), nil)
	hessian, gradient := mat.NewDense(len(c.free), len(c.free), nil), make([]float64, len(θ))
	for m, j := range c.free {
		for _, step := range []float64{steps[m], -steps[m]} {
			moved := slices.Clone(θ)
			if moved[j] += step; !l.gradient(moved, gradient) {
				return nil, false
			}
			floats.AddScaled(hessian.RawRowView(m), -0.5/step, c.pick(gradient))
			floats.AddScaled(c.scores.RawRowView(m), 0.5/step, l.terms)
		}
	}
	var factor mat.Cholesky
	return c, factor.Factorize(mat.NewSymDense(len(c.free), hessian.RawMatrix().Data)) && factor.InverseTo(&c.covariance) == nil
}

// estimates returns f(θ) with errors by the delta method. f is linear in each parameter, so a step of one gives its slope.
func (c *curvature) estimates(θ []float64, f func([]float64) []float64) []Estimate {
	values := f(θ)
	slopes := mat.NewDense(len(c.free), len(values), nil)
	for m, j := range c.free {
		moved := slices.Clone(θ)
		moved[j]++
		floats.SubTo(slopes.RawRowView(m), f(moved), values)
	}
	n, estimates := float64(c.events), make([]Estimate, len(values))
	var weights, influence mat.VecDense
	for i, v := range values {
		weights.MulVec(&c.covariance, slopes.ColView(i))
		influence.MulVec(c.scores.T(), &weights)
		estimates[i] = Estimate{v, influence.Norm(2) * math.Sqrt(n/(n-1)), math.Sqrt(mat.Dot(&weights, slopes.ColView(i)))}
	}
	return estimates
}

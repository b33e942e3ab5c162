// Package climb maximises a log density inside a box, with or without derivatives, and measures its curvature.
// The density may be -Inf on regions of any shape.
package climb

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/mcmc/internal/dense"
)

// Problem is a function to maximise.
type Problem struct {
	// F is finite or -Inf. It is called only inside the box.
	F func(x []float64) float64
	// Gradient, if set, is F for a caller that wants its gradient too. Where it reports false, differences serve.
	Gradient     func(x, gradient []float64) (value float64, ok bool)
	Lower, Upper []float64
	// Scale is the widest that the density is taken to be along each axis.
	Scale []float64
}

// Peak is where a search ended.
type Peak struct {
	X     []float64
	Value float64
	// Settled is false when the search ran out of steps while still rising.
	Settled bool
}

func rejected(v float64) bool { return math.IsInf(v, -1) }

func (p Problem) clamp(i int, v float64) float64 { return min(max(v, p.Lower[i]), p.Upper[i]) }

// along returns F at x with coordinate i moved by step, and -Inf outside the box.
func (p Problem) along(x []float64, i int, step float64) float64 {
	old := x[i]
	if old+step < p.Lower[i] || old+step > p.Upper[i] {
		return math.Inf(-1)
	}
	x[i] = old + step
	v := p.F(x)
	x[i] = old
	return v
}

// withGradient returns F and its gradient, which is nil where there is none.
func (p Problem) withGradient(x []float64) (float64, []float64) {
	if p.Gradient == nil {
		return p.F(x), nil
	}
	gradient := make([]float64, len(x))
	value, ok := p.Gradient(x, gradient)
	if !ok {
		return value, nil
	}
	return value, gradient
}

// Maximize climbs from x, where F is finite, until less than tolerance is left to gain.
// Quasi-Newton steps do the work. Where they stall, as against a rejected region, a random search takes over.
func (p Problem) Maximize(ctx context.Context, x []float64, tolerance float64, r *rand.Rand) Peak {
	const rounds = 8
	s := search{Problem: p, x: slices.Clone(x), value: p.F(x), tolerance: tolerance}
	for range rounds {
		before := s.value
		if s.persist(ctx) {
			return Peak{s.x, s.value, true}
		}
		s.evolve(ctx, r)
		if s.value-before < max(tolerance, 1e-3) {
			return Peak{s.x, s.value, true}
		}
	}
	return Peak{s.x, s.value, false}
}

// Rush is Maximize without the random search, so it ends unsettled where a rejected region is in the way.
func (p Problem) Rush(ctx context.Context, x []float64, tolerance float64) Peak {
	s := search{Problem: p, x: slices.Clone(x), value: p.F(x), tolerance: tolerance}
	settled := s.persist(ctx)
	return Peak{s.x, s.value, settled}
}

// search is the state of one climb.
type search struct {
	Problem
	x         []float64
	value     float64
	tolerance float64
	curvature []float64 // the running estimate of minus the Hessian
	blocked   bool      // the last line search met a rejected point
	slope     []float64 // the gradient at x, if the last line search came by it
}

// persist starts quasiNewton again while it stalls after a good rise, since its curvature may only be stale.
func (s *search) persist(ctx context.Context) bool {
	for range 4 {
		before := s.value
		if settled := s.quasiNewton(ctx); settled || s.value-before < 1 || ctx.Err() != nil {
			return settled
		}
	}
	return false
}

// quasiNewton runs BFGS, projected on the box (Bertsekas 1982, SIAM J. Control Optim. 20).
// It reports whether it reached a point where the gradient vanishes or points out of the box.
func (s *search) quasiNewton(ctx context.Context) bool {
	n := len(s.x)
	s.resetCurvature()
	s.slope = nil
	gradient := s.gradient()
	small, crawling := 0, 0
	for range 200 + 20*n {
		direction := s.direction(gradient)
		if direction == nil || ctx.Err() != nil {
			return false
		}
		promise := dense.Dot(gradient, direction) / 2
		// The estimate of curvature may be too high, so one small promise is not enough.
		if small++; promise >= s.tolerance {
			small = 0
		}
		from, before := s.x, s.value
		if small > 3 || !s.lineSearch(gradient, direction) {
			return promise < max(s.tolerance, 1e-6) || !s.blocked && promise < 1e-3
		}
		if crawling++; !s.blocked || s.value-before > 1e-3 {
			crawling = 0
		}
		if crawling > 3 {
			return false
		}
		next := s.gradient()
		s.update(from, gradient, next)
		gradient = next
	}
	return false
}

func (s *search) resetCurvature() {
	diagonal := s.widths(s.x, s.value)
	for i, width := range diagonal {
		diagonal[i] = 1 / (width * width)
	}
	s.curvature = dense.Diagonal(diagonal)
}

// gradient, without a Gradient, takes one-sided differences, and removes their bias with the estimate of curvature.
func (s *search) gradient() []float64 {
	if s.slope == nil && s.Gradient != nil {
		_, s.slope = s.withGradient(s.x)
	}
	if s.slope != nil {
		return s.slope
	}
	n := len(s.x)
	gradient := make([]float64, n)
	for i := range n {
		curvature := s.curvature[i*n+i]
		h := max(1e-4*min(1/math.Sqrt(curvature), s.Scale[i]), 1e-13*math.Abs(s.x[i]))
		h = (s.x[i] + h) - s.x[i]
		v := s.along(s.x, i, h)
		if rejected(v) {
			h = -h
			v = s.along(s.x, i, h)
		}
		if !rejected(v) {
			gradient[i] = (v-s.value)/h + curvature*h/2
		}
	}
	return gradient
}

// direction returns Newton's step in the coordinates that no bound holds, or nil if the curvature has broken down.
func (s *search) direction(gradient []float64) []float64 {
	n := len(s.x)
	outward := func(i int, d float64) bool { return s.x[i] <= s.Lower[i] && d < 0 || s.x[i] >= s.Upper[i] && d > 0 }
	var free []int
	for i, g := range gradient {
		if !outward(i, g) {
			free = append(free, i)
		}
	}
	for {
		factor, step := make([]float64, len(free)*len(free)), make([]float64, len(free))
		dense.Submatrix(factor, s.curvature, n, free)
		if !dense.Cholesky(factor, len(free)) {
			return nil
		}
		for k, i := range free {
			step[k] = gradient[i]
		}
		dense.Solve(factor, step)
		dense.SolveTransposed(factor, step)
		direction := make([]float64, n)
		for k, i := range free {
			direction[i] = step[k]
		}
		if free = slices.DeleteFunc(free, func(i int) bool { return outward(i, direction[i]) }); len(free) == len(step) {
			return direction
		}
	}
}

// lineSearch moves to a higher point along the direction, and reports whether there was one.
func (s *search) lineSearch(gradient, direction []float64) bool {
	length := 1.0
	for i, d := range direction {
		length = min(length, max(s.Scale[i], math.Abs(s.x[i])/2)/math.Abs(d))
	}
	s.blocked = false
	origin, base, first := s.x, s.value, true
	try := func(length float64) (higher, straight bool) {
		x, expected := make([]float64, len(origin)), 0.0
		for i, d := range direction {
			x[i] = s.clamp(i, origin[i]+length*d)
			expected += gradient[i] * (x[i] - origin[i])
		}
		var v float64
		var slope []float64
		if first { // It is mostly kept, and its gradient then needed.
			v, slope = s.withGradient(x)
		} else {
			v = s.F(x)
		}
		first, s.blocked = false, s.blocked || rejected(v)
		if v <= s.value || v-base < 1e-4*expected {
			return false, false
		}
		s.x, s.value, s.slope = x, v, slope
		return true, v-base > 0.8*expected
	}
	for attempt := range 30 {
		higher, straight := try(length)
		// While the rise is as steep as at the origin, the step is too short.
		for grown := 0; attempt == 0 && straight && length >= 1 && grown < 4; grown++ {
			length *= 3
			_, straight = try(length)
		}
		if higher {
			return true
		}
		length *= 0.4
	}
	return false
}

// update is the BFGS formula with Powell's damping, which keeps the estimate positive definite.
func (s *search) update(from, gradient, next []float64) {
	n := len(s.x)
	step, change, predicted := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range n {
		step[i], change[i] = s.x[i]-from[i], gradient[i]-next[i]
	}
	for i := range n {
		predicted[i] = dense.Dot(step, s.curvature[i*n:])
	}
	expected, seen := dense.Dot(step, predicted), dense.Dot(step, change)
	if !(expected > 0) {
		return
	}
	// BFGS is slow to lower an estimate that is too high, as it is after a steep start (Al-Baali 1998).
	if ratio := seen / expected; ratio < 1 {
		ratio = max(ratio, 0.5)
		floats.Scale(ratio, s.curvature)
		floats.Scale(ratio, predicted)
		expected *= ratio
	}
	if seen < 0.2*expected {
		share := 0.8 * expected / (expected - seen)
		for i := range change {
			change[i] = share*change[i] + (1-share)*predicted[i]
		}
		seen = 0.2 * expected
	}
	for i := range n {
		for j := range n {
			s.curvature[i*n+j] += change[i]*change[j]/seen - predicted[i]*predicted[j]/expected
		}
	}
}

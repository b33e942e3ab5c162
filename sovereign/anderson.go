package sovereign

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// anderson speeds up an iteration by mixing its last strides so that their residuals cancel (Anderson 1965).
// It changes no fixed point. A stride is several steps: mixing single steps stagnates here.
type anderson struct {
	weights []float64
	steps   int  // since the last restart
	mixed   bool // whether it has moved the iteration since then

	began           []float64 // where this stride did
	residual, image []float64 // of the last stride: its move, weighted, and its end
	norm            float64   // of that residual

	// The differences of both from each stride to the next, oldest first.
	residuals, images [][]float64
}

const stride, depth = 5, 8

func newAnderson(weights []float64) *anderson { return &anderson{weights: weights} }

func (a *anderson) restart() { a.steps, a.mixed = 0, false }

// accelerate is given the iterate after each step, and at the end of a stride improves it.
func (a *anderson) accelerate(x []float64) {
	if a.steps%stride == 0 {
		if a.steps > 0 {
			a.note(x)
			a.mix(x)
		}
		a.began = append(a.began[:0], x...)
	}
	a.steps++
}

func (a *anderson) note(x []float64) {
	residual := floats.SubTo(make([]float64, len(x)), x, a.began)
	floats.Mul(residual, a.weights)
	norm := floats.Norm(residual, 2)
	if a.steps == stride || norm > 2*a.norm {
		a.residuals, a.images = nil, nil
	} else {
		old := max(len(a.images)+1-depth, 0)
		a.residuals = append(a.residuals[old:], floats.SubTo(a.residual, residual, a.residual))
		a.images = append(a.images[old:], floats.SubTo(a.image, x, a.image))
	}
	a.residual, a.image, a.norm = residual, append([]float64(nil), x...), norm
}

// mix solves the least squares for the mixture, and moves x to it.
func (a *anderson) mix(x []float64) {
	n := len(a.images)
	if n == 0 {
		return
	}
	normal, right := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for i, r := range a.residuals {
		for j := range i {
			normal.SetSym(i, j, floats.Dot(r, a.residuals[j]))
		}
		normal.SetSym(i, i, floats.Dot(r, r)*(1+1e-8)+math.SmallestNonzeroFloat64) // Strides are nearly collinear.
		right.SetVec(i, floats.Dot(r, a.residual))
	}
	var factor mat.Cholesky
	if !factor.Factorize(normal) || factor.SolveVecTo(right, right) != nil {
		return
	}
	for i, image := range a.images {
		floats.AddScaled(x, -right.AtVec(i), image)
	}
	a.mixed = true
}

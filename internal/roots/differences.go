package roots

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

type differenced struct {
	residuals     func(x []float64) []float64
	moved, column []float64
}

// Differenced is the System of residuals that come with no derivatives.
func Differenced(residuals func(x []float64) []float64, size int) System {
	return differenced{residuals, make([]float64, size), make([]float64, size)}
}

func (d differenced) Residuals(x []float64) []float64 { return d.residuals(x) }

// Jacobian takes forward differences, or backward ones at the edge of the domain.
func (d differenced) Jacobian(x, f, matrix []float64) bool {
	copy(d.moved, x)
	finite := func() bool { return floats.Norm(d.column, 1) <= math.MaxFloat64 }
	for j := range x {
		step := 0x1p-26 * max(math.Abs(x[j]), 0.01)
		for _, side := range [...]float64{step, -step} {
			d.moved[j] = x[j] + side
			if floats.Scale(1/(d.moved[j]-x[j]), floats.SubTo(d.column, d.residuals(d.moved), f)); finite() {
				break
			}
		}
		if d.moved[j] = x[j]; !finite() {
			return false
		}
		for i, slope := range d.column {
			matrix[i*len(x)+j] = slope
		}
	}
	return true
}

// Package sylvester solves the coupled linear equations of a switching model,
//
//	Y_i = D_i + (Σ_j Mix_ij Y_j) Right_i^⊗power,
//
// and measures the spectral radius of their operator, without forming a Kronecker product.
// Newton's step, the second order, mean-square stability and the moments are all of this form.
package sylvester

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/linalg"
)

// Operator is the right side's linear part, for the caller to fill. A vector lists Y by regime and row.
// At power 2 a row is a square matrix X, row-major, and its product with Right ⊗ Right is Right' X Right.
// Only Radius allocates. An Operator serves one goroutine.
type Operator struct {
	Mix   linalg.Matrix   // square, of regimes × rows
	Right []linalg.Matrix // by regime

	rows, size, power int
	height            int // rows of memory in one row of Y
	y, mixed, half    linalg.Matrix
	known, step, sum  []float64

	krylov
	squares [2]struct{ mix, right linalg.Matrix } // with one regime
}

// New returns a zero operator on Y_i of the given rows, where Right_i is size × size and power is 1 or 2.
func New(regimes, rows, size, power int) *Operator {
	o := &Operator{Mix: linalg.New(regimes*rows, regimes*rows), rows: rows, size: size, power: power, height: 1}
	if power == 2 {
		o.height = size
	}
	for range regimes {
		o.Right = append(o.Right, linalg.New(size, size))
	}
	tall := regimes * rows * o.height
	o.y, o.mixed, o.half = linalg.New(tall, size), linalg.New(tall, size), linalg.New(rows*o.height, size)
	o.known, o.step, o.sum = make([]float64, o.Len()), make([]float64, o.Len()), make([]float64, o.Len())
	if regimes > 1 {
		o.krylov = newKrylov(o.Len())
		return o
	}
	for k := range o.squares {
		o.squares[k].mix, o.squares[k].right = linalg.New(rows, rows), linalg.New(size, size)
	}
	return o
}

// Len is the length of a vector.
func (o *Operator) Len() int { return o.y.Rows * o.size }

// apply sets dst, which may be src, to the operator's image of src, the given number of times over.
func (o *Operator) apply(dst, src []float64, times int) {
	o.applyWith(&o.Mix, o.Right, dst, src, times)
}

func (o *Operator) applyWith(mix *linalg.Matrix, right []linalg.Matrix, dst, src []float64, times int) {
	for r := range o.y.Rows {
		copy(o.y.Row(r), src[r*o.size:])
	}
	y, mixed, tall := o.flat(&o.y), o.flat(&o.mixed), o.rows*o.height
	for range times {
		mixed.Mul(mix, &y)
		for i := range right {
			from, to := o.mixed.Block(i*tall, 0, tall, o.size), o.y.Block(i*tall, 0, tall, o.size)
			if o.power == 1 {
				to.Mul(&from, &right[i])
				continue
			}
			o.half.Mul(&from, &right[i])
			for r := 0; r < tall; r += o.size {
				half, whole := o.half.Block(r, 0, o.size, o.size), to.Block(r, 0, o.size, o.size)
				whole.MulT(&right[i], &half)
			}
		}
	}
	for r := range o.y.Rows {
		copy(dst[r*o.size:], o.y.Row(r))
	}
}

// flat views each row of Y as one row of memory, padding included.
func (o *Operator) flat(m *linalg.Matrix) linalg.Matrix {
	width := o.height * m.Stride
	return linalg.Matrix{Rows: o.Mix.Rows, Cols: width - m.Stride + o.size, Stride: width, Data: m.Data}
}

// Solve replaces D by Y, and reports whether it could. Each round cuts the residual by the factor tolerance.
// A later round works on what rounding left, which gives small elements their digits beside large ones.
// With one regime the operator's radius must be below one.
func (o *Operator) Solve(y []float64, tolerance float64, rounds int) bool {
	if o.Len() == 0 {
		return true
	}
	copy(o.known, y)
	clear(y)
	for round := range rounds {
		if copy(o.step, o.known); round > 0 {
			o.apply(o.sum, y, 1)
			floats.Add(o.step, floats.SubTo(o.sum, o.sum, y))
		}
		if len(o.Right) == 1 && !o.double(o.step, tolerance) || len(o.Right) > 1 && !o.gmres(o.step, 1, stride, tolerance*norm(o.step)) {
			return false
		}
		floats.Add(y, o.step)
	}
	return norm(y) <= math.MaxFloat64
}

// double sums D + M D + M² D + ..., doubling the number of terms at each step (Smith, 1968).
func (o *Operator) double(y []float64, tolerance float64) bool {
	mix, right := &o.Mix, [1]linalg.Matrix{o.Right[0]}
	for k := range 64 {
		if math.Sqrt(linalg.Dot(mix, mix)*math.Pow(linalg.Dot(&right[0], &right[0]), float64(o.power))) <= tolerance {
			return true
		}
		o.applyWith(mix, right[:], o.sum, y, 1)
		floats.Add(y, o.sum)
		next := &o.squares[k%2]
		next.mix.Mul(mix, mix)
		next.right.Mul(&right[0], &right[0])
		mix, right[0] = &next.mix, next.right
	}
	return false
}

func norm(v []float64) float64 { return math.Sqrt(floats.Dot(v, v)) }

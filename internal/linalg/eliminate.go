package linalg

import "math"

// pivot scales row k, then subtracts it from the other rows from first on, each time multiplied by
// weight and by that row's element in column k. Columns before k are left undefined.
func (m *Matrix) pivot(k, first int, scale, weight float64) {
	if active != PureGo {
		pivotVector(m, k, first, scale, weight)
		return
	}
	pivot := m.Row(k)[k:]
	for j := range pivot {
		pivot[j] *= scale
	}
	for i := first; i < m.Rows; i++ {
		row := m.Row(i)[k:][:len(pivot)]
		if f := weight * row[0]; f != 0 && i != k {
			for j, v := range pivot {
				row[j] -= f * v
			}
		}
	}
}

func (m *Matrix) countPivot(k, first int) {
	for i := first; counting && i < m.Rows; i++ {
		if m.At(i, k) != 0 {
			count(2 * (m.Cols - k))
		}
	}
}

// CholeskyStep takes step k of the factorisation f = LL' of [f | b], for a positive element (k, k).
// After all steps L⁻¹b stands in b's place. A row of zeros may have its step left out.
func (m *Matrix) CholeskyStep(k int) {
	inverse := 1 / math.Sqrt(m.At(k, k))
	m.countPivot(k, k+1)
	m.pivot(k, k+1, inverse, inverse)
}

// Reduce runs Gauss-Jordan elimination with partial pivoting on the first n columns. Of a square
// [a | b] it leaves a⁻¹b in b's place. Rows past n are left free of the first n unknowns. The first
// n columns are left undefined.
//
// It returns the determinant of the pivot rows and the smallest pivot's size, and stops at a pivot
// that is zero or NaN, with smallest 0.
func (m *Matrix) Reduce(n int) (det Determinant, smallest float64) {
	det, smallest = One(), math.Inf(1)
	var pending block
	for k := range n {
		// Sizes compare as integers, which needs no branch.
		best, size := k, uint64(0)
		for i, at := k, k*m.Stride+k; i < m.Rows; i, at = i+1, at+m.Stride {
			if v := math.Float64bits(m.Data[at]) << 1; v > size {
				best, size = i, v
			}
		}
		pivot := m.At(best, k)
		if !(math.Abs(pivot) > 0) {
			return det, 0
		}
		if math.Abs(pivot) < smallest {
			smallest = math.Abs(pivot)
		}
		det.Times(pivot)
		if best != k {
			m.swapRows(k, best)
			det.factor = -det.factor
		}
		m.countPivot(k, 0)
		if active == PureGo {
			m.pivot(k, 0, 1/pivot, 1)
		} else {
			pending.pivot(m, k, n, 1/pivot)
		}
	}
	return det, smallest
}

func (m *Matrix) swapRows(k, other int) {
	if active != PureGo {
		swapVector(m, k, other)
		return
	}
	a, b := m.Row(k), m.Row(other)
	for j := k; j < len(a); j++ {
		a[j], b[j] = b[j], a[j]
	}
}

// Determinant is a running product that neither overflows nor takes a logarithm for each factor.
type Determinant struct{ factor, log float64 }

// One returns the empty product.
func One() Determinant { return Determinant{factor: 1} }

// Times multiplies d by v.
func (d *Determinant) Times(v float64) {
	d.factor *= v
	if size := math.Abs(d.factor); size > 1e100 || size < 1e-100 {
		d.log += math.Log(size)
		d.factor = math.Copysign(1, d.factor)
	}
}

// Log returns the logarithm of the product: NaN when it is negative.
func (d Determinant) Log() float64 { return d.log + math.Log(d.factor) }

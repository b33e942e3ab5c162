// Package dense is the linear algebra of a sampler's inner loop: square row-major matrices in the
// caller's memory, at sizes where a general library's call overhead would exceed the arithmetic.
package dense

import "math"

// Dot returns the inner product of a with the start of b.
func Dot(a, b []float64) float64 {
	b = b[:len(a)]
	var even, odd float64
	i := 1
	for ; i < len(a); i += 2 {
		even += a[i-1] * b[i-1]
		odd += a[i] * b[i]
	}
	if i == len(a) {
		even += a[i-1] * b[i-1]
	}
	return even + odd
}

// Cholesky overwrites the lower triangle of a with L, where a = L L'. It reports whether a is positive definite.
func Cholesky(a []float64, n int) bool {
	for j := range n {
		row := a[j*n : j*n+j]
		pivot := a[j*n+j] - Dot(row, row)
		if !(pivot > 0) || math.IsInf(pivot, 1) {
			return false
		}
		pivot = math.Sqrt(pivot)
		a[j*n+j] = pivot
		inverse := 1 / pivot
		for i := j + 1; i < n; i++ {
			a[i*n+j] = (a[i*n+j] - Dot(row, a[i*n:])) * inverse
		}
	}
	return true
}

// Submatrix copies the lower triangle of the chosen rows and columns of the n×n matrix a to dst.
func Submatrix(dst, a []float64, n int, chosen []int) {
	for i, r := range chosen {
		from, to := a[r*n:(r+1)*n], dst[i*len(chosen):]
		for j, c := range chosen[:i+1] {
			to[j] = from[c]
		}
	}
}

// Multiply overwrites x with L x.
func Multiply(l, x []float64) {
	n := len(x)
	for i := n - 1; i >= 0; i-- {
		x[i] = Dot(l[i*n:i*n+i+1], x)
	}
}

// MultiplyTransposed overwrites x with L' x.
func MultiplyTransposed(l, x []float64) {
	n := len(x)
	for i, v := range x {
		x[i] = v * l[i*n+i]
		for j, lij := range l[i*n : i*n+i] {
			x[j] += lij * v
		}
	}
}

// Solve overwrites x with L⁻¹ x.
func Solve(l, x []float64) {
	n := len(x)
	for i := range x {
		x[i] = (x[i] - Dot(l[i*n:i*n+i], x)) / l[i*n+i]
	}
}

// SolveTransposed overwrites x with L'⁻¹ x.
func SolveTransposed(l, x []float64) {
	n := len(x)
	for i := n - 1; i >= 0; i-- {
		v := x[i] / l[i*n+i]
		x[i] = v
		for j, lij := range l[i*n : i*n+i] {
			x[j] -= lij * v
		}
	}
}

// Inverse returns (L L')⁻¹.
func Inverse(l []float64, n int) []float64 {
	inverse := make([]float64, n*n)
	for i := range n {
		row := inverse[i*n : (i+1)*n]
		row[i] = 1
		Solve(l, row)
		SolveTransposed(l, row)
		for j := range i {
			row[j] = inverse[j*n+i]
		}
	}
	return inverse
}

// LogDet returns the log determinant of L L'.
func LogDet(l []float64, n int) float64 {
	sum := 0.0
	for i := range n {
		sum += 2 * math.Log(l[i*n+i])
	}
	return sum
}

// Diagonal returns the matrix with the given diagonal.
func Diagonal(d []float64) []float64 {
	a := make([]float64, len(d)*len(d))
	for i, v := range d {
		a[i*len(d)+i] = v
	}
	return a
}

// Moments returns the mean and the sample covariance of two or more rows.
func Moments(rows [][]float64) (mean, covariance []float64) {
	n := len(rows[0])
	mean, covariance = make([]float64, n), make([]float64, n*n)
	for _, row := range rows {
		for i, v := range row {
			mean[i] += v
		}
	}
	for i := range mean {
		mean[i] /= float64(len(rows))
	}
	d := make([]float64, n)
	for _, row := range rows {
		for i, v := range row {
			d[i] = v - mean[i]
			to := covariance[i*n : i*n+i+1]
			for j, dj := range d[:len(to)] {
				to[j] += (v - mean[i]) * dj
			}
		}
	}
	for i := range n {
		for j := range i + 1 {
			covariance[i*n+j] /= float64(len(rows) - 1)
			covariance[j*n+i] = covariance[i*n+j]
		}
	}
	return mean, covariance
}

package linalg

import "math"

// Definiteness describes a covariance matrix, leaving aside variables whose variance is zero.
type Definiteness uint8

// A Semidefinite matrix has a variable that the others explain fully.
const (
	Definite Definiteness = iota
	Semidefinite
	Indefinite
)

// Cholesky sets l to the lower factor of cov, both n×n and row-major. A variable that the ones before
// it explain fully, or more than fully, gets a zero column.
func Cholesky(l, cov []float64, n int) Definiteness {
	const rounding = 1e-13
	result := Definite
	for i := range n {
		row, variance := l[i*n:][:i+1], cov[i*n+i]
		first := i // Most covariances are zero, and so is the factor before a row's first that is not.
		for j, rest := range cov[i*n:][:i+1] {
			for k := first; k < j; k++ {
				rest -= row[k] * l[j*n+k]
			}
			row[j] = 0
			switch {
			case j == i && rest > rounding*variance && variance <= math.MaxFloat64:
				row[j] = math.Sqrt(rest)
			case rest == 0 && (j < i || variance == 0):
			case j < i && l[j*n+j] > 0:
				row[j], first = rest/l[j*n+j], min(first, j)
			case variance <= math.MaxFloat64 && rest*rest <= rounding*rounding*variance*cov[j*n+j]:
				result = max(result, Semidefinite)
			default:
				result = Indefinite
			}
		}
	}
	return result
}

package linalg

// ReverseCholesky turns a function's derivatives by the factor l, which it overwrites, into those by
// the lower triangle of the covariance. A zero column of l passes nothing on.
func ReverseCholesky(byCov, byFactor, l []float64, n int) {
	for i := n - 1; i >= 0; i-- {
		row, byRow := l[i*n:][:i+1], byFactor[i*n:][:i+1]
		for j := i; j >= 0; j-- {
			byRest, pivot := 0.0, l[j*n+j]
			switch {
			case pivot == 0:
			case j == i:
				byRest = byRow[j] / (2 * pivot)
			default:
				byRest = byRow[j] / pivot
				byFactor[j*n+j] -= byRest * row[j]
			}
			byCov[i*n+j] = byRest
			byOther := byFactor[j*n:][:j]
			for k, v := range l[j*n:][:j] {
				byRow[k] -= byRest * v
				byOther[k] -= byRest * row[k]
			}
		}
	}
}

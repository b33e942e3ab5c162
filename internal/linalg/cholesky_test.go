package linalg

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// The truth is the definition: LL' gives the matrix back, and gonum says which are definite.
func TestCholesky(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		n := 1 + r.IntN(6)
		cov := mat.NewDense(n, n, nil)
		for i := range n {
			cov.Set(i, i, 1+r.Float64())
			for j := range i {
				cov.Set(i, j, float64(r.IntN(2))*r.NormFloat64())
				cov.Set(j, i, cov.At(i, j))
			}
		}
		l := mat.NewDense(n, n, nil)
		got := Cholesky(l.RawMatrix().Data, cov.RawMatrix().Data, n)
		var back mat.Dense
		back.Mul(l, l.T())
		want := new(mat.Cholesky).Factorize(mat.NewSymDense(n, cov.RawMatrix().Data))
		if got == Definite != want || want && !mat.EqualApprox(&back, cov, 1e-12) {
			t.Fatalf("definiteness %d and factor\n%v\nof\n%v", got, mat.Formatted(l), mat.Formatted(cov))
		}
	}
}

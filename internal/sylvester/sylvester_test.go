package sylvester

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// random returns an operator with a Mix that is not negative, and the same as a matrix of Kronecker products.
func random(r *rand.Rand, regimes, rows, size, power int, scale float64) (*Operator, *mat.Dense) {
	o := New(regimes, rows, size, power)
	dense, block := mat.NewDense(o.Len(), o.Len(), nil), o.Len()/(regimes*rows)
	for i := range regimes {
		transposed := mat.NewDense(size, size, nil)
		transposed.Apply(func(k, l int, _ float64) float64 {
			o.Right[i].Set(l, k, scale*r.NormFloat64()/math.Sqrt(float64(size)))
			return o.Right[i].At(l, k)
		}, transposed)
		if power == 2 {
			var square mat.Dense
			square.Kronecker(transposed, transposed)
			transposed = &square
		}
		for row := i * rows; row < (i+1)*rows; row++ {
			for column := range regimes * rows {
				o.Mix.Set(row, column, 2*r.Float64()/float64(regimes*rows))
				dense.Slice(row*block, (row+1)*block, column*block, (column+1)*block).(*mat.Dense).Scale(o.Mix.At(row, column), transposed)
			}
		}
	}
	return o, dense
}

func radius(a *mat.Dense) (largest float64) {
	var eigen mat.Eigen
	eigen.Factorize(a, mat.EigenNone)
	for _, root := range eigen.Values(nil) {
		largest = max(largest, cmplx.Abs(root))
	}
	return largest
}

func TestSolveAgainstKroneckerProducts(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 60 {
		o, dense := random(r, 1+r.IntN(3), 1+r.IntN(2), 1+r.IntN(9), 1+r.IntN(2), 0.35)
		d := make([]float64, o.Len())
		for k := range d {
			d[k] = r.NormFloat64()
		}
		y := slices.Clone(d)
		ok := o.Solve(y, 1e-8, 2)
		var image mat.VecDense
		image.MulVec(dense, mat.NewVecDense(len(y), y))
		if floats.Add(d, image.RawVector().Data); ok && !floats.EqualApprox(y, d, 1e-12) || !ok && radius(dense) < 1 {
			t.Fatalf("solved %v: got %v, whose right side is %v", ok, y, d)
		}
	}
}

func TestRadiusAgainstEigenvalues(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 60 {
		o, dense := random(r, 1+r.IntN(3), 1, 1+r.IntN(5), 2, 1)
		want := radius(dense)
		if o.Balance(); math.Abs(o.Radius()-want) > 1e-9*want {
			t.Errorf("got the radius %v, want %v", o.Radius(), want)
		}
		for _, factor := range []float64{0.5, 1 - 1e-5, 1 + 1e-5, 2} {
			if below, proved := o.Below(factor * want); !proved || below != (factor > 1) {
				t.Errorf("at %v times the radius: below %v, proved %v", factor, below, proved)
			}
		}
	}
}

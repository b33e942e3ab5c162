package sylvester

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// This file is for operators on second moments: of power 2, with one row, and no negative element in Mix.
// They keep matrices positive semidefinite.

// Below reports whether the spectral radius is below r, and whether that is proved.
//
// If Y - M Y/r is positive definite, the radius is below r exactly when Y is positive definite too
// (Costa, Fragoso and Marques, 2005, chapter 3). A rough solution of Y - M Y/r = I therefore decides.
func (o *Operator) Below(r float64) (below, proved bool) {
	if o.Len() == 0 {
		return true, true
	}
	if len(o.Right) == 1 {
		return o.Radius() < r, true
	}
	y := o.identities(o.step)
	// Past this size, rounding could hide the identity.
	if !o.gmres(y, 1/r, 1, 0.5) || norm(y) > 1e12 {
		return false, false
	}
	for ; len(y) > 0; y = y[o.size*o.size:] {
		for k := range o.size {
			copy(o.half.Row(k), y[k*o.size:])
		}
		for k := range o.size {
			if !(o.half.At(k, k) > 0) {
				return false, true
			}
			o.half.CholeskyStep(k)
		}
	}
	return true, true
}

func (o *Operator) identities(y []float64) []float64 {
	clear(y)
	for row := range o.y.Rows {
		y[row*o.size+row%o.size] = 1
	}
	return y
}

// Radius returns the spectral radius by Arnoldi's method, or NaN if that does not converge.
func (o *Operator) Radius() float64 {
	if o.Len() == 0 {
		return 0
	}
	if len(o.Right) == 1 {
		root, _ := dominant(o.size, o.Right[0].At)
		return o.Mix.At(0, 0) * root * root
	}
	start := o.identities(o.vector(0))
	for range restarts {
		floats.Scale(1/norm(start), start)
		for n, due := 1, 12; n <= o.most; n++ {
			o.apply(o.vector(n), o.basis[n-1], 1)
			h := o.orthogonalise(n-1, 2)
			closed := h[n] <= 1e-14*norm(h)
			if n < min(due, o.most) && !closed {
				continue
			}
			due += due / 2
			root, vector := dominant(n, o.hessenberg)
			if vector == nil || closed || h[n]*cmplx.Abs(vector[n-1]) <= 1e-13*root {
				return root
			}
			clear(o.product)
			for j, weight := range vector {
				floats.AddScaled(o.product, real(weight), o.basis[j])
			}
		}
		copy(start, o.product)
	}
	return math.NaN()
}

func (k *krylov) hessenberg(i, j int) float64 {
	if i > j+1 {
		return 0
	}
	return k.columns[j][i]
}

// dominant returns the largest modulus of a matrix's eigenvalues with its unit eigenvector, or NaN and nil.
func dominant(n int, at func(i, j int) float64) (modulus float64, vector []complex128) {
	a := mat.NewDense(n, n, nil)
	a.Apply(func(i, j int, _ float64) float64 { return at(i, j) }, a)
	var eigen mat.Eigen
	if !(mat.Norm(a, 1) <= math.MaxFloat64) || !eigen.Factorize(a, mat.EigenRight) {
		return math.NaN(), nil
	}
	best := 0
	for k, root := range eigen.Values(nil) {
		if cmplx.Abs(root) > modulus {
			best, modulus = k, cmplx.Abs(root)
		}
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	for i := range n {
		vector = append(vector, vectors.At(i, best))
	}
	return modulus, vector
}

// Balance changes the units of Right's rows and columns until they are alike in size (Osborne, 1960).
// That keeps the radius, and makes it far less sensitive to rounding.
func (o *Operator) Balance() {
	for sweep, changed := 0, true; changed && sweep < 30; sweep++ {
		changed = false
		for k := range o.size {
			var row, column float64
			for i := range o.Right {
				for l, v := range o.Right[i].Row(k) {
					row, column = row+math.Abs(v), column+math.Abs(o.Right[i].At(l, k))
				}
			}
			if !(row > 0 && column > 0) || row < 2*column && column < 2*row {
				continue
			}
			changed = true
			factor := math.Sqrt(row / column)
			for i := range o.Right {
				m := &o.Right[i]
				for l := range o.size {
					m.Set(l, k, m.At(l, k)*factor)
					m.Set(k, l, m.At(k, l)/factor)
				}
			}
		}
	}
}

package sylvester

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/linalg"
)

const (
	// stride is how often Solve applies the operator for each vector of its basis, which costs more to keep
	// orthogonal than to make. It is odd, so that a root of -1, as of a chain that alternates, does no harm.
	stride   = 5
	restarts = 30
)

// krylov is the memory of Arnoldi's process. Its basis grows as it is first needed.
type krylov struct {
	length, most    int
	basis           [][]float64
	columns         [][]float64 // of the Hessenberg matrix
	rotations       []linalg.Rotation
	weights         []float64
	target, product []float64
}

func newKrylov(length int) krylov {
	most := min(length, max(30, min(150, 1<<24/max(length, 1))))
	return krylov{
		length: length, most: most, rotations: make([]linalg.Rotation, most), weights: make([]float64, most+1),
		target: make([]float64, length), product: make([]float64, length),
	}
}

func (k *krylov) vector(i int) []float64 {
	if i == len(k.basis) {
		k.basis, k.columns = append(k.basis, make([]float64, k.length)), append(k.columns, make([]float64, i+2))
	}
	return k.basis[i]
}

// orthogonalise makes vector j+1 a unit vector orthogonal to the others, and returns its coordinates before.
func (k *krylov) orthogonalise(j, passes int) []float64 {
	v, h := k.basis[j+1], k.columns[j]
	clear(h)
	for range passes {
		for i, b := range k.basis[:j+1] {
			along := floats.Dot(v, b)
			floats.AddScaled(v, -along, b)
			h[i] += along
		}
	}
	if h[j+1] = norm(v); h[j+1] > 0 {
		floats.Scale(1/h[j+1], v)
	}
	return h
}

// gmres replaces d by y = d + scale M y, to a residual no longer than goal (Saad and Schultz, 1986).
// It works on u, for y = (I + N + ... + N^(times-1)) u and N = scale M, so that the residual is d - (I - N^times) u.
func (o *Operator) gmres(y []float64, scale float64, times int, goal float64) bool {
	copy(o.target, y)
	clear(y)
	residual, before := o.vector(0), math.Inf(1)
	copy(residual, o.target)
	for range restarts {
		size := norm(residual)
		if size <= goal || !(size < 0.99*before) {
			// A goal below what rounding allows is met as far as it can be.
			return size <= goal || size <= 1e-13*norm(y)
		}
		before = size
		u := o.cycle(size, math.Pow(scale, float64(times)), times, goal/2)
		for k := range times {
			if k > 0 {
				o.apply(u, u, 1)
				floats.Scale(scale, u)
			}
			floats.Add(y, u)
		}
		o.apply(residual, y, 1)
		floats.Scale(scale, residual)
		floats.Add(floats.SubTo(residual, residual, y), o.target)
	}
	return norm(residual) <= goal
}

// cycle returns the u that leaves least of the residual in vector 0, within one basis.
func (o *Operator) cycle(size, scale float64, times int, goal float64) []float64 {
	floats.Scale(1/size, o.vector(0))
	w, n := o.weights, 0
	for w[0] = size; n < o.most && math.Abs(w[n]) > goal; n++ {
		next := o.vector(n + 1)
		o.apply(next, o.basis[n], times)
		floats.AddScaledTo(next, o.basis[n], -scale, next)
		h := o.orthogonalise(n, 1)
		for i := range n + 1 {
			if i == n {
				o.rotations[n] = linalg.Givens(h[n], h[n+1])
			}
			g := o.rotations[i]
			h[i], h[i+1] = g.C*h[i]+g.S*h[i+1], g.C*h[i+1]-g.S*h[i]
		}
		w[n], w[n+1] = o.rotations[n].C*w[n], -o.rotations[n].S*w[n]
	}
	clear(o.product)
	for j := n - 1; j >= 0; j-- {
		w[j] /= o.columns[j][j]
		floats.AddScaled(w[:j], -w[j], o.columns[j][:j])
		floats.AddScaled(o.product, w[j], o.basis[j])
	}
	return o.product
}

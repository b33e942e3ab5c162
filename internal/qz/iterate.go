package qz

import (
	"math"

	"github.com/lastro/lastro/internal/linalg"
)

// maxSweeps bounds the sweeps spent on one eigenvalue; two or three are usual.
const maxSweeps = 300

// iterate takes a Hessenberg-triangular pencil to Schur form, from the bottom up. Small eigenvalues
// tend to settle at the bottom, and infinite ones are sent to the top.
func (p *Pencil) iterate() bool {
	for hi, sweeps := p.n-1, 0; hi > 0; {
		lo := p.unreduced(hi)
		if lo == hi {
			hi, sweeps = hi-1, 0
			continue
		}
		if p.deflateInfinite(lo, hi) {
			continue
		}
		if sweeps++; sweeps > maxSweeps {
			return false
		}
		if lo < hi-1 {
			p.doubleShift(lo, hi, sweeps)
			continue
		}
		small, _ := p.pair(lo)
		if imag(small) != 0 {
			hi, sweeps = hi-2, 0
			continue
		}
		// A real pair: one step shifted by its smaller root splits it, or nearly.
		p.rotateRows(lo, lo, linalg.Givens(p.s(lo, lo)-real(small)*p.t(lo, lo), p.s(hi, lo)))
		p.clearT(hi, hi+1)
	}
	return true
}

// unreduced returns the first row of the block that ends at hi and has no negligible subdiagonal.
func (p *Pencil) unreduced(hi int) int {
	for i := hi; i > 0; i-- {
		if math.Abs(p.s(i, i-1)) <= epsilon*p.normS {
			p.SetA(i, i-1, 0)
			return i
		}
	}
	return 0
}

// deflateInfinite looks for a negligible diagonal element of T, moves it to the top of the block
// and splits it off there.
func (p *Pencil) deflateInfinite(lo, hi int) bool {
	at := lo
	for at <= hi && math.Abs(p.t(at, at)) > epsilon*p.normT {
		at++
	}
	if at > hi {
		return false
	}
	p.SetB(at, at, 0)
	for i := at; i > lo; i-- {
		p.rotateColumns(i-1, min(i+1, hi)+1, linalg.Givens(p.t(i-1, i), -p.t(i-1, i-1)))
		p.SetB(i-1, i-1, 0)
		if i < hi {
			p.clearS(i+1, i-1)
		}
	}
	p.clearS(lo+1, lo)
	return true
}

// quotient returns the 2×2 block of S at i, times the inverse of T's.
func (p *Pencil) quotient(i int) (a, b, c, d float64) {
	first, second, above := 1/p.t(i, i), 1/p.t(i+1, i+1), p.t(i, i+1)
	a, c = p.s(i, i)*first, p.s(i+1, i)*first
	return a, (p.s(i, i+1) - a*above) * second, c, (p.s(i+1, i+1) - c*above) * second
}

// pair returns the eigenvalues of the 2×2 block at i, the smaller first.
func (p *Pencil) pair(i int) (small, large complex128) {
	a, b, c, d := p.quotient(i)
	mean, half := (a+d)/2, (a-d)/2
	discriminant := half*half + b*c
	if discriminant < 0 {
		root := math.Sqrt(-discriminant)
		return complex(mean, -root), complex(mean, root)
	}
	far := mean + math.Copysign(math.Sqrt(discriminant), mean)
	if far == 0 {
		return 0, 0
	}
	// The product of the roots gives the smaller one without cancellation.
	product := (p.s(i, i)*p.s(i+1, i+1) - p.s(i, i+1)*p.s(i+1, i)) / (p.t(i, i) * p.t(i+1, i+1))
	near := product / far
	if math.Abs(near) > math.Abs(far)/2 { // Close roots: the product is then the less exact way.
		near = 2*mean - far
	}
	return complex(near, 0), complex(far, 0)
}

// doubleShift is one implicit sweep, shifted by the eigenvalues of the block's last two rows.
func (p *Pencil) doubleShift(lo, hi, sweeps int) {
	a, b, c, d := p.quotient(hi - 1)
	if sweeps%10 == 0 { // Shifts can cycle, as on a permutation; an unrelated pair breaks that.
		size := math.Abs(c) + math.Abs(p.s(hi-1, hi-2)/p.t(hi-2, hi-2))
		turn := float64(sweeps)
		a = d + size*math.Cos(turn)
		b, c, d = size*math.Sin(turn), -size*math.Sin(turn), a
	}
	m11, m12, m21, m22 := p.quotient(lo)
	m32 := p.s(lo+2, lo+1) / p.t(lo+1, lo+1)
	var h linalg.Reflector
	h.Householder((m11-a)*(m11-d)-b*c+m12*m21, m21*((m11-a)+(m22-d)), m21*m32)

	for k := lo; k < hi-1; k++ {
		r0, r1, r2 := p.st.Row(k), p.st.Row(k+1), p.st.Row(k+2)
		first := 2 * k
		if k > lo {
			first -= 2
			h.Householder(r0[first], r1[first], r2[first])
		}
		p.st.ReflectRows(k, first&^3, &h)
		if p.qt != nil {
			p.qt.ReflectRows(k, 0, &h)
		}
		if k > lo {
			r1[first], r2[first] = 0, 0
		}
		// One reflection clears T's column k; what it leaves below the diagonal moves with the bulge.
		t1, t2 := r1[2*k+1:][:5], r2[2*k+1:][:5]
		h.Householder(nullVector(t1[0], t1[2], t1[4], t2[0], t2[2], t2[4]))
		p.st.ReflectPairs(k, min(k+3, hi)+1, &h)
		p.Zt.ReflectRows(k, 0, &h)
		t1[0], t2[0] = 0, 0
	}
	p.clearS(hi, hi-2)
	p.clearT(hi, hi+1)
}

// nullVector returns a nonzero vector orthogonal to u and v. A plain cross product would lose that
// when they are nearly parallel; eliminating with u's largest element first does not.
func nullVector(u0, u1, u2, v0, v1, v2 float64) (x, y, z float64) {
	a0, a1, a2 := math.Abs(u0), math.Abs(u1), math.Abs(u2)
	switch {
	case a1 >= a0 && a1 >= a2:
		y, z, x = nullByFirst(u1, u2, u0, v1, v2, v0)
	case a2 >= a0:
		z, x, y = nullByFirst(u2, u0, u1, v2, v0, v1)
	default:
		x, y, z = nullByFirst(u0, u1, u2, v0, v1, v2)
	}
	return x, y, z
}

func nullByFirst(u0, u1, u2, v0, v1, v2 float64) (x, y, z float64) {
	if u0 == 0 {
		if v0 == 0 {
			return 1, 0, 0
		}
		return -v1, v0, 0
	}
	c, d := u0*v1-v0*u1, u0*v2-v0*u2
	if c == 0 && d == 0 {
		return -u1, u0, 0
	}
	return u1*d - u2*c, -u0 * d, u0 * c
}

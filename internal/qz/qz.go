// Package qz computes the real generalised Schur form of a matrix pencil (Moler and Stewart, 1973):
// orthogonal Q and Z such that S = Q'AZ is quasi-upper-triangular and T = Q'BZ is upper triangular.
// The eigenvalues μ, with det(A − μB) = 0, can then be put in order.
package qz

import (
	"math"

	"github.com/lastro/lastro/internal/linalg"
)

const epsilon = 0x1p-52

// Pencil holds A and B, and after Decompose their Schur form. It can be reused without allocating.
type Pencil struct {
	n int
	// S and T have their columns interleaved, so that one vector operation serves both.
	st linalg.Matrix
	// Zt is Z', and qt is Q', which only tests need.
	Zt           linalg.Matrix
	qt           *linalg.Matrix
	normS, normT float64
	blocks       []block
}

// New returns a zero pencil of order n.
func New(n int) *Pencil {
	st := linalg.New(n, 2*n+2) // Room for row kernels to run past the end.
	st.Cols = 2 * n
	return &Pencil{n: n, st: st, Zt: linalg.New(n, n), blocks: make([]block, 0, n)}
}

// Load sets A and B.
func (p *Pencil) Load(a, b *linalg.Matrix) {
	for i := range p.n {
		row, other := p.st.Row(i), b.Row(i)
		for j, v := range a.Row(i) {
			row[2*j], row[2*j+1] = v, other[j]
		}
	}
}

// SetA sets an element of A.
func (p *Pencil) SetA(i, j int, v float64) { p.st.Set(i, 2*j, v) }

// SetB sets an element of B.
func (p *Pencil) SetB(i, j int, v float64) { p.st.Set(i, 2*j+1, v) }

func (p *Pencil) s(i, j int) float64 { return p.st.At(i, 2*j) }
func (p *Pencil) t(i, j int) float64 { return p.st.At(i, 2*j+1) }

// Decompose overwrites the pencil with its Schur form. It reports false when the pencil is not
// finite or the iteration does not converge.
func (p *Pencil) Decompose() bool {
	var squareS, squareT float64
	for i := range p.n {
		for row := p.st.Row(i); len(row) >= 2; row = row[2:] {
			squareS += row[0] * row[0]
			squareT += row[1] * row[1]
		}
	}
	if !(squareS+squareT <= math.MaxFloat64) {
		return false
	}
	p.normS, p.normT = math.Sqrt(squareS), math.Sqrt(squareT)
	p.Zt.Identity()
	p.reduce()
	return p.iterate()
}

// reduce makes T triangular, then S Hessenberg. Zeros cost nothing, and model pencils have many.
func (p *Pencil) reduce() {
	for j := range p.n {
		for i := p.n - 1; i > j; i-- {
			if y := p.t(i, j); y != 0 {
				p.rotateRows(i-1, 0, linalg.Givens(p.t(i-1, j), y))
				p.SetB(i, j, 0)
			}
		}
	}
	for j := range p.n {
		for i := p.n - 1; i > j+1; i-- {
			if p.s(i, j) != 0 {
				p.clearS(i, j)
				p.clearT(i, p.n)
			}
		}
	}
}

// clearS zeroes S(i, j) with the row above. Both rows must be zero before column j.
func (p *Pencil) clearS(i, j int) {
	p.rotateRows(i-1, j, linalg.Givens(p.s(i-1, j), p.s(i, j)))
	p.SetA(i, j, 0)
}

// clearT zeroes T(i, i−1) with the next column. Both columns must be zero past the given rows.
func (p *Pencil) clearT(i, rows int) {
	if y := p.t(i, i-1); y != 0 {
		p.rotateColumns(i-1, rows, linalg.Givens(p.t(i, i), -y))
		p.SetB(i, i-1, 0)
	}
}

func (p *Pencil) rotateRows(i, first int, g linalg.Rotation) {
	p.st.RotateRows(i, 2*first, g)
	if p.qt != nil {
		p.qt.RotateRows(i, 0, g)
	}
}

func (p *Pencil) rotateColumns(j, rows int, g linalg.Rotation) {
	p.st.RotatePairs(j, rows, g)
	p.Zt.RotateRows(j, 0, g)
}

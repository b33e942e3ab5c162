package qz

import (
	"math"
	"math/cmplx"

	"github.com/lastro/lastro/internal/linalg"
)

// block is a real eigenvalue or a complex pair on the diagonal.
type block struct {
	size  int
	large bool
}

func (p *Pencil) blockSize(i int) int {
	if i+1 < p.n && p.s(i+1, i) != 0 {
		return 2
	}
	return 1
}

// Singular reports whether some eigenvalue is 0/0 within a relative tolerance, so that
// det(A − μB) vanishes for every μ.
func (p *Pencil) Singular(tolerance float64) bool {
	for i := 0; i < p.n; i += p.blockSize(i) {
		s, t := p.moduli(i)
		if s <= tolerance*p.normS && t <= tolerance*p.normT {
			return true
		}
	}
	return false
}

// moduli returns the numerator and denominator of |μ| for the block at i.
func (p *Pencil) moduli(i int) (s, t float64) {
	if p.blockSize(i) == 1 {
		return math.Abs(p.s(i, i)), math.Abs(p.t(i, i))
	}
	s = p.s(i, i)*p.s(i+1, i+1) - p.s(i, i+1)*p.s(i+1, i)
	return math.Sqrt(math.Abs(s)), math.Sqrt(math.Abs(p.t(i, i) * p.t(i+1, i+1)))
}

// Reciprocals returns 1/μ for each eigenvalue, down the diagonal.
func (p *Pencil) Reciprocals() []complex128 {
	values := make([]complex128, 0, p.n)
	for i := 0; i < p.n; i += p.blockSize(i) {
		switch {
		case p.blockSize(i) == 2:
			small, large := p.pair(i)
			values = append(values, 1/small, 1/large)
		case p.s(i, i) == 0:
			values = append(values, cmplx.Inf())
		default:
			values = append(values, complex(p.t(i, i)/p.s(i, i), 0))
		}
	}
	return values
}

// Classify marks the eigenvalues with |μ| > bound as large, and counts them.
func (p *Pencil) Classify(bound float64) int {
	p.blocks = p.blocks[:0]
	count := 0
	for i := 0; i < p.n; i += p.blockSize(i) {
		s, t := p.moduli(i)
		b := block{size: p.blockSize(i), large: s > bound*t}
		if b.large {
			count += b.size
		}
		p.blocks = append(p.blocks, b)
	}
	return count
}

// Order moves the eigenvalues that Classify marked to the top. It reports false when two are too
// close to be exchanged accurately.
func (p *Pencil) Order() bool {
	end := 0
	for k, moving := range p.blocks {
		at := end
		end += moving.size
		for ; moving.large && k > 0 && !p.blocks[k-1].large; k-- {
			above := p.blocks[k-1]
			at -= above.size
			if !p.exchange(at, above.size, moving.size) {
				return false
			}
			p.blocks[k-1], p.blocks[k] = moving, above
		}
	}
	return true
}

// exchange swaps the neighbouring blocks of sizes upper and lower that start at row at.
func (p *Pencil) exchange(at, upper, lower int) bool {
	end := at + upper + lower
	if upper == 1 && lower == 1 {
		p.exchangeReals(at)
	} else if !p.exchangeBlocks(at, upper, lower) {
		return false
	}
	const tolerance = 1e4 * epsilon
	for i := at + lower; i < end; i++ {
		for j := at; j < at+lower; j++ {
			if !(math.Abs(p.s(i, j)) <= tolerance*p.normS && math.Abs(p.t(i, j)) <= tolerance*p.normT) {
				return false
			}
			p.SetA(i, j, 0)
			p.SetB(i, j, 0)
		}
	}
	if lower == 2 {
		p.clearT(at+1, at+2)
	}
	if upper == 2 {
		p.clearT(end-1, end)
	}
	return true
}

// exchangeReals turns the lower eigenvalue's eigenvector into the first column (Van Dooren, 1981).
func (p *Pencil) exchangeReals(i int) {
	s, t := p.s(i+1, i+1), p.t(i+1, i+1)
	useS := math.Abs(s*p.t(i, i)) >= math.Abs(t*p.s(i, i))
	x, y := t*p.s(i, i)-s*p.t(i, i), t*p.s(i, i+1)-s*p.t(i, i+1)
	p.rotateColumns(i, i+2, linalg.Givens(y, -x))
	if useS {
		p.rotateRows(i, i, linalg.Givens(p.s(i, i), p.s(i+1, i)))
	} else {
		p.rotateRows(i, i, linalg.Givens(p.t(i, i), p.t(i+1, i)))
	}
}

// exchangeBlocks finds the lower block's deflating subspaces [R; I] and [L; I] from
// S₁₁R − LS₂₂ = −S₁₂ and the same in T, and rotates them to the front (Kågström, 1993).
func (p *Pencil) exchangeBlocks(at, upper, lower int) bool {
	var memory [8 * 16]float64
	cells := upper * lower
	system := linalg.Matrix{Rows: 2 * cells, Cols: 2*cells + 1, Stride: 16, Data: memory[:]}
	for which, norm := range [2]float64{p.normS, p.normT} {
		element := func(i, j int) float64 { return p.st.At(at+i, 2*(at+j)+which) / norm }
		for cell := range cells {
			i, j, row := cell/lower, cell%lower, system.Row(which*cells+cell)
			for k := range upper {
				row[k*lower+j] = element(i, k)
			}
			for k := range lower {
				row[cells+i*lower+k] = -element(upper+k, upper+j)
			}
			row[2*cells] = -element(i, upper+j)
		}
	}
	if _, smallest := system.Reduce(2 * cells); smallest == 0 {
		return false
	}
	for side := range 2 {
		var basis [4][2]float64
		for cell := range cells {
			basis[cell/lower][cell%lower] = system.At(side*cells+cell, 2*cells)
		}
		for j := range lower {
			basis[upper+j][j] = 1
		}
		for j := range lower {
			for i := upper + j - 1; i >= j; i-- {
				x, y := basis[i], basis[i+1]
				g := linalg.Givens(x[j], y[j])
				for k := range lower {
					basis[i][k], basis[i+1][k] = g.C*x[k]+g.S*y[k], g.C*y[k]-g.S*x[k]
				}
				if side == 0 {
					p.rotateColumns(at+i, at+upper+lower, g)
				} else {
					p.rotateRows(at+i, at, g)
				}
			}
		}
	}
	return true
}

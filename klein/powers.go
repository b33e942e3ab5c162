package klein

import (
	"math"

	"github.com/lastro/lastro/internal/linalg"
)

// powers squares a matrix over and over, and watches whether its roots lie inside a circle. No root's
// modulus exceeds the t-th root of the norm of the t-th power.
type powers struct {
	power, spare linalg.Matrix
	exponent     float64
	// These are squares: of the power's norm, of the largest so far, and of the radius to the exponent.
	size, peak, bound float64
	shown             bool
}

// maxExponent shows a root to be inside when it is a ten-millionth from the circle, as a unit root is
// under the default criterion.
const maxExponent = 1 << 23

func newPowers(n int) powers { return powers{power: linalg.New(n, n), spare: linalg.New(n, n)} }

// start begins from the matrix that the caller has put in power.
func (p *powers) start(radius float64) {
	p.exponent, p.bound, p.peak, p.shown = 1, radius*radius, 1, false
	p.measure()
}

func (p *powers) square() {
	p.spare.Mul(&p.power, &p.power)
	p.power, p.spare = p.spare, p.power
	p.exponent, p.bound = 2*p.exponent, p.bound*p.bound
	p.measure()
}

func (p *powers) measure() {
	p.size = linalg.Dot(&p.power, &p.power)
	p.peak = max(p.peak, p.size)
	p.shown = p.shown || p.size < p.bound/4 && p.reliable()
}

// reliable reports whether rounding is within the margin that the exponent measures. A square errs by
// ε times the squared norm, and that moves a root by up to the norm times as much.
func (p *powers) reliable() bool {
	return p.exponent <= maxExponent && p.peak*math.Sqrt(p.peak)*p.exponent < 0x1p52
}

// inside reports whether all roots are clearly inside the circle.
func (p *powers) inside() bool {
	for !p.shown && p.reliable() {
		p.square()
	}
	return p.shown
}

// sum replaces G by Σ Lᵗ G Rᵗ, which solves Z = G + L Z R. Each round doubles the number of terms.
// It reports false if they do not die out.
func sum(g, spare *linalg.Matrix, left, right *powers) bool {
	const negligible = 1e-32
	for !(left.size*right.size < negligible) {
		if left.exponent > maxExponent {
			return false
		}
		spare.Mul(g, &right.power)
		g.AddMul(g, 1, &left.power, spare)
		left.square()
		right.square()
	}
	return true
}

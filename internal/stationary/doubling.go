package stationary

import (
	"math"

	"github.com/lastro/lastro/internal/linalg"
)

// Doubling finds stationary variances of one size, without allocating.
type Doubling struct{ half, power, next linalg.Matrix }

// NewDoubling prepares for n states.
func NewDoubling(n int) *Doubling {
	return &Doubling{linalg.New(n, n), linalg.New(n, n), linalg.New(n, n)}
}

// Variance replaces BB' by P = Σ Aᵗ BB' Aᵗ', given A'. Each round doubles the number of terms.
// It reports false for a root above UnitRoot.
func (d *Doubling) Variance(variance, transposed *linalg.Matrix) bool {
	// From 2^slow terms on only the largest root is left in the powers, so their decay measures it.
	const slow, negligible = 24, 1e-18
	power, next, spare := transposed, &d.next, &d.power
	for k, size := 0, 1.0; size >= negligible; k++ {
		d.half.Mul(variance, power)
		variance.AddMulT(variance, 1, power, &d.half)
		next.Mul(power, power)
		power, next, spare = next, spare, next
		if k < 3 {
			continue
		}
		before := size
		size = linalg.Dot(power, power)
		if !(size <= math.MaxFloat64) || k >= slow && size > before*math.Pow(UnitRoot, math.Ldexp(2, k)) {
			return false
		}
	}
	return true
}

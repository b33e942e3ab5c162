package kalman

import (
	"math"

	"github.com/lastro/lastro/internal/linalg"
)

// pattern says which observables a period has.
type pattern struct {
	seen  []bool
	count int // of seen
}

func patternOf(y []float64) pattern {
	p := pattern{seen: make([]bool, len(y))}
	for i, v := range y {
		if !math.IsNaN(v) {
			p.seen[i] = true
			p.count++
		}
	}
	return p
}

// whiten turns m = [F | b] into [· | L⁻¹b], where LL' is F over the observables seen, and zeroes the
// rows of the others. It returns log det F, or false if the others explain all but the given share of
// some observable's gross variance, which it raises to F's.
func (p *pattern) whiten(m *linalg.Matrix, gross []float64, share float64) (float64, bool) {
	for i, seen := range p.seen {
		if !seen {
			clear(m.Row(i))
		} else if v := m.At(i, i); v > gross[i] {
			gross[i] = v
		}
	}
	det := linalg.One()
	for i, seen := range p.seen {
		if !seen {
			continue
		}
		pivot := m.At(i, i)
		if !(pivot > share*gross[i]) {
			return 0, false
		}
		det.Times(pivot)
		m.CholeskyStep(i)
	}
	return det.Log(), true
}

// logDensity whitens joint = [F | v | Cov(y, x)], and returns the log density of the surprise v ~ N(0, F).
func (p *pattern) logDensity(joint *both, gross []float64) (float64, bool) {
	logDet, ok := p.whiten(&joint.all, gross, singularShare)
	return p.normal(logDet, &joint.spare), ok
}

// normal is that log density, given log det F and the column L⁻¹v.
func (p *pattern) normal(logDet float64, surprise *linalg.Matrix) float64 {
	squares := 0.0
	for i := range p.seen {
		squares += surprise.At(i, 0) * surprise.At(i, 0)
	}
	return -(float64(p.count)*logTwoPi + logDet + squares) / 2
}

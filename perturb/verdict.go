package perturb

import (
	"math"

	"github.com/lastro/lastro/internal/sylvester"
)

// operators returns the maps whose spectral radii judge the solution at which slope stands. Stability's has
// the blocks P_ij T_j ⊗ T_j, and uniqueness's P_ij F_ij ⊗ F_ij, for F_ij = U_i⁻¹ Ap_ij (Cho, 2016).
func (s *search) operators() (backward, forward *sylvester.Operator) {
	k := len(s.first)
	// Where F_ij depends on j, each pair of regimes stands as one.
	next := 1
	if s.anticipates {
		next = k
	}
	if s.tests[0] == nil || len(s.tests[1].Right) != k*next {
		s.tests = [...]*sylvester.Operator{sylvester.New(k, 1, s.ns, 2), sylvester.New(k*next, 1, s.nf, 2)}
	}
	backward, forward = s.tests[0], s.tests[1]
	for i := range forward.Right {
		forward.Right[i].Zero()
	}
	for i, regime := range s.first {
		backward.Right[i].Copy(&s.slope.Right[i])
		for j := range k {
			p, weight := chance(s.row(regime), s.of, j), 1.0
			if backward.Mix.Set(i, j, p); !s.anticipates {
				forward.Mix.Set(i, j, p)
			}
			for before := 0; before < k && s.anticipates; before++ {
				forward.Mix.Set(before*k+i, i*k+j, p)
			}
			if s.anticipates && p > 1e-300 {
				weight = 1 / p
			}
			transposed := &forward.Right[i*next+j%next]
			for a := range s.nf {
				for b, f := range s.slope.Mix.Row(i*s.nf + a)[j*s.nf:][:s.nf] {
					transposed.Row(b)[a] += weight * f
				}
			}
		}
	}
	backward.Balance()
	forward.Balance()
	return backward, forward
}

// judge gives the verdict on a solution, where a radius below limit is stable. It also reports whether the
// product of the two radii is proved to be below one. No other solution then has so small a radius of stability
// (Cho, 2021), so the verdict and the solution do not depend on how it was found.
func (s *search) judge(limit float64) (status Status, minimal bool) {
	backward, forward := s.operators()
	stable, known := below(backward, limit)
	unique, alsoKnown := below(forward, 1/limit)
	switch {
	case !known || !alsoKnown:
		return NotFound, false
	case stable && unique:
		return Determinate, true
	case stable:
		return Indeterminate, separable(backward, forward, -1)
	default:
		return Unstable, unique && separable(backward, forward, 1)
	}
}

func below(o *sylvester.Operator, r float64) (yes, known bool) {
	if yes, proved := o.Below(r); proved {
		return yes, true
	}
	radius := o.Radius()
	return radius < r, !math.IsNaN(radius)
}

// separable seeks an r above the backward radius whose reciprocal is above the forward one, starting
// from 1 in the given direction.
func separable(backward, forward *sylvester.Operator, direction float64) bool {
	log, stride, bracketed := 0.0, 1.0/32, false
	for range 14 {
		log += direction * stride
		above, proved := backward.Below(math.Exp(log))
		under, alsoProved := forward.Below(math.Exp(-log))
		if !proved || !alsoProved || above == under {
			return above && under
		}
		if above == (direction > 0) {
			direction, bracketed = -direction, true
		}
		if stride *= 2; bracketed {
			stride /= 4
		}
	}
	return false
}

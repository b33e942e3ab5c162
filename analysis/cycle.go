package analysis

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/posterior"
)

// CycleMoments returns the theoretical moments of the declared variables' Hodrick-Prescott cycles, as
// Dynare's hp_filter does, and each variance's shares in percent: variables by shocks, made orthogonal in
// declared order. Mean is the steady state. The filter removes unit roots at frequency zero.
func CycleMoments(s *posterior.StateSpace, lambda float64, lags int) (_ *Moments, shares *mat.Dense, _ error) {
	if !(lambda > 0) || !finite(lambda) {
		return nil, nil, badinput.Errorf("the Hodrick-Prescott filter needs a positive smoothing parameter, not %v", lambda)
	}
	sys, filter := declared(s, s.ShockFactor), newCycleFilter(lambda)
	_, p, k := sys.Dims()
	lags = max(lags, 0)
	// With ψ the filtered response to each shock, Cov(y[t], y[t-lag]) is the sum of ψ[t+lag] ψ[t]'.
	cov, variances, endless := matrices(lags+1, p, p), mat.NewDense(p, k, nil), make([]bool, p)
	var term mat.Dense
	for j := range k {
		psi := filter.response(sys, j, lags, endless)
		periods, _ := psi.Dims()
		for lag := lags; lag >= 0; lag-- {
			term.Mul(psi.Slice(lag, periods, 0, p).T(), psi.Slice(0, periods-lag, 0, p))
			cov[lag].Add(cov[lag], &term)
		}
		for i := range p {
			variances.Set(i, j, term.At(i, i))
		}
	}
	m := momentsFrom(s, count(p), cov, endless)
	shares = mat.NewDense(p, k, nil)
	shares.Apply(func(i, _ int, v float64) float64 {
		if math.IsNaN(m.Correlation.At(i, i)) {
			return math.NaN()
		}
		return 100 * v / cov[0].At(i, i)
	}, variances)
	return m, shares, nil
}

// cycleFilter is the one-sided filter that has the gain of Hodrick and Prescott's cycle,
//
//	λ|1-z|⁴ / (1 + λ|1-z|⁴) = λ φ(1)² |1-z|⁴ / |φ(z)|²,   φ(z) = 1 + φ₁z + φ₂z²,
//
// and so the same second moments: it applies √λ φ(1) (1-L)² / φ(L) twice.
type cycleFilter struct{ scale, phi1, phi2 float64 }

func newCycleFilter(lambda float64) cycleFilter {
	// The denominator vanishes where z + 1/z = 2 ± i/√λ.
	half := complex(1, 0.5/math.Sqrt(lambda))
	root := 1 / (half + cmplx.Sqrt(half*half-1))
	f := cycleFilter{phi1: -2 * real(root), phi2: real(root * cmplx.Conj(root))}
	f.scale = math.Sqrt(lambda) * (1 + f.phi1 + f.phi2)
	return f
}

func (f cycleFilter) apply(x []float64) {
	for range 2 {
		var x1, x2, y1, y2 float64
		for t, x0 := range x {
			x[t] = f.scale*(x0-2*x1+x2) - f.phi1*y1 - f.phi2*y2
			x1, x2, y1, y2 = x0, x1, x[t], y1
		}
	}
}

// response returns the filtered responses to disturbance j, periods by outputs, for as long as they last.
// It marks as endless the outputs whose response does not die out.
func (f cycleFilter) response(sys *kalman.System, j, lags int, endless []bool) *mat.Dense {
	const longest = 1 << 14
	_, p, k := sys.Dims()
	for periods := 256 + 2*lags; ; periods *= 2 {
		impulse := mat.NewDense(periods, k, nil)
		impulse.Set(0, j, 1)
		psi := propagate(sys, nil, impulse)
		noise, settled := rounding*mat.Norm(psi, 2), true
		for i := range p {
			x := mat.Col(nil, i, psi)
			f.apply(x)
			psi.SetCol(i, x)
			if floats.Norm(x[periods*3/4:], 2) > max(1e-7*floats.Norm(x, 2), noise) {
				settled, endless[i] = false, endless[i] || periods >= longest
			}
		}
		if settled || periods >= longest {
			return psi
		}
	}
}

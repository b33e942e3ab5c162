package kalman

import (
	"errors"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/linalg"
)

// Derivatives holds the log likelihood's derivative by each element of a system, and of the constant
// and the slope.
type Derivatives struct {
	System
	Constant, Slope []float64
}

// Adjoint differentiates a Filter's last log likelihood, by retracing its steps and blocks.
//
// The log likelihood is a quadratic form in the data, less half the sum of the forecast variances' log
// determinants. The form's derivatives are sums of products of three smoothed series: the state x̂[t-1],
// and the scores u[t] and λ[t] of the expected y[t] and x[t] (Koopman and Shephard, 1992). The
// determinants do not depend on the data, so a run of T periods costs them log T matrix operations.
type Adjoint struct {
	f *Filter

	smoothed, stateScores, dataScores linalg.Matrix // x̂[t-1], λ[t] and u[t] in row t
	// At the point reached, score is λ, and curvature N: the later log determinants' derivative by P.
	score, curvature linalg.Matrix
	sign             float64 // of the pass under way

	a, c                        linalg.Matrix
	byA, byC, byLevel, byOrigin linalg.Matrix // the last is by the variance of x[0]
	byNoise                     []noiseDerivatives
	byWide, byPrediction        noiseDerivatives
	out                         Derivatives

	conditioning
	retracing
	reversal             *reversal     // nil unless the filter has a recursion
	selector, deviations linalg.Matrix // [I; −level], and the regressors times that
	b, d                 linalg.Matrix
}

// noiseDerivatives are by DD', DB' and BB', and in the end by B and D.
type noiseDerivatives struct{ observed, cross, states, b, d linalg.Matrix }

func newNoiseDerivatives(n, p, k int) noiseDerivatives {
	return noiseDerivatives{linalg.New(p, p), linalg.New(p, n), linalg.New(n, n), linalg.New(n, k), linalg.New(p, k)}
}

func (by *noiseDerivatives) zero() {
	by.observed.Zero()
	by.cross.Zero()
	by.states.Zero()
}

// ErrNoAdjoint reports a filter under the Diffuse start.
var ErrNoAdjoint = errors.New("the diffuse filter has no adjoint")

// NewAdjoint makes f record its evaluations from now on, which leaves their values as they are.
// The record's memory grows over the first few. The system is shaped as f's are.
func (f *Filter) NewAdjoint(s *System) (*Adjoint, error) {
	if f.options.Start == Diffuse {
		return nil, ErrNoAdjoint
	}
	f.trail = newTrail(f)
	n, p, k := s.Dims()
	periods := f.regressors.Rows
	a := &Adjoint{
		f: f, smoothed: linalg.New(periods, n), stateScores: linalg.New(periods, n), dataScores: linalg.New(periods, p),
		score: linalg.New(1, n), curvature: linalg.New(n, n), a: linalg.New(n, n), c: linalg.New(p, n),
		byA: linalg.New(n, n), byC: linalg.New(p, n), byLevel: linalg.New(2, p), byOrigin: linalg.New(n, n),
		byWide: newNoiseDerivatives(n, p, k), byPrediction: newNoiseDerivatives(n, p, k),
		conditioning: newConditioning(n, p), retracing: newRetracing(n, periods/2+1),
		selector: linalg.New(p+2, p), deviations: linalg.New(periods, p), b: linalg.New(n, k), d: linalg.New(p, k),
	}
	a.selector.Identity()
	if f.recursion != nil {
		a.reversal = newReversal(n, p, periods)
	}
	for range len(s.Episodes) + 1 {
		a.byNoise = append(a.byNoise, newNoiseDerivatives(n, p, k))
	}
	a.out = Derivatives{Constant: a.byLevel.Row(0), Slope: a.byLevel.Row(1)}
	a.out.A, a.out.B, a.out.C, a.out.D = dense(&a.byA), dense(&a.noise(-1).b), dense(&a.byC), dense(&a.noise(-1).d)
	for i, e := range s.Episodes {
		a.out.Episodes = append(a.out.Episodes, Episode{e.First, e.End, dense(&a.noise(i).b), dense(&a.noise(i).d)})
	}
	return a, nil
}

func (a *Adjoint) noise(episode int) *noiseDerivatives { return &a.byNoise[episode+1] }

// dense views m, or is nil if m is empty.
func dense(m *linalg.Matrix) *mat.Dense {
	if m.Rows == 0 || m.Cols == 0 {
		return nil
	}
	var d mat.Dense
	d.SetRawMatrix(blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.Stride, Data: m.Data[:(m.Rows-1)*m.Stride+m.Cols]})
	return &d
}

func load(to *linalg.Matrix, from *mat.Dense) {
	for i := 0; from != nil && i < to.Rows; i++ {
		copy(to.Row(i), from.RawRowView(i))
	}
}

// Derivatives differentiates the filter's last evaluation, which was of s and gave no error. The
// result lasts until the next call. It does not allocate.
//
// Under the Stationary start onVariances may give each observable a weight. The sum of their
// unconditional variances, so weighted, is then differentiated with the log likelihood.
func (a *Adjoint) Derivatives(s *System, onVariances []float64) (*Derivatives, error) {
	f := a.f
	a.begin(s)
	origin := f.variance
	if f.recursion != nil && f.recursion.used {
		a.retraceRecursion()
	} else {
		origin = rows(&f.trail.legs[0].state, 0, f.n)
		// The likelihood after a presample is that of all the data, less that of the presample.
		a.pass(f.regressors.Rows, 1)
		if f.options.Presample > 0 {
			a.pass(f.options.Presample, -1)
		}
	}
	if f.options.Start == Stationary && !a.throughOrigin(&origin, onVariances) {
		return nil, ErrNonstationary
	}
	for episode := -1; episode < len(s.Episodes); episode++ {
		b, d := s.impact(episode)
		load(&a.b, b)
		load(&a.d, d)
		a.throughNoise(a.noise(episode))
	}
	if f.options.Start == Wide {
		a.throughWide(s)
	}
	return &a.out, nil
}

func (a *Adjoint) begin(s *System) {
	load(&a.a, s.A)
	load(&a.c, s.C)
	for _, by := range [...]*linalg.Matrix{&a.byA, &a.byC, &a.byLevel, &a.byOrigin} {
		by.Zero()
	}
	for i := range a.byNoise {
		a.byNoise[i].zero()
	}
	a.byWide.zero()
	for i := range 2 {
		a.selector.SetScaled(a.f.p+i, -1, &a.f.level, i)
	}
	a.deviations.Mul(&a.f.regressors, &a.selector)
}

// pass adds sign times the derivatives of the log density of the rows before end.
func (a *Adjoint) pass(end int, sign float64) {
	a.sign = sign
	a.score.Zero()
	a.curvature.Zero()
	legs, summed, opening := a.f.trail.legs, end, 0
	if a.f.options.Start == Wide {
		opening = 1
	}
	for i := len(legs) - 1; i >= 0; i-- {
		l := &legs[i]
		switch {
		case l.first >= end:
			continue
		case i < opening:
			a.retraceWide(l)
			continue
		case l.tiers == 0:
			a.retraceStep(l)
		default:
			a.retraceBlocks(l)
		}
		if i == opening || legs[i-1].run.episode != l.run.episode {
			a.addProducts(l.first, summed, a.noise(l.run.episode))
			summed = l.first
		}
		if a.f.options.Start == Conditional {
			a.curvature.Zero()
		}
	}
	u, clock := rows(&a.dataScores, 0, end), a.f.regressors.Block(0, a.f.p, end, 2)
	a.byLevel.AddMulT(&a.byLevel, sign, &clock, &u)
	a.byOrigin.AddMulT(&a.byOrigin, sign/2, &a.score, &a.score)
	a.byOrigin.Add(-sign/2, &a.curvature)
}

// addProducts adds the quadratic form's derivatives over some rows: for z = [u; λ], they are Σ z x̂'
// by [C; A], and Σ zz'/2 by the variance of [D; B] e.
func (a *Adjoint) addProducts(first, end int, by *noiseDerivatives) {
	x, u, λ := rows(&a.smoothed, first, end-first), rows(&a.dataScores, first, end-first), rows(&a.stateScores, first, end-first)
	a.byC.AddMulT(&a.byC, a.sign, &u, &x)
	a.byA.AddMulT(&a.byA, a.sign, &λ, &x)
	by.observed.AddMulT(&by.observed, a.sign/2, &u, &u)
	by.cross.AddMulT(&by.cross, a.sign, &u, &λ)
	by.states.AddMulT(&by.states, a.sign/2, &λ, &λ)
}

// throughOrigin passes the derivative by P = APA' + BB' on. That by BB' is S = P̄ + A'SA, and that by A is 2SAP.
func (a *Adjoint) throughOrigin(origin *linalg.Matrix, onVariances []float64) bool {
	if onVariances != nil { // Var(y) = CPC' + DD'
		for i, weight := range onVariances {
			a.flat.SetScaled(i, weight, &a.c, i)
			a.noise(-1).observed.Row(i)[i] += weight
		}
		a.byC.AddMul(&a.byC, 2, &a.flat, origin)
		a.byOrigin.AddMulT(&a.byOrigin, 1, &a.flat, &a.c)
	}
	if !a.f.lyapunov.Variance(&a.byOrigin, &a.a) {
		return false
	}
	a.square.Mul(&a.a, origin)
	a.byA.AddMul(&a.byA, 2, &a.byOrigin, &a.square)
	a.noise(-1).states.Add(1, &a.byOrigin)
	return true
}

// throughNoise sets the derivatives by the B and D that are loaded.
func (a *Adjoint) throughNoise(by *noiseDerivatives) {
	by.observed.Symmetrize()
	by.states.Symmetrize()
	by.d.Mul(&by.cross, &a.b)
	by.d.AddMul(&by.d, 2, &by.observed, &a.d)
	by.b.MulT(&by.cross, &a.d)
	by.b.AddMul(&by.b, 2, &by.states, &a.b)
}

// throughWide adds the first period's derivatives, in which only the measurement errors count.
func (a *Adjoint) throughWide(s *System) {
	load(&a.d, s.D)
	for i := range a.d.Rows {
		clear(a.d.Row(i)[:a.d.Cols-s.Errors])
	}
	by := &a.noise(-1).d
	by.AddMul(by, 2, &a.byWide.observed, &a.d)
}

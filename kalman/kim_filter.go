package kalman

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/linalg"
)

// KimFilter gives the same log likelihood as [Kim], many times over for one set of data and one shape
// of system. Once its memory has grown it does not allocate. It is not safe for concurrent use.
type KimFilter struct {
	n, presample int
	y            *mat.Dense
	patterns     []pattern // by period
	hamilton     *Hamilton
	start        *longRun
	regimes      []kimRegime
	means        linalg.Matrix // m_j', a row a regime

	transition, logDensity []float64 // by pair of regimes
	possible               []kimPair
	spread                 []float64
	carried, half          linalg.Matrix // C_j P_i, and P̄_j A_j'
	weighted               linalg.Matrix // the rows of gaps, each times its weight
	weights                linalg.Matrix // w_ij in row j
	variances, mixed       stack         // P_j, and P̄_j = Σ_i w_ij P_i
}

// kimRegime holds a regime j, and the Kalman steps that lead to it from each regime i.
type kimRegime struct {
	transposed
	gross    []float64
	expected both   // [C_j m_i | A_j m_i], a row for each i; the states then become m_ij
	joints   []both // [F | v | Cov(y, x)] for each i
}

// kimPair is a pair of regimes that the period at hand can have.
type kimPair struct {
	index int // as in the transition matrix
	joint *both
	gross []float64
	det   linalg.Determinant // of F
}

// NewKimFilter prepares for the data y, periods by observables, and for systems shaped as s is.
// The first presample periods stay out of the likelihood.
func NewKimFilter(s *Switching, y *mat.Dense, presample int) (*KimFilter, error) {
	if err := s.validate(y, presample); err != nil {
		return nil, err
	}
	n, p, shocks := s.Regimes[0].Dims()
	k, periods := len(s.Regimes), y.RawMatrix().Rows
	f := &KimFilter{
		n: n, presample: presample, y: mat.DenseCopyOf(y), hamilton: NewHamilton(periods, k), start: newLongRun(k, n),
		means: linalg.New(k, n), variances: newStack(k, n), mixed: newStack(k, n),
		transition: make([]float64, k*k), logDensity: make([]float64, k*k), spread: make([]float64, n),
		carried: linalg.New(p, n), half: linalg.New(n, n), weighted: linalg.New(k, n), weights: linalg.New(k, k),
	}
	origins := k
	if n == 0 { // Without states the regime before does not matter.
		origins, f.logDensity = 1, f.logDensity[:k]
	}
	for range k {
		r := kimRegime{transposed: newTransposed(n, p, shocks), gross: make([]float64, p), expected: newBoth(k, p, n)}
		for range origins {
			r.joints = append(r.joints, newBoth(p, p, n))
		}
		f.regimes = append(f.regimes, r)
	}
	for t := range periods {
		f.patterns = append(f.patterns, patternOf(y.RawRowView(t)))
	}
	return f, nil
}

// Probabilities returns those of the regimes, after a LogLikelihood that succeeded.
func (f *KimFilter) Probabilities() Probabilities { return f.hamilton.probabilities() }

// LogLikelihood fails as [Kim] does.
func (f *KimFilter) LogLikelihood(s *Switching) (float64, error) {
	if err := f.begin(s); err != nil {
		return 0, err
	}
	sum := 0.0
	for t := range f.patterns {
		if t > 0 && s.Endogenous != nil {
			if err := s.transitionAt(f.transition, f.hamilton.current(), f.means.Row); err != nil {
				return 0, err
			}
		}
		f.possible = f.possible[:0]
		for j := range f.regimes {
			f.predict(&s.Regimes[j], j, t)
		}
		if !f.whiten(&f.patterns[t]) {
			return 0, ErrSingular
		}
		term := f.hamilton.Step(f.transition, f.logDensity)
		if !(math.Abs(term) <= math.MaxFloat64) {
			return 0, ErrSingular
		}
		if t >= f.presample {
			sum += term
		}
		if f.n > 0 {
			f.collapse(s, t)
		}
	}
	return sum, nil
}

func (f *KimFilter) begin(s *Switching) error {
	if err := f.hamilton.Start(s.Transition); err != nil {
		return err
	}
	if err := f.start.solve(s, f.hamilton.current()); err != nil {
		return err
	}
	copy(f.transition, s.Transition)
	for j := range f.regimes {
		copy(f.means.Row(j), f.start.mean(j))
		for a := range f.n {
			copy(f.variances.each[j].Row(a), f.start.variance(j)[a*f.n:])
			f.spread[a] = f.variances.each[j].At(a, a)
		}
		r := &f.regimes[j]
		r.load(&s.Regimes[j].System)
		r.grossVariances(r.gross, f.spread)
	}
	return nil
}

// predict sets the forecast of row t in regime j, after each regime i that can lead to it.
func (f *KimFilter) predict(system *Regime, j, t int) {
	k, r, y := len(f.regimes), &f.regimes[j], f.y.RawRowView(t)
	r.expected.all.Mul(&f.means, &r.loading.all)
	for i := range r.joints {
		if f.n > 0 && f.hamilton.current()[i]*f.transition[i*k+j] < negligible {
			continue
		}
		// [F | Cov(y, x)] = [DD' | DB'] + C P_i [C' | A']
		joint := &r.joints[i]
		f.carried.MulT(&r.loading.observables, &f.variances.each[i])
		joint.all.AddMul(&r.observedNoise, 1, &f.carried, &r.loading.all)
		for a, forecast := range r.expected.observables.Row(i) {
			joint.spare.Set(a, 0, y[a]-system.Constant[a]-float64(t)*system.Slope[a]-forecast)
		}
		f.possible = append(f.possible, kimPair{i*k + j, joint, r.gross, linalg.One()})
	}
}

// whiten is pattern.logDensity for all possible pairs. Each step of the factorisation waits for the one
// before, so taking the pairs in turn at every step keeps the processor busy.
func (f *KimFilter) whiten(p *pattern) bool {
	for a, seen := range p.seen {
		for i := 0; i < len(f.possible) && !seen; i++ {
			clear(f.possible[i].joint.all.Row(a))
		}
	}
	for a, seen := range p.seen {
		for i := 0; i < len(f.possible) && seen; i++ {
			pair := &f.possible[i]
			pivot := pair.joint.all.At(a, a)
			if !(pivot > singularShare*pair.gross[a]) {
				return false
			}
			pair.det.Times(pivot)
			pair.joint.all.CholeskyStep(a)
		}
	}
	for i := range f.possible {
		pair := &f.possible[i]
		f.logDensity[pair.index] = p.normal(pair.det.Log(), &pair.joint.spare)
	}
	return true
}

// collapse merges the updated states that end in each regime j, with the weights
// w_ij = Pr(s[t-1] = i | s[t] = j, data to t) and the gains K_ij of [Filter.update]:
//
//	m_ij = Drift + A m_i + K_ij L⁻¹v
//	m_j  = Σ_i w_ij m_ij
//	P_j  = BB' + A P̄_j A' + Σ_i w_ij ((m_ij − m_j)(m_ij − m_j)' − K_ij K_ij').
//
// Mixing the variances first leaves one product with A for each regime, not for each pair.
func (f *KimFilter) collapse(s *Switching, t int) {
	for j := range f.regimes {
		for i := range f.regimes {
			f.weights.Set(j, i, f.hamilton.origin(t, i, j))
		}
	}
	f.mixed.flat.Mul(&f.weights, &f.variances.flat)
	for j := range f.regimes {
		r, variance := &f.regimes[j], &f.variances.each[j]
		f.half.Mul(&f.mixed.each[j], &r.loading.states)
		variance.AddMulT(&r.stateNoise, 1, &r.loading.states, &f.half)
		updated, weights, mean := &r.expected.states, rows(&f.weights, j, 1), rows(&f.means, j, 1)
		for i, weight := range weights.Row(0) {
			if weight > 0 {
				own, surprise, gain := rows(updated, i, 1), &r.joints[i].spare, &r.joints[i].states
				own.AddMulT(&own, 1, surprise, gain)
				variance.AddMulT(variance, -weight, gain, gain)
			}
		}
		mean.Mul(&weights, updated)

		gaps, centre := updated, mean.Row(0)
		for i, weight := range weights.Row(0) {
			gap, weighted := gaps.Row(i), f.weighted.Row(i)
			for a, m := range centre {
				gap[a] -= m
				weighted[a] = weight * gap[a]
			}
		}
		variance.AddMulT(variance, 1, &f.weighted, gaps)
		variance.Symmetrize()
		for a, drift := range s.Regimes[j].Drift {
			centre[a] += drift
		}
	}
}

package kalman

import (
	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/sylvester"
)

// longRun finds the stationary mean m_j and variance P_j of the state, given that the regime is j.
// With W_ji = Pr(s[t-1] = i | s[t] = j) and the mean m̄_j = Σ_i W_ji m_i of the state before,
//
//	m_j = Drift_j + A_j m̄_j
//	P_j = B_j B_j' + A_j Σ_i W_ji (P_i + (m_i − m̄_j)(m_i − m̄_j)') A_j'.
type longRun struct {
	n                int
	means, variances []float64 // regime after regime; a variance is row-major

	first, second *sylvester.Operator
	gap           []float64
}

func newLongRun(regimes, n int) *longRun {
	return &longRun{
		n: n, means: make([]float64, regimes*n), variances: make([]float64, regimes*n*n),
		first: sylvester.New(regimes, 1, n, 1), second: sylvester.New(regimes, 1, n, 2), gap: make([]float64, n),
	}
}

func (l *longRun) mean(j int) []float64     { return l.means[j*l.n:][:l.n] }
func (l *longRun) variance(j int) []float64 { return l.variances[j*l.n*l.n:][:l.n*l.n] }

// solve takes each regime's long-run share of time, and fails with [ErrNonstationary].
func (l *longRun) solve(s *Switching, share []float64) error {
	// The second round gives small variances their digits beside large ones.
	const tolerance, rounds = 1e-8, 2
	if l.n == 0 {
		return nil
	}
	weights := &l.first.Mix
	for j := range s.Regimes {
		for i, before := range share {
			if weights.Set(j, i, 0); share[j] > 0 {
				weights.Set(j, i, before*s.Transition[i*len(share)+j]/share[j])
			}
		}
		transpose(&l.first.Right[j], s.Regimes[j].A)
		l.second.Right[j].Copy(&l.first.Right[j])
		copy(l.mean(j), s.Regimes[j].Drift)
	}
	l.second.Mix.Copy(weights)
	if !l.first.Solve(l.means, tolerance, rounds) {
		return ErrNonstationary
	}
	for j := range s.Regimes {
		l.setKnown(&s.Regimes[j], j, weights)
	}
	if !l.second.Solve(l.variances, tolerance, rounds) {
		return ErrNonstationary
	}
	// The equations of an explosive system have a solution too, but it is no variance.
	rounding := 1e-6 * floats.Max(l.variances)
	for row := range l.means {
		if l.variances[row*l.n+row%l.n] < -rounding {
			return ErrNonstationary
		}
	}
	return nil
}

// setKnown sets P_j to its terms that hold no P_i. A_j (m_i − m̄_j) is Drift_j + A_j m_i − m_j.
func (l *longRun) setKnown(r *Regime, j int, weights *linalg.Matrix) {
	n, variance := l.n, l.variance(j)
	for a := range n {
		for b := range a + 1 {
			v := floats.Dot(r.B.RawRowView(a), r.B.RawRowView(b))
			variance[a*n+b], variance[b*n+a] = v, v
		}
	}
	for i, weight := range weights.Row(j) {
		for a := range n {
			l.gap[a] = r.Drift[a] + floats.Dot(r.A.RawRowView(a), l.mean(i)) - l.mean(j)[a]
		}
		for a, gap := range l.gap {
			floats.AddScaled(variance[a*n:][:n], weight*gap, l.gap)
		}
	}
}

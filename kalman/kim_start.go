package kalman

import (
	"math"

	"gonum.org/v1/gonum/floats"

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
	gap, unit     []float64
}

func newLongRun(regimes, n int) *longRun {
	return &longRun{
		n: n, means: make([]float64, regimes*n), variances: make([]float64, regimes*n*n),
		first: sylvester.New(regimes, 1, n, 1), second: sylvester.New(regimes, 1, n, 2), gap: make([]float64, n), unit: make([]float64, n),
	}
}

func (l *longRun) mean(j int) []float64     { return l.means[j*l.n:][:l.n] }
func (l *longRun) variance(j int) []float64 { return l.variances[j*l.n*l.n:][:l.n*l.n] }

// solve takes each regime's long-run share of time, and fails with [ErrNonstationary].
func (l *longRun) solve(s *Switching, share []float64) error {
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
		copy(l.mean(j), s.Regimes[j].Drift)
	}
	// A second round gives small means their digits beside large ones.
	if !l.first.Solve(l.means, 1e-8, 2) {
		return ErrNonstationary
	}
	for j := range s.Regimes {
		l.setKnown(&s.Regimes[j], j, weights.Row(j))
	}
	l.second.Mix.Copy(weights)
	return l.solveVariances(s)
}

// setKnown sets P_j to its terms that hold no P_i. A_j (m_i − m̄_j) is Drift_j + A_j m_i − m_j.
func (l *longRun) setKnown(r *Regime, j int, weights []float64) {
	n, variance := l.n, l.variance(j)
	for a := range n {
		for b := range a + 1 {
			v := floats.Dot(r.B.RawRowView(a), r.B.RawRowView(b))
			variance[a*n+b], variance[b*n+a] = v, v
		}
	}
	for i, weight := range weights {
		for a := range n {
			l.gap[a] = r.Drift[a] + floats.Dot(r.A.RawRowView(a), l.mean(i)) - l.mean(j)[a]
		}
		for a, gap := range l.gap {
			floats.AddScaled(variance[a*n:][:n], weight*gap, l.gap)
		}
	}
}

// solveVariances works in units in which the states are about equally volatile, so that one tolerance suits all.
func (l *longRun) solveVariances(s *Switching) error {
	const tolerance = 1e-11
	n := l.n
	l.setUnits(s)
	for j := range s.Regimes {
		for a, unit := range l.unit {
			for b, root := range s.Regimes[j].A.RawRowView(a) {
				l.second.Right[j].Set(b, a, root*l.unit[b]/unit)
				l.variance(j)[a*n+b] /= unit * l.unit[b]
			}
		}
	}
	if !l.second.Solve(l.variances, tolerance, 1) {
		return ErrNonstationary
	}
	rounding := 1e-6 * floats.Max(l.variances)
	for row := range l.means {
		variance := l.variances[row*n:][:n]
		// The equations of an explosive system have a solution too, but it is no variance.
		if variance[row%n] < -rounding {
			return ErrNonstationary
		}
		floats.Mul(variance, l.unit)
		floats.Scale(l.unit[row%n], variance)
	}
	return nil
}

// setUnits gives each state roughly the size that one period's shocks have in it, on impact or by way of other states.
func (l *longRun) setUnits(s *Switching) {
	n, unit := l.n, l.unit
	clear(unit)
	for row := range l.means {
		unit[row%n] = max(unit[row%n], math.Sqrt(l.variances[row*n+row%n]))
	}
	for round, changed := 0, true; round < n && changed; round++ {
		changed = false
		for j := range s.Regimes {
			for a := range unit {
				for b, root := range s.Regimes[j].A.RawRowView(a) {
					if passed := math.Abs(root) * unit[b]; passed > 30*unit[a] {
						unit[a], changed = passed, true
					}
				}
			}
		}
	}
	for a := range unit {
		if !(unit[a] > 0) {
			unit[a] = 1
		}
	}
}

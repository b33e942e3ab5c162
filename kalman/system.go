package kalman

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/internal/stationary"
	"gonum.org/v1/gonum/mat"
)

// System is the state space
//
//	x[t] = A x[t-1] + B e[t]
//	y[t] = C x[t-1] + D e[t],  e[t] ~ N(0, I).
//
// A, B and C are nil in a system without states.
type System struct {
	A, B, C, D *mat.Dense

	// Errors is how many of the last elements of e are measurement errors. Their columns of B are zero.
	Errors int

	// ObservedState is, for each observable, the state that it measures in the same period, or -1.
	// Nil means -1 throughout. Only the Wide start depends on it.
	ObservedState []int

	// Episodes are in ascending order and do not overlap. The starts use B and D above.
	Episodes []Episode
}

// Episode is a stretch of the data, rows First to End-1, in which the disturbances have other sizes.
type Episode struct {
	First, End int
	B, D       *mat.Dense
}

// episode returns the one that holds row t, or -1.
func (s *System) episode(t int) int {
	return slices.IndexFunc(s.Episodes, func(e Episode) bool { return e.First <= t && t < e.End })
}

// impact returns B and D in an episode, or outside all for -1.
func (s *System) impact(episode int) (b, d *mat.Dense) {
	if episode < 0 {
		return s.B, s.D
	}
	return s.Episodes[episode].B, s.Episodes[episode].D
}

// at returns the system of row t.
func (s *System) at(t int) *System {
	now := *s
	now.B, now.D = s.impact(s.episode(t))
	return &now
}

// Start is the distribution from which the filter sets out.
type Start uint8

const (
	// Stationary draws x[0] from the stationary distribution.
	Stationary Start = iota
	// Wide makes the states and the other observed variables of the first period independent,
	// with variance 10 before measurement error.
	Wide
	// Diffuse gives infinite variance to the directions that have a unit root, and the stationary
	// distribution to the rest.
	Diffuse
	// Conditional takes x[0] as zero. It needs a square D and complete data, which then reveal every
	// disturbance. Variances are held at zero, as their rounding would grow in a non-invertible system.
	Conditional
)

// String returns "stationary", "wide", "diffuse" or "conditional".
func (s Start) String() string {
	switch s {
	case Stationary:
		return "stationary"
	case Wide:
		return "wide"
	case Diffuse:
		return "diffuse"
	case Conditional:
		return "conditional"
	}
	return fmt.Sprintf("Start(%d)", uint8(s))
}

// Options say how a filter starts.
type Options struct {
	Start Start
	// Presample is how many first periods update the state but stay out of the likelihood.
	Presample int
}

var (
	// ErrNonstationary reports a root on or outside the unit circle under the Stationary start.
	ErrNonstationary = errors.New("the states have a unit or explosive root, so no stationary distribution")
	// ErrSingular reports a forecast variance that is not positive definite.
	ErrSingular = errors.New("the forecast variance of the observables is not positive definite")
)

const (
	unitRoot = stationary.UnitRoot
	// singularShare is the least share of an observable's variance that must be left unexplained by
	// the other data. Being a share, it does not depend on units.
	singularShare = 1e-12
	wideVariance  = 10
	logTwoPi      = 1.8378770664093454835606594728112
)

// Dims returns the number of states, observables and disturbances.
func (s *System) Dims() (states, observables, disturbances int) {
	if s.A != nil {
		states, _ = s.A.Dims()
	}
	observables, disturbances = s.D.Dims()
	return states, observables, disturbances
}

func (s *System) observedState(i int) int {
	if s.ObservedState == nil {
		return -1
	}
	return s.ObservedState[i]
}

// validate checks that the system, the data and the options fit each other.
func (s *System) validate(y *mat.Dense, o Options) error {
	if s.D == nil || y == nil {
		return errors.New("kalman: no observables")
	}
	n, p, k := s.Dims()
	periods, columns := y.Dims()
	switch {
	case !hasShape(s.A, n, n) || !hasShape(s.B, n, k) || !hasShape(s.C, p, n):
		return errors.New("kalman: the shapes of A, B, C and D do not agree")
	case columns != p:
		return fmt.Errorf("kalman: %d columns of data for %d observables", columns, p)
	case s.Errors < 0 || s.Errors > k:
		return fmt.Errorf("kalman: %d measurement errors among %d disturbances", s.Errors, k)
	case s.ObservedState != nil && len(s.ObservedState) != p:
		return fmt.Errorf("kalman: ObservedState has %d elements for %d observables", len(s.ObservedState), p)
	case o.Start > Conditional:
		return fmt.Errorf("kalman: unknown start %v", o.Start)
	case o.Start == Conditional && (k != p || math.IsNaN(mat.Sum(y))):
		return errors.New("kalman: the conditional start needs as many disturbances as observables, and no missing value")
	case o.Presample < 0 || o.Presample > periods:
		return fmt.Errorf("kalman: presample of %d in %d periods", o.Presample, periods)
	}
	end := 0
	for i, e := range s.Episodes {
		if e.First < end || e.End <= e.First || !hasShape(e.B, n, k) || !hasShape(e.D, p, k) {
			return fmt.Errorf("kalman: episode %d is out of order, or its B and D have other shapes", i)
		}
		end = e.End
	}
	for i := range p {
		if j := s.observedState(i); j < -1 || j >= n {
			return fmt.Errorf("kalman: observable %d measures state %d of %d", i, j, n)
		}
		for t := range periods {
			if math.IsInf(y.At(t, i), 0) {
				return fmt.Errorf("kalman: observable %d is infinite in row %d", i, t)
			}
		}
	}
	return nil
}

func hasShape(m *mat.Dense, rows, columns int) bool {
	if m == nil {
		return rows == 0 || columns == 0
	}
	r, c := m.Dims()
	return r == rows && c == columns
}

// stacked returns G and H in z[t] = G x[t-1] + H e[t], where z is x on top of y. G is nil without states.
func (s *System) stacked() (g, h *mat.Dense) {
	if s.A == nil {
		return nil, s.D
	}
	g, h = new(mat.Dense), new(mat.Dense)
	g.Stack(s.A, s.C)
	h.Stack(s.B, s.D)
	return g, h
}

package posterior

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/stationary"
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/klein"
	"github.com/lastro/lastro/model"
)

// StateSpace is a solved model. In deviations from the steady state, logarithmic under loglinear,
//
//	y[t] = Transition y[States][t-1] + Impact e[t],  e[t] ~ N(0, ShockCov).
//
// A matrix that would be empty is nil.
type StateSpace struct {
	Model       *model.Model
	SteadyState []float64
	// Mean and Trend are those of model.Point, for each observable.
	Mean, Trend []float64

	States             []int // ascending
	Transition, Impact *mat.Dense
	Eigenvalues        []complex128

	ShockCov *mat.SymDense
	// ShockFactor is the lower Cholesky factor of ShockCov. A shock without variance has a zero column.
	ShockFactor *mat.Dense
	// ErrorCov is the covariance of the measurement errors, over all observables.
	ErrorCov    *mat.SymDense
	errorFactor []float64
}

// SolveError reports a model without a unique stable solution.
type SolveError struct{ *klein.Solution }

func (e *SolveError) Error() string {
	counts := fmt.Sprintf("unstable roots: %d, forward-looking variables: %d", e.Unstable, e.Forward)
	switch e.Status {
	case klein.Indeterminate:
		return "the model is indeterminate, with many stable solutions (" + counts + ")"
	case klein.NoStableSolution:
		return "the model has no stable solution (" + counts + ")"
	case klein.RankFailure:
		return "the model has no stable solution: the rank condition fails (" + counts + ")"
	case klein.Singular:
		return "the model is singular: its equations do not determine every variable, as when one repeats the others"
	}
	return "the model cannot be solved: its derivatives are not finite, or the QZ decomposition failed"
}

// Solve solves m at one point. Without a unique stable solution the error wraps a [*SolveError].
func Solve(m *model.Model, at *model.Point) (*StateSpace, error) {
	solver := klein.NewSolver(m, 0)
	solver.Solve(at.Jacobian)
	return newStateSpace(m, at, solver.Solution())
}

func (w *workspace) stateSpace(theta []float64) (*StateSpace, error) {
	at, err := w.evaluator.At(theta)
	if err != nil {
		return nil, badinput.Errorf("%s", err.Error()) // The evaluator reuses its error.
	}
	w.solver.Solve(at.Jacobian)
	return newStateSpace(w.model, at, w.solver.Solution())
}

func newStateSpace(m *model.Model, at *model.Point, solution *klein.Solution) (*StateSpace, error) {
	if solution.Status != klein.Determinate {
		return nil, badinput.Wrap(&SolveError{solution})
	}
	s := &StateSpace{
		Model: m, SteadyState: slices.Clone(at.SteadyState), Mean: slices.Clone(at.Mean), Trend: slices.Clone(at.Trend),
		States: solution.States, Transition: solution.Transition, Impact: solution.Impact, Eigenvalues: solution.Eigenvalues,
	}
	if k := len(m.Shocks); k > 0 {
		s.ShockCov, s.ShockFactor = mat.NewSymDense(k, slices.Clone(at.ShockCov)), mat.NewDense(k, k, nil)
		if linalg.Cholesky(s.ShockFactor.RawMatrix().Data, at.ShockCov, k) == linalg.Indefinite {
			return nil, errShockCov
		}
	}
	if p := len(m.Observed); p > 0 {
		s.ErrorCov, s.errorFactor = mat.NewSymDense(p, slices.Clone(at.ErrorCov)), make([]float64, p*p)
		if linalg.Cholesky(s.errorFactor, at.ErrorCov, p) == linalg.Indefinite {
			return nil, errErrorCov
		}
	}
	return s, nil
}

// System returns the form that the filters take, or nil for a model without observables. Its
// disturbances are the shocks, made orthogonal by ShockFactor, then the measurement errors. They
// have their usual sizes, whatever heteroskedastic_shocks says.
func (s *StateSpace) System() *kalman.System {
	m := s.Model
	system := emptySystem(m, s.States, m.Observed)
	if system == nil {
		return nil
	}
	var orthogonal mat.Dense
	if s.Impact != nil {
		orthogonal.Mul(s.Impact, s.ShockFactor)
	}
	fill := func(onStates, onShocks *mat.Dense, variables []int) {
		for i, v := range variables {
			if s.Transition != nil {
				onStates.SetRow(i, s.Transition.RawRowView(v))
			}
			if s.Impact != nil {
				copy(onShocks.RawRowView(i), orthogonal.RawRowView(v))
			}
		}
	}
	fill(system.A, system.B, s.States)
	fill(system.C, system.D, m.Observed)
	fillErrors(system, m, s.errorFactor)
	return system
}

// trending lists the declared variables that have a unit root.
func (s *StateSpace) trending() []int {
	if s.Transition == nil {
		return nil
	}
	a := mat.NewDense(len(s.States), len(s.States), nil)
	for i, v := range s.States {
		a.SetRow(i, s.Transition.RawRowView(v))
	}
	parts, ok := stationary.Split(a, stationary.UnitRoot)
	if !ok || parts.Trends == nil {
		return nil
	}
	var variables []int
	for v := range s.Model.Declared {
		if loadsOn(parts.Trends, s.Transition.RawRowView(v)) {
			variables = append(variables, v)
		}
	}
	return variables
}

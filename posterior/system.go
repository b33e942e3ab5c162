package posterior

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/model"
)

var (
	errShockCov = badinput.Wrap(errors.New("the covariance matrix of the shocks is not positive definite"))
	errErrorCov = badinput.Wrap(errors.New("the covariance matrix of the measurement errors is not positive definite"))
)

// factors holds the lower Cholesky factors, row-major, of the shocks' and the measurement errors' covariances.
type factors struct{ shocks, errors []float64 }

func newFactors(m *model.Model) factors {
	return factors{make([]float64, len(m.Shocks)*len(m.Shocks)), make([]float64, len(m.Observed)*len(m.Observed))}
}

func (f *factors) factorise(m *model.Model, shockCov, errorCov []float64) error {
	if linalg.Cholesky(f.shocks, shockCov, len(m.Shocks)) != linalg.Definite {
		return errShockCov
	}
	if len(m.MeasurementErrors) > 0 && linalg.Cholesky(f.errors, errorCov, len(m.Observed)) != linalg.Definite {
		return errErrorCov
	}
	return nil
}

// emptySystem has the given variables for its states and its outputs. Its disturbances are the
// shocks, then the measurement errors. It is nil if it would have no output or no disturbance.
func emptySystem(m *model.Model, states, outputs []int) *kalman.System {
	n, p, k := len(states), len(outputs), len(m.Shocks)+len(m.MeasurementErrors)
	if p == 0 || k == 0 {
		return nil
	}
	s := &kalman.System{D: mat.NewDense(p, k, nil), Errors: len(m.MeasurementErrors)}
	if n > 0 {
		s.A, s.B, s.C = mat.NewDense(n, n, nil), mat.NewDense(n, k, nil), mat.NewDense(p, n, nil)
	}
	for _, v := range outputs {
		s.ObservedState = append(s.ObservedState, slices.Index(states, v))
	}
	return s
}

// rules is a solver's result: of gives a variable's coefficients on the lagged states, then on the shocks.
type rules struct {
	of           func(variable int) []float64
	lags, shocks int
}

// write fills s but for its measurement errors, with the shocks made orthogonal by their factor.
func (r *rules) write(s *kalman.System, states, outputs []int, factor []float64) {
	r.writeRows(s.A, s.B, states, factor)
	r.writeRows(s.C, s.D, outputs, factor)
}

func (r *rules) writeRows(onStates, onShocks *mat.Dense, variables []int, factor []float64) {
	if len(variables) == 0 {
		return
	}
	n, k, out := r.lags, r.shocks, onShocks.RawMatrix()
	for i, v := range variables {
		rule := r.of(v)
		if n > 0 {
			copy(onStates.RawRowView(i), rule[:n])
		}
		row := out.Data[i*out.Stride:][:k]
		for j, impact := range rule[n : n+k] {
			row[j] = impact * factor[j*(k+1)]
		}
	}
	for shock := 1; shock < k; shock++ {
		for j, weight := range factor[shock*k:][:shock] {
			if weight == 0 {
				continue
			}
			for i, v := range variables {
				out.Data[i*out.Stride+j] += weight * r.of(v)[n+shock]
			}
		}
	}
}

func fillErrors(s *kalman.System, m *model.Model, factor []float64) {
	for _, i := range m.MeasurementErrors {
		for column, j := range m.MeasurementErrors {
			s.D.Set(i, len(m.Shocks)+column, factor[i*len(m.Observed)+j])
		}
	}
}

package analysis

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/posterior"
)

// Smoothed holds expectations given the whole sample, one row a period, gaps included.
//
// Under the wide start the model does not generate the first period: its shocks are zero, and
// variables that are neither states nor observed stay at the steady state.
type Smoothed struct {
	Variables *mat.Dense // in levels
	Shocks    *mat.Dense // the declared shocks, in their own units; nil for a model without shocks
	Errors    *mat.Dense // measurement errors by observable; zero where there is none

	space      *posterior.StateSpace
	deviations *mat.Dense
	end        endState
}

// endState is the distribution of the last period's states: mean + spread times a standard normal vector.
type endState struct {
	mean   []float64
	spread *mat.Dense
}

// Smooth runs the Kalman smoother over the sample of p.
func Smooth(p *posterior.Posterior, s *posterior.StateSpace) (*Smoothed, error) {
	raw, err := p.Smooth(s)
	if err != nil {
		return nil, fmt.Errorf("smoothing: %w", err)
	}
	periods := p.Data().Len()
	out := &Smoothed{Shocks: raw.Shocks, Errors: raw.Errors, space: s, deviations: mat.NewDense(periods, s.Model.Declared, nil)}
	if raw.States != nil {
		out.end = endState{mean: mat.Row(nil, periods, raw.States), spread: spread(raw.EndVariance)}
	}
	out.setDeviations(raw.Smoothed)
	out.Variables = baseline(p, s, 0, periods)
	out.Variables.Add(out.Variables, out.deviations)
	return out, nil
}

func (sm *Smoothed) setDeviations(raw *kalman.Smoothed) {
	s := sm.space
	for t := range sm.deviations.RawMatrix().Rows {
		row := sm.deviations.RawRowView(t)
		if sm.Shocks != nil {
			addProduct(row, s.Impact, sm.Shocks.RawRowView(t))
		}
		if raw.States != nil {
			addProduct(row, s.Transition, raw.States.RawRowView(t))
		}
		// These repeat what the row holds already, except in the first period of the wide start.
		for j, v := range s.States {
			if v < len(row) {
				row[v] = raw.States.At(t+1, j)
			}
		}
		for i, v := range s.Model.Observed {
			row[v] = raw.Observables.At(t, i) - sm.Errors.At(t, i)
		}
	}
}

// History returns the historical decomposition by declared shock, as Dynare's: for each variable,
// periods by shocks, and a last column for the initial conditions. A row adds up to the variable's
// deviation from its steady state, or from its constant and trend.
func (sm *Smoothed) History() []*mat.Dense {
	return sm.decompose(structural(sm.space), sm.Shocks, count(sm.space.Model.Declared))
}

// OrthogonalHistory is History by orthogonal shock. It is the clearer one where the contributions of
// strongly correlated shocks would offset each other.
func (sm *Smoothed) OrthogonalHistory(o Ordering) ([]*mat.Dense, error) {
	return sm.orthogonalHistory(o, count(sm.space.Model.Declared))
}

func (sm *Smoothed) orthogonalHistory(o Ordering, variables []int) ([]*mat.Dense, error) {
	order, err := o.indices(sm.space.Model)
	if err != nil {
		return nil, err
	}
	if len(order) == 0 {
		return sm.decompose(structural(sm.space), nil, variables), nil
	}
	weights := cholesky(sm.space.ShockCov, order)
	orthogonal := mat.DenseCopyOf(sm.Shocks)
	for t := range orthogonal.RawMatrix().Rows {
		orthogonal.SetRow(t, orthogonalise(weights, order, sm.Shocks.RawRowView(t)))
	}
	return sm.decompose(declared(sm.space, weights), orthogonal, variables), nil
}

func (sm *Smoothed) decompose(sys *kalman.System, disturbances *mat.Dense, variables []int) []*mat.Dense {
	sys = restrict(sys, variables)
	periods, _ := sm.deviations.Dims()
	shocks := len(sm.space.Model.Shocks)
	out := matrices(len(variables), periods, shocks+1)
	for j := range shocks {
		alone := mat.NewDense(periods, shocks, nil)
		alone.SetCol(j, mat.Col(nil, j, disturbances))
		path := propagate(sys, nil, alone)
		for v, parts := range out {
			parts.SetCol(j, mat.Col(nil, v, path))
		}
	}
	for v, parts := range out {
		for t := range periods {
			parts.Set(t, shocks, sm.deviations.At(t, variables[v])-floats.Sum(parts.RawRowView(t)))
		}
	}
	return out
}

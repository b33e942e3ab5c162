package model

import (
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/model/internal/steady"
)

// Adjoint turns a function's derivatives by an Evaluator's last Point into those by the estimated parameters.
type Adjoint struct {
	// By is where the caller adds the derivatives by each element of the point.
	By Point

	evaluator    *Evaluator
	steady       *steady.Adjoint // nil without a search
	by, byInputs []float64
}

// NoAdjoint says why the model's evaluators have no adjoint, or is nil if they have one.
func (m *Model) NoAdjoint() error {
	if m.Chains != nil {
		return errors.New("the model has Markov chains")
	}
	return m.program.inexact
}

// EstimatesTrends reports whether observation_trends depends on an estimated parameter.
func (m *Model) EstimatesTrends() bool { return len(m.program.watched[trendSection]) > 0 }

// NewAdjoint returns an adjoint of e, for the same goroutine, provided that [Model.NoAdjoint] is nil.
func (e *Evaluator) NewAdjoint() *Adjoint {
	a := &Adjoint{evaluator: e, by: make([]float64, len(e.memory)), byInputs: make([]float64, max(len(e.inputs), e.program.estimated))}
	a.By = pointOf(e.program.split(a.by))
	if e.solver != nil {
		a.steady = e.solver.NewAdjoint()
	}
	return a
}

// Point returns the evaluator's last point.
func (a *Adjoint) Point() *Point { return &a.evaluator.point }

// Reverse adds the derivatives by the parameters to gradient, and clears By. It reports false where
// the steady state does not move smoothly with them. It does not allocate.
func (a *Adjoint) Reverse(gradient []float64) bool {
	e := a.evaluator
	clear(a.byInputs)
	e.program.tape.Reverse(e.memory, a.by, a.byInputs)
	if e.caller != nil && !e.caller.reverse(a.byInputs) || a.steady != nil && !a.steady.Reverse(a.byInputs) {
		return false
	}
	floats.Add(gradient, a.byInputs[:e.program.estimated])
	return true
}

package model

import (
	"fmt"

	"github.com/lastro/lastro/model/internal/steady"
)

// finder does what comes before a program's tape, the search or the MATLAB code, in memory of its own.
type finder struct {
	program *program
	solver  *steady.Solver
	caller  *caller
	inputs  []float64 // nil when there is nothing to do
}

func (p *program) newFinder() finder {
	f := finder{program: p}
	if p.plan != nil {
		f.solver, f.inputs = p.plan.NewSolver(), make([]float64, p.estimated+p.declared)
	}
	if p.stages != nil {
		f.caller, f.inputs = p.system.newCaller(p.stages, p.compiled), make([]float64, p.estimated+p.system.closed.returned)
	}
	return f
}

// find returns the tape's inputs at theta.
func (f *finder) find(theta []float64) ([]float64, error) {
	p := f.program
	if len(theta) != p.estimated {
		return nil, fmt.Errorf("model: got %d values for %d estimated parameters", len(theta), p.estimated)
	}
	if p.defect != nil {
		return nil, p.defect
	}
	inputs := theta
	if f.inputs != nil {
		inputs = f.inputs
		copy(inputs, theta)
	}
	if f.solver != nil {
		f.solver.Solve(inputs)
	} else if f.caller != nil {
		if err := f.caller.fill(inputs); err != nil {
			return nil, err
		}
	}
	return inputs, nil
}

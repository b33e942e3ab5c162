package model

import (
	"errors"
	"math"
	"slices"

	"github.com/lastro/lastro/internal/roots"
)

// The errors of Evaluator.At and Model.Calibrated match one of these under errors.Is, unless a
// parameter has no value at all.
var (
	ErrSteadyState = errors.New("no steady state")
	ErrNotFinite   = errors.New("the linearised model is not finite")
	// ErrMATLAB says nothing about the parameters: the model may well have a steady state there.
	ErrMATLAB = errors.New("the model's MATLAB code cannot be run")
)

// Evaluator computes Points in memory of its own. Use one for each goroutine. It keeps to the model
// as it stood when the evaluator was made.
type Evaluator struct {
	finder
	memory   []float64
	sections [sectionCount][]float64
	point    Point
	failure  failure
}

// NewEvaluator returns an evaluator for the model's estimated parameters. On a model with Markov
// chains it fails with ErrSwitching.
func (m *Model) NewEvaluator() *Evaluator {
	p := m.program
	e := &Evaluator{finder: p.newFinder(), memory: p.tape.NewMemory()}
	e.sections = p.split(e.memory)
	e.point = pointOf(e.sections)
	return e
}

// split cuts the outputs from memory that is laid out as the tape's.
func (p *program) split(memory []float64) (sections [sectionCount][]float64) {
	for i, length := range p.sections {
		sections[i], memory = memory[:length:length], memory[length:]
	}
	return sections
}

func pointOf(sections [sectionCount][]float64) Point {
	return Point{
		Parameters: sections[parameterSection], SteadyState: sections[steadySection],
		Jacobian: sections[jacobianSection], ShockCov: sections[shockSection], ErrorCov: sections[errorSection],
		Mean: sections[meanSection], Trend: sections[trendSection],
	}
}

// At returns the model at theta, which follows the order of Model.Estimated. The result depends on
// theta alone. At allocates only for MATLAB code that is not yet traced, or cannot be: the point or the error
// lasts until the next call, and the caller must not change the point.
// Whether the covariances are positive definite is the caller's to check.
func (e *Evaluator) At(theta []float64) (*Point, error) {
	p := e.program
	inputs, err := e.find(theta)
	if err != nil {
		return nil, err
	}
	p.tape.Run(inputs, e.memory)
	for _, section := range checkedSections {
		values := e.sections[section]
		for _, i := range p.watched[section] {
			if !sound(section, values[i]) {
				if e.failure = (failure{p, section, values}); e.caller != nil {
					return nil, e.caller.explain(&e.failure)
				}
				return nil, &e.failure
			}
		}
	}
	return &e.point, nil
}

// checkedSections are in the order that best explains a failure.
var checkedSections = [...]int{steadySection, residualSection, loggedSection, jacobianSection, trendSection}

func sound(section int, v float64) bool {
	switch section {
	case residualSection:
		return math.Abs(v) <= roots.Tolerance
	case loggedSection:
		return v >= 1e-16 // Dynare's threshold
	default:
		return math.Abs(v) <= math.MaxFloat64
	}
}

// Calibrated returns the model at the file's calibration. An estimated parameter that the file does
// not calibrate takes its initial value. A shock that no shocks block names has no variance.
func (m *Model) Calibrated() (*Point, error) {
	point, err := m.NewEvaluator().At(m.calibratedTheta())
	if err != nil {
		return nil, err
	}
	point.ShockCov, point.ErrorCov = slices.Clone(m.calibration.shocks.matrix), slices.Clone(m.calibration.errors.matrix)
	return point, nil
}

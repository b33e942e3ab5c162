package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lastro/lastro/internal/badinput"
)

// ErrSwitching matches the error of Evaluator.At and Model.Calibrated on a model with Markov chains.
var ErrSwitching = errors.New("the model has Markov chains, and this needs a model with one regime")

// RegimePoint is the model at one value of its parameters, in every regime.
type RegimePoint struct {
	Regimes        []Regime
	Transition     []float64 // row-major: from each regime, at its steady state, to the next
	ShockCov       []float64 // as in Point, and the same in all regimes
	ErrorCov       []float64
	Order          int
	HessianEntries []HessianEntry // ordered by equation; nil at order 1

	transitions *Transitions
}

// Regime is a regime's steady state, and its equations there. The fields are as in Point.
type Regime struct {
	Parameters, SteadyState, Mean, Trend []float64
	// Toward is indexed by next period's regime. Unless an equation has a(+1), all are the same memory.
	Toward []Expansion
}

// Expansion is the equations' Taylor expansion with lags, current values and leads all at one regime's steady state.
type Expansion struct {
	Residual []float64 // by equation; zero for a model without chains, as in Dynare
	Jacobian []float64 // by Model.Entries
	Hessian  []float64 // by RegimePoint.HessianEntries
}

// RegimeEvaluator is an Evaluator for any number of regimes, one included, and for second derivatives.
type RegimeEvaluator struct {
	program *regimeProgram
	finders []finder
	memory  []float64
	point   RegimePoint
	failure regimeFailure
}

// NewRegimeEvaluator returns an evaluator of derivatives up to order 1 or 2, for one goroutine.
func (m *Model) NewRegimeEvaluator(order int) (*RegimeEvaluator, error) {
	switch {
	case order != 1 && order != 2:
		return nil, badinput.Errorf("the order of approximation is 1 or 2, not %d", order)
	case order == 2 && m.Options.LogLinear:
		return nil, badinput.Errorf("%s: as in Dynare, loglinear is for first order only: write the model in logs", m.Name)
	}
	p, err := m.regimes[order-1]()
	if err != nil {
		return nil, err
	}
	e, n := &RegimeEvaluator{program: p, memory: p.tape.NewMemory()}, len(p.regimes)
	e.point = RegimePoint{
		Transition: make([]float64, n*n), ShockCov: p.shock.of(e.memory), ErrorCov: p.errors.of(e.memory),
		Order: order, HessianEntries: p.hessian, transitions: p.newTransitions(),
	}
	for _, r := range p.regimes {
		of := func(section int) []float64 { return r.sections[section].of(e.memory) }
		regime := Regime{Parameters: of(parameterSection), SteadyState: of(steadySection), Mean: of(meanSection), Trend: of(trendSection)}
		for j := range n {
			x := r.toward[j%len(r.toward)]
			regime.Toward = append(regime.Toward, Expansion{x.residual.of(e.memory), x.jacobian.of(e.memory), x.hessian.of(e.memory)})
		}
		e.point.Regimes, e.finders = append(e.point.Regimes, regime), append(e.finders, r.program.newFinder())
	}
	return e, nil
}

// At is as Evaluator.At. An error may also match ErrProbability.
func (e *RegimeEvaluator) At(theta []float64) (*RegimePoint, error) {
	p, odds := e.program, e.point.transitions
	for i := range e.finders {
		found, err := e.finders[i].find(theta)
		if err != nil {
			return nil, err
		}
		copy(odds.inputs[p.regimes[i].first:], found[len(theta):])
	}
	copy(odds.inputs, theta)
	p.tape.Run(odds.inputs, e.memory)
	for i, regime := range e.point.Regimes {
		if !e.check(i) {
			if c := e.finders[i].caller; c != nil {
				return nil, c.explain(&e.failure)
			}
			return nil, &e.failure
		}
		row, err := odds.From(i, regime.SteadyState)
		if err != nil {
			return nil, err
		}
		copy(e.point.Transition[i*len(row):], row)
	}
	return &e.point, nil
}

// Calibrated is At for the file's calibration, as Model.Calibrated takes it.
func (e *RegimeEvaluator) Calibrated() (*RegimePoint, error) {
	point, err := e.At(e.program.theta)
	if err != nil {
		return nil, err
	}
	calibrated := *point
	calibrated.ShockCov, calibrated.ErrorCov = e.program.shockCov, e.program.errorCov
	return &calibrated, nil
}

// check reports whether a regime is sound, and otherwise leaves the reason in e.failure.
func (e *RegimeEvaluator) check(regime int) bool {
	r := &e.program.regimes[regime]
	ok := func(section int, s *span, what string) bool {
		for _, i := range s.watched {
			if !sound(section, e.memory[s.from+i]) {
				e.failure = regimeFailure{failure{r.program, section, s.of(e.memory)}, e.program, regime, what}
				return false
			}
		}
		return true
	}
	for _, section := range checkedSections {
		if !ok(section, &r.sections[section], "") {
			return false
		}
	}
	for k := range r.toward {
		if x := &r.toward[k]; !ok(jacobianSection, &x.jacobian, "") || !ok(jacobianSection, &x.residual, theValue) || !ok(jacobianSection, &x.hessian, aCurvature) {
			return false
		}
	}
	return true
}

const theValue, aCurvature = "the residual", "a second derivative"

// regimeFailure adds the regime to a failure, and words those of the outputs that a Point lacks.
type regimeFailure struct {
	failure
	all    *regimeProgram
	regime int
	what   string
}

func (f *regimeFailure) Error() string {
	where := ""
	if f.all.chains != nil {
		where = "in " + f.all.regimes[f.regime].name + ", "
	}
	if f.what == "" {
		return where + f.failure.Error()
	}
	i := slices.IndexFunc(f.values, func(v float64) bool { return !sound(f.section, v) })
	equation := i
	if f.what == aCurvature {
		equation = f.all.hessian[i].Equation
	}
	return fmt.Sprintf("%s%v: %s of %s is %v", where, ErrNotFinite, f.what, f.program.dynamic[equation].label, f.values[i])
}

// Package calibrate chooses a default model's parameters so that its simulated moments meet targets.
//
// It minimises the sum of squared relative misses by Levenberg and Marquardt's method. Every simulation
// draws the same random numbers, and the solutions behind a Jacobian start from the point's own.
package calibrate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/sovereign"
)

// A Target is the value wanted of a moment.
type Target struct {
	Name  string
	Value float64
}

// scale is what a miss is measured against: the target, unless that is near zero.
func (t Target) scale() float64 {
	if strings.HasPrefix(t.Name, "corr_") {
		return max(math.Abs(t.Value), 25)
	}
	return max(math.Abs(t.Value), 0.1)
}

// A Problem is a calibration to be made.
type Problem struct {
	Start   sovereign.Parameters
	Free    []string // the parameters that may move
	Targets []Target
	Rounds  int // the most steps to take

	// Dir, if set, is a folder for the checkpoint. A calibration that finds its own there goes on from it,
	// to the same result. Program identifies the executable, whose checkpoints no other may use.
	Dir, Program string
	// Progress, if set, is told of the start and of each step.
	Progress func(round int, loss float64)
}

// A Result is the best point found. The search is local.
type Result struct {
	Parameters    sovereign.Parameters
	Start, Fit    sovereign.Moments
	Loss          float64 // the root mean square of the relative misses, in percent
	Settled       bool    // no step improves on it by much; false if the rounds ran out first
	Rounds        int
	Solutions     int // the models solved,
	Resumed       int // and how many of them came from the checkpoint
	Sensitivities []Sensitivity
}

// A Sensitivity is how the targeted moments move with one parameter, from the result.
type Sensitivity struct {
	Name string
	// Step is the parameter's change. When both are free, lambda1 moves with lambda0 + lambda1 held.
	Step  float64
	Moves []float64 // by target; nil if no model nearby could be solved
}

func (p *Problem) check() error {
	switch {
	case p.Start.Kind == sovereign.NoDefault:
		return errors.New("only an economy with default can be calibrated")
	case len(p.Targets) == 0 || len(p.Free) == 0:
		return errors.New("a calibration needs a target and a free parameter")
	case p.Rounds < 0:
		return fmt.Errorf("the rounds cannot be %d", p.Rounds)
	}
	for i, t := range p.Targets {
		switch known := sovereign.MomentNames(); {
		case !slices.Contains(known, t.Name):
			return fmt.Errorf("there is no moment %q%s", t.Name, suggest.Hint(t.Name, known))
		case math.IsNaN(t.Value) || math.IsInf(t.Value, 0):
			return fmt.Errorf("the target for %s must be a finite number", t.Name)
		case slices.ContainsFunc(p.Targets[:i], func(u Target) bool { return u.Name == t.Name }):
			return fmt.Errorf("%s has two targets", t.Name)
		}
	}
	return p.Start.Check()
}

// Run calibrates. It fails with sovereign.ErrNotConverged if the start has no solution.
func Run(ctx context.Context, p Problem) (*Result, error) {
	if err := p.check(); err != nil {
		return nil, badinput.Wrap(err)
	}
	axes, err := newAxes(p.Start, p.Free)
	if err != nil {
		return nil, badinput.Wrap(err)
	}
	s := &search{Problem: p, axes: axes, probe: shortProbe, damping: firstDamping}
	if err := s.journal.open(&p); err != nil {
		return nil, err
	}
	here, err := s.evaluate(ctx, make([]float64, len(p.Free)), nil)
	if err != nil {
		return nil, err
	}
	if here.Failure != "" {
		return nil, here.startError()
	}
	r := &Result{Start: here.Moments}
	for {
		if p.Progress != nil {
			p.Progress(r.Rounds, here.loss())
		}
		jacobian, err := s.differentiate(ctx, here, r)
		if err != nil {
			return nil, err
		}
		if r.Settled = r.Settled || here.loss() < closeEnough; r.Settled || r.Rounds == p.Rounds {
			break
		}
		next, err := s.improve(ctx, here, jacobian)
		if err != nil {
			return nil, err
		}
		stalled := next == nil || next.loss() > (1-leastGain)*here.loss()
		if next != nil {
			r.Rounds, here = r.Rounds+1, next
		}
		// A grid makes moments ripple with the parameters, and a longer difference may see past that.
		if r.Settled = stalled && s.probe == longProbe; stalled {
			s.probe, s.damping = longProbe, firstDamping
		}
		if r.Settled && next == nil {
			break
		}
	}
	r.Parameters, r.Fit, r.Loss = here.parameters, here.Moments, here.loss()
	r.Solutions, r.Resumed = s.journal.used, s.journal.resumed
	return r, nil
}

const (
	closeEnough           = 0.1      // a loss, in percent, that is below the error of a simulation
	leastGain             = 0.01     // the share of the loss that a step must remove to count as progress
	shortProbe, longProbe = 0.1, 0.4 // finite differences, along an axis
	firstDamping          = 1e-2
	longestStep           = 1.0
)

type search struct {
	Problem
	axes           axes
	journal        journal
	probe, damping float64
}

// differentiate returns the Jacobian of the misses, and leaves the sensitivities in r. It steps backward
// where the model has no solution forward.
func (s *search) differentiate(ctx context.Context, here *point, r *Result) (*mat.Dense, error) {
	jacobian := mat.NewDense(len(s.Targets), len(s.Free), nil)
	r.Sensitivities = make([]Sensitivity, len(s.Free))
	for j, name := range s.Free {
		sensitivity := &r.Sensitivities[j]
		sensitivity.Name = name
		for _, step := range [...]float64{s.probe, -s.probe} {
			x := slices.Clone(here.X)
			x[j] += step
			there, err := s.evaluate(ctx, x, here)
			if err != nil {
				return nil, err
			}
			if there.Failure != "" {
				continue
			}
			from, _ := here.parameters.Get(name)
			to, _ := there.parameters.Get(name)
			sensitivity.Step = to - from
			for i, t := range s.Targets {
				move := there.misses[i] - here.misses[i]
				jacobian.Set(i, j, move/step)
				sensitivity.Moves = append(sensitivity.Moves, move*t.scale())
			}
			break
		}
	}
	return jacobian, nil
}

// improve tries ever more damped steps, and returns the first that lowers the loss, or nil.
func (s *search) improve(ctx context.Context, here *point, jacobian *mat.Dense) (*point, error) {
	for range 5 {
		step := s.step(here, jacobian)
		for floats.Norm(step, math.Inf(1)) > longestStep {
			s.damping *= 2
			step = s.step(here, jacobian)
		}
		floats.Add(step, here.X)
		there, err := s.evaluate(ctx, step, nil)
		if err != nil {
			return nil, err
		}
		if there.Failure == "" && there.loss() < here.loss() {
			s.damping = max(s.damping/8, 1e-6)
			return there, nil
		}
		s.damping *= 6
	}
	return nil, nil
}

// step solves (J'J + damping I) step = −J' misses.
func (s *search) step(here *point, jacobian *mat.Dense) []float64 {
	var normal mat.SymDense
	normal.SymOuterK(1, jacobian.T())
	for j := range s.Free {
		normal.SetSym(j, j, normal.At(j, j)+s.damping)
	}
	var step mat.VecDense
	step.MulVec(jacobian.T(), mat.NewVecDense(len(here.misses), here.misses))
	step.ScaleVec(-1, &step)
	_ = step.SolveVec(&normal, &step) // Damping makes it positive definite, and a poor step is rejected.
	return step.RawVector().Data
}

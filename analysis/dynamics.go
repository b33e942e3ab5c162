package analysis

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/posterior"
)

// declared returns the system whose outputs are the declared variables and whose disturbances, times
// weights, are the shocks. A model without shocks gets one disturbance that moves nothing.
func declared(s *posterior.StateSpace, weights *mat.Dense) *kalman.System {
	impact := mat.NewDense(len(s.Model.Variables), max(len(s.Model.Shocks), 1), nil)
	if weights != nil {
		impact.Mul(s.Impact, weights)
	}
	outputs := count(s.Model.Declared)
	sys := &kalman.System{D: pickRows(impact, outputs)}
	if len(s.States) > 0 {
		sys.A, sys.B, sys.C = pickRows(s.Transition, s.States), pickRows(impact, s.States), pickRows(s.Transition, outputs)
	}
	return sys
}

// structural is declared with the shocks themselves as disturbances.
func structural(s *posterior.StateSpace) *kalman.System {
	if len(s.Model.Shocks) == 0 {
		return declared(s, nil)
	}
	return declared(s, identity(len(s.Model.Shocks)))
}

// restrict returns the system with only the given outputs.
func restrict(sys *kalman.System, outputs []int) *kalman.System {
	out := &kalman.System{A: sys.A, B: sys.B, D: pickRows(sys.D, outputs)}
	if sys.C != nil {
		out.C = pickRows(sys.C, outputs)
	}
	return out
}

// propagate returns the outputs, a row for each row of disturbances, from the state start (nil: zero).
func propagate(sys *kalman.System, start []float64, disturbances *mat.Dense) *mat.Dense {
	n, p, _ := sys.Dims()
	periods, _ := disturbances.Dims()
	out := mat.NewDense(periods, p, nil)
	x, next := make([]float64, n), make([]float64, n)
	copy(x, start)
	for t := range periods {
		y, e := out.RawRowView(t), disturbances.RawRowView(t)
		clear(next)
		addProduct(y, sys.D, e)
		addProduct(y, sys.C, x)
		addProduct(next, sys.B, e)
		addProduct(next, sys.A, x)
		x, next = next, x
	}
	return out
}

// impulses calls visit with the response of the outputs to the disturbances, for each period in turn.
// The matrix is valid during the call only.
func impulses(sys *kalman.System, periods int, visit func(t int, response *mat.Dense)) {
	n, p, k := sys.Dims()
	visit(0, sys.D)
	response := mat.NewDense(p, k, nil)
	var x, next *mat.Dense
	if n > 0 {
		x, next = mat.DenseCopyOf(sys.B), mat.NewDense(n, k, nil)
	}
	for t := 1; t < periods; t++ {
		if n > 0 {
			response.Mul(sys.C, x)
			next.Mul(sys.A, x)
			x, next = next, x
		}
		visit(t, response)
	}
}

// steadyLevels returns the steady state of the declared variables, in logs under loglinear.
func steadyLevels(s *posterior.StateSpace) []float64 {
	levels := make([]float64, s.Model.Declared)
	copy(levels, s.SteadyState)
	if s.Model.Options.LogLinear {
		for i, v := range levels {
			levels[i] = math.Log(v)
		}
	}
	return levels
}

// baseline returns the levels from which the declared variables deviate, from the sample's row first on.
func baseline(p *posterior.Posterior, s *posterior.StateSpace, first, periods int) *mat.Dense {
	levels := repeatRow(steadyLevels(s), periods)
	for t := range periods {
		for i, v := range s.Model.Observed {
			levels.Set(t, v, p.Level(s, i, first+t))
		}
	}
	return levels
}

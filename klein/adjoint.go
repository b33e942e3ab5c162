package klein

import (
	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/sylvester"
	"github.com/lastro/lastro/model"
)

// Adjoint turns a function's derivatives by a Solver's last solution into those by the Jacobian.
//
// Write Z = [T R] for the rules of all variables, and G = [A B] for those of the states. They obey
//
//	Lead T G + Current Z + [Lag Shock] = 0.
//
// Given the derivatives Z̄ by Z, that equation's multipliers Y follow from
//
//	M'Y + [W 0] = Z̄,  W = Lead'Y G',
//
// where M is Current with Lead T added to the states' columns. W has rows only for the variables with
// a lead, and solves one Sylvester equation, which is regular as the solution is unique.
type Adjoint struct {
	solver  *Solver
	forward []int // the variables with a lead
	place   []int // of each variable in forward

	by, multipliers        linalg.Matrix // Z̄ and Y
	work, inverse          linalg.Matrix // [M' | I], and the block that becomes M'⁻¹
	onLead, known          linalg.Matrix // Lead'M'⁻¹, and that times Z̄
	ofStates, transposed   linalg.Matrix // G and G'
	ofForward, expectation linalg.Matrix // T and TG, of the variables with a lead
	feedback               linalg.Matrix // W
	sylvester              *sylvester.Operator
	unknown                []float64 // W, without padding
}

// NewAdjoint returns an adjoint of s, for the same goroutine.
func (s *Solver) NewAdjoint() *Adjoint {
	size, forward := len(s.model.Variables), appearing(s.model, model.Lead)
	n, f := len(s.States()), len(forward)
	inputs := n + len(s.model.Shocks)
	a := &Adjoint{
		solver: s, forward: forward, place: make([]int, size),
		by: linalg.New(size, inputs), multipliers: linalg.New(size, inputs), work: linalg.New(size, linalg.Padded(size)+size),
		onLead: linalg.New(f, size), known: linalg.New(f, inputs), ofStates: linalg.New(n, inputs), transposed: linalg.New(inputs, n),
		ofForward: linalg.New(f, n), expectation: linalg.New(f, inputs), feedback: linalg.New(f, n),
		sylvester: sylvester.New(1, f, n, 1), unknown: make([]float64, f*n),
	}
	a.inverse = a.work.Block(0, linalg.Padded(size), size, size)
	for i, v := range forward {
		a.place[v] = i
	}
	return a
}

// ByRule is where the caller adds the derivatives by a variable's [Solver.Rule].
func (a *Adjoint) ByRule(variable int) []float64 { return a.by.Row(variable) }

// Reverse sets the derivatives by the Jacobian that the solver last found determinate, and clears
// those by the rules. It reports false if the solution is not regular there. It does not allocate.
func (a *Adjoint) Reverse(byJacobian, jacobian []float64) bool {
	s := a.solver
	for i, v := range s.States() {
		copy(a.ofStates.Row(i), s.Rule(v))
	}
	for i, v := range a.forward {
		copy(a.ofForward.Row(i), s.Rule(v))
	}
	defer a.by.Zero()
	if !a.invert(jacobian) || !a.feedBack(jacobian) {
		return false
	}
	a.multipliers.Mul(&a.inverse, &a.by)
	a.expectation.Mul(&a.ofForward, &a.ofStates)
	for k, e := range s.model.Entries {
		switch y := a.multipliers.Row(e.Equation); e.Timing {
		case model.Lead:
			byJacobian[k] = -floats.Dot(y, a.expectation.Row(a.place[e.Variable]))
		case model.Current:
			byJacobian[k] = -floats.Dot(y, s.Rule(e.Variable))
		default:
			byJacobian[k] = -y[s.input(e)]
		}
	}
	return true
}

// invert finds M'⁻¹. Its rows are scaled, so that the pivots do not depend on the variables' units.
func (a *Adjoint) invert(jacobian []float64) bool {
	s, scale := a.solver, a.solver.scale.variable
	a.work.Zero()
	for v, size := range scale {
		a.inverse.Set(v, v, size)
	}
	for k, e := range s.model.Entries {
		switch e.Timing {
		case model.Current:
			a.work.Row(e.Variable)[e.Equation] += scale[e.Variable] * jacobian[k]
		case model.Lead:
			rule := s.Rule(e.Variable)
			for j, v := range s.States() {
				a.work.Data[v*a.work.Stride+e.Equation] += scale[v] * jacobian[k] * rule[j]
			}
		default:
		}
	}
	_, smallest := a.work.Reduce(a.work.Rows)
	return smallest > 0
}

// feedBack solves W = Lead'M'⁻¹(Z̄G' − WA'), and takes W from Z̄.
func (a *Adjoint) feedBack(jacobian []float64) bool {
	a.onLead.Zero()
	for k, e := range a.solver.model.Entries {
		if e.Timing == model.Lead {
			a.onLead.AddScaled(a.place[e.Variable], jacobian[k], &a.inverse, e.Equation)
		}
	}
	a.known.Mul(&a.onLead, &a.by)
	a.transposed.Transpose(&a.ofStates)
	a.feedback.Mul(&a.known, &a.transposed)
	n, right := a.feedback.Cols, &a.sylvester.Right[0]
	right.Copy(&a.transposed)
	for i := range a.forward {
		copy(a.unknown[i*n:], a.feedback.Row(i))
		for j, v := range a.forward {
			a.sylvester.Mix.Set(i, j, -a.onLead.At(i, v))
		}
	}
	// States that are tied to each other have large coefficients, which cancel in A's powers.
	rounds := 1
	if linalg.Dot(right, right) > 1e4 {
		rounds = 3
	}
	if !a.sylvester.Solve(a.unknown, 1e-14, rounds) {
		return false
	}
	for i, v := range a.forward {
		floats.Sub(a.by.Row(v)[:n], a.unknown[i*n:][:n])
	}
	return true
}

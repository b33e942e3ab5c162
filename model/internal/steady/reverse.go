package steady

import "slices"

// Adjoint differentiates what a Solver found, by the implicit function theorem.
type Adjoint struct {
	solver     *Solver
	by, byRoot []float64 // as long as any block needs
}

// NewAdjoint returns an adjoint of s, for the same goroutine.
func (s *Solver) NewAdjoint() *Adjoint {
	longest := 0
	for _, n := range s.blocks {
		longest = max(longest, len(n.residualMemory))
	}
	return &Adjoint{s, make([]float64, longest), make([]float64, longest)}
}

// Reverse passes a function's derivatives by the unknowns on to those by the parameters, after a
// Solve that succeeded. It reports false if the equations do not pin down unknowns that matter.
func (a *Adjoint) Reverse(byInputs []float64) bool {
	for _, n := range slices.Backward(a.solver.blocks) {
		byRoot := a.byRoot[:len(n.unknowns)]
		for k, i := range n.unknowns {
			byRoot[k] = byInputs[i]
		}
		multipliers, ok := n.Multipliers(n.Point(), byRoot)
		if !ok {
			return false
		}
		by := a.by[:len(n.residualMemory)]
		copy(by, multipliers)
		n.residuals.Reverse(n.residualMemory, by, byInputs)
	}
	return true
}

package model

import (
	"slices"

	"github.com/lastro/lastro/model/internal/expr"
)

// HessianEntry is a structural nonzero among an equation's second derivatives. Of the two orders of
// a pair of different arguments, only one is listed.
type HessianEntry struct {
	Equation int
	By       [2]Argument
}

// Argument is a variable at a timing, or a shock.
type Argument struct {
	Variable int
	Timing   Timing
}

// Foresees returns the variable whose next value the auxiliary v stands for, or -1. The equations
// hold x(+2) as v(+1) with v = x(+1), which at second order leaves out the variance of what v cannot foresee.
func (m *Model) Foresees(v int) int {
	s := m.system
	if v < s.declared || !s.auxiliaries[v-s.declared].ahead {
		return -1
	}
	return s.auxiliaries[v-s.declared].of
}

// expansions are the equations' values and derivatives, by regime and next regime.
type expansions struct {
	toward  [][]symbolicExpansion
	entries []HessianEntry
	full    bool // the Hessian outgrew its graph
}

type symbolicExpansion struct{ residual, jacobian, hessian []expr.Node }

func (m *Model) expand(g *expr.Graph, bindings []binding, order int) expansions {
	s := m.system
	x := expansions{toward: make([][]symbolicExpansion, len(bindings))}
	// The system's own graph stays as it is, for goroutines share it.
	h := expr.New()
	var second []expr.Node
	if order == 2 {
		x.entries, second = s.secondDerivatives(h)
		x.full = h.Full()
	}
	anticipates := slices.ContainsFunc(s.leaves, func(f leaf) bool { return f.shift == 1 && !f.moves() })
	for i, now := range bindings {
		futures := bindings[i : i+1]
		if anticipates {
			futures = bindings
		}
		rest := s.atRest(g, now)
		for _, next := range futures {
			value := func(input int) expr.Node {
				if f := s.leaves[input]; f.shift == 1 && !f.moves() {
					return next[f.kind][f.index]
				}
				return rest(s.graph.Input(input))
			}
			bound := g.Substitution(s.graph, value)
			e := symbolicExpansion{
				residual: make([]expr.Node, len(s.dynamic)),
				jacobian: each(s.derivatives, func(d derivative) expr.Node { return bound(d.value) }),
				hessian:  each(second, g.Substitution(h, value)),
			}
			if m.Chains != nil {
				e.residual = residuals(s.dynamic, bound)
			}
			x.toward[i] = append(x.toward[i], e)
		}
	}
	x.dropZeros()
	return x
}

// secondDerivatives differentiates the first ones again, in h.
func (s *system) secondDerivatives(h *expr.Graph) (entries []HessianEntry, values []expr.Node) {
	copied := h.Substitution(s.graph, h.Input)
	for _, d := range s.derivatives {
		first := Argument{d.Variable, d.Timing}
		for _, p := range h.Gradient(copied(d.value), func(input int) bool { return s.leaves[input].moves() }) {
			f := s.leaves[p.Input]
			if second := (Argument{f.index, f.timing()}); second.Timing > first.Timing || second.Timing == first.Timing && second.Variable >= first.Variable {
				entries, values = append(entries, HessianEntry{d.Equation, [2]Argument{first, second}}), append(values, p.Node)
			}
		}
	}
	return entries, values
}

// dropZeros removes the second derivatives that vanish in every regime.
func (x *expansions) dropZeros() {
	all, kept := slices.Concat(x.toward...), 0
	for k, entry := range x.entries {
		if !slices.ContainsFunc(all, func(e symbolicExpansion) bool { return e.hessian[k] != expr.Zero }) {
			continue
		}
		for _, e := range all {
			e.hessian[kept] = e.hessian[k]
		}
		x.entries[kept] = entry
		kept++
	}
	x.entries = x.entries[:kept]
	for _, row := range x.toward {
		for j := range row {
			row[j].hessian = row[j].hessian[:kept]
		}
	}
}

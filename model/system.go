package model

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/model/internal/expr"
)

var errTooLarge = fmt.Errorf("the model and its derivatives exceed the limit of %d operations", expr.MaxNodes)

// system is the model's equations, with every parameter still a symbol.
type system struct {
	graph  *expr.Graph
	leaves []leaf // what each input of the graph stands for
	inputs map[leaf]int

	declared      int
	deterministic []Symbol
	dynamic       []equation // the file's, then one for each auxiliary
	static        []equation // of the declared variables
	auxiliaries   []auxiliary
	derivatives   []derivative
	closed        *closedForm // nil if the steady state is searched for
	library       *matlab.Library
	trends        []expr.Node // by observable
	chains        []chain
	switching     []switchingParameter
	tagged        bool  // some equations are [static] or [dynamic]
	needs         []int // the parameters that must have a value
}

// leaf is a symbol at a lead or lag, or its value in the steady state.
type leaf struct {
	symbol
	shift  int
	atRest bool
}

// moves reports whether the leaf has a derivative.
func (f leaf) moves() bool { return !f.atRest && (f.kind == endogenous || f.kind == exogenous) }

// timing is that of a moving leaf, once every lead and lag is one period long.
func (f leaf) timing() Timing {
	if f.kind == exogenous {
		return Shock
	}
	return Timing(int(Current) + f.shift)
}

func atRest(f leaf) leaf { return leaf{symbol: f.symbol, atRest: true} }

type equation struct {
	residual expr.Node
	label    string // how messages name it
}

type derivative struct {
	Entry
	value expr.Node
}

// closedForm is a steady_state_model block with its intermediate values substituted out, or a steady-state file.
type closedForm struct {
	variables, parameters []expr.Node
	calls                 []call
	returned              int    // results, of all calls
	file                  string // empty for a block
}

func (s *system) leaf(f leaf) expr.Node {
	i, ok := s.inputs[f]
	if !ok {
		i = len(s.leaves)
		s.inputs[f] = i
		s.leaves = append(s.leaves, f)
	}
	return s.graph.Input(i)
}

func (s *system) current(k kind, index int) expr.Node { return s.leaf(leaf{symbol: symbol{k, index}}) }

// dated reports whether a lead or lag means anything on f. With chains, a parameter may differ by regime.
func (s *system) dated(f leaf) bool {
	return f.moves() || s.chains != nil && !f.atRest && (f.kind == parameter || f.kind == chainState)
}

// rewriter returns a function that replaces each dated leaf of an expression.
func (s *system) rewriter(change func(leaf) leaf) func(expr.Node) expr.Node {
	return s.graph.Substitution(s.graph, func(i int) expr.Node {
		if f := s.leaves[i]; s.dated(f) {
			return s.leaf(change(f))
		}
		return s.graph.Input(i)
	})
}

func (s *system) shifted(n expr.Node, by int) expr.Node {
	return s.rewriter(func(f leaf) leaf { f.shift += by; return f })(n)
}

// binding gives each symbol a value in another graph. It has none for auxiliaries.
type binding [returned + 1][]expr.Node

// atRest returns a function that copies expressions into g, with no leads or lags and with the bound values.
func (s *system) atRest(g *expr.Graph, b binding) func(expr.Node) expr.Node {
	var bound func(expr.Node) expr.Node
	bound = g.Substitution(s.graph, func(i int) expr.Node {
		f := s.leaves[i]
		if f.kind == endogenous && f.index >= s.declared {
			return bound(s.auxiliaries[f.index-s.declared].value)
		}
		return b[f.kind][f.index]
	})
	return bound
}

// differentiate fills derivatives. Every lead and lag must already be one period long.
func (s *system) differentiate() {
	for i, e := range s.dynamic {
		for _, p := range s.graph.Gradient(e.residual, func(input int) bool { return s.leaves[input].moves() }) {
			f := s.leaves[p.Input]
			s.derivatives = append(s.derivatives, derivative{Entry{Equation: i, Variable: f.index, Timing: f.timing()}, p.Node})
		}
	}
	slices.SortFunc(s.derivatives, func(a, b derivative) int {
		return cmp.Or(a.Equation-b.Equation, cmp.Compare(a.Timing, b.Timing), a.Variable-b.Variable)
	})
}

func residuals(equations []equation, bound func(expr.Node) expr.Node) []expr.Node {
	nodes := make([]expr.Node, len(equations))
	for i, e := range equations {
		nodes[i] = bound(e.residual)
	}
	return nodes
}

// listNeeds fills needs, once every equation and trend is read.
func (s *system) listNeeds() {
	roots := each(slices.Concat(s.static, s.dynamic), func(e equation) expr.Node { return e.residual })
	s.needs = s.parametersIn(slices.Concat(roots, s.trends, s.probabilities()))
	if s.closed != nil && s.closed.file == "" {
		settled := each(s.needs, func(i int) expr.Node { return s.closed.parameters[i] })
		s.needs = s.parametersIn(append(settled, s.closed.reads()...))
	}
}

// reads lists the expressions, but for those of the parameters, that a block evaluates.
func (c *closedForm) reads() []expr.Node {
	nodes := slices.Clone(c.variables)
	for _, call := range c.calls {
		nodes = append(nodes, call.arguments...)
	}
	return nodes
}

func (s *system) parametersIn(roots []expr.Node) []int {
	var found []int
	for _, i := range s.graph.Inputs(roots...) {
		if f := s.leaves[i]; f.kind == parameter {
			found = append(found, f.index)
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// Package steady solves a model's static equations. It splits them into blocks that can be solved one
// after another, settles once those that no estimated parameter moves, and leaves the rest to Newton's
// method, always from the same start.
package steady

import (
	"math"
	"slices"

	"github.com/lastro/lastro/internal/roots"
	"github.com/lastro/lastro/model/internal/expr"
)

// Solution is the outcome of Solve.
type Solution struct {
	Values   []float64 // where the search ended, if it failed
	Found    bool
	Singular bool // the Jacobian is singular there, so that other solutions may lie arbitrarily near
	whole    bool // the blocks cannot be solved one at a time
}

// Solve finds a root of the residuals, whose inputs are the unknowns, from guess.
// Of many roots of linear equations it gives the nearest.
func Solve(g *expr.Graph, residuals []expr.Node, guess []float64) Solution {
	first := attempt(g, residuals, guess, decompose(g, residuals, 0))
	if first.Found && !first.Singular {
		return first
	}
	second := attempt(g, residuals, guess, []block{everything(len(guess))})
	if !second.Found {
		return first
	}
	second.whole = true
	return second
}

func attempt(g *expr.Graph, residuals []expr.Node, guess []float64, blocks []block) Solution {
	s := Solution{Values: slices.Clone(guess), Found: true}
	for _, b := range blocks {
		n := compile(g, pick(residuals, b.equations), b.unknowns).newNewton()
		if !n.solve((*roots.Newton).Search, s.Values, guess) {
			s.Found = false
			break
		}
		s.Singular = s.Singular || n.Singular()
	}
	s.Found = s.Found && !g.Full()
	return s
}

func pick[T any](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = items[i]
	}
	return picked
}

// Plan lists the blocks to solve at each draw. Goroutines may share it.
type Plan struct {
	blocks []*equations
	start  []float64 // by input: the reference parameters, and the solution there
	first  int       // the first unknown among the inputs
}

// NewPlan prepares to solve residuals whose inputs are parameters and then the unknowns, from a
// reference solution at the given parameters. It returns each unknown as a constant, a formula, or the
// input that Solver.Solve fills. The plan is nil when there is none of the last kind.
func NewPlan(g *expr.Graph, residuals []expr.Node, parameters []float64, reference Solution) (*Plan, []expr.Node) {
	first := len(parameters)
	plan := &Plan{start: slices.Concat(parameters, reference.Values), first: first}
	values := make([]expr.Node, len(plan.start))
	for i := range values {
		values[i] = g.Input(i)
	}
	blocks := []block{everything(len(residuals)).shifted(first)}
	if !reference.whole {
		blocks = decompose(g, residuals, first)
	}
	for _, b := range blocks {
		own := substitute(g, pick(residuals, b.equations), func(i int) expr.Node { return values[i] })
		if formulas, ok := settle(g, own, b.unknowns, plan.start); ok {
			for k, i := range b.unknowns {
				values[i] = formulas[k]
			}
			continue
		}
		plan.blocks = append(plan.blocks, compile(g, own, b.unknowns))
	}
	if plan.blocks == nil {
		plan = nil
	}
	return plan, values[first:]
}

func substitute(g *expr.Graph, nodes []expr.Node, replace func(int) expr.Node) []expr.Node {
	rewrite, results := g.Substitution(g, replace), make([]expr.Node, len(nodes))
	for i, n := range nodes {
		results[i] = rewrite(n)
	}
	return results
}

// settle solves a block without a search, if the start solves it at every draw or it is one linear equation.
func settle(g *expr.Graph, residuals []expr.Node, unknowns []int, start []float64) ([]expr.Node, bool) {
	with := func(value func(int) float64) []expr.Node {
		return substitute(g, residuals, func(i int) expr.Node {
			if slices.Contains(unknowns, i) {
				return g.Const(value(i))
			}
			return g.Input(i)
		})
	}
	moves := func(n expr.Node) bool {
		v, constant := g.Value(n)
		return !constant || !(math.Abs(v) <= roots.Polished)
	}
	if !slices.ContainsFunc(with(func(i int) float64 { return start[i] }), moves) {
		formulas := make([]expr.Node, len(unknowns))
		for k, i := range unknowns {
			formulas[k] = g.Const(start[i])
		}
		return formulas, true
	}
	if len(unknowns) > 1 {
		return nil, false
	}
	slope := g.Gradient(residuals[0], func(i int) bool { return i == unknowns[0] })
	if len(slope) == 0 || slices.Contains(g.Inputs(slope[0].Node), unknowns[0]) || g.Jumps(residuals[0]) {
		return nil, false
	}
	intercept := with(func(int) float64 { return 0 })[0]
	return []expr.Node{g.Unary(expr.Neg, g.Binary(expr.Div, intercept, slope[0].Node))}, true
}

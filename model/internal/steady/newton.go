package steady

import (
	"math"

	"github.com/lastro/lastro/internal/roots"
	"github.com/lastro/lastro/model/internal/expr"
)

// equations is a compiled block.
type equations struct {
	unknowns    []int
	residuals   *expr.Tape
	derivatives *expr.Tape
	places      []int // of each derivative in the row-major Jacobian
}

func compile(g *expr.Graph, residuals []expr.Node, unknowns []int) *equations {
	column := make(map[int]int, len(unknowns))
	for k, i := range unknowns {
		column[i] = k
	}
	e := &equations{unknowns: unknowns, residuals: g.Compile(residuals)}
	var derivatives []expr.Node
	for row, r := range residuals {
		for _, p := range g.Gradient(r, func(i int) bool { _, ok := column[i]; return ok }) {
			derivatives, e.places = append(derivatives, p.Node), append(e.places, row*len(unknowns)+column[p.Input])
		}
	}
	e.derivatives = g.Compile(derivatives)
	return e
}

// newton is the working memory for one block.
type newton struct {
	*equations
	*roots.Newton
	residualMemory, derivativeMemory []float64
	inputs, start                    []float64
}

func (e *equations) newNewton() *newton {
	n := &newton{
		equations: e, start: make([]float64, len(e.unknowns)),
		residualMemory: e.residuals.NewMemory(), derivativeMemory: e.derivatives.NewMemory(),
	}
	n.Newton = roots.NewNewton(n, len(e.unknowns))
	return n
}

// solve applies a method from the block's unknowns in start, and leaves its best point in inputs.
func (n *newton) solve(method func(*roots.Newton, []float64) bool, inputs, start []float64) bool {
	for k, i := range n.unknowns {
		n.start[k] = start[i]
	}
	n.inputs = inputs
	found := method(n.Newton, n.start)
	n.moveTo(n.Point())
	return found
}

func (n *newton) moveTo(x []float64) {
	for k, i := range n.unknowns {
		n.inputs[i] = x[k]
	}
}

func (n *newton) Residuals(x []float64) []float64 {
	n.moveTo(x)
	n.residuals.Run(n.inputs, n.residualMemory)
	return n.residualMemory[:len(x)]
}

func (n *newton) Jacobian(x, _, matrix []float64) bool {
	n.moveTo(x)
	n.derivatives.Run(n.inputs, n.derivativeMemory)
	for k, place := range n.places {
		v := n.derivativeMemory[k]
		if math.IsNaN(v - v) {
			return false
		}
		matrix[place] = v
	}
	return true
}

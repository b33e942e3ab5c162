// Package expr holds scalar expressions as a graph in which equal subexpressions are one node.
// It folds constants as it builds, differentiates symbolically, and compiles to a flat tape.
package expr

import "math"

// Node is an expression in a Graph. Its operands always have smaller numbers.
type Node int32

// Every Graph has these two constants.
const (
	Zero Node = iota
	One
)

// MaxNodes bounds a Graph, and maxVisits the work of walking it. Past either, results are Zero or
// empty, and Full reports so.
const (
	MaxNodes  = 1_000_000
	maxVisits = 10 * MaxNodes
)

type node struct {
	op   Op
	a, b Node   // a is the index of an input; b repeats a in a function of one argument
	bits uint64 // a constant's value
}

// Graph owns expressions. It is not safe for concurrent use.
type Graph struct {
	nodes  []node
	index  map[node]Node
	full   bool
	visits int
}

// New returns a graph that holds only Zero and One.
func New() *Graph {
	g := &Graph{index: map[node]Node{}}
	g.Const(0)
	g.Const(1)
	return g
}

// Full reports whether the graph outgrew its limits, so that its expressions are wrong.
func (g *Graph) Full() bool { return g.full }

func (g *Graph) visit() bool {
	g.visits++
	g.full = g.full || g.visits > maxVisits
	return !g.full
}

func (g *Graph) intern(n node) Node {
	if id, ok := g.index[n]; ok {
		return id
	}
	if len(g.nodes) == MaxNodes {
		g.full = true
		return Zero
	}
	id := Node(len(g.nodes))
	g.nodes = append(g.nodes, n)
	g.index[n] = id
	return id
}

// Const returns the constant v.
func (g *Graph) Const(v float64) Node {
	if v == 0 {
		v = 0 // one zero, whatever its sign
	}
	return g.intern(node{op: constant, bits: math.Float64bits(v)})
}

// Input returns the i-th unknown.
func (g *Graph) Input(i int) Node { return g.intern(node{op: input, a: Node(i)}) }

// Value returns the value of n, if n is a constant.
func (g *Graph) Value(n Node) (float64, bool) {
	return math.Float64frombits(g.nodes[n].bits), g.nodes[n].op == constant
}

// Unary returns op(a).
func (g *Graph) Unary(op Op, a Node) Node {
	if v, ok := g.Value(a); ok {
		return g.Const(op.apply(v, v))
	}
	if op == Neg && g.nodes[a].op == Neg {
		return g.nodes[a].a
	}
	return g.intern(node{op: op, a: a, b: a})
}

// Binary returns a op b. Like Dynare's preprocessor, it takes 0*x, 0/x and x-x for 0 and x/x for 1.
func (g *Graph) Binary(op Op, a, b Node) Node {
	x, knownA := g.Value(a)
	y, knownB := g.Value(b)
	if knownA && knownB {
		return g.Const(op.apply(x, y))
	}
	if (op == Add || op == Mul) && a > b {
		a, b = b, a
	}
	if n, ok := g.identity(op, a, b); ok {
		return n
	}
	return g.intern(node{op: op, a: a, b: b})
}

// identity applies the rules that need no arithmetic. Sums and products have Zero and One first.
func (g *Graph) identity(op Op, a, b Node) (Node, bool) {
	switch {
	case op == Add && a == Zero, op == Mul && a == One:
		return b, true
	case op == Sub && b == Zero, op == Div && b == One, op == Pow && b == One:
		return a, true
	case op == Mul && a == Zero, op == Div && a == Zero, op == Sub && a == b:
		return Zero, true
	case op == Div && a == b, op == Pow && b == Zero, op == Pow && a == One:
		return One, true
	case op == Sub && a == Zero, op == Mul && g.is(a, -1):
		return g.Unary(Neg, b), true
	case op == Mul && g.is(b, -1):
		return g.Unary(Neg, a), true
	case op == Sub && g.nodes[a].op == Log && g.nodes[b].op == Log:
		// Real when both are negative, as in MATLAB, whose complex parts cancel.
		return g.Unary(Log, g.Binary(Div, g.nodes[a].a, g.nodes[b].a)), true
	case op == Pow && g.is(b, 2):
		return g.Binary(Mul, a, a), true
	case op == Pow && g.is(b, -1):
		return g.Binary(Div, One, a), true
	}
	return Zero, false
}

func (g *Graph) is(n Node, v float64) bool {
	x, ok := g.Value(n)
	return ok && x == v
}

// reach lists what the roots depend on, themselves included, operands first.
func (g *Graph) reach(roots ...Node) []Node {
	var order []Node
	seen := map[Node]bool{}
	var visit func(Node)
	visit = func(id Node) {
		if seen[id] || !g.visit() {
			return
		}
		seen[id] = true
		if n := g.nodes[id]; n.op > input {
			visit(n.a)
			visit(n.b)
		}
		order = append(order, id)
	}
	for _, r := range roots {
		visit(r)
	}
	if g.full {
		return nil
	}
	return order
}

// Inputs lists the unknowns that the roots depend on, each once.
func (g *Graph) Inputs(roots ...Node) []int {
	var inputs []int
	for _, id := range g.reach(roots...) {
		if n := g.nodes[id]; n.op == input {
			inputs = append(inputs, int(n.a))
		}
	}
	return inputs
}

// Substitution returns a function that copies expressions of from into g, which may be the same
// graph, with replace(i) in place of input i. Copies share their work and are folded afresh.
func (g *Graph) Substitution(from *Graph, replace func(input int) Node) func(Node) Node {
	done := map[Node]Node{}
	var rewrite func(Node) Node
	rewrite = func(id Node) Node {
		out, ok := done[id]
		if ok || !g.visit() {
			return out
		}
		switch n := from.nodes[id]; {
		case n.op == constant:
			out = g.Const(math.Float64frombits(n.bits))
		case n.op == input:
			out = replace(int(n.a))
		case n.op.binary():
			out = g.Binary(n.op, rewrite(n.a), rewrite(n.b))
		default:
			out = g.Unary(n.op, rewrite(n.a))
		}
		done[id] = out
		return out
	}
	return rewrite
}

package expr

import (
	"math"
	"slices"
)

// Partial is a derivative with respect to one input.
type Partial struct {
	Input int
	Node  Node
}

// Gradient returns the derivatives of root, other than Zero, with respect to the wanted inputs, in
// their order. It accumulates in reverse, so the cost does not grow with the number of inputs.
func (g *Graph) Gradient(root Node, wanted func(input int) bool) []Partial {
	order := g.reach(root)
	active := map[Node]bool{}
	for _, id := range order {
		n := g.nodes[id]
		active[id] = n.op == input && wanted(int(n.a)) || n.op > input && (active[n.a] || active[n.b])
	}
	var gradient []Partial
	adjoint := map[Node]Node{root: One}
	for _, id := range slices.Backward(order) {
		n, weight := g.nodes[id], adjoint[id]
		if !active[id] || weight == Zero {
			continue
		}
		if n.op == input {
			gradient = append(gradient, Partial{int(n.a), weight})
			continue
		}
		if active[n.a] {
			adjoint[n.a] = g.Binary(Add, adjoint[n.a], g.Binary(Mul, weight, g.byFirst(id)))
		}
		if n.op.binary() && active[n.b] {
			adjoint[n.b] = g.Binary(Add, adjoint[n.b], g.Binary(Mul, weight, g.bySecond(id)))
		}
	}
	slices.SortFunc(gradient, func(p, q Partial) int { return p.Input - q.Input })
	return gradient
}

// byFirst differentiates f by its first operand. At a tie min and max follow their second, as in Dynare.
func (g *Graph) byFirst(f Node) Node {
	switch n := g.nodes[f]; n.op {
	case Add, Sub:
		return One
	case Mul:
		return n.b
	case Div:
		return g.Binary(Div, One, n.b)
	case Pow:
		return g.Binary(Mul, n.b, g.Binary(Pow, n.a, g.Binary(Sub, n.b, One)))
	case Min:
		return g.Binary(Less, n.a, n.b)
	case Max:
		return g.Binary(Less, n.b, n.a)
	case Less, LessEqual, Equal, NotEqual:
		return Zero
	default:
		return g.slope(n.op, n.a, f)
	}
}

func (g *Graph) bySecond(f Node) Node {
	switch n := g.nodes[f]; n.op {
	case Add:
		return One
	case Sub:
		return g.Const(-1)
	case Mul:
		return n.a
	case Div:
		return g.Unary(Neg, g.Binary(Div, f, n.b))
	case Pow:
		return g.Binary(Mul, f, g.Unary(Log, n.a))
	case Min, Max:
		return g.Binary(Sub, One, g.byFirst(f))
	default:
		return Zero
	}
}

// slope differentiates f = op(x).
func (g *Graph) slope(op Op, x, f Node) Node {
	over := func(c float64, n Node) Node { return g.Binary(Div, g.Const(c), n) }
	square := func(n Node) Node { return g.Binary(Mul, n, n) }
	switch op {
	case Neg:
		return g.Const(-1)
	case Exp:
		return f
	case Log:
		return over(1, x)
	case Log10:
		return over(math.Log10E, x)
	case Sqrt:
		return over(0.5, f)
	case Cbrt:
		return over(1.0/3, square(f))
	case Abs:
		return g.Unary(Sign, x)
	case Sin:
		return g.Unary(Cos, x)
	case Cos:
		return g.Unary(Neg, g.Unary(Sin, x))
	case Tan:
		return g.Binary(Add, One, square(f))
	case Asin:
		return over(1, g.Unary(Cos, f))
	case Acos:
		return over(-1, g.Unary(Sin, f))
	case Atan:
		return over(1, g.Binary(Add, One, square(x)))
	case Sinh:
		return g.Unary(Cosh, x)
	case Cosh:
		return g.Unary(Sinh, x)
	case Tanh:
		return g.Binary(Sub, One, square(f))
	case Asinh:
		return over(1, g.Unary(Cosh, f))
	case Acosh:
		return over(1, g.Unary(Sinh, f))
	case Atanh:
		return over(1, g.Binary(Sub, One, square(x)))
	case Erf:
		return over(2/math.SqrtPi, g.Unary(Exp, square(x)))
	case Erfc:
		return over(-2/math.SqrtPi, g.Unary(Exp, square(x)))
	case Erfcinv:
		return g.Binary(Mul, g.Const(-math.SqrtPi/2), g.Unary(Exp, square(f)))
	default:
		return Zero
	}
}

// Jumps reports whether n has a comparison or a sign in it, which its derivative does not show.
func (g *Graph) Jumps(n Node) bool {
	return slices.ContainsFunc(g.reach(n), func(id Node) bool {
		op := g.nodes[id].op
		return op == Sign || op >= Less && op <= NotEqual
	})
}

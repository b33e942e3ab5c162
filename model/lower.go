package model

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model/internal/expr"
	"github.com/lastro/lastro/model/internal/syntax"
)

// A scope gives meaning to the names of one kind of block.
type scope interface {
	// resolve returns the value of a Name or Call, or false if the scope does not know it.
	resolve(e *syntax.Expr) (expr.Node, bool)
	// names lists what it knows beyond declared symbols, for spelling hints.
	names() []string
}

var (
	unaryFunctions = map[string]expr.Op{
		"exp": expr.Exp, "log": expr.Log, "ln": expr.Log, "log10": expr.Log10, "sqrt": expr.Sqrt, "cbrt": expr.Cbrt,
		"abs": expr.Abs, "sign": expr.Sign, "erf": expr.Erf, "erfc": expr.Erfc,
		"sin": expr.Sin, "cos": expr.Cos, "tan": expr.Tan, "asin": expr.Asin, "acos": expr.Acos, "atan": expr.Atan,
		"sinh": expr.Sinh, "cosh": expr.Cosh, "tanh": expr.Tanh, "asinh": expr.Asinh, "acosh": expr.Acosh, "atanh": expr.Atanh,
	}
	binaryOperators = map[string]expr.Op{
		"+": expr.Add, "-": expr.Sub, "*": expr.Mul, "/": expr.Div, "^": expr.Pow, "min": expr.Min, "max": expr.Max,
		"<": expr.Less, "<=": expr.LessEqual, "==": expr.Equal, "!=": expr.NotEqual,
	}
	distributions = []string{"normcdf", "normpdf", "norminv", "logncdf", "lognpdf"}
)

// lower turns a syntax tree into a node of the system's graph.
func (l *loader) lower(e *syntax.Expr, in scope) expr.Node {
	g := l.system.graph
	if g.Full() {
		l.fail(e.Pos, "%w", errTooLarge)
	}
	switch {
	case l.err != nil:
		return expr.Zero
	case e.Kind == syntax.Number:
		return g.Const(e.Value)
	case e.Kind == syntax.Operator:
		return operate(g, e.Text, l.lowerAll(e.Args, in))
	}
	if n, ok := in.resolve(e); ok {
		return n
	}
	switch {
	case e.Kind == syntax.Call:
		return l.call(e, in)
	case strings.EqualFold(e.Text, "inf"):
		return g.Const(math.Inf(1))
	case strings.EqualFold(e.Text, "nan"):
		return g.Const(math.NaN())
	}
	l.undeclared(e.Word, in)
	return expr.Zero
}

func (l *loader) lowerAll(list []*syntax.Expr, in scope) []expr.Node {
	nodes := make([]expr.Node, len(list))
	for i, e := range list {
		nodes[i] = l.lower(e, in)
	}
	return nodes
}

func operate(g *expr.Graph, operator string, args []expr.Node) expr.Node {
	switch {
	case len(args) == 1:
		return g.Unary(expr.Neg, args[0])
	case operator[0] == '>':
		return g.Binary(binaryOperators["<"+operator[1:]], args[1], args[0])
	}
	return g.Binary(binaryOperators[operator], args[0], args[1])
}

func isBuiltin(name string) bool {
	_, unary := unaryFunctions[name]
	return unary || name == "min" || name == "max" || slices.Contains(distributions, name)
}

func (l *loader) call(e *syntax.Expr, in scope) expr.Node {
	g, name := l.system.graph, strings.ToLower(e.Text)
	takes := func(counts ...int) bool {
		if !slices.Contains(counts, len(e.Args)) {
			l.fail(e.Pos, "%s does not take %d arguments", name, len(e.Args))
		}
		return l.err == nil
	}
	switch op, unary := unaryFunctions[name]; {
	case unary && takes(1):
		return g.Unary(op, l.lower(e.Args[0], in))
	case (name == "min" || name == "max") && takes(2):
		return operate(g, name, l.lowerAll(e.Args, in))
	case slices.Contains(distributions, name) && takes(1, 3):
		return normal(g, name, append(l.lowerAll(e.Args, in), expr.Zero, expr.One))
	case l.err == nil:
		known := slices.AppendSeq(slices.Collect(maps.Keys(l.symbols)), maps.Keys(unaryFunctions))
		slices.Sort(known)
		known = append(known, append(distributions, "min", "max", "steady_state")...)
		l.fail(e.Pos, "%s is neither a declared name nor a supported function%s", e.Text, suggest.Hint(e.Text, known))
	}
	return expr.Zero
}

// normal applies one of the distributions to args: the point, the mean and the standard deviation.
func normal(g *expr.Graph, name string, args []expr.Node) expr.Node {
	x, mean, sd := args[0], args[1], args[2]
	times := func(c float64, n expr.Node) expr.Node { return g.Binary(expr.Mul, g.Const(c), n) }
	z := g.Binary(expr.Div, g.Binary(expr.Sub, x, mean), sd)
	switch name {
	case "normcdf":
		return times(0.5, g.Unary(expr.Erfc, times(-1/math.Sqrt2, z)))
	case "normpdf":
		kernel := g.Unary(expr.Exp, times(-0.5, g.Binary(expr.Mul, z, z)))
		return g.Binary(expr.Div, kernel, times(math.Sqrt2*math.SqrtPi, sd))
	case "norminv":
		return g.Binary(expr.Sub, mean, g.Binary(expr.Mul, sd, times(math.Sqrt2, g.Unary(expr.Erfcinv, times(2, x)))))
	case "logncdf":
		return normal(g, "normcdf", []expr.Node{g.Unary(expr.Log, x), mean, sd})
	default:
		return g.Binary(expr.Div, normal(g, "normpdf", []expr.Node{g.Unary(expr.Log, x), mean, sd}), x)
	}
}

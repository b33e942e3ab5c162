package expr

import (
	"math"
	"math/rand/v2"
	"testing"
)

// formula is an expression twice over: as a node, and as plain Go that knows nothing of the graph.
type formula struct {
	node Node
	eval func(x []float64) float64
}

const inputCount = 3

func random(g *Graph, r *rand.Rand, depth int) formula {
	switch choice := r.IntN(10); {
	case depth == 0 && choice < 3:
		v := []float64{0, 1, -1, 2, 0.37}[r.IntN(5)] // the first four meet the simplifications
		return formula{g.Const(v), func([]float64) float64 { return v }}
	case depth == 0:
		i := r.IntN(inputCount)
		return formula{g.Input(i), func(x []float64) float64 { return x[i] }}
	case choice < 3:
		op, a := Neg+Op(r.IntN(int(move-Neg))), random(g, r, depth-1)
		return formula{g.Unary(op, a.node), func(x []float64) float64 { return op.apply(a.eval(x), 0) }}
	}
	op, a, b := Add+Op(r.IntN(int(Less-Add))), random(g, r, depth-1), random(g, r, r.IntN(depth))
	return formula{g.Binary(op, a.node, b.node), func(x []float64) float64 { return op.apply(a.eval(x), b.eval(x)) }}
}

func run(g *Graph, x []float64, outputs ...Node) []float64 {
	tape := g.Compile(outputs)
	memory := tape.NewMemory()
	tape.Run(x, memory)
	return memory[:len(outputs)]
}

func TestTapeAgreesWithPlainEvaluation(t *testing.T) {
	r, compared := rand.New(rand.NewPCG(1, 2)), 0
	for range 3000 {
		g := New()
		f, other := random(g, r, 4), random(g, r, 2)
		x := []float64{r.Float64(), r.Float64(), r.Float64()}
		want := f.eval(x)
		if !(math.Abs(want) < 1e6) {
			continue // simplifying may rescue 0/0
		}
		copied := New()
		got := append(run(g, x, f.node, other.node, f.node), run(copied, x, copied.Substitution(g, copied.Input)(f.node))...)
		for _, i := range []int{0, 2, 3} {
			if !(math.Abs(got[i]-want) <= 1e-12*max(1, math.Abs(want))) {
				t.Fatalf("output %d is %v, want %v", i, got[i], want)
			}
		}
		compared++
	}
	if compared < 1000 {
		t.Errorf("only %d expressions were finite", compared)
	}
}

// The expected values are central differences of the Go functions themselves.
func TestEveryDerivative(t *testing.T) {
	for op := Add; op < move; op++ {
		g, x := New(), []float64{0.3, 0.8}
		if op == Acosh {
			x[0] = 1.7
		}
		// The operands share an input, so that contributions must add up.
		a, b := g.Binary(Mul, g.Input(0), g.Input(1)), g.Input(1)
		var f Node
		if op.binary() {
			f = g.Binary(op, a, b)
		} else {
			f = g.Unary(op, a)
		}
		var got [2]float64
		for _, p := range g.Gradient(f, func(int) bool { return true }) {
			got[p.Input] = run(g, x, p.Node)[0]
		}
		const h = 1e-6
		at := func(u, v float64) float64 { return op.apply(u*v, v) }
		want := [2]float64{(at(x[0]+h, x[1]) - at(x[0]-h, x[1])) / (2 * h), (at(x[0], x[1]+h) - at(x[0], x[1]-h)) / (2 * h)}
		if !(math.Abs(got[0]-want[0]) < 1e-8 && math.Abs(got[1]-want[1]) < 1e-8) {
			t.Errorf("operation %d: gradient %v, want %v", op, got, want)
		}
	}
}

func TestPowerOfNegativeBaseIgnoresUnwantedExponent(t *testing.T) {
	g := New()
	gradient := g.Gradient(g.Binary(Pow, g.Input(0), g.Input(1)), func(i int) bool { return i == 0 })
	if got := run(g, []float64{-2, 3}, gradient[0].Node)[0]; len(gradient) != 1 || got != 12 {
		t.Errorf("d/dx x^3 at -2 is %v, want 12", got)
	}
}

func TestWorkIsSharedAndFolded(t *testing.T) {
	g := New()
	x, y := g.Input(0), g.Input(1)
	if g.Binary(Add, x, y) != g.Binary(Add, y, x) {
		t.Error("x+y and y+x are different nodes")
	}
	scaled := g.Binary(Mul, g.Unary(Exp, g.Const(2)), x)
	if tape := g.Compile([]Node{scaled, g.Binary(Mul, Zero, y), g.Const(5)}); len(tape.code) != 2 {
		t.Errorf("the tape has %d instructions, want a load and a product", len(tape.code))
	}
}

func TestGraphReportsOverflow(t *testing.T) {
	g := New()
	g.visits = maxVisits
	if g.Inputs(g.Input(0)); !g.Full() {
		t.Error("the graph is not full")
	}
}

package expr

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// reverse differentiates 2 f + 3 other + 4 f, so that an output repeats.
func reverse(t *testing.T, g *Graph, x []float64, f, other Node) []float64 {
	tape := g.Compile([]Node{f, other, f})
	memory, byInputs := tape.NewMemory(), make([]float64, len(x))
	by := make([]float64, len(memory))
	copy(by, []float64{2, 3, 4})
	tape.Run(x, memory)
	if tape.Reverse(memory, by, byInputs); slices.Max(by) != 0 || slices.Min(by) != 0 {
		t.Errorf("weights %v are left", by)
	}
	return byInputs
}

// The expected values are the symbolic derivatives, which TestEveryDerivative holds to differences.
func TestReverseAgreesWithSymbolicDerivatives(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for op := Add; op < move; op++ {
		compared := 0
		for range 200 {
			g := New()
			a, b, other := random(g, r, 2).node, random(g, r, 1).node, random(g, r, 1).node
			f := g.Unary(Neg, a)
			if op.binary() {
				f = g.Binary(op, f, b)
			} else {
				f = g.Unary(op, f)
			}
			x := []float64{r.NormFloat64(), r.NormFloat64(), r.NormFloat64()}
			got, sum := reverse(t, g, x, f, other), g.Binary(Add, g.Binary(Mul, g.Const(6), f), g.Binary(Mul, g.Const(3), other))
			for _, p := range g.Gradient(sum, func(int) bool { return true }) {
				want := run(g, x, p.Node, sum)
				if !(math.Abs(want[0])+math.Abs(want[1]) < 1e4) || math.IsNaN(got[p.Input]) {
					continue // Only the graph knows that an undefined slope, as of (-1)^sign(x), meets a zero.
				}
				if compared++; !(math.Abs(got[p.Input]-want[0]) < 1e-9) {
					t.Fatalf("operation %d: %v, want %v", op, got[p.Input], want[0])
				}
			}
		}
		if compared < 20 {
			t.Errorf("operation %d: only %d derivatives were finite", op, compared)
		}
	}
}

func TestReverseAtSingularPoints(t *testing.T) {
	g := New()
	x, y := g.Input(0), g.Input(1)
	if got := reverse(t, g, []float64{0, 2.5}, g.Binary(Pow, x, y), Zero); got[0] != 0 || got[1] != 0 {
		t.Errorf("the derivatives of x^y at (0, 2.5) are %v", got)
	}
	if got := reverse(t, g, []float64{0, 2.5}, g.Binary(Max, g.Unary(Log, x), y), Zero); got[0] != 0 || got[1] != 6 {
		t.Errorf("the derivatives of 6 max(log x, y) at (0, 2.5) are %v", got)
	}
	if got := reverse(t, g, []float64{0, 3}, g.Binary(Pow, g.Unary(Cbrt, x), y), Zero); !math.IsNaN(got[0]) {
		t.Errorf("the derivative of cbrt(x)^3 at 0 is given as %v", got[0])
	}
}

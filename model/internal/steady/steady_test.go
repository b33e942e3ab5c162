package steady

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/model/internal/expr"
)

// randomSystem is sparse and mildly nonlinear. Input 0 is a parameter when first is 1.
func randomSystem(g *expr.Graph, seed uint64, first int, parameter expr.Node) []expr.Node {
	r := rand.New(rand.NewPCG(seed, 5))
	n := 1 + r.IntN(12)
	var residuals []expr.Node
	for _, own := range r.Perm(n) {
		sum := g.Binary(expr.Sub, g.Binary(expr.Mul, g.Const(4), g.Input(first+own)), g.Const(float64(r.IntN(2))))
		for range r.IntN(3) {
			sum = g.Binary(expr.Add, sum, g.Unary(expr.Sin, g.Input(first+r.IntN(n))))
		}
		if r.IntN(4) == 0 {
			sum = g.Binary(expr.Add, sum, parameter)
		}
		residuals = append(residuals, sum)
	}
	return residuals
}

func TestPlanAgreesWithSolvingTheWholeSystem(t *testing.T) {
	for seed := range uint64(300) {
		whole := func(parameter float64) Solution {
			g := expr.New()
			residuals := randomSystem(g, seed, 0, g.Const(parameter))
			return attempt(g, residuals, make([]float64, len(residuals)), []block{everything(len(residuals))})
		}
		g := expr.New()
		plan, nodes := NewPlan(g, randomSystem(g, seed, 1, g.Input(0)), []float64{1}, whole(1))
		inputs := append([]float64{-2.5}, make([]float64, len(nodes))...)
		if plan != nil {
			plan.NewSolver().Solve(inputs)
		}
		tape := g.Compile(nodes)
		got, want := tape.NewMemory(), whole(-2.5)
		if tape.Run(inputs, got); !want.Found || !floats.EqualApprox(got[:len(nodes)], want.Values, 1e-12) {
			t.Fatalf("seed %d: got %v, want %v", seed, got[:len(nodes)], want.Values)
		}
	}
}

func TestHardRoots(t *testing.T) {
	g := expr.New()
	x, y := g.Input(0), g.Input(1)
	minus := func(n expr.Node, v float64) expr.Node { return g.Binary(expr.Sub, n, g.Const(v)) }
	for name, c := range map[string]struct {
		residuals   []expr.Node
		guess, want []float64
	}{
		"undamped Newton diverges":      {[]expr.Node{g.Unary(expr.Atan, minus(x, 1))}, []float64{20}, []float64{1}},
		"a full step leaves the domain": {[]expr.Node{minus(g.Unary(expr.Log, x), -5)}, []float64{3}, []float64{math.Exp(-5)}},
		"the guess is outside it":       {[]expr.Node{minus(g.Unary(expr.Log, x), 2)}, []float64{0}, []float64{math.Exp(2)}},
		"far away":                      {[]expr.Node{minus(g.Unary(expr.Sqrt, x), 1e4)}, []float64{1}, []float64{1e8}},
		"a line of roots":               {[]expr.Node{minus(g.Binary(expr.Add, x, y), 2), expr.Zero}, []float64{1, -1}, []float64{2, 0}},
		"no root":                       {[]expr.Node{minus(g.Binary(expr.Mul, x, x), -1)}, []float64{1}, nil},
	} {
		s := Solve(g, c.residuals, c.guess)
		if s.Found != (c.want != nil) || s.Found && !floats.EqualApprox(s.Values, c.want, 1e-12) {
			t.Errorf("%s: got %+v, want %v", name, s, c.want)
		}
		if s.Singular != slices.Contains(c.residuals, expr.Zero) {
			t.Errorf("%s: Singular is %v", name, s.Singular)
		}
	}
}

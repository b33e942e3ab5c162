package klein

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/linalg"
)

// The expected values are central differences of a weighted sum of the rules, as the full pencil gives them.
func TestAdjointAgreesWithDifferences(t *testing.T) {
	compared := 0
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 2))
		m, jacobian, unit := randomModel(r, float64(seed%2*4))
		solver := NewSolver(m, 0)
		if solver.Solve(jacobian) != Determinate {
			continue
		}
		// The weights follow inUnits: shocks first, and the states in ascending order.
		adjoint, ascending := solver.NewAdjoint(), slices.Sorted(slices.Values(solver.States()))
		n, shocks := len(ascending), len(m.Shocks)
		weights := tabulate(len(m.Variables), shocks+n, func(int, int) float64 { return r.NormFloat64() })
		for v := range m.Variables {
			for j, state := range solver.States() {
				adjoint.ByRule(v)[j] = weights.At(v, shocks+slices.Index(ascending, state)) * unit[state] / unit[v]
			}
			floats.ScaleTo(adjoint.ByRule(v)[n:], 1/unit[v], weights.RawRowView(v)[:shocks])
		}
		byJacobian, direction := slices.Clone(jacobian), slices.Clone(jacobian)
		restore := linalg.Use(linalg.Supported()[int(seed/2)%len(linalg.Supported())])
		ok := adjoint.Reverse(byJacobian, jacobian)
		restore()
		for k := range direction {
			direction[k] *= r.NormFloat64()
		}
		at := func(step float64) float64 {
			moved := floats.AddScaledTo(slices.Clone(jacobian), jacobian, step, direction)
			return floats.Dot(inUnits(Solve(m, moved), unit).RawMatrix().Data, weights.RawMatrix().Data)
		}
		const h = 1e-5
		got, want := floats.Dot(byJacobian, direction), (8*(at(h)-at(-h))-at(2*h)+at(-2*h))/(12*h)
		if compared++; !ok || !(math.Abs(got-want) < 1e-6*max(1, math.Abs(want))) {
			t.Errorf("seed %d: %v (%v), want %v", seed, got, ok, want)
		}
	}
	if compared < 200 {
		t.Errorf("only %d models were determinate", compared)
	}
}

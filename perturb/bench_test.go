package perturb

import "testing"

// BenchmarkSolveAmaral starts from the loaded model, and ends with the rules and the verdict.
func BenchmarkSolveAmaral(b *testing.B) {
	m := shared(b, "amaral_switching")
	for name, o := range map[string]Options{"first": {}, "second": {Order: 2}, "plain": {Iterations: 1000}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(Solve(m, o))
			}
		})
	}
}

// BenchmarkSolver is the cost of each draw in estimation.
func BenchmarkSolver(b *testing.B) {
	m := shared(b, "amaral_switching")
	s, point := NewSolver(m), must(must(m.NewRegimeEvaluator(1)).Calibrated())
	b.ReportAllocs()
	for b.Loop() {
		s.Solve(point)
	}
}

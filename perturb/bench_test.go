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

// BenchmarkSimulateAmaral draws one path on one thread, with every variable or with the three of the paper's tables.
func BenchmarkSimulateAmaral(b *testing.B) {
	const quarters = 100_000
	for _, c := range []struct {
		name      string
		order     int
		variables []string
	}{{"first/all", 1, nil}, {"first/three", 1, []string{"R", "RP", "Pi"}}, {"second/all", 2, nil}, {"second/three", 2, []string{"R", "RP", "Pi"}}} {
		b.Run(c.name, func(b *testing.B) {
			r := must(solve(shared(b, "amaral_switching", "risk=2"), c.order).NewSimulator(Simulation{Paths: 1, Periods: quarters, Variables: c.variables}))
			for b.Loop() {
				if trouble := must(r.Path(b.Context(), 0, func(*Period) {})); trouble != nil {
					b.Fatal(trouble)
				}
			}
			b.ReportMetric(float64(b.N)*quarters/1e6/b.Elapsed().Seconds(), "Mquarters/s")
		})
	}
}

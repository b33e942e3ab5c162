package perturb_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/perturb"
)

func fisher() *model.Model {
	m, err := model.Load("testdata/fisher.mod")
	if err != nil {
		log.Fatal(err)
	}
	return m
}

// Inflation is determinate although policy is passive in regime 1.
func ExampleSolve() {
	s, err := perturb.Solve(fisher(), perturb.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Status)
	for i, rule := range s.Rules {
		fmt.Printf("%s: p = %.3f r(-1) + %.3f e\n", s.Model.RegimeName(i), rule.First[0][0], rule.First[0][1])
	}
	// Output:
	// determinate
	// regime 1 (pol=1): p = 5.294 r(-1) + 5.882 e
	// regime 2 (pol=2): p = 1.765 r(-1) + 1.961 e
}

func ExampleSimulator_Ergodic() {
	s, err := perturb.Solve(fisher(), perturb.Options{})
	if err != nil {
		log.Fatal(err)
	}
	r, err := s.NewSimulator(perturb.Simulation{Paths: 4, Periods: 100_000, Burn: 1000, Variables: []string{"p"}})
	if err != nil {
		log.Fatal(err)
	}
	whenPassive := func(p *perturb.Period) (float64, bool) { return p.Y[0], p.Regime == 0 }
	e, err := r.Ergodic(context.Background(), whenPassive)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("sd %.0f, in %.0f%% of periods\n", e.Estimates[0].Std, 100*e.Time[0].Mean)
	// Output: sd 7, in 20% of periods
}

func ExampleGrid_Sweep() {
	grid, err := perturb.NewGrid(fisher(), perturb.Axis{Name: "phi_pol_1", Values: []float64{0.8, 0.9, 1}})
	if err != nil {
		log.Fatal(err)
	}
	verdicts := make([]perturb.Status, grid.Cells)
	err = grid.Sweep(context.Background(), perturb.Options{}, func(c perturb.Cell) error {
		if c.Err == nil {
			verdicts[c.Index] = c.Solution.Status
		}
		return c.Err
	})
	fmt.Printf("%v %v\n", verdicts, err)
	// Output: [indeterminate determinate determinate] <nil>
}

func ExampleSolver() {
	m, err := fisher().Varying("phi_pol_1")
	if err != nil {
		log.Fatal(err)
	}
	e, err := m.NewRegimeEvaluator(1)
	if err != nil {
		log.Fatal(err)
	}
	point, err := e.At([]float64{1.5})
	if err != nil {
		log.Fatal(err)
	}
	s := perturb.NewSolver(m)
	fmt.Printf("%v %.3f\n", s.Solve(point), s.Rule(0, 0))
	// Output: determinate [1.500 1.667 0.000]
}

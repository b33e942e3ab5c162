package klein_test

import (
	"fmt"
	"log"
	"testing/fstest"

	"github.com/lastro/lastro/klein"
	"github.com/lastro/lastro/model"
)

// A shock moves the price by 1/(1 − βρ), whose derivatives are ρ/(1 − βρ)² and β/(1 − βρ)².
func ExampleAdjoint() {
	m, err := model.LoadFS(fstest.MapFS{"asset.mod": {Data: []byte(`
		var price dividend; varexo e; parameters beta rho;
		model(linear); price = beta*price(+1) + dividend; dividend = rho*dividend(-1) + e; end;
		estimated_params; beta, 0.95; rho, 0.8; end;`)}}, "asset.mod")
	if err != nil {
		log.Fatal(err)
	}
	evaluator, solver := m.NewEvaluator(), klein.NewSolver(m, 0)
	ofModel, ofSolution := evaluator.NewAdjoint(), solver.NewAdjoint()
	at, err := evaluator.At([]float64{0.95, 0.8})
	if err != nil || solver.Solve(at.Jacobian) != klein.Determinate {
		log.Fatal("no solution")
	}
	ofSolution.ByRule(0)[len(solver.States())] = 1
	gradient := make([]float64, 2)
	if ofSolution.Reverse(ofModel.By.Jacobian, at.Jacobian) && ofModel.Reverse(gradient) {
		fmt.Printf("%.4f\n", gradient)
	}
	// Output: [13.8889 16.4931]
}

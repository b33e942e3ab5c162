package model_test

import (
	"fmt"
	"log"
	"testing/fstest"

	"github.com/lastro/lastro/model"
)

// The steady state, which is found numerically, is k = 100 s².
func ExampleAdjoint() {
	m, err := model.LoadFS(fstest.MapFS{"solow.mod": {Data: []byte(`
		var k; varexo e; parameters s;
		model; k = s*exp(e)*sqrt(k(-1)) + 0.9*k(-1); end;
		initval; k = 3; end;
		estimated_params; s, 0.2; end;`)}}, "solow.mod")
	if err != nil {
		log.Fatal(err)
	}
	evaluator := m.NewEvaluator()
	if _, err := evaluator.At([]float64{0.3}); err != nil {
		log.Fatal(err)
	}
	adjoint, gradient := evaluator.NewAdjoint(), []float64{0}
	adjoint.By.SteadyState[0] = 1
	if adjoint.Reverse(gradient) {
		fmt.Printf("dk/ds = %.6f\n", gradient[0])
	}
	// Output: dk/ds = 60.000000
}

package posterior_test

import (
	"fmt"
	"log"
	"math"
	"testing/fstest"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

func Example() {
	files := fstest.MapFS{"ar.mod": {Data: []byte(`
		var y; varexo e; parameters rho;
		model(linear); y = rho*y(-1) + e; end;
		shocks; var e = 1; end;
		varobs y;
		estimated_params; rho, 0.5, , , uniform_pdf, , , -1, 1; end;`)}}
	m, err := model.LoadFS(files, "ar.mod")
	if err != nil {
		log.Fatal(err)
	}
	observables, err := data.NewTable(data.Quarter(2020, 1), []string{"y"}, [][]float64{{1, math.NaN(), 1}})
	if err != nil {
		log.Fatal(err)
	}
	p, err := posterior.New(m, observables)
	if err != nil {
		log.Fatal(err)
	}
	d, err := p.Evaluate(p.Initial())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log likelihood %.6f, log prior %.6f\n", d.LogLikelihood, d.LogPrior)
	g, err := p.Gradient(p.Initial())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("derivative by rho %.6f\n", g.Values[0])
	// Output:
	// log likelihood -2.693290, log prior -0.693147
	// derivative by rho 0.213333
}

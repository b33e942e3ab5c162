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

// The mean of y switches between 0 and 3.
func ExamplePosterior_History() {
	files := fstest.MapFS{"mean.mod": {Data: []byte(`
		var y; varexo e; parameters(c, 2) mu; parameters c_tp_1_2 c_tp_2_1;
		mu(c, 1) = 0; mu(c, 2) = 3; c_tp_1_2 = 0.1; c_tp_2_1 = 0.1;
		model; y = mu + e; end;
		shocks; var e = 1; end;
		varobs y;`)}}
	m, err := model.LoadFS(files, "mean.mod")
	if err != nil {
		log.Fatal(err)
	}
	observables, err := data.NewTable(data.Quarter(2020, 1), []string{"y"}, [][]float64{{0.2, 1.5, 3.1}})
	if err != nil {
		log.Fatal(err)
	}
	p, err := posterior.New(m, observables)
	if err != nil {
		log.Fatal(err)
	}
	history, err := p.History(p.Initial())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s in 2020Q2: %.2f at the time, %.2f in hindsight\n", m.RegimeName(1), history.Filtered.At(1, 1), history.Smoothed.At(1, 1))
	// Output: regime 2 (c=2) in 2020Q2: 0.12 at the time, 0.52 in hindsight
}

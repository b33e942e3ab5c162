package analysis_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"testing/fstest"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

func Example() {
	m, err := model.LoadFS(fstest.MapFS{"gap.mod": {Data: []byte(`
		var gap inflation; varexo demand supply;
		model(linear);
		gap = 0.8*gap(-1) + demand;
		inflation = 0.5*inflation(+1) + 0.3*gap + supply;
		end;
		shocks; var demand; stderr 1; var supply; stderr 0.5; end;`)}}, "gap.mod")
	if err != nil {
		log.Fatal(err)
	}
	point, err := m.Calibrated()
	if err != nil {
		log.Fatal(err)
	}
	solved, err := posterior.Solve(m, point)
	if err != nil {
		log.Fatal(err)
	}

	responses, err := analysis.Responses(solved, nil, 3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("inflation after a demand shock: %.2f, %.2f, %.2f\n", responses[0].At(0, 1), responses[0].At(1, 1), responses[0].At(2, 1))

	shares, err := analysis.VarianceShares(solved, nil, []int{1, analysis.LongRun})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("demand explains %.0f%% of it on impact and %.0f%% in the long run\n", shares[1].At(0, 0), shares[1].At(1, 0))
	// Output:
	// inflation after a demand shock: 0.50, 0.40, 0.32
	// demand explains 50% of it on impact and 74% in the long run
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// observe joins a model of y to three observations, of which the last is 4.
func observe(source string) *posterior.Posterior {
	m := must(model.LoadFS(fstest.MapFS{"m.mod": {Data: []byte(source)}}, "m.mod"))
	return must(posterior.New(m, must(data.NewTable(data.Quarter(2019, 2), []string{"y"}, [][]float64{{0, 1, 4}}))))
}

const autoregression = `var y; varexo e; parameters rho; rho = 0.5; model(linear); y = rho*y(-1) + e; end;
	shocks; var e; stderr 1; end; varobs y; estimated_params; rho, 0.5; end;`

func ExampleEnsemble_AtLevel() {
	ctx := context.Background()
	ensemble := must(analysis.NewEnsemble(ctx, observe(autoregression), [][]float64{{0.4}, {0.6}}))
	band := must(ensemble.AtLevel(0.5).Forecast(ctx, 1))
	fmt.Printf("%.2f, between %.2f and %.2f\n", band.Mean.At(0, 0), band.Low.At(0, 0), band.High.At(0, 0))
	// Output: 2.00, between 1.27 and 2.73
}

func ExampleConditionalForecast() {
	p := observe(autoregression)
	held := must(analysis.ConditionalForecast(p, must(p.StateSpace(p.Initial())), model.ConditionalForecast{
		Paths: []model.Path{{Variable: 0, Values: []float64{3}}}, Controlled: []int{0}, Periods: 2,
	}))
	fmt.Printf("a shock of %.1f gives 3, and then %.1f\n", held.Shocks.Mean.At(0, 0), held.Variables.Mean.At(1, 0))
	// Output: a shock of 1.0 gives 3, and then 1.5
}

func ExampleCycleMoments() {
	p := observe(autoregression)
	moments, _, err := analysis.CycleMoments(must(p.StateSpace(p.Initial())), 1600, 1)
	fmt.Printf("sd %.2f, autocorrelation %.2f, %v\n", moments.Std[0], moments.Autocorrelation.At(0, 0), err)
	// Output: sd 1.03, autocorrelation 0.38, <nil>
}

// The density exp(-x²/2) integrates to √(2π), whose log is 0.919.
func ExampleBridge() {
	density := func(theta []float64) mcmc.Density { return mcmc.Density{LogLikelihood: -theta[0] * theta[0] / 2} }
	target := mcmc.Target{Names: []string{"x"}, Lower: []float64{-10}, Upper: []float64{10},
		NewEvaluator: func() func([]float64) mcmc.Density { return density }}
	r, thetas, logs := rand.New(rand.NewPCG(1, 2)), make([][]float64, 10000), make([]float64, 10000)
	for i := range thetas {
		thetas[i] = []float64{r.NormFloat64()}
		logs[i] = density(thetas[i]).LogPosterior()
	}
	value, standardError, err := analysis.Bridge(context.Background(), thetas, logs, target)
	fmt.Printf("%.2f ± %.2f, %v\n", value, standardError, err)
	// Output: 0.92 ± 0.00, <nil>
}

func ExampleSwitching() {
	p := observe(`var y; varexo e; parameters(c, 2) sd; sd(c,1) = 1; sd(c,2) = 3;
		parameters c_tp_1_2 c_tp_2_1; c_tp_1_2 = 0.1; c_tp_2_1 = 0.3; model(linear); y = sd*e; end;
		shocks; var e; stderr 1; end; varobs y; estimated_params; sd(c,2), 3; end;`)
	wild := must(analysis.Switching{Posterior: p, Draws: [][]float64{{2.5}, {3.5}}}.Probabilities(context.Background(), [][]int{{1}}))
	fmt.Printf("%.2f before the last observation, %.2f after\n", wild.Predicted.Mean.At(2, 0), wild.Filtered.Mean.At(2, 0))
	// Output: 0.16 before the last observation, 0.99 after
}

package kalman_test

import (
	"fmt"
	"log"
	"math"

	"github.com/lastro/lastro/kalman"
	"gonum.org/v1/gonum/mat"
)

// An AR(1), x[t] = 0.5 x[t-1] + e[t], is observed in the first and the third period.
func Example() {
	half, one := mat.NewDense(1, 1, []float64{0.5}), mat.NewDense(1, 1, []float64{1})
	system := &kalman.System{A: half, B: one, C: half, D: one}
	y := mat.NewDense(3, 1, []float64{1, math.NaN(), 1})

	logLikelihood, err := kalman.LogLikelihood(system, y, kalman.Options{})
	if err != nil {
		log.Fatal(err)
	}
	smoothed, err := kalman.Smooth(system, y, kalman.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log likelihood %.6f, missing value %.2f\n", logLikelihood, smoothed.Observables.At(1, 0))
	// Output: log likelihood -2.693290, missing value 0.80
}

// The mean of y is 0 in the first regime and 3 in the second; its variance is 1.
func ExampleHamilton() {
	y, transition := []float64{0.2, 1.5, 3.1}, []float64{0.9, 0.1, 0.1, 0.9}
	filter := kalman.NewHamilton(len(y), 2)
	if err := filter.Start(transition); err != nil {
		log.Fatal(err)
	}
	logNormal := func(z float64) float64 { return -(math.Log(2*math.Pi) + z*z) / 2 }
	for _, v := range y {
		filter.Step(transition, []float64{logNormal(v), logNormal(v - 3)})
	}
	fmt.Printf("second regime in the second period: %.2f at the time, %.2f in hindsight\n",
		filter.Filtered().At(1, 1), filter.Smoothed().At(1, 1))
	// Output: second regime in the second period: 0.12 at the time, 0.52 in hindsight
}

// One value y = 3 of N(c, D²) has the derivatives (y − c)/D² by c, and ((y − c)²/D² − 1)/D by D.
func ExampleAdjoint() {
	system := &kalman.System{D: mat.NewDense(1, 1, []float64{2})}
	filter, err := kalman.NewFilter(system, mat.NewDense(1, 1, []float64{3}), kalman.Options{})
	if err != nil {
		log.Fatal(err)
	}
	adjoint, err := filter.NewAdjoint(system)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := filter.LogLikelihood(system, nil, nil); err != nil {
		log.Fatal(err)
	}
	by, err := adjoint.Derivatives(system, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(by.Constant[0], by.D.At(0, 0))
	// Output: 0.75 0.625
}

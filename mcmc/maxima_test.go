package mcmc_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lastro/lastro/mcmc"
)

// The log density −(x² − 1)² has maxima at −1 and 1, but the upper bound stops short of the second.
func ExampleMaxima() {
	target := mcmc.Target{
		Names: []string{"x"}, Lower: []float64{-3}, Upper: []float64{0.8},
		Initial: []float64{0}, PriorMean: []float64{0}, PriorSD: []float64{0.5},
		NewEvaluator: func() func([]float64) mcmc.Density {
			return func(x []float64) mcmc.Density {
				return mcmc.Density{LogLikelihood: -(x[0]*x[0] - 1) * (x[0]*x[0] - 1)}
			}
		},
	}
	ends, err := mcmc.Maxima(context.Background(), target, [][]float64{{-0.5}, {0.5}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f %.3f\n", ends[0].Point, ends[1].Point)
	// Output: [-1.000] [0.800]
}

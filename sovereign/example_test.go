package sovereign_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/lastro/lastro/sovereign"
)

func ExamplePreset() {
	ctx := context.Background()
	p, err := sovereign.Preset("nk_default")
	if err != nil {
		log.Fatal(err)
	}
	p.Lambda0, p.DebtMax, p.DebtNodes = -0.175, 0.45, 100
	solution, err := p.Solve(ctx, sovereign.Options{})
	if err != nil {
		log.Fatal(err)
	}
	sim, err := solution.Simulate(ctx, 500_000, 1)
	if err != nil {
		log.Fatal(err)
	}
	spread, _ := sim.Moments.Get("mean_spread")
	response, err := solution.Respond(ctx, sovereign.Shock{LogZ: -0.013}, 20)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mean spread %.1f%%; on impact, output %.1f%%\n", spread.Value, response.Deviation(sovereign.Output)[0])
	// Output: mean spread 2.5%; on impact, output -1.1%
}

// production is an economy of one's own. Output is z n, and preferences are those of Greenwood, Hercowitz
// and Huffman, so that labour is n = z^frisch whatever the government borrows.
type production struct{ frisch float64 }

func (p production) Allocate(s *sovereign.State, a *sovereign.Allocation) bool {
	output := math.Pow(s.Z, 1+p.frisch)
	surplus := output/(1+p.frisch) + s.Inflow() // consumption less the disutility of work
	a.Utility = -1 / surplus
	return surplus > 0
}

func (p production) Describe(s *sovereign.State, _ *sovereign.Allocation) sovereign.Outcome {
	output := math.Pow(s.Z, 1+p.frisch)
	return sovereign.Outcome{sovereign.Output: output, sovereign.Consumption: output + s.Inflow(), sovereign.TradeBalance: -s.Inflow() / output}
}

func ExampleEconomy() {
	ctx := context.Background()
	solution, err := sovereign.Solve(ctx, sovereign.Model{
		Economy: production{frisch: 0.5},
		Block: sovereign.Block{
			R: 0.01, Delta: 0.04, Iota: 0.125, BetaG: 0.97, Lambda0: -0.48, Lambda1: 0.525, RhoZ: 0.9, SigmaZ: 0.01,
			TasteDefault: 2e-3, TasteDebt: 5e-4, InflowBound: math.Inf(1), DebtMax: 0.7, DebtNodes: 60, ZNodes: 15,
		},
	}, sovereign.Options{})
	if err != nil {
		log.Fatal(err)
	}
	sim, err := solution.Simulate(ctx, 200_000, 1)
	if err != nil {
		log.Fatal(err)
	}
	correlation, _ := sim.Moments.Get("corr_spread_output")
	fmt.Println("spreads are countercyclical:", correlation.Value < 0, "; warnings:", len(sim.Warnings))
	// Output: spreads are countercyclical: true ; warnings: 0
}

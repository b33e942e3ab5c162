package sovereign

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/linalg"
)

// population is a distribution at the start of a quarter, once productivity and re-entry are known. It has a
// row for each z, a column for each debt and a last one for those still in default.
type population = linalg.Matrix

func (g *grid) newPopulation() population { return linalg.New(g.ZNodes, g.DebtNodes+1) }

// propagate returns the next quarter's population, if those in default re-enter with the probability reentry.
func (s *Solution) propagate(now *population, reentry float64) population {
	g, chosen := s.grid, s.grid.newPopulation()
	for z := range g.ZNodes {
		from, to, p := now.Row(z), chosen.Row(z), &s.policy[z]
		excluded := from[g.DebtNodes]
		for b, c := range p.choices {
			if from[b] > 1e-20 {
				excluded += from[b] * (1 - c.repay)
				floats.AddScaled(to[c.first:c.end], from[b]*c.repay, p.chances(b))
			}
		}
		to[0] += reentry * excluded
		to[g.DebtNodes] = (1 - reentry) * excluded
	}
	next := g.newPopulation()
	next.MulT(&g.transition, &chosen)
	return next
}

func (s *Solution) stationary(ctx context.Context) (population, error) {
	const most = 200_000
	now := s.grid.newPopulation()
	now.Set(s.grid.ZNodes/2, 0, 1)
	for range most {
		if err := ctx.Err(); err != nil {
			return now, err
		}
		next, moved := s.propagate(&now, s.grid.Iota), 0.0
		for z := range now.Rows {
			moved += floats.Distance(now.Row(z), next.Row(z), 1)
		}
		if now = next; moved < 1e-9 {
			return now, nil
		}
	}
	return now, fmt.Errorf("%w: the distribution of debt still moves after %d quarters", ErrNotConverged, most)
}

// Distribution returns the stationary probability of each state of Policies: of entering a quarter with
// that debt, or still in default.
func (s *Solution) Distribution(ctx context.Context) ([][]float64, error) {
	p, err := s.stationary(ctx)
	rows := make([][]float64, p.Rows)
	for z := range rows {
		rows[z] = p.Row(z)
	}
	return rows, err
}

// average takes the means over a population: of the debt, its price and its spread over those who repay.
func (s *Solution) average(p *population) Outcome {
	var repaying, all Outcome
	share := 0.0
	for z, row := range s.Policies() {
		mass, last := p.Row(z), len(row)-1
		all.add(mass[last], &row[last])
		for b := range last {
			repay := s.policy[z].choices[b].repay
			share += mass[b] * repay
			repaying.add(mass[b]*repay, &row[b])
			all.add(mass[b]*(1-repay), &row[last])
		}
	}
	all.add(1, &repaying)
	for _, v := range [...]Variable{Debt, NextDebt, BondPrice, Spread} {
		all[v] = repaying[v] / share
	}
	all[Default] = 1 - share
	return all
}

// naturalOutput returns log output at each node of productivity: its mean over the quarters that
// moments count, and its value in default.
func (s *Solution) naturalOutput(ctx context.Context) (repaying, inDefault []float64, err error) {
	p, err := s.stationary(ctx)
	for range recovery {
		p = s.propagate(&p, 0)
	}
	for z, row := range s.Policies() {
		var output, mass float64
		for b, c := range s.policy[z].choices {
			// Where no one ever repays, the output of a government without debt stands.
			weight := p.At(z, b) * c.repay
			if b == 0 {
				weight += 1e-100
			}
			output, mass = output+weight*row[b][Output], mass+weight
		}
		repaying, inDefault = append(repaying, math.Log(output/mass)), append(inDefault, math.Log(row[len(row)-1][Output]))
	}
	return repaying, inDefault, err
}

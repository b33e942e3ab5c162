package reports

import (
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lastro/lastro/internal/quantile"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/runs"
)

// keptDraws is how many evenly spaced draws stand for the posterior in the report.
const keptDraws = 20000

// A digest is what the report keeps of the draws, in memory that does not grow with the run's length.
type digest struct {
	chains, total int
	iterations    [][]float64 // of the kept draws, by chain, counted from 1
	marginals     []marginal  // by parameter
	thetas        [][]float64 // the kept draws, chain after chain
	logPosteriors []float64
}

// A marginal is one parameter's part of a digest.
type marginal struct {
	chains       [][]float64 // the kept draws
	sorted       []float64   // the same, pooled
	lengths, psr []float64   // the PSRF over the first so many draws of each whole chain
	low, high    float64     // the shortest interval, over all draws
}

// readDraws also finds the shortest intervals of the given level, unless that is zero.
func (f fit) readDraws(ctx context.Context, level float64) (*digest, error) {
	reader, err := f.openDraws()
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	d := &digest{chains: reader.Chains(), total: reader.Len(), marginals: make([]marginal, len(reader.Names()))}
	perChain := max(keptDraws/d.chains, 1)
	thin := func(chains [][]float64) [][]float64 {
		return each(chains, func(chain []float64) []float64 { return spaced(chain, perChain) })
	}

	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), 4)) // Each holds a whole column.
	group.Go(func() error {
		chains, err := reader.Column(runs.LPColumn)
		d.logPosteriors = slices.Concat(thin(chains)...)
		return err
	})
	for i, name := range reader.Names() {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			chains, err := reader.Column(name)
			if err == nil {
				d.marginals[i] = newMarginal(chains, thin(chains), level)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	d.arrange(reader.Lengths())
	return d, nil
}

func newMarginal(whole, kept [][]float64, level float64) marginal {
	m := marginal{chains: kept, sorted: slices.Concat(kept...)}
	slices.Sort(m.sorted)
	if level != 0 {
		all := slices.Concat(whole...)
		slices.Sort(all)
		m.low, m.high = quantile.Shortest(all, level)
	}
	lengths, factors := mcmc.PSRFPath(halvesIfAlone(whole), 40)
	m.lengths = each(lengths, func(n int) float64 { return float64(n) })
	m.psr = each(factors, func(s mcmc.Statistic) float64 { return s.Value })
	return m
}

// halvesIfAlone gives a single chain something to be compared with.
func halvesIfAlone(chains [][]float64) [][]float64 {
	if len(chains) != 1 {
		return chains
	}
	n := len(chains[0]) / 2
	return [][]float64{chains[0][:n], chains[0][n : 2*n]}
}

// arrange turns the kept columns into draws.
func (d *digest) arrange(lengths []int) {
	for c, chain := range d.marginals[0].chains {
		iterations := make([]float64, len(chain))
		for k := range chain {
			iterations[k] = float64(runs.Spaced(k, len(chain), lengths[c]) + 1)
			d.thetas = append(d.thetas, each(d.marginals, func(m marginal) float64 { return m.chains[c][k] }))
		}
		d.iterations = append(d.iterations, iterations)
	}
}

// spaced returns n evenly spaced items, or all of them, in new memory.
func spaced[T any](items []T, n int) []T {
	out := make([]T, min(n, len(items)))
	for i := range out {
		out[i] = items[runs.Spaced(i, len(out), len(items))]
	}
	return out
}

func (m marginal) quantile(mass float64) float64 { return quantile.Of(m.sorted, mass) }

// constant is true of a fixed parameter, and of chains that never moved.
func (m marginal) constant() bool { return m.sorted[0] == m.sorted[len(m.sorted)-1] }

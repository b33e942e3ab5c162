package pipeline

import (
	"context"

	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/runs"
)

// runSMC samples by sequential Monte Carlo. Each independent run is a chain, and its particles the draws.
func (w *work) runSMC(ctx context.Context) (*sample, error) {
	var r *mcmc.SMCResult
	err := w.monitored("smc", "tempering", func(m mcmc.Monitor) (err error) {
		r, err = mcmc.SMC(ctx, w.target, sequential(w.manifest.Settings.Sampler), m)
		return err
	})
	if err != nil {
		return nil, err
	}
	chains, particles := len(r.Chains), len(r.Chains[0].LogPosterior)
	w.logVerdict(r.Verdict, chains, particles)
	return &sample{
		summaries: r.Summaries, verdict: r.Verdict, counts: r.Counts,
		sampling: runs.Sampling{
			Chains: chains, Draws: particles, Thin: 1, Blocks: r.Settings.Blocks, Acceptance: []float64{r.Counts.Block.Fraction()},
			LogMarginal: &runs.Estimate{Value: runs.Number(r.Evidence.LogMarginal), Error: runs.Number(r.Evidence.Error)},
		},
		each: r.Each, close: func() {},
	}, nil
}

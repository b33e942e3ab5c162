package pipeline

import (
	"context"
	"runtime"

	"github.com/sirupsen/logrus"
	"golang.org/x/sync/errgroup"

	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/runs"
)

// runMetropolis extends the chains round by round until the tuning says to stop. A resumed run
// goes through the same rounds, judging the draws that each had, so it stops at the same length.
func (w *work) runMetropolis(ctx context.Context) (_ *sample, err error) {
	mode, tuning, err := w.prepare(ctx)
	if err != nil {
		return nil, err
	}
	settings := tuning.Settings()
	var all chains
	defer func() {
		if err != nil {
			all.close()
		}
	}()
	for i := range settings.Chains {
		c, err := w.openChain(tuning, i)
		if err != nil {
			return nil, err
		}
		all = append(all, c)
	}

	s := &sample{mode: mode, close: all.close}
	length := 0
	for next := tuning.Length(0, s.verdict); next > length; next = tuning.Length(length, s.verdict) {
		length = next
		if err := w.extend(ctx, all, settings, length); err != nil {
			return nil, err
		}
		if s.summaries, s.verdict, err = w.diagnose(ctx, all, length); err != nil {
			return nil, err
		}
	}

	s.each = func(chain int, visit func(float64, []float64) error) error {
		return all[chain].draws.Each(length, visit)
	}
	s.sampling = runs.Sampling{
		Chains: len(all), Draws: length, Warmup: settings.Drop, Thin: settings.Thin, Blocks: settings.Blocks,
		WarmupEvaluations: int64(tuning.Counts().Evaluations), Warnings: sentences(tuning.Warnings()),
	}
	for _, c := range all {
		counts := c.sampler.Counts()
		s.counts.Add(counts)
		s.sampling.Acceptance = append(s.sampling.Acceptance, counts.Block.Fraction())
	}
	return s, nil
}

type chains []*chain

func (all chains) close() {
	for _, c := range all {
		_ = c.draws.Close() // What counts was synced before its checkpoint.
	}
}

// extend runs all chains at once, so that the scheduler keeps every core busy to the end.
func (w *work) extend(ctx context.Context, all chains, s mcmc.Settings, length int) error {
	done, sweeps := int64(0), int64(s.Drop)+int64(length)*int64(s.Thin)
	for _, c := range all {
		done += min(c.sweeps(), sweeps)
	}
	w.progress.set("sampling", done, sweeps*int64(len(all)))
	g, ctx := errgroup.WithContext(ctx)
	for _, c := range all {
		g.Go(func() error { return c.extend(ctx, length) })
	}
	return g.Wait()
}

// bytesPerDraw is the memory that the summary of one parameter takes.
const bytesPerDraw = 60

// diagnose summarises and judges the first length draws of each chain, one parameter at a time.
func (w *work) diagnose(ctx context.Context, all chains, length int) ([]mcmc.Summary, mcmc.Verdict, error) {
	const budget = 200 << 20
	summaries := make([]mcmc.Summary, len(w.target.Names))
	g, ctx := errgroup.WithContext(ctx)
	g.SetLimit(min(runtime.GOMAXPROCS(0), max(budget/bytesPerDraw/length/len(all), 1)))
	for i, name := range w.target.Names {
		g.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			columns := make([][]float64, len(all))
			for k, c := range all {
				columns[k] = make([]float64, length)
				if err := c.draws.Column(columns[k], i+1); err != nil {
					return err
				}
			}
			summaries[i] = mcmc.Summarize(name, columns)
			return nil
		})
	}
	if err := g.Wait(); err != nil {
		return nil, mcmc.Verdict{}, err
	}
	var free []mcmc.Summary
	for i, s := range summaries {
		if !w.target.Fixed(i) {
			free = append(free, s)
		}
	}
	v := criteria(w.manifest.Settings.Sampler).Judge(free)
	w.logVerdict(v, len(all), length)
	return summaries, v, nil
}

func (w *work) logVerdict(v mcmc.Verdict, chains, draws int) {
	w.log.WithFields(logrus.Fields{
		"chains": chains, "draws": draws, "converged": v.Converged,
		"rhat": rounded(v.RHat.Value), "ess_bulk": rounded(v.ESSBulk.Value), "ess_tail": rounded(v.ESSTail.Value),
	}).Info("draws judged")
}

package pipeline

import (
	"context"
	"runtime"
	"slices"

	"github.com/sirupsen/logrus"
	"golang.org/x/sync/errgroup"

	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/runs"
)

// runChains samples under the first tuning, and afresh under a new one each time that the chains find a new region.
func (w *work) runChains(ctx context.Context) (*sample, error) {
	mode, tuning, err := w.prepare(ctx)
	var discarded int64
	for restarts := 0; err == nil; restarts++ {
		var s *sample
		var revision *mcmc.Revision
		if s, revision, err = w.runRounds(ctx, tuning, restarts); err != nil {
			break
		}
		if revision == nil {
			s.mode, s.sampling.Restarts = mode, restarts
			sampled := slices.DeleteFunc(slices.Clone(mode.Peaks), func(p mcmc.Peak) bool { return !p.Sampled })
			s.sampling.SeveralPeaks = s.counts.Jump.Proposed > 0 && (len(sampled) > 1 || restarts > 0)
			s.sampling.WarmupEvaluations += discarded
			return s, nil
		}
		s.close()
		discarded += int64(s.counts.Evaluations)
		w.log.WithField("discarded", s.sampling.Draws).Info("the chains found a new region; the proposal learns it, and the kept draws begin afresh")
		tuning, err = w.tune(restarts+1, func(m mcmc.Monitor) (*mcmc.Tuning, error) { return revision.Tune(ctx, w.target, m) })
	}
	return nil, err
}

// runRounds extends the chains round by round until the tuning says to stop, or needs a revision. A resumed
// run goes through the same rounds, judging the draws that each had, so it stops at the same length.
func (w *work) runRounds(ctx context.Context, tuning *mcmc.Tuning, restarts int) (_ *sample, revision *mcmc.Revision, err error) {
	settings := tuning.Settings()
	var all chains
	defer func() {
		if err != nil {
			all.close()
		}
	}()
	for i := range settings.Chains {
		c, err := w.openChain(tuning, restarts, i)
		if err != nil {
			return nil, nil, err
		}
		all = append(all, c)
	}

	length, n := 0, len(w.target.Names)
	part := func(from, to int) visitor {
		return func(chain int, visit func(float64, []float64) error) error {
			return all[chain].draws.Each(length, func(lp float64, row []float64) error { return visit(lp, row[from:to]) })
		}
	}
	s := &sample{each: part(0, n), close: all.close}
	if settings.NUTS {
		s.transitions = part(n, n+len(transitionColumns))
	}
	for next := tuning.Length(0, s.verdict); next > length && revision == nil; next = tuning.Length(length, s.verdict) {
		length = next
		if err := w.extend(ctx, all, settings, length); err != nil {
			return nil, nil, err
		}
		if s.summaries, s.verdict, err = w.diagnose(ctx, all, length); err != nil {
			return nil, nil, err
		}
		if revision, err = tuning.Revision(length, s.verdict, s.each); err != nil {
			return nil, nil, err
		}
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
	return s, revision, nil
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

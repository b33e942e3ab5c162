package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/lastro/lastro/mcmc"
)

type experiment struct {
	target, formerTarget mcmc.Target
	blocks, particles    int
}

// trial is one run of one sampler.
type trial struct {
	mcmc.Result
	mode, warmup int // evaluations
	note         string
	warnings     []mcmc.Warning
}

func (e experiment) try(ctx context.Context, variant string, seed uint64) (trial, error) {
	s := mcmc.Settings{Seed: seed, Blocks: e.blocks}
	switch variant {
	case "default":
	case "nuts":
		s.NUTS = true
	case "plain":
		e.target.NewGradient = nil
	case "walk":
		s.RandomWalkOnly = true
	case "single":
		s.RandomWalkOnly, s.Blocks = true, 1
	case "warm":
		return e.warm(ctx, s)
	case "smc":
		r, err := mcmc.SMC(ctx, e.target, mcmc.SMCSettings{Seed: seed, Particles: e.particles, Blocks: e.blocks}, mcmc.Monitor{})
		if err != nil {
			return trial{}, err
		}
		note := fmt.Sprintf("log marginal %.2f ± %.2f, solvable mass %.3f, %d particles",
			r.Evidence.LogMarginal, r.Evidence.Error, r.Evidence.SolvableMass, r.Settings.Particles)
		return trial{Result: r.Result, note: note}, nil
	default:
		return trial{}, fmt.Errorf("unknown variant %q", variant)
	}
	return metropolis(ctx, e.target, s, nil)
}

// warm counts only the second of its two runs.
func (e experiment) warm(ctx context.Context, s mcmc.Settings) (trial, error) {
	if e.formerTarget.Names == nil {
		return trial{}, errors.New("the warm variant needs -former")
	}
	earlier, err := metropolis(ctx, e.formerTarget, mcmc.Settings{Seed: s.Seed + 1000}, nil)
	if err != nil {
		return trial{}, err
	}
	var former [][]float64
	for _, d := range earlier.Chains {
		const perChain = 500
		for k := range perChain {
			former = append(former, d.Row(k*len(d.LogPosterior)/perChain))
		}
	}
	return metropolis(ctx, e.target, s, former)
}

func metropolis(ctx context.Context, t mcmc.Target, s mcmc.Settings, former [][]float64) (trial, error) {
	mode, err := mcmc.FindMode(ctx, t, mcmc.Search{Seed: s.Seed, Former: former})
	if err != nil {
		return trial{}, err
	}
	tuning, err := mcmc.Tune(ctx, t, mcmc.Start{Mode: mode, Former: former}, s, mcmc.Monitor{})
	if err != nil {
		return trial{}, err
	}
	r, err := mcmc.Sample(ctx, t, tuning)
	if err != nil {
		return trial{}, err
	}
	note := fmt.Sprintf("mode %.4f, accepted %.2f and %.2f", mode.Density.LogPosterior(), r.Counts.Block.Fraction(), r.Counts.Fitted.Fraction())
	if mode.Laplace.Defined() {
		note += fmt.Sprintf(", Laplace %.2f", mode.Laplace.Value)
	}
	return trial{*r, mode.Evaluations, tuning.Counts().Evaluations, note, append(mode.Warnings, tuning.Warnings()...)}, nil
}

func (t trial) remark() string {
	if !t.Verdict.Converged {
		return "NOT CONVERGED; " + t.note
	}
	return t.note
}

func (t trial) printDetails(out io.Writer) {
	for _, s := range t.Summaries {
		fmt.Fprintf(out, "    %-20s mean %9.4g  sd %9.4g  90%% %9.4g %9.4g  R-hat %-6v ESS %.0f, %.0f\n",
			s.Name, s.Mean, s.SD, s.Q05, s.Q95, s.RHat, s.ESSBulk.Value, s.ESSTail.Value)
	}
	for _, w := range append(t.warnings, t.Verdict.Failures...) {
		fmt.Fprintln(out, "   ", w)
	}
	fmt.Fprintln(out, "    rejections:", t.Counts.Rejections)
}

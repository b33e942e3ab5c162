package mcmc

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/mcmc/internal/dense"
)

// population is one run of sequential Monte Carlo: equally weighted particles from the prior times
// the likelihood to some power.
type population struct {
	Particles []point
	Power     float64
	// Kernels move the two halves of the particles. Each is fitted to the other half, since a proposal
	// fitted to the very particles that it moves would bias them.
	Kernels                   [2]*kernel
	LogMarginal, SolvableMass float64
}

// drawPrior fills the population with draws of the prior that the target accepts, and so measures their share.
func (p *population) drawPrior(ctx context.Context, team crew, s SMCSettings, seed uint64) error {
	const patience = 200_000
	t := team.target
	p.Particles = make([]point, s.Particles)
	var tries atomic.Int64
	var hopeless atomic.Bool
	err := team.run(ctx, s.Particles, seed, func(w *walker, i int) {
		theta := make([]float64, len(t.Names))
		for k := 0; k < patience && !hopeless.Load() && ctx.Err() == nil; k++ {
			tries.Add(1)
			t.DrawPrior(w.random, theta)
			for j := range theta {
				if t.Fixed(j) {
					theta[j] = t.Lower[j]
				}
			}
			if d := w.at(theta); d.Rejected == 0 {
				p.Particles[i] = point{theta, d}
				return
			}
		}
		hopeless.Store(true)
	})
	if err != nil {
		return err
	}
	if hopeless.Load() {
		return badinput.Errorf("%d draws of the prior in a row were rejected: %s", patience, team.takeCounts().describeRejections())
	}
	// This is the unbiased estimate when drawing goes on until a fixed number of successes.
	p.SolvableMass = float64(s.Particles-1) / float64(tries.Load()-1)
	p.LogMarginal = math.Log(p.SolvableMass)
	space := t.unboundedSpace()
	variances := t.spreads(space, p.Particles[0].Theta)
	floats.Mul(variances, variances)
	k := newKernel(space, space.coordinates(p.Particles[0].Theta), dense.Diagonal(variances), s.Blocks, true)
	p.Kernels = [2]*kernel{k, k}
	return nil
}

// temper raises the power, resamples and mutates.
func (p *population) temper(ctx context.Context, team crew, seed uint64) error {
	random := rand.New(stream(seed, forSMC))
	weights := p.raisePower()
	p.resample(weights, random.Float64())
	half := len(p.Particles) / 2
	for h, others := range [2][]point{p.Particles[half:], p.Particles[:half]} {
		draws := make([]visit, len(others))
		for i, other := range others {
			draws[i].Theta = other.Theta
		}
		k := *p.Kernels[h] // step sizes change below, and the two halves may share their first kernel
		k.prepare()
		p.Kernels[h] = k.refitted(draws, nil, survival*float64(len(draws))/4)
	}
	return p.mutate(ctx, team, random)
}

// survival is the share of the effective size that one rise of the power leaves.
const survival = 0.6

// raisePower takes the largest step that keeps the effective size, and returns the particles' weights, which sum to 1.
func (p *population) raisePower() []float64 {
	n := float64(len(p.Particles))
	weights, top := make([]float64, len(p.Particles)), math.Inf(-1)
	for _, particle := range p.Particles {
		top = max(top, particle.Density.LogLikelihood)
	}
	weigh := func(step float64) (sum float64, enough bool) {
		for i, particle := range p.Particles {
			weights[i] = math.Exp(step * (particle.Density.LogLikelihood - top))
		}
		sum = floats.Sum(weights)
		return sum, sum*sum >= survival*n*floats.Dot(weights, weights)
	}
	step, power := 1-p.Power, 1.0
	if _, enough := weigh(step); !enough {
		// The first steps can be of any order of magnitude, so the search is in logs.
		low, high := math.Log(max(1e-300, 1e-6*p.Power)), math.Log(step)
		for range 24 {
			if _, enough := weigh(math.Exp((low + high) / 2)); enough {
				low = (low + high) / 2
			} else {
				high = (low + high) / 2
			}
		}
		step = min(step, math.Exp(low))
		power = min(1, p.Power+step)
	}
	sum, _ := weigh(step)
	floats.Scale(1/sum, weights)
	p.Power, p.LogMarginal = power, p.LogMarginal+step*top+math.Log(sum/n)
	return weights
}

// resample is systematic, which also keeps relatives next to each other.
func (p *population) resample(weights []float64, offset float64) {
	old := slices.Clone(p.Particles)
	from, reached := 0, weights[0]
	for i := range old {
		for reached < (float64(i)+offset)/float64(len(old)) && from < len(old)-1 {
			from++
			reached += weights[from]
		}
		p.Particles[i] = old[from]
	}
}

// mutate sweeps until the particles have mostly forgotten where they were, and further at the last stage.
func (p *population) mutate(ctx context.Context, team crew, random *rand.Rand) error {
	// A parameter that tells two peaks apart never forgets, so only the last stage waits for the slowest.
	typicalLimit, slowestLimit, most := 0.5, math.Inf(1), 20
	if p.Power == 1 {
		typicalLimit, slowestLimit, most = 0.1, 0.15, 60
	}
	before := p.profile()
	for range most {
		block, fitted := team.rates()
		err := team.run(ctx, len(p.Particles), random.Uint64(), func(w *walker, i int) {
			w.power = p.Power
			w.begin(p.Kernels[min(i/(len(p.Particles)/2), 1)], p.Particles[i])
			w.sweep()
			p.Particles[i] = w.here()
		})
		if err != nil {
			return err
		}
		blockNow, fittedNow := team.rates()
		for _, k := range p.Kernels {
			k.Stride, k.Renewal = k.adapted(k.Stride, k.Renewal, blockNow.since(block), fittedNow.since(fitted), 2)
		}
		if typical, slowest := remembered(before, p.profile()); typical < typicalLimit && slowest < slowestLimit {
			break
		}
	}
	return nil
}

// profile returns the particles' ranks in each free parameter and, last, in the likelihood.
func (p *population) profile() [][]float64 {
	free := p.Kernels[0].Space.Free
	profile, column := make([][]float64, len(free)+1), make([]float64, len(p.Particles))
	for j := range profile {
		for i, particle := range p.Particles {
			if column[i] = particle.Density.LogLikelihood; j < len(free) {
				column[i] = particle.Theta[free[j]]
			}
		}
		profile[j] = Ranks([][]float64{column})[0]
	}
	return profile
}

// remembered correlates two profiles. The typical figure is the likelihood's, which sets the next
// weights, or the mean over the parameters, whichever is higher.
func remembered(before, after [][]float64) (typical, slowest float64) {
	correlations := make([]float64, len(before))
	for j := range before {
		if c := stat.Correlation(before[j], after[j], nil); finite(c) {
			correlations[j] = c
		}
	}
	last := len(correlations) - 1
	return max(stat.Mean(correlations[:last], nil), correlations[last]), slices.Max(correlations)
}

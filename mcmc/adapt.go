package mcmc

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/internal/parallel"
)

// adapt runs one stage, and refits the kernel to the later part of all the draws so far.
func (u *warmup) adapt(ctx context.Context, t Target) error {
	const longest = 20_000
	limit := cmp.Or(u.Settings.Warmup, longest)
	sweeps := min(max(40, u.Sweeps/2), limit-u.Sweeps)
	team := make([]*walker, walkers)
	err := parallel.For(ctx, walkers, func(i int) error {
		w := newWalker(t)
		team[i] = w
		w.source = *stream(u.Settings.Seed, forWarmup, u.Stage, i)
		w.begin(u.Kernel, u.Walkers[i])
		for k := 0; k < sweeps && ctx.Err() == nil; k++ {
			w.adaptingSweep(1 / math.Sqrt(float64(k+4)))
			if (u.Sweeps+k)%u.Spacing == 0 {
				u.Window[i] = append(u.Window[i], w.visit())
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	u.Sweeps += sweeps
	var stage Counts
	var logStride, logRenewal, logLeap float64
	for i, w := range team {
		u.Walkers[i] = w.here()
		stage.Add(w.counts())
		logStride, logRenewal = logStride+math.Log(w.stride)/walkers, logRenewal+math.Log(w.renewal)/walkers
		logLeap += math.Log(w.leap) / walkers
	}
	u.Counts.Add(stage)
	u.Kernel.Stride, u.Kernel.Renewal, u.Kernel.Leap = math.Exp(logStride), math.Exp(logRenewal), math.Exp(logLeap)
	if k := u.Kernel; k.Leap > 0 && !k.NoUTurn && u.Sweeps >= min(100, limit) && !trajectoriesPay(stage, len(k.Space.Free)) {
		k.Leap, k.Fitted = 0, fittedPerBlock*k.Blocks
	}
	u.rescue(team)
	u.trimWindow()
	return u.refit(ctx, t, u.Sweeps >= limit)
}

// refit fits the kernel to the window, and decides whether adaptation is over.
func (u *warmup) refit(ctx context.Context, t Target, last bool) error {
	// The slowest parameter needs this many effective draws, or its tails have not been seen.
	const enough = 100
	least, visits := u.measureWindow(), slices.Concat(u.Window...)
	open := u.Settings.Warmup == 0
	if u.Inherited {
		if least < enough && u.Sweeps < 400 && !last {
			return nil
		}
		if u.Inherited = u.Kernel.describes(visits); u.Inherited {
			u.Adapted = last || open
			return nil
		}
	}
	u.Adapted = last || open && u.Effective >= u.wanted() && least >= enough
	if !u.Settings.RandomWalkOnly && !last && u.Effective >= u.wanted()/2 {
		if tail := slowTail(u.Kernel.Space.Free, u.Window); tail != nil {
			u.Kernel = u.Kernel.extended(tail).refitted(visits, u.Scouted, u.Effective)
		}
	}
	if err := u.scout(ctx, t, visits); err != nil {
		return err
	}
	u.Kernel = u.Kernel.refitted(visits, u.Scouted, u.Effective)
	return nil
}

// trapDepth is how far below the others a chain must lie to count as caught on a minor peak. For a normal
// target the log density has standard deviation √(n/2).
func (k *kernel) trapDepth() float64 { return 15 + 6*math.Sqrt(float64(len(k.Space.Free))/2) }

// rescue moves a trapped walker to the highest one, so that its draws do not spoil the fit.
func (u *warmup) rescue(team []*walker) {
	best := slices.MaxFunc(team, func(a, b *walker) int { return cmp.Compare(a.height(), b.height()) })
	for i, w := range team {
		if w.height() < best.height()-u.Kernel.trapDepth() {
			u.Walkers[i], u.Window[i] = best.here(), slices.Clone(u.Window[slices.Index(team, best)])
		}
	}
}

// adaptingSweep sweeps, and moves the step sizes towards their best acceptance rates.
func (w *walker) adaptingSweep(gain float64) {
	block, fitted := w.tally.Block, w.tally.Fitted
	w.sweep()
	w.stride, w.renewal = w.kernel.adapted(w.stride, w.renewal, w.tally.Block.since(block), w.tally.Fitted.since(fitted), gain)
	w.adaptLeap(gain)
}

// trimWindow forgets the first third of the sweeps, and thins the rest once they are many.
func (u *warmup) trimWindow() {
	const most = 1500
	keep := max(1, min(len(u.Window[0]), u.Sweeps*2/3/u.Spacing))
	for i, draws := range u.Window {
		draws = draws[len(draws)-keep:]
		if keep > most {
			for k := range keep / 2 {
				draws[k] = draws[2*k+keep%2]
			}
			draws = draws[:keep/2]
		}
		u.Window[i] = draws
	}
	if keep > most {
		u.Spacing *= 2
	}
}

// measureWindow sets the median effective size and the longest memory, and returns the least effective size.
func (u *warmup) measureWindow() float64 {
	length, free := len(u.Window[0]), u.Kernel.Space.Free
	sizes := slices.Repeat([]float64{1}, len(free))
	columns := make([][]float64, walkers)
	for j := 0; j < len(free) && length >= leastDraws; j++ {
		for c, draws := range u.Window {
			columns[c] = columns[c][:0]
			for _, v := range draws {
				columns[c] = append(columns[c], u.Kernel.Space.Margins[j].unbound(v.Theta[free[j]]))
			}
		}
		if size := effectiveSize(split(columns)); size.Defined() {
			sizes[j] = size.Value
		}
	}
	slices.Sort(sizes)
	u.Effective, u.Memory = sizes[len(sizes)/2], float64(walkers*length*u.Spacing)/sizes[0]
	return sizes[0]
}

// burnIn starts each chain further out than the posterior reaches, and runs it under the frozen kernel.
func (u *warmup) burnIn(ctx context.Context, t Target) error {
	const spread = 2
	sweeps := int(min(50+10*u.Memory, float64(u.Sweeps+50)))
	team, trapped := make([]*walker, u.Settings.Chains), make([]bool, u.Settings.Chains)
	err := parallel.For(ctx, len(team), func(i int) error {
		w, anchor := newWalker(t), u.Walkers[i%walkers]
		team[i], w.source = w, *stream(u.Settings.Seed, forWarmup, u.Stage, i)
		run := func() {
			for k := 0; k < sweeps && ctx.Err() == nil; k++ {
				w.sweep()
			}
		}
		w.begin(u.Kernel, anchor)
		floor := w.height() - u.Kernel.trapDepth()
		w.scatter(u.Kernel, anchor, spread)
		run()
		if trapped[i] = w.height() < floor; trapped[i] {
			w.begin(u.Kernel, anchor)
			run()
		}
		return nil
	})
	if err != nil {
		return err
	}
	for i, w := range team {
		u.Starts = append(u.Starts, w.here())
		u.Counts.Add(w.counts())
		if trapped[i] {
			u.Warnings = append(u.Warnings, Warning{Text: fmt.Sprintf(
				"chain %d was caught far below the others after its dispersed start, and began again from a warm-up draw", i+1)})
		}
	}
	u.Window, u.Scouted = nil, nil
	return nil
}

package mcmc

import (
	"context"

	"github.com/lastro/lastro/internal/parallel"
)

// scoutWorth is about the number of independent draws that one of a scout's is worth.
const scoutWorth = 0.5

// scout holds a walker on each component that has few draws. Chains seldom reach a badly fitted
// component, and stick there when they do, so their own draws would mend it only slowly.
func (u *warmup) scout(ctx context.Context, t Target, draws []visit) error {
	k, n := u.Kernel, len(u.Kernel.Mean)
	if k.Leap == 0 || len(k.Mixture) == 0 {
		return nil
	}
	visited, scouted := k.groups(draws), k.groups(u.Scouted)
	found, work := make([][]visit, len(k.Mixture)), make([]Counts, len(k.Mixture))
	err := parallel.For(ctx, len(k.Mixture), func(i int) error {
		if len(visited[i])+len(scouted[i]) >= 8*n {
			return nil
		}
		w, theta := newWalker(t), t.start()
		defer func() { work[i] = w.counts() }()
		k.Space.place(theta, k.Mixture[i].Mean)
		start := point{theta, w.at(theta)}
		if start.Density.Rejected != 0 {
			return nil
		}
		w.source = *stream(u.Settings.Seed, forScout, u.Stage, i)
		w.begin(k, start)
		const settling = 5
		for step := 0; step < settling+3*n && ctx.Err() == nil; step++ {
			w.transition.Acceptance = w.trajectoryStep(&k.Mixture[i])
			if w.adaptLeap(0.2); step >= settling {
				found[i] = append(found[i], w.visit())
			}
		}
		return nil
	})
	for i := range found {
		u.Scouted = append(u.Scouted, found[i]...)
		u.Counts.Add(work[i])
	}
	return err
}

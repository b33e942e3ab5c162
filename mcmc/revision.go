package mcmc

import (
	"context"
	"slices"
)

// Revision is a region of the posterior that a tuning's chains came upon, and that its proposal serves badly.
type Revision struct {
	former      *tuningState
	draws, tail []visit
}

// Revision looks into a run that has failed by a wide margin. If its chains have come upon a region that
// the tuning does not know, they should begin afresh under [Revision.Tune]. Otherwise the result is nil,
// and the run should grow as [Tuning.Length] says.
//
// each visits, in order, a chain's first length draws, which v judges.
func (t *Tuning) Revision(length int, v Verdict, each func(chain int, visit func(logPosterior float64, theta []float64) error) error) (*Revision, error) {
	// A new warm-up and a new first round cost about as much as growing by this factor.
	const margin = 2.5
	const mostRevisions, mostDraws = 4, 2000
	s := t.state.Settings
	if s.Draws > 0 || length >= s.MaxDraws || s.RandomWalkOnly || s.TwoStep != nil || t.state.Revisions == mostRevisions ||
		s.Criteria.shortfall(v) < margin {
		return nil, nil
	}
	chains, spacing := make([][]visit, s.Chains), (length+mostDraws-1)/mostDraws
	for c := range chains {
		seen := 0
		err := each(c, func(_ float64, theta []float64) error {
			if seen++; seen%spacing == 0 {
				chains[c] = append(chains[c], visit{Theta: slices.Clone(theta)})
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	tail := slowTail(t.state.Kernel.Space.Free, chains)
	if tail == nil {
		return nil, nil
	}
	return &Revision{&t.state, slices.Concat(chains...), tail}, nil
}

// Tune runs a new warm-up, from the former proposal with the region added and half the walkers inside it.
// The result's counts and warnings include the former tuning's.
func (r *Revision) Tune(ctx context.Context, t Target, m Monitor) (*Tuning, error) {
	former, s := r.former, r.former.Settings
	s.Thin = former.AskedThin
	s.Seed = scramble(s.Seed) // The former streams led to the draws that this warm-up starts from.
	u, err := openWarmup(t, Start{Former: [][]float64{r.tail[0].Theta}}, s, m.Resume)
	if err != nil {
		return nil, err
	}
	return u.run(ctx, t, m, func() error {
		u.Revisions, u.Counts, u.Warnings = former.Revisions+1, former.Counts, slices.Clone(former.Warnings)
		u.Kernel = former.Kernel.extended(r.tail)
		// The second fit sorts the draws by components that have found their place.
		for range 2 {
			u.Kernel = u.Kernel.refitted(r.draws, nil, float64(len(r.draws))/max(former.Memory, 1))
		}
		e := newEvaluator(t)
		for i := range walkers {
			among := [][]visit{r.draws, r.tail}[i%2]
			theta := among[(2*i+1)*len(among)/(2*walkers)].Theta
			u.Walkers = append(u.Walkers, point{theta, e.at(theta)})
		}
		return nil
	})
}

package mcmc

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/mcmc/internal/climb"
	"github.com/lastro/lastro/mcmc/internal/dense"
)

// peakSearch is the climb from one start. It goes first through unbounded space, where the Jacobian
// keeps it off the bounds and the peak is the sampler's first proposal. It ends in the model's own
// parameters, where the mode is defined.
type peakSearch struct {
	evaluator
	target       Target
	space        space
	random       *rand.Rand
	scratch      []float64
	guided       bool       // it began at the initial values or in a former posterior
	initialCause string     // why the initial values are rejected, if they are
	top          climb.Peak // in unbounded space; X is nil if no start was found
	peak         peak
	summit       climb.Peak // in the model's own parameters
}

func newPeakSearch(t Target, source rand.Source) *peakSearch {
	return &peakSearch{evaluator: newEvaluator(t), target: t, space: t.unboundedSpace(), random: rand.New(source), scratch: t.start()}
}

// The numbers of climbs.
const (
	formerStarts = 4  // from a former posterior: enough to find its main peaks again
	slowStarts   = 8  // by differences
	quickStarts  = 32 // by the gradient: they miss a peak that draws one start in seven about once in 100
)

func searchPeaks(ctx context.Context, t Target, plan Search) ([]*peakSearch, error) {
	former, starts := t.usable(plan.Former), slowStarts
	if len(former) > 0 {
		starts = formerStarts
	} else if t.NewGradient != nil {
		starts = quickStarts
	}
	starts = cmp.Or(plan.Starts, starts)
	also := t.usable(plan.Also)
	searches := make([]*peakSearch, starts+len(also))
	err := parallel.For(ctx, len(searches), func(i int) error {
		s := newPeakSearch(t, stream(plan.Seed, forMode, i))
		searches[i] = s
		var u []float64
		switch {
		case i >= starts:
			u = s.from(also[i-starts])
		case i < formerStarts && len(former) > 0:
			u = s.bestOf(ctx, 1, func() []float64 { return s.space.coordinates(former[s.random.IntN(len(former))]) })
		case i == 0:
			u = s.fromInitial()
		}
		s.guided = u != nil
		// The best of many guesses tends to the broadest peak, and the best of a few to narrow ones as well.
		if u == nil {
			u = s.bestOf(ctx, []int{4, 100, 4, 4}[i%4], s.guess)
		}
		if u != nil {
			s.ascend(ctx, u)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var all Counts
	for _, s := range searches {
		all.Add(s.tally)
	}
	if !slices.ContainsFunc(searches, func(s *peakSearch) bool { return s.top.X != nil }) {
		return nil, errNowhere(all)
	}
	// Of the climbs that stalled, the highest few go on, if they have come high enough to matter.
	lowest := hopeless(searches)
	stalled := slices.DeleteFunc(slices.Clone(searches), func(s *peakSearch) bool {
		return s.top.X == nil || s.guided || s.top.Settled || s.top.Value < lowest
	})
	slices.SortStableFunc(stalled, higherFirst)
	return searches, parallel.For(ctx, len(stalled), func(i int) error {
		if s := stalled[i]; i < slowStarts {
			s.top = s.unboundedProblem(s.top.X).Maximize(ctx, s.top.X, roughly, s.random)
		} else {
			s.top.X = nil
		}
		return nil
	})
}

func higherFirst(a, b *peakSearch) int { return cmp.Compare(b.top.Value, a.top.Value) }

// roughly is the tolerance of a climb in unbounded space.
const roughly = 1e-3

// hopeless returns the height below which no likely difference of volume makes a peak matter.
func hopeless(searches []*peakSearch) float64 {
	reference := math.Inf(-1)
	for _, s := range searches {
		if s.top.X != nil {
			reference = max(reference, s.top.Value)
		}
	}
	if first := searches[0]; first.guided {
		reference = first.top.Value
	}
	return reference - 20 - float64(len(searches[0].space.Free))/2
}

func errNowhere(c Counts) error {
	return badinput.Errorf("the density is zero at every point tried: %s", c.describeRejections())
}

// usable returns the draws that have the target's size and lie within its bounds.
func (t Target) usable(draws [][]float64) [][]float64 {
	return slices.DeleteFunc(slices.Clone(draws), func(theta []float64) bool {
		if len(theta) != len(t.Names) {
			return true
		}
		for i, v := range theta {
			if !finite(v) || !t.Fixed(i) && (v < t.Lower[i] || v > t.Upper[i]) {
				return true
			}
		}
		return false
	})
}

// height is the log density in unbounded space.
func (s *peakSearch) height(u []float64) float64 {
	logJacobian := s.space.place(s.scratch, u)
	if v := s.at(s.scratch).LogPosterior() + logJacobian; finite(v) {
		return v
	}
	return math.Inf(-1)
}

// fromInitial is from at the initial values, and notes why they are rejected.
func (s *peakSearch) fromInitial() []float64 {
	theta := s.target.start()
	if d := s.at(theta); d.Rejected != 0 {
		s.initialCause = s.tally.Rejections[d.Rejected-1].Cause
	}
	return s.from(theta)
}

// from returns theta's coordinates, moved off any bound, or nil if it is rejected.
func (s *peakSearch) from(theta []float64) []float64 {
	t := s.target
	for _, inset := range []float64{1e-3, 1e-9} {
		inside := slices.Clone(theta)
		for _, i := range s.space.Free {
			inside[i] = min(max(theta[i], t.Lower[i]+inset*t.scale(i)), t.Upper[i]-inset*t.scale(i))
		}
		if u := s.space.coordinates(inside); finite(s.height(u)) {
			return u
		}
	}
	return nil
}

// guess returns a draw of the prior or, since a model may solve on little of its prior, a point at
// some distance from the initial values.
func (s *peakSearch) guess() []float64 {
	t := s.target
	theta := t.start()
	if t.DrawPrior != nil && s.random.IntN(4) > 0 {
		t.DrawPrior(s.random, theta)
		for _, i := range s.space.Free {
			if !(theta[i] > t.Lower[i] && theta[i] < t.Upper[i]) {
				theta[i] = t.typical(i)
			}
		}
		return s.space.coordinates(theta)
	}
	u, reach := s.space.coordinates(theta), 0.3+2*s.random.Float64()
	for j, spread := range t.spreads(s.space, theta) {
		u[j] += reach * spread * s.random.NormFloat64()
	}
	return u
}

// bestOf returns the highest of count candidates. While all are rejected it tries many more, and in the end gives nil.
func (s *peakSearch) bestOf(ctx context.Context, count int, candidate func() []float64) []float64 {
	var best []float64
	highest := math.Inf(-1)
	for tried := 0; (tried < count || best == nil && tried < 2000) && ctx.Err() == nil; tried++ {
		u := candidate()
		if v := s.height(u); v > highest {
			best, highest = u, v
		}
	}
	return best
}

// ascend climbs from u. A random start is given a budget: a poor one can wander for long.
func (s *peakSearch) ascend(ctx context.Context, u []float64) {
	problem := s.unboundedProblem(u)
	if s.guided {
		s.top = problem.Maximize(ctx, u, roughly, s.random)
		return
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	last := s.tally.Evaluations + (60+2*len(u))*(len(u)+4)
	problem.F = func(u []float64) float64 {
		if s.tally.Evaluations >= last {
			stop()
		}
		return s.height(u)
	}
	s.top = problem.Rush(ctx, u, roughly)
}

func (s *peakSearch) unboundedProblem(u []float64) climb.Problem {
	s.space.place(s.scratch, u)
	p := climb.Problem{
		F:     s.height,
		Lower: slices.Repeat([]float64{math.Inf(-1)}, len(u)),
		Upper: slices.Repeat([]float64{math.Inf(1)}, len(u)),
		Scale: s.target.spreads(s.space, s.scratch),
	}
	p.Gradient = s.gradientIn(s.space)
	return p
}

// gradientIn returns the log density and its gradient in a space's coordinates, or nil if the target has no gradient.
func (s *peakSearch) gradientIn(coordinates space) func(z, gradient []float64) (float64, bool) {
	if s.derivatives == nil {
		return nil
	}
	all := make([]float64, len(s.scratch))
	return func(z, gradient []float64) (float64, bool) {
		logJacobian := coordinates.place(s.scratch, z)
		d, ok := s.slope(s.scratch, all)
		for j, i := range coordinates.Free {
			m := &coordinates.Margins[j]
			_, logSlope := m.parameter(z[j])
			gradient[j] = m.pull(z[j], logSlope, all[i])
		}
		if v := d.LogPosterior() + logJacobian; finite(v) {
			return v, ok
		}
		return math.Inf(-1), false
	}
}

// theta returns all the parameters, given the free ones.
func (s *peakSearch) theta(x []float64) []float64 {
	for j, i := range s.space.Free {
		s.scratch[i] = x[j]
	}
	return s.scratch
}

func (s *peakSearch) ownProblem() climb.Problem {
	p := climb.Problem{F: func(x []float64) float64 { return s.at(s.theta(x)).LogPosterior() }}
	p.Gradient = s.gradientIn(s.target.ownSpace())
	for _, i := range s.space.Free {
		p.Lower, p.Upper = append(p.Lower, s.lower[i]), append(p.Upper, s.upper[i])
		p.Scale = append(p.Scale, s.target.scale(i))
	}
	return p
}

// finish measures the peak in unbounded space, and climbs from it to the mode.
func (s *peakSearch) finish(ctx context.Context) {
	n := len(s.top.X)
	factor := positiveFactor(s.unboundedProblem(s.top.X).Curvature(s.top.X).Precision, n)
	s.peak = peak{s.top.X, dense.Inverse(factor, n), s.top.Value - dense.LogDet(factor, n)/2}
	s.space.place(s.scratch, s.top.X)
	s.summit = s.ownProblem().Maximize(ctx, s.target.ownSpace().coordinates(s.scratch), 1e-8, s.random)
}

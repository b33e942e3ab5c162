package perturb

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lastro/lastro/internal/parallel"
)

// A Statistic gives a value for a period, or false to leave the period out. It is called from many goroutines.
type Statistic func(*Period) (value float64, counts bool)

// Estimate summarises a statistic. It is all NaN if no period counts.
type Estimate struct {
	Mean  float64
	Error float64 // Monte Carlo error of Mean, by batch means: 0 if exact, NaN with only one batch
	Std   float64
}

// Ergodic is the long run of a solution. If there are Troubles, its numbers describe these paths and not the model.
type Ergodic struct {
	Estimates []Estimate // by statistic
	Time      []Estimate // the share of each regime
	Troubles  []Trouble  // by path
	Exact     bool

	low, high []float64 // each statistic's range
}

// LongRun gives the mean and standard deviation of plan.Variables: exactly where the probabilities are
// constant, and otherwise by simulating the plan.
func (s *Solution) LongRun(ctx context.Context, plan Simulation) (*Ergodic, error) {
	r, err := s.NewSimulator(plan)
	if err != nil {
		return nil, err
	}
	if s.Endogenous() {
		return r.Ergodic(ctx)
	}
	m, err := s.Moments()
	if err != nil {
		return nil, err
	}
	e := &Ergodic{Exact: true}
	for _, v := range r.shown {
		e.Estimates = append(e.Estimates, Estimate{Mean: m.Mean[v], Std: m.Std[v]})
	}
	for _, share := range m.Time {
		e.Time = append(e.Time, Estimate{Mean: share, Std: math.Sqrt(share * (1 - share))})
	}
	return e, nil
}

const (
	// Paths are dealt to a fixed number of teams, so that sums do not depend on the number of cores.
	maxTeams = 64
	// A few long paths are cut into batches that are long beside any usual autocorrelation.
	wantedBatches, shortestBatch = 32, 2000
)

// eachPath calls work on every path, in parallel over teams and in order within one. It returns the troubles by path.
func (r *Simulator) eachPath(ctx context.Context, work func(team, path int) (*Trouble, error)) ([]Trouble, error) {
	troubles := make([][]Trouble, r.teams())
	err := parallel.For(ctx, r.teams(), func(team int) error {
		for path := team; path < r.plan.Paths; path += r.teams() {
			trouble, err := work(team, path)
			if err != nil {
				return err
			}
			if trouble != nil {
				troubles[team] = append(troubles[team], *trouble)
			}
		}
		return nil
	})
	return slices.SortedFunc(slices.Values(slices.Concat(troubles...)), func(a, b Trouble) int { return cmp.Compare(a.Path, b.Path) }), err
}

func (r *Simulator) teams() int { return min(r.plan.Paths, maxTeams) }

// cuts is the number of batches in a path.
func (r *Simulator) cuts() int {
	return max(1, min((wantedBatches-1)/r.teams()+1, r.plan.Periods/shortestBatch))
}

// Ergodic simulates every path, without storing any, and summarises the statistics, or if there are none
// the variables. The result is the same on any number of cores.
func (r *Simulator) Ergodic(ctx context.Context, statistics ...Statistic) (*Ergodic, error) {
	count, regimes := cmp.Or(len(statistics), len(r.shown)), len(r.solution.Rules)
	cuts := r.cuts()
	length := (r.plan.Periods-1)/cuts + 1
	batches := make([]batch, r.teams()*cuts)
	for k := range batches {
		// Spare room keeps two goroutines' sums off one cache line.
		batches[k] = batch{make([]tally, count, count+2), make([]float64, regimes, regimes+8)}
	}
	troubles, err := r.eachPath(ctx, func(team, path int) (*Trouble, error) {
		left, rest := length, batches[team*cuts:]
		return r.Path(ctx, path, func(p *Period) {
			if left == 0 {
				left, rest = length, rest[1:]
			}
			left--
			rest[0].add(p, statistics)
		})
	})
	if err != nil {
		return nil, err
	}
	e, parts := &Ergodic{Troubles: troubles}, make([]tally, len(batches))
	for k := range count {
		low, high := math.Inf(1), math.Inf(-1)
		for i, b := range batches {
			if parts[i] = b.tallies[k]; parts[i].n > 0 {
				low, high = min(low, parts[i].low), max(high, parts[i].high)
			}
		}
		e.Estimates, e.low, e.high = append(e.Estimates, estimate(parts, cuts)), append(e.low, low), append(e.high, high)
	}
	for regime := range regimes {
		for i, b := range batches {
			parts[i] = tally{sum: b.time[regime], squares: b.time[regime]}
			for _, periods := range b.time {
				parts[i].n += periods
			}
		}
		e.Time = append(e.Time, estimate(parts, cuts))
	}
	return e, nil
}

type batch struct {
	tallies []tally
	time    []float64 // periods in each regime
}

func (b *batch) add(p *Period, statistics []Statistic) {
	if b.time[p.Regime]++; len(statistics) == 0 {
		for k, v := range p.Y {
			b.tallies[k].add(v)
		}
	}
	for k, statistic := range statistics {
		if v, counts := statistic(p); counts {
			b.tallies[k].add(v)
		}
	}
}

// tally sums about its first value, which keeps the digits of a small variance beside a large mean.
type tally struct{ n, origin, sum, squares, low, high float64 }

func (t *tally) add(v float64) {
	if t.n == 0 {
		t.origin, t.low, t.high = v, v, v
	}
	if v < t.low {
		t.low = v
	} else if v > t.high {
		t.high = v
	}
	v -= t.origin
	t.n, t.sum, t.squares = t.n+1, t.sum+v, t.squares+v*v
}

// estimate pools batches, of which each team has cuts in a row.
func estimate(batches []tally, cuts int) Estimate {
	var n, sum, origin, squares float64
	for _, b := range batches {
		if n == 0 {
			origin = b.origin
		}
		n, sum = n+b.n, sum+b.sum+b.n*(b.origin-origin)
	}
	shift := func(b tally) float64 { return b.origin - origin - sum/n }
	for _, b := range batches {
		squares += b.squares + shift(b)*(2*b.sum+b.n*shift(b))
	}
	// Groups may differ in size, so the error is that of a ratio of two sums.
	errorBy := func(size int) float64 {
		var between, used float64
		for group := range slices.Chunk(batches, size) {
			var count, total float64
			for _, b := range group {
				count, total = count+b.n, total+b.sum+b.n*shift(b)
			}
			between, used = between+total*total, used+min(count, 1)
		}
		if used < 2 {
			return math.NaN()
		}
		return math.Sqrt(between*used/(used-1)) / n
	}
	e := Estimate{Mean: origin + sum/n, Error: errorBy(1), Std: math.Sqrt(max(squares, 0) / n)}
	// Paths that settle in different places differ by far more than their own batches suggest.
	if byPath := errorBy(cuts); byPath > 2*e.Error {
		e.Error = byPath
	}
	return e
}

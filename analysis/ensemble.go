package analysis

import (
	"context"
	"fmt"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

// Ensemble is a model solved at a sample of posterior draws. A few hundred evenly spaced draws suffice
// for bands. Its methods may be called from several goroutines.
type Ensemble struct {
	posterior *posterior.Posterior
	spaces    []*posterior.StateSpace
	variables []int   // those that results cover
	level     float64 // of the bands; 0 for the usual one
	cache     *smoothCache
}

// smoothCache holds each draw's smoother from its first use on.
type smoothCache struct {
	sync.Mutex
	smoothed []*Smoothed
}

// NewEnsemble solves the model at each draw. A draw without a solution is an error.
func NewEnsemble(ctx context.Context, p *posterior.Posterior, draws [][]float64) (*Ensemble, error) {
	if len(draws) == 0 {
		return nil, errNoDraws
	}
	spaces, err := parallel.Map(ctx, count(len(draws)), func(d int) (*posterior.StateSpace, error) {
		s, err := p.StateSpace(draws[d])
		if err != nil {
			return nil, fmt.Errorf("draw %d: %w", d+1, err)
		}
		return s, nil
	})
	if err != nil {
		return nil, err
	}
	return ensembleOf(p, spaces...), nil
}

func ensembleOf(p *posterior.Posterior, spaces ...*posterior.StateSpace) *Ensemble {
	return &Ensemble{posterior: p, spaces: spaces, variables: count(p.Model().Declared), cache: new(smoothCache)}
}

// Only returns a view whose results by variable cover just the named ones, in that order. That saves
// most of the work on a large model. With no names it covers all the declared variables.
func (e *Ensemble) Only(names ...string) (*Ensemble, error) {
	m, view := e.model(), *e
	view.variables = count(m.Declared)
	if len(names) > 0 {
		view.variables = nil
	}
	for _, name := range names {
		v, err := find(m.Variables[:m.Declared], "variable", name)
		if err != nil {
			return nil, err
		}
		view.variables = append(view.variables, v)
	}
	return &view, nil
}

// AtLevel returns a view whose bands hold the given share, between 0 and 1, from Low to High.
func (e *Ensemble) AtLevel(level float64) *Ensemble {
	view := *e
	view.level = level
	return &view
}

func (e *Ensemble) model() *model.Model { return e.spaces[0].Model }

func (e *Ensemble) smooth(ctx context.Context) (_ []*Smoothed, err error) {
	e.cache.Lock()
	defer e.cache.Unlock()
	if e.cache.smoothed == nil {
		e.cache.smoothed, err = parallel.Map(ctx, e.spaces, func(s *posterior.StateSpace) (*Smoothed, error) { return Smooth(e.posterior, s) })
	}
	return e.cache.smoothed, err
}

// bands returns the band over items of each matrix that f returns.
func bands[T any](ctx context.Context, level float64, items []T, f func(T) ([]*mat.Dense, error)) ([]Band, error) {
	if len(items) == 0 {
		return nil, errNoDraws
	}
	results, err := parallel.Map(ctx, items, f)
	if err != nil {
		return nil, err
	}
	return parallel.Map(ctx, count(len(results[0])), func(j int) (Band, error) {
		sample := make([]*mat.Dense, len(results))
		for d, result := range results {
			sample[d] = result[j]
		}
		return bandOf(sample, level), nil
	})
}

// Responses returns the band of each matrix of the function [Responses].
func (e *Ensemble) Responses(ctx context.Context, o Ordering, periods int) ([]Band, error) {
	return bands(ctx, e.level, e.spaces, func(s *posterior.StateSpace) ([]*mat.Dense, error) {
		paths, err := Responses(s, o, periods)
		for j, path := range paths {
			paths[j] = pickColumns(path, e.variables)
		}
		return paths, err
	})
}

// VarianceShares returns the band of each matrix of the function [VarianceShares].
func (e *Ensemble) VarianceShares(ctx context.Context, o Ordering, horizons []int) ([]Band, error) {
	return bands(ctx, e.level, e.spaces, func(s *posterior.StateSpace) ([]*mat.Dense, error) {
		return varianceShares(s, o, horizons, e.variables)
	})
}

// MomentBands are the bands of [Moments]. Std has one row.
type MomentBands struct{ Std, Correlation, Autocorrelation Band }

// ObservedMoments returns the bands of the function [ObservedMoments].
func (e *Ensemble) ObservedMoments(ctx context.Context, lags int) (MomentBands, error) {
	b, err := bands(ctx, e.level, e.spaces, func(s *posterior.StateSpace) ([]*mat.Dense, error) {
		m, err := ObservedMoments(s, lags)
		if err != nil {
			return nil, err
		}
		return []*mat.Dense{repeatRow(m.Std, 1), m.Correlation, m.Autocorrelation}, nil
	})
	if err != nil {
		return MomentBands{}, err
	}
	return MomentBands{Std: b[0], Correlation: b[1], Autocorrelation: b[2]}, nil
}

// SmoothedBands are the bands of [Smoothed]. As in Dynare, they show how the smoothed expectations
// vary with the parameters, and leave out the uncertainty that remains when those are known.
type SmoothedBands struct{ Variables, Shocks, Errors Band }

// Smooth returns the bands of the function [Smooth].
func (e *Ensemble) Smooth(ctx context.Context) (SmoothedBands, error) {
	smoothed, err := e.smooth(ctx)
	if err != nil {
		return SmoothedBands{}, err
	}
	b, err := bands(ctx, e.level, smoothed, func(sm *Smoothed) ([]*mat.Dense, error) {
		return []*mat.Dense{pickColumns(sm.Variables, e.variables), sm.Shocks, sm.Errors}, nil
	})
	if err != nil {
		return SmoothedBands{}, err
	}
	return SmoothedBands{Variables: b[0], Shocks: b[1], Errors: b[2]}, nil
}

// History returns the band of each matrix of [Smoothed.OrthogonalHistory]. Only the means add up.
func (e *Ensemble) History(ctx context.Context, o Ordering) ([]Band, error) {
	smoothed, err := e.smooth(ctx)
	if err != nil {
		return nil, err
	}
	return bands(ctx, e.level, smoothed, func(sm *Smoothed) ([]*mat.Dense, error) { return sm.orthogonalHistory(o, e.variables) })
}

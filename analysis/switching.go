package analysis

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/posterior"
)

// Switching is what an [Ensemble] is to one regime, for a model with Markov chains.
type Switching struct {
	Posterior *posterior.Posterior
	Draws     [][]float64
	Variables []int   // those that results cover, into the declared ones; nil for all
	Level     float64 // as in [Ensemble.AtLevel]
}

var errNoDraws = errors.New("there are no draws to analyse")

func (e Switching) variables() []int {
	if e.Variables == nil {
		return count(e.Posterior.Model().Declared)
	}
	return e.Variables
}

// RegimeBands are probabilities by period: given the data before it, up to it, and all the data.
type RegimeBands struct{ Predicted, Filtered, Smoothed Band }

// Probabilities returns those of each set of regimes, counted from 0, a column a set.
func (e Switching) Probabilities(ctx context.Context, sets [][]int) (RegimeBands, error) {
	membership := mat.NewDense(e.Posterior.Model().Regimes(), len(sets), nil)
	for j, set := range sets {
		for _, regime := range set {
			membership.Set(regime, j, 1)
		}
	}
	b, err := bands(ctx, e.Level, e.Draws, func(theta []float64) ([]*mat.Dense, error) {
		p, err := e.Posterior.Probabilities(theta)
		if err != nil {
			return nil, err
		}
		sums := []*mat.Dense{{}, {}, {}}
		for k, m := range []*mat.Dense{p.Predicted, p.Filtered, p.Smoothed} {
			sums[k].Mul(m, membership)
		}
		return sums, nil
	})
	if err != nil {
		return RegimeBands{}, err
	}
	return RegimeBands{b[0], b[1], b[2]}, nil
}

// Responses returns, by regime and then shock, the responses while that regime lasts. Each shock is one
// standard deviation of itself alone, unless the ordering scales it: the order only arranges the results.
func (e Switching) Responses(ctx context.Context, o Ordering, periods int) ([][]Band, error) {
	if periods < 1 {
		return nil, badinput.Errorf("impulse responses need at least 1 period, not %d", periods)
	}
	m := e.Posterior.Model()
	order, err := o.indices(m)
	if err != nil {
		return nil, err
	}
	all, err := bands(ctx, e.Level, e.Draws, func(theta []float64) (out []*mat.Dense, _ error) {
		s, err := e.solve(theta)
		if err != nil {
			return nil, err
		}
		for regime := range m.Regimes() {
			declared, paths := s.Responses(regime, periods), make([]*mat.Dense, len(order))
			for j, shock := range order {
				paths[j] = declared[shock]
			}
			if err := o.scale(m, paths); err != nil {
				return nil, fmt.Errorf("in %s, %w", m.RegimeName(regime), err)
			}
			for _, path := range paths {
				out = append(out, pickColumns(path, e.variables()))
			}
		}
		return out, nil
	})
	if err != nil {
		return nil, err
	}
	byRegime := make([][]Band, m.Regimes())
	for regime := range byRegime {
		byRegime[regime] = all[regime*len(order) : (regime+1)*len(order)]
	}
	return byRegime, nil
}

func (e Switching) solve(theta []float64) (*perturb.Solution, error) {
	m := e.Posterior.Model()
	evaluator, err := m.NewRegimeEvaluator(1)
	if err != nil {
		return nil, err
	}
	point, err := evaluator.At(theta)
	if err != nil {
		return nil, err
	}
	s, err := perturb.SolveAt(m, point, perturb.Options{})
	if err == nil && !s.Stable() {
		return nil, fmt.Errorf("the model has no stable solution at a draw: it is %v", s.Status)
	}
	return s, err
}

// Outlook is the past and the future of a switching model, which come from one pass over the draws.
type Outlook struct {
	Smoothed SmoothedBands // without Errors
	Forecast Band
	Regimes  *mat.Dense // periods ahead by regimes: the share of the paths in each
}

// Outlook smooths the sample at each draw, and continues it with at least 4,000 paths in all.
func (e Switching) Outlook(ctx context.Context, periods int, seed uint64) (*Outlook, error) {
	if len(e.Draws) == 0 {
		return nil, errNoDraws
	}
	const least = 4000
	each := (least + len(e.Draws) - 1) / len(e.Draws)
	paths := make([]posterior.Path, each*len(e.Draws))
	past, err := bands(ctx, e.Level, count(len(e.Draws)), func(d int) ([]*mat.Dense, error) {
		h, err := e.Posterior.History(e.Draws[d])
		if err != nil {
			return nil, err
		}
		for i := d * each; i < (d+1)*each; i++ {
			path, err := h.Continue(parallel.Stream(seed, i), periods)
			if err != nil {
				return nil, err
			}
			paths[i] = posterior.Path{Variables: pickColumns(path.Variables, e.variables()), Regimes: path.Regimes}
		}
		return []*mat.Dense{pickColumns(h.Variables, e.variables()), h.Shocks}, nil
	})
	if err != nil {
		return nil, err
	}
	out := &Outlook{Smoothed: SmoothedBands{Variables: past[0], Shocks: past[1]}, Regimes: mat.NewDense(periods, e.Posterior.Model().Regimes(), nil)}
	futures := make([]*mat.Dense, len(paths))
	for i, path := range paths {
		futures[i] = path.Variables
		for t, regime := range path.Regimes {
			out.Regimes.RawRowView(t)[regime] += 1 / float64(len(paths))
		}
	}
	out.Forecast = bandOf(futures, e.Level)
	return out, nil
}

// Simulate continues the sample, with regimes, states and shocks all drawn, and calls visit on each path
// in turn, with every declared variable. It refuses a scenario that fixes any of them.
func (e Switching) Simulate(ctx context.Context, sc Scenario, visit func(draw int, path posterior.Path) error) error {
	switch _, err := sc.resolve(e.Posterior.Model()); {
	case sc.FromSteadyState || sc.Expected || len(sc.Shocks)+len(sc.Conditions) > 0:
		return badinput.Errorf("the paths of a switching model's run continue the sample, with everything drawn: they take no " +
			"steady-state start, expected values, shocks or conditions. Simulating the model's file takes all but conditions")
	case err != nil:
		return err
	case len(e.Draws) == 0:
		return errNoDraws
	}
	var history *posterior.History
	for i, smoothed := 0, -1; i < sc.Paths; i++ {
		err, draw := ctx.Err(), sc.drawOf(i, len(e.Draws))
		if err == nil && draw != smoothed {
			history, err = e.Posterior.History(e.Draws[draw])
			smoothed = draw
		}
		if err != nil {
			return err
		}
		path, err := history.Continue(parallel.Stream(sc.Seed, i), sc.Periods)
		if err != nil {
			return err
		}
		if err := visit(draw, path); err != nil {
			return err
		}
	}
	return nil
}

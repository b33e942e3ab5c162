package perturb

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/internal/badinput"
)

// Simulation says which paths to draw. A path depends on Seed and its own number alone, and models
// with the same shocks get the same draws of them.
type Simulation struct {
	Paths, Periods int
	Burn           int // periods dropped before the first
	Seed           uint64
	Variables      []string // to compute, in this order; empty for all the declared ones

	// A path starts after a period in Regime, counted from 0, whose variables were Levels, auxiliaries
	// included. Nil Levels are that regime's steady state.
	Regime int
	Levels []float64

	Expected bool    // draw no shocks; regimes are still drawn
	Shocks   []Given // fixed values, which are surprises all the same
}

// Given fixes a shock from the first period after the burn-in. NaN leaves a period free.
type Given struct {
	Name   string
	Values []float64
}

// Period is one period of a path. It lasts until the next, and must not be changed.
type Period struct {
	Time   int       // from 0, after the burn-in
	Regime int       // from 0
	Y      []float64 // by Simulation.Variables, in levels, or in logs under loglinear
	Shocks []float64
	Odds   []float64 // the probabilities that Regime was drawn with, from the period before
}

// Simulator draws paths of a stable solution, pruned at order 2. Goroutines may share it.
type Simulator struct {
	solution *Solution
	plan     Simulation
	shown    []int // Simulation.Variables
	tables   *tables
	shocks   *shockLaw
}

// Limits that keep a mistyped number from filling the memory or overflowing.
const maxPaths, maxPeriods = 1 << 30, 1 << 30

// NewSimulator checks a simulation and prepares for it.
func (s *Solution) NewSimulator(plan Simulation) (*Simulator, error) {
	if err := s.needStable(); err != nil {
		return nil, err
	}
	switch {
	case plan.Paths < 1 || plan.Paths > maxPaths:
		return nil, badinput.Errorf("the number of paths must be from 1 to %d, not %d", maxPaths, plan.Paths)
	case plan.Periods < 1 || plan.Periods > maxPeriods:
		return nil, badinput.Errorf("the number of periods must be from 1 to %d, not %d", maxPeriods, plan.Periods)
	case plan.Burn < 0 || plan.Burn > maxPeriods:
		return nil, badinput.Errorf("the burn-in must be from 0 to %d periods, not %d", maxPeriods, plan.Burn)
	case plan.Regime < 0 || plan.Regime >= len(s.Rules):
		return nil, badinput.Errorf("the regimes of %s are 1 to %d, so a path cannot start from %d", s.Model.Name, len(s.Rules), plan.Regime+1)
	case plan.Levels == nil:
		plan.Levels = s.Rules[plan.Regime].SteadyState
	case len(plan.Levels) != len(s.Model.Variables):
		return nil, badinput.Errorf("a path needs %d levels to start from, not %d", len(s.Model.Variables), len(plan.Levels))
	}
	r := &Simulator{solution: s, plan: plan}
	for _, name := range plan.Variables {
		v, err := s.Variable(name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(r.shown, v) {
			return nil, badinput.Errorf("variable %s is listed twice", name)
		}
		r.shown = append(r.shown, v)
	}
	for v := 0; v < s.Model.Declared && len(plan.Variables) == 0; v++ {
		r.shown = append(r.shown, v)
	}
	var err error
	r.shocks, err = newShockLaw(s, plan)
	r.tables = newTables(s, r.shown, plan.Levels)
	return r, err
}

// Variables lists, as indices into the model's, those that Period.Y holds.
func (r *Simulator) Variables() []int { return r.shown }

// Path draws path number, from 0, and calls visit on each period after the burn-in. It returns what went
// wrong with the path, or nil. A path that explodes ends there.
func (r *Simulator) Path(ctx context.Context, number int, visit func(*Period)) (*Trouble, error) {
	w, random := r.newWalker(number), r.newDraws(number)
	period := Period{Y: w.y[:len(r.shown)], Shocks: random.shocks}
	for t := -r.plan.Burn; t < r.plan.Periods; t++ {
		if (t+r.plan.Burn)%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		ok, err := w.step(random.next(t))
		if err != nil || !ok {
			return w.watch.trouble, err
		}
		if t >= 0 {
			period.Time, period.Regime, period.Odds = t, w.regime, w.odds
			visit(&period)
		}
	}
	return w.watch.trouble, nil
}

// failed places an error of the probabilities.
func (w *walker) failed(err error) error {
	return badinput.Wrap(fmt.Errorf("%s, path %d, period %d with the burn-in: %w", w.solution.Model.Name, w.watch.path+1, w.watch.time+1, err))
}

// sd is the standard deviation of a shock.
func (s *Solution) sd(shock int) float64 {
	return math.Sqrt(s.Point.ShockCov[shock*(len(s.Model.Shocks)+1)])
}

package ergodic

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/perturb"
)

// An Outcome is the long run of some measures. Without a stable solution, or if a path explodes, its numbers are NaN.
type Outcome struct {
	Results []Result // by measure
	Cycles  bool
	Groups  []Group // only from Apart
	Note    string  // says so, if there are no numbers or they are no sample of a long run
}

// A Result describes one measure.
type Result struct {
	perturb.Estimate
	Steady float64 // at the first regime's steady state

	// Only Distributions fills these. X and Y are nil for a measure that does not vary.
	Median float64
	X, Y   []float64
}

// Value returns a measure's mean, for the scorecard.
func (o Outcome) Value(measure int, why string) study.Value {
	r := o.Results[measure]
	return study.Value{Ours: r.Mean, Error: r.Error, Note: o.Note, Why: why, Cycles: o.Cycles}
}

// Means simulates a solution.
func Means(ctx context.Context, s *perturb.Solution, plan perturb.Simulation, measures []Measure) (Outcome, error) {
	return observe(s, plan, measures, func(r *perturb.Simulator, statistics []perturb.Statistic, o *Outcome) ([]perturb.Trouble, error) {
		e, err := r.Ergodic(ctx, statistics...)
		if err != nil {
			return nil, err
		}
		for k := range o.Results {
			o.Results[k].Estimate = e.Estimates[k]
		}
		return e.Troubles, nil
	})
}

// Distributions is Means with each measure's median and density.
func Distributions(ctx context.Context, s *perturb.Solution, plan perturb.Simulation, measures []Measure) (Outcome, error) {
	return observe(s, plan, measures, func(r *perturb.Simulator, statistics []perturb.Statistic, o *Outcome) ([]perturb.Trouble, error) {
		densities, troubles, err := r.Densities(ctx, statistics...)
		for k, d := range densities {
			o.Results[k] = Result{Estimate: d.Estimate, Median: d.Quantile(0.5), X: d.X, Y: d.Y}
		}
		return troubles, err
	})
}

// A Group is the paths that fall into a cycle, or the others.
type Group struct {
	Cycles bool
	Paths  int
	Means  []float64 // by measure
}

// Apart fills only the Groups, for a solution that may have two long runs. Its measures must count in every quarter.
func Apart(ctx context.Context, s *perturb.Solution, plan perturb.Simulation, measures []Measure) (Outcome, error) {
	return observe(s, plan, measures, func(r *perturb.Simulator, statistics []perturb.Statistic, o *Outcome) (troubles []perturb.Trouble, _ error) {
		groups := []Group{{Means: make([]float64, len(measures))}, {Cycles: true, Means: make([]float64, len(measures))}}
		for path := range plan.Paths {
			sums := make([]float64, len(measures))
			trouble, err := r.Path(ctx, path, func(p *perturb.Period) {
				for k, statistic := range statistics {
					v, _ := statistic(p)
					sums[k] += v
				}
			})
			if err != nil {
				return nil, err
			}
			g := &groups[0]
			if trouble != nil {
				g, troubles = &groups[1], append(troubles, *trouble)
			}
			g.Paths++
			floats.Add(g.Means, sums)
		}
		for _, g := range groups {
			if g.Paths > 0 {
				floats.Scale(1/float64(g.Paths*plan.Periods), g.Means)
				o.Groups = append(o.Groups, g)
			}
		}
		return troubles, nil
	})
}

// An Observer is [Means], [Distributions] or [Apart].
type Observer func(context.Context, *perturb.Solution, perturb.Simulation, []Measure) (Outcome, error)

// Simulate observes each economy at its calibration, and keeps the outcomes under the name.
func Simulate(ctx context.Context, s *study.Sheet, name string, economies []Economy, how Observer, plan perturb.Simulation, measures []Measure) ([]Outcome, error) {
	return study.Keep(s, name, func() ([]Outcome, error) {
		outcomes, step := make([]Outcome, len(economies)), s.Stage(name, len(economies))
		return outcomes, parallel.For(ctx, len(economies), func(i int) error {
			defer step()
			solution, err := economies[i].Solve()
			if err == nil {
				outcomes[i], err = how(ctx, solution, plan, measures)
			}
			return err
		})
	})
}

func observe(s *perturb.Solution, plan perturb.Simulation, measures []Measure,
	simulate func(*perturb.Simulator, []perturb.Statistic, *Outcome) ([]perturb.Trouble, error),
) (Outcome, error) {
	if !s.Stable() {
		return undefined(len(measures), "There is nothing to simulate: "+s.Status.Explanation()+"."), nil
	}
	frame, statistics := &Frame{solution: s}, make([]perturb.Statistic, len(measures))
	for k, m := range measures {
		statistics[k] = m.Bind(frame)
	}
	plan.Variables = frame.variables
	simulator, err := s.NewSimulator(plan)
	if err != nil {
		return Outcome{}, err
	}
	o := Outcome{Results: make([]Result, len(measures))}
	troubles, err := simulate(simulator, statistics, &o)
	if err != nil {
		return Outcome{}, err
	}
	if i := slices.IndexFunc(troubles, func(t perturb.Trouble) bool { return t.Exploded > 0 }); i >= 0 {
		return undefined(len(measures), fmt.Sprintf("There is no long run: %v.", troubles[i])), nil
	}
	if o.Cycles = len(troubles) > 0; o.Cycles {
		o.Note = fmt.Sprintf("This describes the paths and not the model, since %d of %d fall into a cycle: %v.", len(troubles), plan.Paths, troubles[0])
	}
	var steady perturb.Period
	for _, v := range simulator.Variables() {
		steady.Y = append(steady.Y, s.Rules[0].SteadyState[v])
	}
	for k, statistic := range statistics {
		o.Results[k].Steady, _ = statistic(&steady)
	}
	return o, nil
}

func undefined(measures int, why string) Outcome {
	nan := math.NaN()
	none := Result{Estimate: perturb.Estimate{Mean: nan, Error: nan, Std: nan}, Steady: nan, Median: nan}
	return Outcome{Results: slices.Repeat([]Result{none}, measures), Note: why}
}

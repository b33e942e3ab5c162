package ergodic

import (
	"slices"

	"github.com/lastro/lastro/perturb"
)

// A Measure is a statistic of a quarter, stated in the names of the model's variables.
type Measure struct {
	Title string
	Bind  func(*Frame) perturb.Statistic
}

// A Frame gathers the variables that measures need, so that a simulation computes no others.
type Frame struct {
	solution  *perturb.Solution
	variables []string
}

// At returns a variable's place in [perturb.Period.Y].
func (f *Frame) At(name string) int {
	if !slices.Contains(f.variables, name) {
		f.variables = append(f.variables, name)
	}
	return slices.Index(f.variables, name)
}

// Steady returns a variable's steady state in each regime.
func (f *Frame) Steady(name string) (levels []float64) {
	f.At(name) // so that the simulation refuses an unknown name
	v, _ := f.solution.Variable(name)
	for _, rule := range f.solution.Rules {
		levels = append(levels, rule.SteadyState[v])
	}
	return levels
}

// Of is a function of one variable.
func Of(title, name string, f func(float64) float64) Measure {
	return Measure{title, func(frame *Frame) perturb.Statistic {
		k := frame.At(name)
		return func(p *perturb.Period) (float64, bool) { return f(p.Y[k]), true }
	}}
}

// Scaled is a multiple of one variable.
func Scaled(title, name string, scale float64) Measure {
	return Of(title, name, func(x float64) float64 { return scale * x })
}

// In is 100 in the given regimes, counted from 1, and 0 in the others.
func In(title string, regimes ...int) Measure {
	return Measure{title, func(*Frame) perturb.Statistic {
		return func(p *perturb.Period) (float64, bool) {
			if slices.Contains(regimes, p.Regime+1) {
				return 100, true
			}
			return 0, true
		}
	}}
}

// Where counts only the quarters in which condition is not zero.
func Where(condition Measure, measures ...Measure) (restricted []Measure) {
	for _, m := range measures {
		restricted = append(restricted, Measure{m.Title, func(f *Frame) perturb.Statistic {
			holds, statistic := condition.Bind(f), m.Bind(f)
			return func(p *perturb.Period) (float64, bool) {
				if c, _ := holds(p); c == 0 {
					return 0, false
				}
				return statistic(p)
			}
		}})
	}
	return restricted
}

package perturb

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model"
)

// Options are the settings of Solve. Whether the gap term is in force is the model file's to say.
type Options struct {
	Order int // 1 or 2; 0 is 1
	// Iterations, if positive, leaves the search to the plain fixed-point iteration, which gives up
	// after so many steps, as RISE's does after 1,000.
	Iterations int
	// Beliefs replace probabilities in agents' expectations. Moments and simulations keep the model's own.
	Beliefs []Belief
}

// Belief is the probability that agents give to a chain's moving from one state to another, both from 1.
// That of staying takes up the difference.
type Belief struct {
	Chain       string
	From, To    int
	Probability float64
}

// Solution is a model's decision rules, or the reason that there are none. Goroutines may share it.
type Solution struct {
	Model  *model.Model
	Point  *model.RegimePoint
	Order  int
	Status Status
	States []int // the variables that appear with a lag, in ascending order
	// Rules has one for each regime. It is nil if no solution was found, and for a model without chains
	// that is not Determinate. An unstable solution has its first order only.
	Rules      []Rule
	Iterations int // of the plain iteration; 0 if it was not needed

	factor []float64 // of the shocks' covariance
	radii  func() (stability, forward float64)
}

// Rule gives each variable in one regime as SteadyState + First z + z' Second z/2, where z is the lagged
// Solution.States less this SteadyState, then the shocks, then 1.
type Rule struct {
	SteadyState []float64   // in logs, under loglinear
	First       [][]float64 // by variable
	Second      [][]float64 // by variable, row-major and symmetric; nil at order 1
}

// maxSecond bounds the numbers in all the rules' second derivatives.
const maxSecond = 1 << 25

// Solve solves m at its calibration. That there is no stable solution is a Status, and not an error.
func Solve(m *model.Model, o Options) (*Solution, error) {
	e, err := m.NewRegimeEvaluator(cmp.Or(o.Order, 1))
	if err != nil {
		return nil, err
	}
	point, err := e.Calibrated()
	if err != nil {
		return nil, err
	}
	return SolveAt(m, point, o)
}

// SolveAt is Solve at a point, which must stay as it is while the solution is in use.
func SolveAt(m *model.Model, point *model.RegimePoint, o Options) (*Solution, error) {
	out := &Solution{Model: m, Point: point, Order: cmp.Or(o.Order, 1), factor: make([]float64, len(point.ShockCov))}
	if out.Order != point.Order {
		return nil, badinput.Errorf("a solution of order %d needs a point of that order, not of %d", out.Order, point.Order)
	}
	if linalg.Cholesky(out.factor, point.ShockCov, len(m.Shocks)) == linalg.Indefinite {
		return nil, badinput.Errorf("%s: the shocks' covariance matrix is not positive semidefinite", m.Name)
	}
	s := newSolver(m, point.HessianEntries)
	s.thorough = m.Chains != nil
	s.take(point)
	if err := cmp.Or(s.believe(m, o.Beliefs), s.admitSecond(m)); err != nil {
		return nil, err
	}
	out.Status, out.States, out.Iterations = s.solve(o.Iterations), s.states, s.iterations
	if !s.found {
		return out, nil
	}
	second := make([][][]float64, s.regimes())
	if out.Order == 2 && out.Status != Unstable {
		if second = s.solveSecond(m); second == nil {
			out.Status = Singular
			return out, nil
		}
	}
	for i, regime := range point.Regimes {
		rule := Rule{SteadyState: slices.Clone(regime.SteadyState), Second: second[i]}
		for v, level := range rule.SteadyState {
			if rule.First = append(rule.First, s.Rule(i, v)); m.Options.LogLinear && v < m.Declared {
				rule.SteadyState[v] = math.Log(level)
			}
		}
		out.Rules = append(out.Rules, rule)
	}
	out.radii = sync.OnceValues(s.radii)
	return out, nil
}

// admitSecond refuses a second order that would be too large, or wrong.
func (s *Solver) admitSecond(m *model.Model) error {
	if size := s.regimes() * s.n * s.nz * s.nz; s.point.Order == 2 && size > maxSecond {
		return badinput.Errorf("%s has %d second derivatives in its rules, above the limit of %d", m.Name, size, maxSecond)
	}
	far := func(a model.Argument) bool { return a.Timing == model.Lead && m.Foresees(a.Variable) >= 0 }
	for _, e := range s.point.HessianEntries {
		if m.Chains != nil && far(e.By[0]) && far(e.By[1]) {
			return badinput.Errorf("%s: equation %d is not linear in leads of more than one period, which the second order "+
				"cannot take with Markov chains: give the whole term a variable of its own, one period ahead", m.Name, e.Equation+1)
		}
	}
	return nil
}

// believe changes the transition matrix that agents expect.
func (s *Solver) believe(m *model.Model, beliefs []Belief) error {
	for _, b := range beliefs {
		c := slices.IndexFunc(m.Chains, func(c model.Chain) bool { return c.Name == b.Chain })
		if c < 0 || b.From == b.To || min(b.From, b.To) < 1 || max(b.From, b.To) > m.Chains[c].States {
			return badinput.Errorf("%s has no probability %s_tp_%d_%d", m.Name, b.Chain, b.From, b.To)
		}
		apart := 1 // of two regimes that differ by one state of this chain
		for _, later := range m.Chains[c+1:] {
			apart *= later.States
		}
		for cell := range s.p {
			if m.States(cell / s.regimes())[c] != b.From || m.States(cell % s.regimes())[c] != b.From {
				continue
			}
			others := 0.0 // the probability of the other chains' moves
			for state := 1; state <= m.Chains[c].States; state++ {
				others += s.p[cell+(state-b.From)*apart]
			}
			moved := cell + (b.To-b.From)*apart
			s.p[cell], s.p[moved] = s.p[cell]+s.p[moved]-others*b.Probability, others*b.Probability
			if !(b.Probability >= 0 && s.p[cell] >= -1e-12) {
				return badinput.Errorf("%w: the belief that %s_tp_%d_%d is %v", model.ErrProbability, b.Chain, b.From, b.To, b.Probability)
			}
			s.p[cell] = max(s.p[cell], 0)
		}
	}
	return nil
}

func (s *Solver) radii() (stability, forward float64) {
	if !s.search.eliminate() || !s.search.step(true) {
		return math.NaN(), math.NaN()
	}
	backward, ahead := s.search.operators()
	return backward.Radius(), ahead.Radius()
}

// Radii returns the spectral radii behind the status, or NaN without Rules. The solution is stable in mean
// square if the first is below 1, and is the only such solution if the second is too.
func (s *Solution) Radii() (stability, forward float64) {
	if s.radii == nil {
		return math.NaN(), math.NaN()
	}
	return s.radii()
}

// Stable reports whether there are Rules and they are stable, whether or not others are too.
func (s *Solution) Stable() bool { return s.Rules != nil && s.Status != Unstable }

func (s *Solution) needStable() error {
	if s.Stable() {
		return nil
	}
	return badinput.Errorf("%s is %v: %s", s.Model.Name, s.Status, s.Status.Explanation())
}

// Describe names the approximation for a person, as in "first order, with the gap term".
func Describe(m *model.Model, order int) string {
	text := "first order"
	if order == 2 {
		text = "second order, pruned"
	}
	switch {
	case m.Chains == nil:
		return text
	case m.Options.NoGap:
		return text + ", without the gap term"
	}
	return text + ", with the gap term"
}

// Variable returns the index of a declared variable.
func (s *Solution) Variable(name string) (int, error) {
	return index(s.Model.Variables[:s.Model.Declared], "variable", name)
}

func index(symbols []model.Symbol, kind, name string) (int, error) {
	names := make([]string, len(symbols))
	for i, s := range symbols {
		if names[i] = s.Name; s.Name == name {
			return i, nil
		}
	}
	return 0, badinput.Errorf("the model has no %s %q%s", kind, name, suggest.Hint(name, names))
}

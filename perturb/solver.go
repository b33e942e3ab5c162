package perturb

import (
	"cmp"

	"github.com/lastro/lastro/internal/stationary"
	"github.com/lastro/lastro/klein"
	"github.com/lastro/lastro/model"
)

// maxIterations bounds the plain iteration, where Newton's method has not settled the matter.
const maxIterations = 5000

// Solver solves one model at first order, at many values of its parameters. It is not safe for concurrent use.
//
// It applies Newton's method from Klein's solution of the average regime. It keeps the result if that is
// proved to be the most stable solution, and otherwise takes what the plain fixed-point iteration converges to.
type Solver struct {
	equations
	groups
	rules
	gapTerm  bool
	limit    float64 // of a stable radius
	thorough bool    // seek a solution even where Klein's method has given a verdict without one

	klein          *klein.Solver
	chain          *stationary.Chain
	share, average []float64
	searches       []*search // by number of groups
	search         *search
	found          bool // the search holds a solution, stable or not
	iterations     int
}

// NewSolver prepares to solve m, which may have chains or not.
func NewSolver(m *model.Model) *Solver { return newSolver(m, nil) }

func newSolver(m *model.Model, hessian []model.HessianEntry) *Solver {
	regimes, root := m.Regimes(), cmp.Or(m.Options.QZCriterion, 1+1e-6)
	s := &Solver{
		equations: newEquations(m, hessian), groups: newGroups(regimes), gapTerm: !m.Options.NoGap, limit: root * root,
		klein: klein.NewSolver(m, root), chain: stationary.NewChain(regimes),
		share: make([]float64, regimes), average: make([]float64, len(m.Entries)), searches: make([]*search, regimes+1),
	}
	s.rules = newRules(&s.equations, regimes)
	return s
}

// States lists the variables that appear with a lag, in ascending order.
func (s *Solver) States() []int { return s.states }

// Rule returns a variable's coefficients in a regime, after a determinate Solve: on the lagged
// [Solver.States] less that regime's steady state, then on the shocks, and last the constant.
// The next Solve overwrites them.
func (s *Solver) Rule(regime, variable int) []float64 { return s.unscaled[regime].Row(variable) }

// Solve solves the model at a point. The result depends on the point alone. Once its memory has
// grown it does not allocate, but for the rare point whose verdict needs eigenvalues.
func (s *Solver) Solve(point *model.RegimePoint) Status {
	s.take(point)
	return s.solve(0)
}

// solve uses the plain iteration alone if it is given a limit.
func (s *Solver) solve(plainLimit int) Status {
	if s.found, s.iterations = false, 0; plainLimit > 0 {
		s.separate()
	} else {
		s.find(&s.equations)
	}
	count := len(s.first)
	if s.searches[count] == nil {
		s.searches[count] = newSearch(&s.equations, &s.groups)
	}
	s.search = s.searches[count]
	var status Status
	switch {
	case count == 1:
		status = fromKlein[s.startFromKlein()]
		if s.found = status == Determinate; s.thorough && (status == Indeterminate || status == Unstable) {
			s.found = s.search.eliminate() && s.iterate(maxIterations) == status
		}
	case !s.search.eliminate():
		return Singular
	case plainLimit > 0:
		status = s.iterate(plainLimit)
	default:
		status = s.hasten()
	}
	if s.found && !s.complete() {
		s.found = false
		return Singular
	}
	return status
}

var fromKlein = [...]Status{
	klein.Determinate: Determinate, klein.Indeterminate: Indeterminate, klein.NoStableSolution: Unstable,
	klein.RankFailure: Unstable, klein.Singular: Singular, klein.NotConverged: NotFound,
}

// startFromKlein solves the model whose Jacobian is the regimes' long-run average, which with one group is the model.
func (s *Solver) startFromKlein() klein.Status {
	if len(s.first) == 1 || !s.chain.Distribution(s.share, s.p) {
		clear(s.share)
		s.share[0] = 1
	}
	clear(s.average)
	for i, share := range s.share {
		for k, v := range s.point.Regimes[i].Toward[i].Jacobian {
			s.average[k] += share * v
		}
	}
	status := s.klein.Solve(s.average)
	g := &s.search.g
	g.Zero()
	for row := 0; row < g.Rows && status == klein.Determinate; row++ {
		v := s.forward[row%len(s.forward)]
		rule := s.klein.Rule(v)
		for k, state := range s.klein.States() {
			g.Set(row, s.state(state), rule[k]*s.unit[state]/s.unit[v])
		}
	}
	return status
}

// hasten tries Newton's method before the plain iteration.
func (s *Solver) hasten() Status {
	search := s.search
	if s.startFromKlein() != klein.Determinate {
		search.iterate(30)
	}
	quick, minimal := NotFound, false
	if search.newton() {
		if quick, minimal = search.judge(s.limit); minimal {
			s.found = true
			return quick
		}
	}
	search.kept.Copy(&search.g)
	status := s.iterate(maxIterations)
	if status != Determinate && status != Indeterminate && quick == Indeterminate {
		// One stable solution that is not unique settles the verdict, however it was found.
		search.g.Copy(&search.kept)
		s.found = search.step(true)
		return Indeterminate
	}
	return status
}

func (s *Solver) iterate(limit int) Status {
	search, converged := s.search, false
	if s.iterations, converged = search.iterate(limit); !converged {
		return NotFound
	}
	// The iteration stops short of the solution, by more the slower it is.
	if !search.newton() {
		if search.iterate(limit); !search.step(true) {
			return NotFound
		}
	}
	status, _ := search.judge(s.limit)
	s.found = status != NotFound
	return status
}

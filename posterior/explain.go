package posterior

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/stationary"
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/model"
)

// checkSingularity refuses a period with more values than there are disturbances. Series of mixed
// frequency may outnumber them, and so may the first of several periods, whose states are unknown too.
func (p *Posterior) checkSingularity(shocks, errors int, note string) error {
	for t := min(1, p.table.Len()-1); t < p.table.Len(); t++ {
		seen := len(p.model.Observed) - floats.Count(math.IsNaN, p.y.RawRowView(t))
		if seen > shocks+errors || shocks+errors == 0 {
			return fmt.Errorf("%v has more observables (%d) than shocks (%d) and measurement errors (%d)%s, so the likelihood is singular; "+
				"observe fewer variables, or add shocks or measurement errors", p.table.Period(t), max(seen, 1), shocks, errors, note)
		}
	}
	return nil
}

// checkInitialValues refuses what no search could mend. Initial values that are merely rejected
// pass: the mode search looks for others.
func (p *Posterior) checkInitialValues() error {
	m, theta := p.model, p.Initial()
	for i, v := range theta {
		if math.IsNaN(v) {
			return fmt.Errorf("the estimated parameter %s has neither an initial value nor a prior", m.Estimated[i].Name)
		}
	}
	at, err := m.NewEvaluator().At(theta)
	if err != nil {
		return nil //nolint:nilerr // Evaluate reports it.
	}
	note := " that have a variance"
	if err := p.checkSingularity(varying(at.ShockCov, len(m.Shocks)), varying(at.ErrorCov, len(m.Observed)), note); err != nil {
		return err
	}
	if m.Options.Prefilter {
		for i, mean := range at.Mean {
			if math.Abs(mean) > 1e-9 {
				return fmt.Errorf("prefilter removes the data's means, but the steady state of %s is %g, not zero; drop one of the two",
					m.Variables[m.Observed[i]].Name, mean)
			}
		}
	}
	return p.checkUnitRoots(at)
}

// varying counts the nonzero variances.
func varying(cov []float64, n int) int {
	count := 0
	for i := range n {
		if cov[i*n+i] != 0 {
			count++
		}
	}
	return count
}

// trending lists the declared variables that have a unit root.
func (s *StateSpace) trending() []int {
	if s.Transition == nil {
		return nil
	}
	a := mat.NewDense(len(s.States), len(s.States), nil)
	for i, v := range s.States {
		a.SetRow(i, s.Transition.RawRowView(v))
	}
	parts, ok := stationary.Split(a, stationary.UnitRoot)
	if !ok || parts.Trends == nil {
		return nil
	}
	var loadings mat.Dense
	loadings.Mul(s.Transition, parts.Trends)
	var variables []int
	for v := range s.Model.Declared {
		if mat.Norm(loadings.RowView(v), 2) > 1e-8*max(1, mat.Norm(s.Transition.RowView(v), 2)) {
			variables = append(variables, v)
		}
	}
	return variables
}

func (p *Posterior) checkUnitRoots(at *model.Point) error {
	s, err := Solve(p.model, at)
	if err != nil || p.options.Start != kalman.Stationary {
		return nil //nolint:nilerr // Only a solution can show a unit root.
	}
	var names []string
	for _, v := range s.trending() {
		names = append(names, p.model.Variables[v].Name)
	}
	if names == nil {
		return nil
	}
	return fmt.Errorf("a unit root in %s leaves no stationary distribution to start the filter from; "+
		"add diffuse_filter to the estimation command, or make these variables stationary", strings.Join(names, ", "))
}

func (w *workspace) stateSpace(theta []float64) (*StateSpace, error) {
	at, err := w.evaluator.At(theta)
	if err != nil {
		return nil, badinput.Errorf("%s", err.Error()) // The evaluator reuses its error.
	}
	w.solver.Solve(at.Jacobian)
	return newStateSpace(w.model, at, w.solver.Solution())
}

// explain says in words why theta was rejected.
func (w *workspace) explain(theta []float64, cause int) error {
	if cause == outOfBounds {
		return w.explainBounds(theta)
	}
	at, err := w.evaluator.At(theta)
	if cause == brokenCode {
		return err
	}
	if err == nil {
		if err := w.checkUnitRoots(at); err != nil {
			return err
		}
	}
	if _, err := w.stateSpace(theta); err != nil {
		return err
	}
	switch cause {
	case badCovariance:
		if cholesky(w.shockFactor, at.ShockCov, len(w.model.Shocks)) != definite {
			return errShockCov
		}
		return errErrorCov
	case nonstationary:
		return kalman.ErrNonstationary
	}
	return fmt.Errorf("%w: the model ties some observables to the others or to the past; observe fewer, or add measurement errors", kalman.ErrSingular)
}

func (p *Posterior) explainBounds(theta []float64) error {
	for i, e := range p.model.Estimated {
		if x := theta[i]; !(x >= e.Lower && x <= e.Upper) {
			return fmt.Errorf("%s = %g is outside its bounds, %.6g to %.6g", e.Name, x, e.Lower, e.Upper)
		} else if e.HasPrior && !(math.Abs(e.Prior.LogPDF(x)) <= math.MaxFloat64) {
			return fmt.Errorf("the prior of %s, %v, has no finite density at %g", e.Name, e.Prior, x)
		}
	}
	return errors.New("the prior density is not finite")
}

package runs

import (
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

// stateSpaces solves the model at each exported draw. With y in deviations from the steady state,
//
//	y(t)   = transition * y(t-1)[states] + impact * e(t),  e = shock_factor * N(0, I), of variance shock_cov
//	obs(t) = obs_constant + (t-1) * obs_trend + y(t)[observables] + N(0, error_cov)
//
// where t counts the rows of the estimation sample from 1.
type stateSpaces struct {
	posterior *posterior.Posterior
	model     *model.Model
	states    []int
}

// newStateSpaces prepares the export of p's solution.
func newStateSpaces(p *posterior.Posterior) *stateSpaces {
	s := &stateSpaces{posterior: p, model: p.Model()}
	for _, e := range s.model.Entries {
		if e.Timing == model.Lag {
			s.states = append(s.states, e.Variable)
		}
	}
	slices.Sort(s.states)
	s.states = slices.Compact(s.states)
	return s
}

func (s *stateSpaces) estimated() (names []string) {
	for _, e := range s.model.Estimated {
		names = append(names, e.Name)
	}
	return names
}

// axis names the rows or columns of some arrays.
type axis struct {
	name  string
	names []string
}

// axes returns the variables, states, shocks and observables, or nothing for a nil s.
func (s *stateSpaces) axes() []axis {
	if s == nil {
		return nil
	}
	var variables, states, shocks, observables []string
	for _, v := range s.model.Variables {
		variables = append(variables, v.Name)
	}
	for _, i := range s.states {
		states = append(states, variables[i])
	}
	for _, e := range s.model.Shocks {
		shocks = append(shocks, e.Name)
	}
	for _, i := range s.model.Observed {
		observables = append(observables, variables[i])
	}
	return []axis{{"variables", variables}, {"states", states}, {"shocks", shocks}, {"observables", observables}}
}

// arrays lists what solve appends, or nothing for a nil s.
func (s *stateSpaces) arrays() []array {
	if s == nil {
		return nil
	}
	axes := s.axes()
	variables, states, shocks, observables := axes[0].names, axes[1].names, axes[2].names, axes[3].names
	return []array{
		{"steady_state", variables, nil, true},
		{"obs_constant", observables, nil, true},
		{"obs_trend", observables, nil, true},
		{"transition", variables, states, false},
		{"impact", variables, shocks, false},
		{"shock_cov", shocks, shocks, false},
		{"shock_factor", shocks, shocks, false},
		{"error_cov", observables, observables, false},
	}
}

// solve appends the arrays to a draw's parameters.
func (s *stateSpaces) solve(theta []float64) ([]float64, error) {
	space, err := s.posterior.StateSpace(theta)
	if err != nil {
		return nil, err
	}
	if !slices.Equal(space.States, s.states) {
		return nil, fmt.Errorf("the solution's states are %v, and the model's %v", space.States, s.states)
	}
	values := append(theta, space.SteadyState...)
	for i := range s.model.Observed {
		values = append(values, s.posterior.Level(space, i, 0))
	}
	values = append(values, space.Trend...)
	if space.Transition != nil {
		values = appendColumns(values, space.Transition)
	}
	for _, m := range []mat.Matrix{space.Impact, space.ShockCov, space.ShockFactor, space.ErrorCov} {
		values = appendColumns(values, m)
	}
	return values, nil
}

func appendColumns(values []float64, m mat.Matrix) []float64 {
	rows, columns := m.Dims()
	for j := range columns {
		for i := range rows {
			values = append(values, m.At(i, j))
		}
	}
	return values
}

// batchDraws is the number of draws that each core solves between two rounds of writing.
const batchDraws = 16

// extend visits the draws that read gives, in order, with their arrays appended to Theta.
func (s *stateSpaces) extend(read func(func(Draw) error) error, visit func(Draw) error) error {
	batch := make([]Draw, 0, batchDraws*runtime.GOMAXPROCS(0))
	flush := func() error {
		var group errgroup.Group
		for part := range slices.Chunk(batch, batchDraws) {
			group.Go(func() error { return s.solveAll(part) })
		}
		err := group.Wait()
		for i := 0; i < len(batch) && err == nil; i++ {
			err = visit(batch[i])
		}
		batch = batch[:0]
		return err
	}
	err := read(func(row Draw) error {
		row.Theta = slices.Clone(row.Theta)
		if batch = append(batch, row); len(batch) < cap(batch) {
			return nil
		}
		return flush()
	})
	if err != nil {
		return err
	}
	return flush()
}

// solveAll skips the draws that repeat the one before, as every rejected proposal does.
func (s *stateSpaces) solveAll(rows []Draw) (err error) {
	for i := range rows {
		row := &rows[i]
		if i > 0 && slices.Equal(row.Theta, rows[i-1].Theta[:len(row.Theta)]) {
			row.Theta = rows[i-1].Theta
		} else if row.Theta, err = s.solve(row.Theta); err != nil {
			return fmt.Errorf("solve the model at chain %d, iteration %d: %w", row.Chain, row.Iteration, err)
		}
	}
	return nil
}

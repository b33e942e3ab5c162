package model

import (
	"errors"
	"math"
	"slices"

	"github.com/lastro/lastro/model/internal/expr"
	"github.com/lastro/lastro/model/internal/steady"
)

// calibration holds the numbers that the file has set so far.
type calibration struct {
	values         [parameter + 1][]float64 // by kind: initval, and the parameters, NaN until assigned
	shocks, errors covariance
	feeds          map[int][]string // by parameter: what has been computed from it
	inShocks       map[int]bool     // the parameters that a shocks block uses
}

func newCalibration(m *Model) *calibration {
	c := &calibration{
		shocks: newCovariance(len(m.Shocks)), errors: newCovariance(len(m.Observed)),
		feeds: map[int][]string{}, inShocks: map[int]bool{},
	}
	c.values[endogenous] = make([]float64, m.Declared)
	c.values[exogenous] = make([]float64, len(m.Shocks))
	c.values[deterministic] = make([]float64, len(m.system.deterministic))
	c.values[chainState] = slices.Repeat([]float64{1}, len(m.Chains))
	c.values[parameter] = slices.Repeat([]float64{math.NaN()}, len(m.Parameters))
	return c
}

func (c *calibration) bind(g *expr.Graph) binding {
	var b binding
	for k, values := range c.values {
		b[k] = each(values, g.Const)
	}
	return b
}

func constants(g *expr.Graph, nodes []expr.Node) []float64 {
	return each(nodes, func(n expr.Node) float64 { v, _ := g.Value(n); return v })
}

func unknowns(g *expr.Graph, first, count int) []expr.Node {
	nodes := make([]expr.Node, count)
	for i := range nodes {
		nodes[i] = g.Input(first + i)
	}
	return nodes
}

// findSteadyState solves the static model from initval, at the given parameters.
func (m *Model) findSteadyState(parameters []float64) steady.Solution {
	g := expr.New()
	b := m.calibration.bind(g)
	b[parameter], b[endogenous] = each(parameters, g.Const), unknowns(g, 0, m.Declared)
	return steady.Solve(g, residuals(m.system.static, m.system.atRest(g, b)), m.calibration.values[endogenous])
}

// steady does what Dynare's command does to later statements: they see the steady state in place of
// initval, and the parameters that steady_state_model sets. A failure to find it shows when the model is evaluated.
func (m *Model) steady() error {
	c := m.calibration
	if m.system.closed == nil {
		if s := m.findSteadyState(c.values[parameter]); s.Found {
			c.values[endogenous] = s.Values
		}
		return nil
	}
	s, err := m.settleAt(c.values[parameter])
	if err == nil {
		c.values[endogenous], c.values[parameter] = s.variables, s.parameters
	} else if errors.Is(err, ErrMATLAB) {
		return err
	}
	return nil
}

// homotopySteps is how many steady states lead from one calibration to a distant one.
const homotopySteps = 20.0

// moveParameter sets a parameter. If the steady state is then out of the search's reach, it gets
// there by steps, each of which leaves a better starting point.
func (m *Model) moveParameter(i int, to float64) {
	values := m.calibration.values[parameter]
	from := values[i]
	if values[i] = to; m.system.closed != nil || math.IsNaN(from) || m.findSteadyState(values).Found {
		return
	}
	start := m.calibration.values[endogenous]
	for step := 0.0; step <= homotopySteps; step++ {
		values[i] = to + (1-step/homotopySteps)*(from-to)
		s := m.findSteadyState(values)
		if !s.Found {
			values[i], m.calibration.values[endogenous] = to, start
			return
		}
		m.calibration.values[endogenous] = s.Values
	}
}

package model

import (
	"math"
	"slices"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model/internal/expr"
	"github.com/lastro/lastro/model/internal/steady"
)

// program is a model compiled for one calibration and one list of estimated parameters.
// Its tape's inputs are those parameters, and then the steady state that plan finds or the results of stages.
type program struct {
	estimated, declared int
	plan                *steady.Plan // nil when the steady state needs no search
	stages              []stage
	compiled            bool  // the stages can be traced
	inexact             error // why they have no derivatives
	system              *system
	tape                *expr.Tape
	sections            [sectionCount]int // the length of each list of outputs
	watched             [sectionCount][]int
	defect              error // why no point can be evaluated

	// For messages.
	entries   []Entry
	variables []Symbol
	shocks    []Symbol
	static    []equation
	dynamic   []equation
}

// The tape's outputs, in order.
const (
	parameterSection = iota
	steadySection
	jacobianSection
	shockSection
	errorSection
	meanSection
	trendSection
	residualSection
	loggedSection // the steady states that loglinear needs positive
	sectionCount
)

// compile rebuilds everything that depends on the calibration or on what is estimated.
func (m *Model) compile() error {
	m.Estimated = each(m.free, m.describe)
	m.MeasurementErrors = nil
	for i := range m.Observed {
		if m.calibration.errors.variance(i) != 0 || m.findFree(target{endogenous, i, i}) >= 0 {
			m.MeasurementErrors = append(m.MeasurementErrors, i)
		}
	}
	m.regimes = [...]func() (*regimeProgram, error){m.lazily(1), m.lazily(2)}
	if m.Chains != nil {
		return m.compileChains()
	}
	g := expr.New()
	p, b := m.locate(g)
	out := m.outputs(g, b)
	m.Entries = m.nonzero(out[jacobianSection])
	out[jacobianSection] = m.byEntry(out[jacobianSection])
	out[shockSection], out[errorSection] = m.covariances(g)
	p.entries = m.Entries
	p.assemble(g, out)
	if g.Full() {
		return badinput.Errorf("%s: %w", m.Name, errTooLarge)
	}
	m.program = p
	return nil
}

// locate starts a program with the way to its steady state, and binds every symbol to its value there.
func (m *Model) locate(g *expr.Graph) (*program, binding) {
	s := m.system
	p := &program{
		estimated: len(m.free), declared: m.Declared, defect: m.unsetParameters(), system: s,
		variables: m.Variables, shocks: m.Shocks, static: s.static, dynamic: s.dynamic,
	}
	b := m.calibration.bind(g)
	for k, f := range m.free {
		if f.of == parameter {
			b[parameter][f.i] = g.Input(k)
		}
	}
	if s.closed != nil {
		b[returned] = unknowns(g, len(m.free), s.closed.returned)
		p.stages, b = s.stages(g, b, len(m.free)), s.settle(g, b)
		m.tryCompiling(p)
	} else if p.defect == nil {
		p.plan, b[endogenous] = m.planSteadyState(g, b)
	}
	return p, b
}

func (m *Model) covariances(g *expr.Graph) (shocks, errors []expr.Node) {
	moments := map[kind]map[[2]int]expr.Node{exogenous: {}, endogenous: {}}
	for k, f := range m.free {
		if f.of != parameter {
			moments[f.of][[2]int{f.i, f.j}] = g.Input(k)
		}
	}
	return m.calibration.shocks.nodes(g, moments[exogenous]), m.calibration.errors.nodes(g, moments[endogenous])
}

// planSteadyState arranges for each draw to search from one fixed point: the steady state at the
// calibration, or failing that at the initial values, or failing that initval.
func (m *Model) planSteadyState(g *expr.Graph, b binding) (*steady.Plan, []expr.Node) {
	theta := m.calibratedTheta()
	reference := m.findSteadyState(m.parametersAt(theta))
	if !reference.Found && len(theta) > 0 {
		initial := each(m.Estimated, func(e Estimated) float64 { return e.Initial })
		if other := m.findSteadyState(m.parametersAt(initial)); other.Found {
			theta, reference = initial, other
		}
	}
	if reference.Found && reference.Singular {
		m.notice("the static equations do not pin down the steady state, as with a unit root: the one nearest initval is used")
	}
	b[endogenous] = unknowns(g, len(m.free), m.Declared)
	return steady.NewPlan(g, residuals(m.system.static, m.system.atRest(g, b)), theta, reference)
}

// outputs builds what depends on the steady state. The Jacobian has all the system's derivatives, zero or not.
func (m *Model) outputs(g *expr.Graph, b binding) (out [sectionCount][]expr.Node) {
	s := m.system
	bound := s.atRest(g, b)
	levels := slices.Clone(b[endogenous])
	logged := slices.Repeat([]bool{m.Options.LogLinear}, m.Declared)
	for _, a := range s.auxiliaries {
		levels, logged = append(levels, bound(a.value)), append(logged, a.logged && m.Options.LogLinear)
	}
	out[parameterSection], out[steadySection], out[trendSection] = b[parameter], levels, each(s.trends, bound)
	if s.closed == nil || !m.unchecked {
		out[residualSection] = residuals(s.static, bound)
		// A [dynamic] equation must hold at the steady state that its [static] partner gives.
		if !m.unchecked && s.tagged {
			out[residualSection] = append(out[residualSection], residuals(s.dynamic[:m.Declared], bound)...)
		}
	}
	for _, d := range s.derivatives {
		value := bound(d.value)
		if d.Timing != Shock && logged[d.Variable] {
			value = g.Binary(expr.Mul, value, levels[d.Variable])
		}
		out[jacobianSection] = append(out[jacobianSection], value)
	}
	out[meanSection] = each(m.Observed, func(i int) expr.Node { return levels[i] })
	if m.Options.LogLinear {
		out[loggedSection] = b[endogenous]
		out[meanSection] = each(out[meanSection], func(n expr.Node) expr.Node { return g.Unary(expr.Log, n) })
	}
	return out
}

// nonzero lists the system's derivatives that are not zero in every one of the Jacobians.
func (m *Model) nonzero(jacobians ...[]expr.Node) (entries []Entry) {
	for k, d := range m.system.derivatives {
		if slices.ContainsFunc(jacobians, func(j []expr.Node) bool { return j[k] != expr.Zero }) {
			entries = append(entries, d.Entry)
		}
	}
	return entries
}

// byEntry keeps, of all the system's derivatives, those that Entries lists.
func (m *Model) byEntry(jacobian []expr.Node) (kept []expr.Node) {
	for k, d := range m.system.derivatives {
		if len(kept) < len(m.Entries) && m.Entries[len(kept)] == d.Entry {
			kept = append(kept, jacobian[k])
		}
	}
	return kept
}

// assemble compiles the tape, and lists the outputs to check at each draw: all but the sound constants.
func (p *program) assemble(g *expr.Graph, out [sectionCount][]expr.Node) {
	p.tape = g.Compile(slices.Concat(out[:]...))
	for section, nodes := range out {
		p.sections[section], p.watched[section] = len(nodes), watch(g, section, nodes)
	}
}

func watch(g *expr.Graph, section int, nodes []expr.Node) (watched []int) {
	for i, n := range nodes {
		if v, constant := g.Value(n); !constant || !sound(section, v) {
			watched = append(watched, i)
		}
	}
	return watched
}

// calibratedTheta is the calibration of the estimated parameters, or their initial value where there is none.
func (m *Model) calibratedTheta() []float64 {
	theta := make([]float64, len(m.free))
	for k, f := range m.free {
		if theta[k] = m.calibration.get(f.target); math.IsNaN(theta[k]) {
			theta[k] = m.Estimated[k].Initial
		}
	}
	return theta
}

func (m *Model) parametersAt(theta []float64) []float64 {
	values := slices.Clone(m.calibration.values[parameter])
	for k, f := range m.free {
		if f.of == parameter {
			values[f.i] = theta[k]
		}
	}
	return values
}

package model

import (
	"cmp"
	"slices"
	"sync"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model/internal/expr"
)

// regimeProgram is a model compiled for all its regimes on one tape, so that what they share is computed once.
// The inputs are the estimated parameters, and then what each regime's finder adds to them.
type regimeProgram struct {
	regimes       []regimeLayout
	chains        []Chain
	inputs        int
	tape          *expr.Tape
	outputs       []expr.Node // while it is compiled
	shock, errors span
	hessian       []HessianEntry
	theta         []float64 // the calibration
	shockCov      []float64
	errorCov      []float64
}

// span is a stretch of the tape's outputs, with those to check at each draw.
type span struct {
	from, to int
	watched  []int
}

func (s span) of(memory []float64) []float64 { return memory[s.from:s.to:s.to] }

type regimeLayout struct {
	name     string
	program  *program // for its finder and its messages
	first    int      // where its finder's results go among the inputs
	sections [sectionCount]span
	toward   []expansionLayout // one if no equation has a(+1)
	odds     oddsProgram
}

type expansionLayout struct{ residual, jacobian, hessian span }

// lazily compiles on first use, since most models are never asked for regimes or a second order.
func (m *Model) lazily(order int) func() (*regimeProgram, error) {
	return sync.OnceValues(func() (*regimeProgram, error) { return m.compileRegimes(order) })
}

// compileChains is compile for a model with chains, whose one-regime evaluator can only refuse.
func (m *Model) compileChains() error {
	if m.Options.LogLinear {
		return m.text.Errorf(m.system.chains[0].at, "loglinear is not supported with Markov chains: write the model in logs")
	}
	m.program = &program{estimated: len(m.free), tape: expr.New().Compile(nil), defect: badinput.Errorf("%s: %w", m.Name, ErrSwitching)}
	_, err := m.regimes[0]()
	return err
}

// inRegime returns a view of the model in which the chains stay in one regime.
func (m *Model) inRegime(regime int) *Model {
	view, c := *m, *m.calibration
	c.values[chainState] = each(m.States(regime), func(state int) float64 { return float64(state) })
	view.calibration, view.Notices = &c, nil
	return &view
}

func (m *Model) compileRegimes(order int) (*regimeProgram, error) {
	g := expr.New()
	p := &regimeProgram{
		chains: m.Chains, inputs: len(m.free), theta: m.calibratedTheta(),
		shockCov: slices.Clone(m.calibration.shocks.matrix), errorCov: slices.Clone(m.calibration.errors.matrix),
	}
	// Only the first compilation of a model with chains, which no other goroutine sees, may change the model.
	first := m.Chains != nil && order == 1
	var bindings []binding
	for r := range m.Regimes() {
		view := m.inRegime(r)
		bindings = append(bindings, p.addRegime(g, view, m.RegimeName(r)))
		if first {
			for _, text := range view.Notices {
				m.notice("%s", text)
			}
		}
	}
	x := m.expand(g, bindings, order)
	if first {
		m.Entries = m.nonzero(each(slices.Concat(x.toward...), func(e symbolicExpansion) []expr.Node { return e.jacobian })...)
	}
	p.hessian = x.entries
	for i, b := range bindings {
		r := &p.regimes[i]
		out := m.outputs(g, b)
		if m.Chains == nil {
			x.toward[i][0].jacobian = out[jacobianSection] // in logs, under loglinear
		}
		out[jacobianSection] = nil
		for section, nodes := range out {
			r.sections[section] = p.output(g, section, nodes)
		}
		for _, e := range x.toward[i] {
			r.toward = append(r.toward, expansionLayout{
				p.output(g, jacobianSection, e.residual), p.output(g, jacobianSection, m.byEntry(e.jacobian)), p.output(g, jacobianSection, e.hessian),
			})
		}
		r.program.entries, r.odds = m.Entries, m.compileOdds(g, b, i, p.inputs)
	}
	shocks, errors := m.covariances(g)
	p.shock, p.errors = p.output(g, shockSection, shocks), p.output(g, errorSection, errors)
	p.tape, p.outputs = g.Compile(p.outputs), nil
	if g.Full() || x.full {
		return nil, badinput.Errorf("%s: %w", m.Name, errTooLarge)
	}
	return p, nil
}

// addRegime locates a regime's steady state, and moves the inputs that its finder fills after those of the others.
func (p *regimeProgram) addRegime(g *expr.Graph, view *Model, name string) binding {
	own, b := view.locate(g)
	p.regimes = append(p.regimes, regimeLayout{name: name, program: own, first: p.inputs})
	offset := p.inputs - own.estimated
	move := g.Substitution(g, func(i int) expr.Node {
		if i >= own.estimated {
			i += offset
		}
		return g.Input(i)
	})
	for k := range b {
		b[k] = each(b[k], move)
	}
	p.inputs = cmp.Or(len(own.newFinder().inputs), own.estimated) + offset
	return b
}

func (p *regimeProgram) output(g *expr.Graph, section int, nodes []expr.Node) span {
	p.outputs = append(p.outputs, nodes...)
	return span{len(p.outputs) - len(nodes), len(p.outputs), watch(g, section, nodes)}
}

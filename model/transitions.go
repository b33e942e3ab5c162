package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lastro/lastro/model/internal/expr"
)

// ErrProbability matches the error of a transition probability outside [0, 1].
var ErrProbability = errors.New("a transition probability is outside [0, 1]")

// oddsProgram gives the probability of each next regime from one, and then of each chain's next state.
// Its inputs are those of the regimeProgram, followed by the variables.
type oddsProgram struct {
	tape      *expr.Tape
	variables []int    // that it reads
	names     []string // of the chains' probabilities
}

func (m *Model) compileOdds(g *expr.Graph, b binding, regime, first int) oddsProgram {
	s := m.system
	rest := s.atRest(g, b)
	bound := g.Substitution(s.graph, func(input int) expr.Node {
		if f := s.leaves[input]; f.moves() {
			return g.Input(first + f.index)
		}
		return rest(s.graph.Input(input))
	})
	var p oddsProgram
	var factors []expr.Node
	row := []expr.Node{expr.One}
	for k, from := range m.States(regime) {
		c := m.Chains[k]
		next, stay := make([]expr.Node, c.States), expr.One
		for to := 1; to <= c.States; to++ {
			if to != from {
				next[to-1] = bound(s.chains[k].moves[[2]int{from, to}])
				stay = g.Binary(expr.Sub, stay, next[to-1])
				factors, p.names = append(factors, next[to-1]), append(p.names, fmt.Sprintf("%s_tp_%d_%d", c.Name, from, to))
			}
		}
		if next[from-1] = stay; c.States > 2 {
			// Probabilities that add up to one may pass it by rounding.
			rounded := g.Binary(expr.Less, g.Const(-1e-12), stay)
			next[from-1] = g.Binary(expr.Sub, stay, g.Binary(expr.Mul, rounded, g.Binary(expr.Min, stay, expr.Zero)))
			factors, p.names = append(factors, next[from-1]), append(p.names, fmt.Sprintf("what is left for %s to stay in state %d", c.Name, from))
		}
		row = slices.Concat(each(row, func(others expr.Node) []expr.Node {
			return each(next, func(n expr.Node) expr.Node { return g.Binary(expr.Mul, others, n) })
		})...)
	}
	for _, i := range g.Inputs(factors...) {
		if i >= first {
			p.variables = append(p.variables, i-first)
		}
	}
	p.tape = g.Compile(append(row, factors...))
	return p
}

// Transitions evaluates transition probabilities away from the steady state, in memory of its own.
type Transitions struct {
	program *regimeProgram
	inputs  []float64
	memory  [][]float64
	failure badProbability
}

// NewTransitions returns the probabilities at the point's parameters, for one goroutine. They outlast the point.
func (p *RegimePoint) NewTransitions() *Transitions {
	t := p.transitions.program.newTransitions()
	copy(t.inputs, p.transitions.inputs)
	return t
}

// Transitions is NewTransitions in the evaluator's own memory: it allocates nothing, and lasts as long as the point.
func (p *RegimePoint) Transitions() *Transitions { return p.transitions }

func (p *regimeProgram) newTransitions() *Transitions {
	return &Transitions{
		program: p, inputs: make([]float64, p.inputs+p.regimes[0].program.declared),
		memory: each(p.regimes, func(r regimeLayout) []float64 { return r.odds.tape.NewMemory() }),
	}
}

// Variables lists, in ascending order, the elements of y that From reads. It is empty if the probabilities are constant.
func (t *Transitions) Variables() []int {
	all := slices.Concat(each(t.program.regimes, func(r regimeLayout) []int { return r.odds.variables })...)
	slices.Sort(all)
	return slices.Compact(all)
}

// From returns the probability of each next regime, given this period's regime, from 0, and its variables in
// levels. It does not allocate: the row or the error, which matches ErrProbability, lasts until the next call.
func (t *Transitions) From(regime int, y []float64) ([]float64, error) {
	p := t.program
	r, memory, n := &p.regimes[regime], t.memory[regime], len(p.regimes)
	for _, v := range r.odds.variables {
		t.inputs[p.inputs+v] = y[v]
	}
	r.odds.tape.Run(t.inputs, memory)
	for k, v := range memory[n : n+len(r.odds.names)] {
		if !(v >= 0 && v <= 1) {
			t.failure = badProbability{r.name, r.odds.names[k], v}
			return nil, &t.failure
		}
	}
	return memory[:n:n], nil
}

type badProbability struct {
	regime, name string
	value        float64
}

func (*badProbability) Unwrap() error { return ErrProbability }

func (b *badProbability) Error() string {
	return fmt.Sprintf("%v: in %s, %s is %.6g", ErrProbability, b.regime, b.name, b.value)
}

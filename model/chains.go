package model

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/model/internal/expr"
	"github.com/lastro/lastro/model/internal/source"
	"github.com/lastro/lastro/model/internal/syntax"
)

// Chain is a Markov chain, from `parameters(name, states)`. Chains are independent of each other.
type Chain struct {
	Name       string
	States     int
	Endogenous bool // one of its probabilities depends on a variable
}

// Regimes is the number of combinations of the chains' states: 1 for a model without chains.
func (m *Model) Regimes() int {
	n := 1
	for _, c := range m.Chains {
		n *= c.States
	}
	return n
}

// States returns each chain's state, from 1, in a regime counted from 0. The last chain varies fastest.
func (m *Model) States(regime int) []int {
	states := make([]int, len(m.Chains))
	for k, c := range slices.Backward(m.Chains) {
		states[k], regime = 1+regime%c.States, regime/c.States
	}
	return states
}

// RegimeName describes a regime counted from 0, as in "regime 3 (fiscal=2, laffer=1)".
func (m *Model) RegimeName(regime int) string {
	var states []string
	for k, state := range m.States(regime) {
		states = append(states, fmt.Sprintf("%s=%d", m.Chains[k].Name, state))
	}
	if states == nil {
		return "regime 1"
	}
	return fmt.Sprintf("regime %d (%s)", regime+1, strings.Join(states, ", "))
}

// chain holds the probabilities of leaving each state, keyed by the two states from 1.
type chain struct {
	at    source.Pos
	moves map[[2]int]expr.Node
}

// switchingParameter lists the parameters that hold its value in each state.
type switchingParameter struct {
	name   string
	chain  int
	values []int
}

func (l *loader) declareChain(d *syntax.Declaration) {
	s := l.system
	c := slices.IndexFunc(l.Chains, func(c Chain) bool { return c.Name == d.Chain.Text })
	if c < 0 {
		c, l.Chains = len(l.Chains), append(l.Chains, Chain{Name: d.Chain.Text, States: d.States})
		s.chains = append(s.chains, chain{d.Chain.Pos, map[[2]int]expr.Node{}})
	}
	if l.Chains[c].States != d.States {
		l.fail(d.Chain.Pos, "the chain %s has %d states on %s", d.Chain.Text, l.Chains[c].States, l.line(s.chains[c].at))
	}
	if l.Regimes() > syntax.MaxRegimes {
		l.fail(d.Chain.Pos, "with the chain %s the model has %d regimes, above the limit of %d", d.Chain.Text, l.Regimes(), syntax.MaxRegimes)
	}
	unused := func(w syntax.Word) {
		if old, ok := l.symbols[w.Text]; ok {
			l.fail(w.Pos, "%s is already declared as %s", w.Text, old.kind)
		}
	}
	for _, a := range d.Symbols {
		unused(a.Word)
		p := switchingParameter{name: a.Text, chain: c}
		for k := 1; k <= d.States; k++ {
			value := a
			value.Text = syntax.StateName(a.Text, d.Chain.Text, k)
			if a.TeX != "" {
				value.TeX = fmt.Sprintf("{%s}(%d)", a.TeX, k)
			}
			unused(value.Word)
			l.declare(&syntax.Declaration{Word: d.Word, Options: d.Options, Symbols: []syntax.Symbol{value}}, parameter)
			if l.err != nil {
				return
			}
			p.values = append(p.values, len(l.Parameters)-1)
			l.unset[len(l.unset)-1].text = fmt.Sprintf("is never given a value: write %s(%s, %d) = ...", a.Text, d.Chain.Text, k)
		}
		l.symbols[a.Text], s.switching = symbol{switching, len(s.switching)}, append(s.switching, p)
	}
}

// byState is a switching parameter, shift periods on: the sum of its values, each times whether its state holds.
func (s *system) byState(index, shift int, value func(parameter int) expr.Node) expr.Node {
	g, p, sum := s.graph, s.switching[index], expr.Zero
	state := s.leaf(leaf{symbol: symbol{chainState, p.chain}, shift: shift})
	for k, v := range p.values {
		sum = g.Binary(expr.Add, sum, g.Binary(expr.Mul, g.Binary(expr.Equal, state, g.Const(float64(k+1))), value(v)))
	}
	return sum
}

func (l *loader) needsState(w syntax.Word) {
	c := l.Chains[l.system.switching[l.symbols[w.Text].index].chain]
	l.fail(w.Pos, "%s switches, so here it needs a state, as in %[1]s(%s, 1); a shock whose size switches is written %[1]s*e in the model block", w.Text, c.Name)
}

// stateNames lists the values of a switching parameter, or nothing for any other name.
func (m *Model) stateNames(name string) string {
	for _, p := range m.system.switching {
		if p.name == name {
			return list(each(p.values, func(i int) string { return m.Parameters[i].Name }))
		}
	}
	return ""
}

func (l *loader) readSwitching(c *syntax.Command) {
	for _, o := range c.Options {
		if o.Text != "gap" || o.Value != "0" && o.Value != "1" {
			l.fail(o.Pos, "switching takes gap=0 or gap=1, and nothing else")
		}
		l.Options.NoGap = o.Value == "0"
	}
}

var probabilityName = regexp.MustCompile(`^(.+)_tp_([0-9]+)_([0-9]+)$`)

// setProbability reports whether the name is that of a probability of one of the chains, and if so keeps its value.
func (l *loader) setProbability(w syntax.Word, value func() expr.Node) bool {
	match := probabilityName.FindStringSubmatch(w.Text)
	c := slices.IndexFunc(l.Chains, func(c Chain) bool { return match != nil && c.Name == match[1] })
	if c < 0 {
		return false
	}
	from, _ := strconv.Atoi(match[2])
	to, _ := strconv.Atoi(match[3])
	switch _, twice := l.system.chains[c].moves[[2]int{from, to}]; {
	case min(from, to) < 1 || max(from, to) > l.Chains[c].States:
		l.fail(w.Pos, "%s names a state that the chain lacks: its states are 1 to %d", w.Text, l.Chains[c].States)
	case from == to:
		l.fail(w.Pos, "%s cannot be set: the probability of staying is what the others leave", w.Text)
	case twice:
		l.fail(w.Pos, "%s is defined twice", w.Text)
	}
	n := value()
	l.system.chains[c].moves[[2]int{from, to}] = n
	for _, i := range l.system.graph.Inputs(n) {
		f := l.system.leaves[i]
		if f.shift != 0 || f.moves() && (f.kind == exogenous || f.index >= l.Declared) {
			l.fail(w.Pos, "%s may depend on current variables and parameters, but not on leads, lags or shocks", w.Text)
		}
		l.Chains[c].Endogenous = l.Chains[c].Endogenous || f.moves()
	}
	return true
}

func (in *modelScope) defineProbability(name syntax.Word, value expr.Node) {
	if _, declared := in.symbols[name.Text]; declared {
		in.fail(name.Pos, "%s is both declared and defined after \"!\": keep one", name.Text)
	}
	if !in.setProbability(name, func() expr.Node { return value }) {
		in.fail(name.Pos, "%s is not of the form chain_tp_1_2, for a chain declared as parameters(chain, 2)", name.Text)
	}
}

// finishChains takes the probabilities that are parameters, once the whole model is read.
func (in *modelScope) finishChains(statements []syntax.Statement) {
	s := in.system
	if s.chains == nil {
		return
	}
	names := each(s.switching, func(p switchingParameter) syntax.Word { return syntax.Word{Pos: s.chains[p.chain].at, Text: p.name} })
	for i, p := range in.Parameters {
		names = append(names, syntax.Word{Pos: in.unset[i].at, Text: p.Name})
	}
	for _, w := range names {
		in.setProbability(w, func() expr.Node { return in.lower(&syntax.Expr{Word: w, Kind: syntax.Name}, in) })
	}
	for k, c := range in.Chains {
		for move := range c.States * c.States {
			from, to := 1+move/c.States, 1+move%c.States
			if _, ok := s.chains[k].moves[[2]int{from, to}]; !ok && from != to {
				in.fail(s.chains[k].at, "the chain %s lacks %[1]s_tp_%d_%d: declare it as a parameter, or define it after \"!\" in the model block", c.Name, from, to)
			}
		}
	}
	in.refuseWithChains(statements)
}

// refuseWithChains stops at what would silently ignore the regime.
func (in *modelScope) refuseWithChains(statements []syntax.Statement) {
	s := in.system
	for _, e := range s.dynamic {
		for _, i := range s.graph.Inputs(e.residual) {
			if f := s.leaves[i]; f.shift != 0 && f.shift != 1 && (f.kind == chainState || f.kind == parameter && s.derives(f.index)) {
				in.fail(in.modelBlock, "%s has a switching parameter at %+d periods, where only a and a(+1) are known: copy it into a variable, and shift that", e.label, f.shift)
			}
		}
	}
	for _, n := range only[*syntax.Native](statements) {
		if a := in.symbols[n.Text]; a.kind == switching && n.Targets != nil {
			if c := in.Chains[s.switching[a.index].chain]; strings.HasPrefix(strings.Join(strings.Fields(n.Code), ""), n.Text+"("+c.Name+",") {
				in.fail(n.Pos, "this would set a MATLAB variable and not the parameter %s: put it after the declaration, and not on a line that starts with MATLAB code", n.Text)
			}
		}
	}
	if s.closed != nil && s.closed.file != "" {
		in.fail(s.chains[0].at, "%s cannot tell the regimes apart: use steady_state_model, which may call MATLAB functions", s.closed.file)
	}
}

// probabilities lists every chain's, in no particular order.
func (s *system) probabilities() (nodes []expr.Node) {
	for _, c := range s.chains {
		for _, n := range c.moves {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

package syntax

import (
	"fmt"
	"strconv"
)

// MaxRegimes bounds the product of the chains' numbers of states.
const MaxRegimes = 64

// StateName is the ordinary parameter that holds a(chain, state).
func StateName(a, chain string, state int) string { return fmt.Sprintf("%s_%s_%d", a, chain, state) }

// chain reads the brackets of `parameters(chain, states)`.
func (p *parser) chain(d *Declaration) {
	p.expect("(")
	d.Chain = p.name()
	p.expect(",")
	states := p.next()
	if d.States, _ = strconv.Atoi(states.Text); d.States < 2 || d.States > MaxRegimes {
		p.failAt(states.Pos, "a chain has from 2 to the limit of %d states, not %.40q", MaxRegimes, states.Text)
		d.States = 0
	}
	p.expect(")")
}

func (p *parser) declare(name string, d *Declaration) {
	p.declared[name] = true
	for k := range d.States {
		p.switching[name], p.declared[StateName(name, d.Chain.Text, k+1)] = d, true
	}
}

// atStateValue reports whether the text is at a(chain, as against a or a(+1).
func (p *parser) atStateValue() bool {
	return p.switching[p.tok.Text] != nil && p.peek().Text == "(" && scan(p.body, p.peek().end).kind == nameToken
}

// target reads a name, or a(chain, state), which is the name that StateName gives.
func (p *parser) target() Word {
	if !p.atStateValue() {
		return p.name()
	}
	a := p.name()
	d := p.switching[a.Text]
	p.expect("(")
	if chain := p.name(); chain.Text != d.Chain.Text {
		p.failAt(chain.Pos, "%s switches with the chain %s, not %s", a.Text, d.Chain.Text, chain.Text)
	}
	p.expect(",")
	state := p.next()
	k, _ := strconv.Atoi(state.Text)
	if k < 1 || k > d.States {
		p.failAt(state.Pos, "the states of the chain %s are 1 to %d, not %.40q", d.Chain.Text, d.States, state.Text)
	}
	p.expect(")")
	return Word{a.Pos, StateName(a.Text, d.Chain.Text, k)}
}

package syntax

import (
	"strings"

	"github.com/lastro/lastro/model/internal/catalog"
)

func (p *parser) declaration() *Declaration {
	d := &Declaration{Word: p.keyword()}
	if d.Text == "parameters" && p.at("(") {
		p.chain(d)
	}
	d.Options = p.options("(", ")")
	for p.more() && !p.at(";") {
		// VaR, or a name such as shocks in mid-line, is one that Dynare allows.
		opens := p.atKeyword(unmistakable) && p.startsLine() && p.tok.Text == strings.ToLower(p.tok.Text)
		if opens || p.at("varexo") || p.at("parameters") || p.at("model") || p.peek().Text == "=" {
			p.missingSemicolon()
		}
		s := Symbol{Word: p.name()}
		if p.tok.kind == texToken {
			s.TeX = p.next().Text
		}
		s.Options = p.options("(", ")")
		d.Symbols = append(d.Symbols, s)
		if d.Text != "model_local_variable" {
			p.declare(s.Text, d)
		}
		p.accept(",")
	}
	p.expect(";")
	return d
}

// header parses `keyword(options);`.
func (p *parser) header() (Word, []Option) {
	head, options := p.keyword(), p.options("(", ")")
	p.expect(";")
	return head, options
}

func (p *parser) assignment() Assignment {
	a := Assignment{Word: p.target()}
	p.expect("=")
	a.Value = p.expression()
	p.expect(";")
	return a
}

func (p *parser) model(form catalog.Form) *Model {
	m := &Model{Word: p.keyword()}
	if form == catalog.Equations {
		m.Options = p.options("(", ")")
	} else {
		m.Removes = p.selections()
	}
	p.expect(";")
	for form != catalog.Selection && p.inBlock(m.Word) {
		m.Equations = append(m.Equations, p.equation())
	}
	return m
}

// selections reads `('name', tag='value', [tag='value', tag='value'])`.
func (p *parser) selections() (all [][]Option) {
	p.expect("(")
	for more := true; more; more = p.accept(",") {
		switch {
		case p.at("[") && p.peek().Text != "]":
			all = append(all, p.options("[", "]"))
		case p.tok.kind == stringToken:
			all = append(all, []Option{{Word{p.tok.Pos, "name"}, p.tok.Text}})
			p.next()
		default:
			tag := p.keyword()
			p.expect("=")
			all = append(all, []Option{{tag, p.next().Text}})
		}
	}
	p.expect(")")
	return all
}

func (p *parser) equation() Equation {
	var e Equation
	for p.at("[") {
		e.Tags = append(e.Tags, p.options("[", "]")...)
	}
	e.Pos = p.tok.Pos
	if e.Odds = p.accept("!"); e.Odds || p.accept("#") {
		a := p.assignment()
		e.Local, e.Value = a.Word, a.Value
		return e
	}
	e.Left = p.expression()
	if e.Value = e.Left; p.at("=") {
		minus := Word{p.next().Pos, "-"}
		e.Value = &Expr{Word: minus, Kind: Operator, Args: []*Expr{e.Value, p.expression()}}
	}
	if p.at("⟂") || p.at("_") && p.peek().Text == "|" { // a complementarity condition, which only perfect foresight heeds
		p.skipStatement()
		return e
	}
	p.expect(";")
	return e
}

func (p *parser) assignments() *Assignments {
	b := &Assignments{}
	b.Word, b.Options = p.header()
	for p.inBlock(b.Word) {
		switch {
		case b.Text == "observation_trends":
			b.List = append(b.List, Assignment{Word: p.name(), Value: p.expression()})
			p.expect(";")
		case b.Text == "steady_state_model" && p.accept("["):
			b.List = append(b.List, p.results())
		case b.Text == "endval" && len(b.Options) > 0 && (p.peek().Text == "+" || p.peek().Text == "*"):
			p.skipStatement() // += and *= go with learnt_in, whose values are not used
		default:
			b.List = append(b.List, p.assignment())
		}
	}
	return b
}

// results reads the rest of `[a, b] = f(x);`.
func (p *parser) results() Assignment {
	a := Assignment{Word: p.name()}
	for p.more() && !p.at("]") {
		p.accept(",")
		a.Others = append(a.Others, p.name())
	}
	p.expect("]")
	p.expect("=")
	a.Value = p.expression()
	p.expect(";")
	return a
}

func (p *parser) rows(row func() Row) *Rows {
	b := &Rows{}
	b.Word, b.Options = p.header()
	for p.inBlock(b.Word) {
		b.List = append(b.List, row())
	}
	return b
}

func (p *parser) shock() Row {
	r := Row{Moment: Variance}
	p.refuseSkew()
	if p.accept("corr") {
		r.Moment = Correlation
	} else {
		p.expect("var")
	}
	r.First = p.name()
	if r.Moment == Correlation || p.at(",") {
		p.expect(",")
		r.Second, r.Moment = p.name(), max(r.Moment, Covariance)
	}
	switch {
	case r.Moment != Variance || !p.accept(";"):
		p.expect("=")
	case p.accept("periods"):
		p.skipStatement()
		if !p.accept("add") && !p.accept("multiply") {
			p.expect("values")
		}
		p.skipStatement()
		return Row{Moment: Level, First: r.First}
	default:
		p.expect("stderr")
		r.Moment = Stderr
	}
	r.Fields = []*Expr{p.expression()}
	p.expect(";")
	return r
}

func (p *parser) fields() Row {
	var r Row
	p.refuseSkew()
	if p.accept("stderr") {
		r.Moment = Stderr
	} else if p.accept("corr") {
		r.Moment = Correlation
	}
	r.First = p.target()
	if r.Moment == Correlation {
		p.expect(",")
		r.Second = p.name()
	}
	for p.accept(",") {
		if p.at(",") || p.at(";") {
			r.Fields = append(r.Fields, nil)
		} else {
			r.Fields = append(r.Fields, p.expression())
		}
	}
	p.expect(";")
	return r
}

func (p *parser) refuseSkew() {
	if p.at("skew") && p.peek().kind == nameToken {
		p.failAt(p.tok.Pos, "skew is not supported, and would change the result")
	}
}

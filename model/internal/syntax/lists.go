package syntax

import "math"

// path reads `var x; periods 1:4 6; values 0.5 (2*a);`.
func (p *parser) path() Path {
	p.expect("var")
	path := Path{Word: p.name()}
	p.expect(";")
	p.expect("periods")
	for path.Periods.Pos = p.tok.Pos; p.more() && !p.at(";"); {
		path.Periods.Text += p.optionValue(";") + " "
		p.accept(",")
	}
	p.expect(";")
	if path.Scales = p.accept("scales"); !path.Scales {
		p.expect("values")
	}
	for p.terms = 0; p.more() && !p.at(";"); p.accept(",") {
		path.Values = append(path.Values, p.signed(p.primary))
	}
	p.expect(";")
	return path
}

// bound reads `y(1:4), e, [low, high];` or `y, x(-1), +;`.
func (p *parser) bound() (b Bound) {
	for k := range b.Names {
		if b.Names[k] = p.name(); p.accept("(") {
			b.Periods[k].Pos = p.tok.Pos
			b.Periods[k].Text = p.optionValue(")")
			p.expect(")")
		}
		p.expect(",")
	}
	zero, infinity := &Expr{Kind: Number}, &Expr{Kind: Number, Value: math.Inf(1)}
	switch {
	case p.accept("+"):
		b.Low, b.High = zero, infinity
	case p.accept("-"):
		b.Low, b.High = &Expr{Kind: Number, Value: math.Inf(-1)}, zero
	default:
		p.expect("[")
		b.Low = p.expression()
		p.expect(",")
		b.High = p.expression()
		p.expect("]")
	}
	p.expect(";")
	return b
}

// group reads `supply = e, u;`, where the name may be in quotes.
func (p *parser) group() Group {
	g := Group{Word: p.next()}
	for p.expect("="); p.more() && !p.at(";"); p.accept(",") {
		g.Members = append(g.Members, p.name())
	}
	p.expect(";")
	return g
}

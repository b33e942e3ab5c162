package syntax

import (
	"strconv"
	"strings"
)

// Limits on one expression. They also bound the recursion of every later stage.
const (
	maxNesting = 500
	maxTerms   = 100_000
)

// precedence is 0 for a token that is not a binary operator. Signs and powers bind tighter than all.
func (p *parser) precedence() int {
	if p.tok.kind != markToken {
		return 0
	}
	switch p.tok.Text {
	case "*", "/":
		return 4
	case "+", "-":
		return 3
	case "<", ">", "<=", ">=":
		return 2
	case "==", "!=":
		return 1
	}
	return 0
}

func (p *parser) expression() *Expr {
	p.terms = 0
	return p.binary(1)
}

func (p *parser) binary(weakest int) *Expr {
	left := p.signed(p.power)
	for level := p.precedence(); level >= weakest; level = p.precedence() {
		left = &Expr{Word: p.next(), Kind: Operator, Args: []*Expr{left, p.binary(level + 1)}}
	}
	return left
}

func (p *parser) signed(operand func() *Expr) *Expr {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > maxNesting {
		p.failAt(p.tok.Pos, "this expression is nested more than %d deep", maxNesting)
	}
	if p.terms++; p.terms > maxTerms {
		p.failAt(p.tok.Pos, "this expression has more than %d terms", maxTerms)
	}
	switch {
	case p.accept("+"):
		return p.signed(operand)
	case p.at("-"):
		return &Expr{Word: p.next(), Kind: Operator, Args: []*Expr{p.signed(operand)}}
	}
	return operand()
}

func (p *parser) power() *Expr {
	e := p.primary()
	for p.at("^") {
		e = &Expr{Word: p.next(), Kind: Operator, Args: []*Expr{e, p.signed(p.primary)}}
		if p.at("^") {
			p.failAt(p.tok.Pos, "a^b^c is ambiguous: add parentheses")
		}
	}
	return e
}

func (p *parser) primary() *Expr {
	switch {
	case p.tok.kind == numberToken:
		e := &Expr{Word: p.next(), Kind: Number}
		// The lexer has checked the form; an overflow is infinite, as in MATLAB.
		e.Value, _ = strconv.ParseFloat(strings.Replace(strings.ToLower(e.Text), "d", "e", 1), 64)
		return e
	case p.tok.kind == nameToken && !p.at("end"):
		return p.reference()
	case p.accept("("):
		e := p.binary(1)
		p.expect(")")
		return e
	}
	p.expected(`a number, a name or "("`)
	return &Expr{}
}

func (p *parser) reference() *Expr {
	e := &Expr{Word: p.target(), Kind: Name}
	for p.at(".") && p.peek().kind == nameToken {
		p.next()
		if e.Text += "." + p.next().Text; len(e.Text) > maxNesting {
			p.failAt(e.Pos, "this name is too long")
		}
	}
	if p.at("(") {
		e.Kind, e.Args = Call, p.arguments()
	}
	if strings.EqualFold(e.Text, "expectation") && p.at("(") {
		e.Args = append(e.Args, p.arguments()...)
	}
	return e
}

func (p *parser) arguments() []*Expr {
	p.expect("(")
	args := []*Expr{p.binary(1)}
	for p.accept(",") {
		args = append(args, p.binary(1))
	}
	p.expect(")")
	return args
}

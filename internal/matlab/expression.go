package matlab

import "slices"

// levels lists the binary operators from the loosest; nil is the place of the range's colon.
var levels = [][]string{
	{"||"}, {"&&"}, {"|"}, {"&"}, {"==", "~=", "!=", "<", "<=", ">", ">="}, nil, {"+", "-"}, {"*", "/", `\`, ".*", "./"},
}

func (p *parser) node(kind nodeKind, text string, args ...*node) *node {
	p.count()
	return &node{kind: kind, line: p.token.line, text: text, args: args}
}

func (p *parser) constant(v Value) *node {
	n := p.node(constantNode, "")
	n.constant = v
	return n
}

// mention makes a node of a name or string, and notes it.
func (p *parser) mention(kind nodeKind, name string) *node {
	p.unit.mentions = append(p.unit.mentions, name)
	if kind == constantNode {
		return p.constant(text(name))
	}
	return p.node(kind, name)
}

func (p *parser) operation(op string, left, right *node) *node {
	n := p.node(binaryNode, op, left, right)
	if n.operator = operators[op]; n.operator == nil {
		n.kind = logicNode
	}
	return n
}

// expression reads one; inMatrix says that a blank may end it.
func (p *parser) expression(inMatrix bool) *node {
	defer p.nest()()
	return p.level(0, inMatrix)
}

func (p *parser) level(n int, inMatrix bool) *node {
	if n == len(levels) {
		return p.signed(inMatrix, p.power)
	}
	a := p.level(n+1, inMatrix)
	if levels[n] == nil && p.accept(":") {
		step, last := p.constant(number(1)), p.level(n+1, inMatrix)
		if p.accept(":") {
			step, last = last, p.level(n+1, inMatrix)
		}
		return p.node(rangeNode, "", a, step, last)
	}
	for p.kind == symbolToken && slices.Contains(levels[n], p.text) && (!inMatrix || !p.startsElement()) {
		op := p.text
		p.advance()
		a = p.operation(op, a, p.level(n+1, inMatrix))
	}
	return a
}

// startsElement tells [1 -2], two numbers, from [1 - 2] and [1-2], one.
func (p *parser) startsElement() bool {
	return (p.is("-") || p.is("+")) && p.spaced && p.rest != "" && p.rest[0] != ' ' && p.rest[0] != '\t'
}

func (p *parser) signed(inMatrix bool, operand func(bool) *node) *node {
	op := p.text
	if !p.accept("-") && !p.accept("+") && !p.accept("~") && !p.accept("!") {
		return operand(inMatrix)
	}
	if op == "~" && (p.is(",") || p.is("]")) {
		return p.node(ignoredNode, op)
	}
	defer p.nest()()
	a := p.signed(inMatrix, operand)
	if x, isNumber := a.constant.(number); isNumber && op == "-" {
		a.constant = -x
		return a
	}
	return p.node(unaryNode, op, a)
}

func (p *parser) power(inMatrix bool) *node {
	a := p.subscripted(inMatrix)
	for {
		switch op := p.text; {
		case p.accept("'"), p.accept(".'"):
			a = p.node(unaryNode, "'", a)
		case p.accept("^"), p.accept(".^"):
			a = p.operation(op, a, p.signed(inMatrix, p.subscripted))
		default:
			return a
		}
	}
}

func (p *parser) subscripted(inMatrix bool) *node {
	a := p.operand(inMatrix)
	for root(a).kind == nameNode && (!inMatrix || !p.spaced) {
		defer p.nest()()
		switch {
		case p.accept("("):
			a = p.arguments(p.node(parensNode, "", a), ")")
		case p.accept("{"):
			a = p.arguments(p.node(bracesNode, "", a), "}")
		case !p.accept("."):
			return a
		case p.is("("):
			a = p.node(fieldNode, "", a, p.operand(false))
		default:
			a = p.node(fieldNode, "", a, p.constant(text(p.name())))
		}
	}
	return a
}

func (p *parser) arguments(n *node, closing string) *node {
	p.subscripts++
	for !p.accept(closing) {
		if len(n.args) > 1 {
			p.expect(",")
		}
		if p.accept(":") {
			n.args = append(n.args, p.node(wholeNode, ":"))
		} else {
			n.args = append(n.args, p.expression(false))
		}
	}
	p.subscripts--
	return n
}

func (p *parser) operand(inMatrix bool) *node {
	var n *node
	switch {
	case p.kind == numberToken:
		n = p.constant(number(p.number))
	case p.kind == textToken:
		n = p.mention(constantNode, p.text)
	case p.atWord("end") && p.subscripts > 0:
		n = p.node(endNode, p.text)
	case p.kind == nameToken && !p.atWord(dividers...):
		n = p.mention(nameNode, p.text)
	case p.accept("["):
		return p.matrix(matrixNode, "]")
	case p.accept("{"):
		return p.matrix(cellNode, "}")
	case p.accept("@"):
		return p.handle(inMatrix)
	case p.accept("("):
		n = p.expression(false)
		p.expect(")")
		// Wrapped, so that in "if (a) (b)" and "if (a) [b, c] = ..." the bracket ends the operand.
		return p.node(unaryNode, "(", n)
	default:
		p.unexpected()
	}
	p.advance()
	return n
}

func (p *parser) handle(inMatrix bool) *node {
	if !p.accept("(") {
		return p.mention(handleNode, p.name())
	}
	n, before := p.node(lambdaNode, ""), len(p.unit.mentions)
	n.lambda = &lambda{parameters: p.names(")"), body: p.expression(inMatrix)}
	n.lambda.uses = slices.Compact(slices.Sorted(slices.Values(p.unit.mentions[before:])))
	return n
}

func (p *parser) matrix(kind nodeKind, closing string) *node {
	n := p.node(kind, "")
	for !p.accept(closing) {
		if !p.accept(";") && !p.advanceIf(p.kind == endOfLine) {
			n.args = append(n.args, p.row(kind == matrixNode, closing))
		}
	}
	return n
}

// row reads the elements of a row. Data files have many, so plain numbers are packed into one constant.
func (p *parser) row(pack bool, closing string) *node {
	row, nodes := p.node(rowNode, ""), p.nodes
	var packed []float64
	over := func() bool { return p.is(closing) || p.is(";") || p.kind == endOfLine }
	for !over() {
		if p.accept(",") {
			continue
		}
		element := p.expression(true)
		if !p.spaced && !p.is(",") && !over() {
			p.unexpected()
		}
		x, isNumber := element.constant.(number)
		if element.kind == nameNode && element.text == "NaN" {
			x, isNumber = number(constants["NaN"]), true
		}
		if !pack || !isNumber || row.args != nil {
			row.args = append(row.args, element)
			continue
		}
		packed, p.nodes = append(packed, float64(x)), nodes
		if p.numbers++; p.numbers > maxWork {
			p.failf("the file has more than %d numbers, which is the limit", maxWork)
		}
	}
	if packed != nil {
		first := &node{kind: constantNode, constant: array{grid: grid[float64]{1, len(packed), packed}}}
		row.args = slices.Insert(row.args, 0, first)
	}
	return row
}

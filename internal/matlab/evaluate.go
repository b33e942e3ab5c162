package matlab

// evaluate returns the one value of an expression.
func (m *Machine) evaluate(n *node) Value {
	m.enter()
	v := m.compute(n)
	m.depth--
	return v
}

func (m *Machine) compute(n *node) Value {
	switch n.kind {
	case constantNode:
		return n.constant
	case nameNode:
		if v := m.lookup(n.text); v != nil {
			return v.share()
		}
	case endNode:
		if m.end < 0 {
			m.failf("end is not inside a subscript")
		}
		return number(m.end)
	case unaryNode:
		return m.unary(n.text, m.evaluate(n.args[0]))
	case binaryNode:
		return m.binary(n.operator, m.evaluate(n.args[0]), m.evaluate(n.args[1]))
	case logicNode:
		if first := m.holds(m.evaluate(n.args[0])); first == (n.text == "||") {
			return boolean(first)
		}
		return boolean(m.holds(m.evaluate(n.args[1])))
	case rangeNode:
		return m.colon(m.list(n.args))
	case fieldNode:
		return m.field(m.base(n.args[0]), m.text(m.evaluate(n.args[1])))
	case matrixNode, cellNode:
		return m.literal(n)
	case handleNode:
		return &handle{name: n.text, in: m.frame.in}
	case lambdaNode:
		return m.capture(n.lambda)
	case wholeNode, ignoredNode:
		m.refusef("unexpected %q", n.text)
	}
	return m.single(m.results(n, 1))
}

// colon is from:by:to. Of a matrix, such as the size in 1:size(x), it takes the first element.
func (m *Machine) colon(operands []Value) Value {
	if len(operands) != 3 {
		m.failf("a range needs single numbers")
	}
	var ends [3]float64
	for k, v := range operands {
		a := m.array(v)
		if len(a.values) == 0 {
			return Matrix(1, nil)
		}
		ends[k] = a.values[0]
	}
	m.needFixed("a range", ends[:]...)
	return m.sequence(ends[0], ends[1], ends[2]).value()
}

func (m *Machine) single(values []Value) Value {
	if len(values) != 1 {
		m.refusef("%d values are given where one is needed", len(values))
	}
	return values[0]
}

// results evaluates what may have several values, or none: a call, or c{:}.
func (m *Machine) results(n *node, wanted int) []Value {
	switch {
	case n.kind == nameNode && m.lookup(n.text) == nil:
		m.line = n.line
		return m.callByName(n.text, nil, wanted)
	case n.kind == parensNode && n.args[0].kind == nameNode && m.lookup(n.args[0].text) == nil:
		m.line = n.line
		return m.callByName(n.args[0].text, n.args[1:], wanted)
	case n.kind != parensNode && n.kind != bracesNode:
		return []Value{m.evaluate(n)}
	}
	whole, args := m.base(n.args[0]), n.args[1:]
	if h, ok := whole.(*handle); ok && n.kind == parensNode {
		return m.callHandle(h, m.list(args), wanted)
	}
	at := m.subscripts(whole, args)
	if n.kind == parensNode {
		return []Value{m.part(whole, at)}
	}
	c, ok := whole.(cell)
	if !ok {
		m.failf("braces follow %s", describe(whole))
	}
	return pick(m, c.grid, at).values
}

// base evaluates what a part is taken from, which leaves a variable the owner of its value.
func (m *Machine) base(n *node) Value {
	if n.kind == nameNode {
		if v := m.lookup(n.text); v != nil {
			return v.value
		}
	}
	return m.evaluate(n)
}

func (m *Machine) list(nodes []*node) []Value {
	values := make([]Value, 0, len(nodes))
	for _, n := range nodes {
		if n.kind == bracesNode {
			values = append(values, m.results(n, 1)...)
		} else {
			values = append(values, m.evaluate(n))
		}
	}
	return values
}

func (m *Machine) literal(n *node) Value {
	rows := make([]Value, 0, len(n.args))
	for _, row := range n.args {
		m.line = row.line
		elements := m.list(row.args)
		var joined Value = cell{grid: grid[Value]{1, len(elements), elements}}
		if n.kind == matrixNode {
			joined = m.join(elements, false)
		}
		if rows = append(rows, joined); len(rows) > 1 {
			m.checkWidth(rows[0], joined)
		}
	}
	if len(rows) == 0 && n.kind == cellNode {
		return cell{}
	}
	joined := m.join(rows, true)
	if a, ok := joined.(array); ok {
		return a.value()
	}
	return joined
}

// checkWidth is done row by row, so that a ragged table of data is told by its line.
func (m *Machine) checkWidth(first, row Value) {
	a, _ := numeric(first)
	if b, _ := numeric(row); len(a.values) > 0 && len(b.values) > 0 && a.columns != b.columns {
		m.failf("a row has %d numbers, and the first row %d", b.columns, a.columns)
	}
}

package matlab

import "slices"

// flow says how a block ended: by a jump, or as expressionStatement by running out.
type flow = statementKind

const onward = expressionStatement

func (m *Machine) run(body []statement) flow {
	m.enter()
	ended := onward
	for k := 0; k < len(body) && ended == onward; k++ {
		m.line = body[k].line
		m.spend(1)
		ended = m.statement(&body[k])
	}
	m.depth--
	return ended
}

func (m *Machine) enter() {
	if m.spend(1); m.depth == maxDepth {
		m.failf("calls and expressions nest more than %d deep, which is the limit", maxDepth)
	}
	m.depth++
}

func (m *Machine) statement(s *statement) flow {
	switch s.kind {
	case expressionStatement:
		m.results(s.value, 0)
	case assignStatement:
		m.assignment(s)
	case ifStatement:
		return m.choose(s.clauses, m.holds)
	case switchStatement:
		subject := m.evaluate(s.value)
		return m.choose(s.clauses, func(option Value) bool { return m.matches(subject, option) })
	case forStatement:
		return m.each(s)
	case whileStatement:
		return m.repeat(s.clauses[0].body, func() bool { return m.holds(m.evaluate(s.clauses[0].test)) })
	case tryStatement:
		return m.attempt(s)
	case globalStatement, persistentStatement:
		m.declare(s)
	default:
		return s.kind
	}
	return onward
}

func (m *Machine) choose(clauses []clause, chosen func(Value) bool) flow {
	for _, c := range clauses {
		if c.test == nil || chosen(m.evaluate(c.test)) {
			return m.run(c.body)
		}
	}
	return onward
}

func (m *Machine) matches(subject, option Value) bool {
	options := []Value{option}
	if c, ok := option.(cell); ok {
		options = c.values
	}
	m.spend(float64(len(options)))
	return slices.ContainsFunc(options, func(option Value) bool {
		a, first := subject.(text)
		if b, second := option.(text); first || second {
			return first && second && m.text(a) == m.text(b)
		}
		return m.scalar(subject) == m.scalar(option)
	})
}

func (m *Machine) repeat(body []statement, more func() bool) flow {
	for more() {
		switch m.run(body) {
		case breakStatement:
			return onward
		case returnStatement:
			return returnStatement
		}
	}
	return onward
}

// each runs a for loop, over columns.
func (m *Machine) each(s *statement) flow {
	over, j := m.evaluate(s.value), 0
	rows, columns := over.size()
	at := []subscript{{grid: fill(m, rows, 1, func(i, _ int) int { return i })}, {grid: grid[int]{1, 1, []int{0}}}}
	return m.repeat(s.clauses[0].body, func() bool {
		if j == columns || rows == 0 {
			return false
		}
		at[1].values[0], j = j, j+1
		m.set(s.names[0], m.part(over, at))
		return true
	})
}

func (m *Machine) attempt(s *statement) flow {
	before, ended := m.place, onward
	stopped := guard(func() { ended = m.run(s.clauses[0].body) })
	if stopped == nil {
		return ended
	}
	if stopped.Cause != Raised {
		panic(stopped)
	}
	m.place = before
	m.spend(callCost)
	for _, name := range s.names {
		m.set(name, Part(map[string]Value{"message": text(stopped.Err.Error())}))
	}
	return m.run(s.clauses[1].body)
}

// declare ties names to variables that outlive the call. A global has no value until something sets it,
// since MATLAB's might hold one from outside.
func (m *Machine) declare(s *statement) {
	m.spend(float64(len(s.names)))
	for _, name := range s.names {
		key, fresh := sharedName{name: name}, &variable{}
		if s.kind == persistentStatement {
			key.owner, fresh.value = m.frame.function, array{}
		}
		if m.shared[key] == nil {
			m.shared[key] = fresh
		}
		m.frame.variables[name] = m.shared[key]
	}
}

package matlab

import (
	"iter"
	"slices"
)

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
	case forStatement, whileStatement:
		m.loops++
		ended := m.loop(s)
		m.loops--
		return ended
	case tryStatement:
		return m.attempt(s)
	case globalStatement, persistentStatement:
		m.declare(s)
	default:
		return s.kind
	}
	return onward
}

func (m *Machine) loop(s *statement) flow {
	if s.kind == forStatement {
		for v := range m.columns(m.evaluate(s.value)) {
			m.set(s.names[0], v)
			if ended, done := m.pass(s); done {
				return ended
			}
		}
		return onward
	}
	for m.line = s.line; m.holds(m.evaluate(s.clauses[0].test)); m.line = s.line {
		if ended, done := m.pass(s); done {
			return ended
		}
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

// columns yields what a for loop runs over.
func (m *Machine) columns(whole Value) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		rows, columns := whole.size()
		at := []subscript{{grid: fill(m, rows, 1, func(i, _ int) int { return i })}, {grid: grid[int]{1, 1, []int{0}}}}
		for j := 0; j < columns && rows > 0; j++ {
			if at[1].values[0] = j; !yield(m.part(whole, at)) {
				return
			}
		}
	}
}

// pass runs the body of a loop once. It returns whether the loop is over, and if so how it ends.
func (m *Machine) pass(loop *statement) (ended flow, done bool) {
	if ended = m.run(loop.clauses[0].body); ended == returnStatement {
		return ended, true
	}
	return onward, ended == breakStatement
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
		if m.set(name, unknown()); m.tape == nil { // the words may hold numbers of the draw
			m.set(name, Part(map[string]Value{"message": text(stopped.Err.Error())}))
		}
	}
	return m.run(s.clauses[1].body)
}

// declare ties names to variables that outlive the call.
func (m *Machine) declare(s *statement) {
	m.spend(float64(len(s.names)))
	for _, name := range s.names {
		if s.kind == globalStatement {
			m.frame.variables[name] = m.global(name)
			continue
		}
		key := sharedName{m.frame.function, name}
		if m.shared[key] == nil {
			m.shared[key] = &variable{value: array{}}
		}
		m.frame.variables[name] = m.shared[key]
	}
}

package matlab

// maxPasses bounds the passes of a loop that the caller runs.
const maxPasses = 100_000

// Session runs the lines of MATLAB in a model file, one at a time, among variables that the caller
// keeps. All that it runs counts against one limit.
type Session struct {
	machine *Machine
	outside func(name string) (Value, bool)
}

// NewSession returns a session. The function outside reports whether a variable exists, and gives
// nil for one whose value is not known. Those that are named global are so from the start.
func (l *Library) NewSession(outside func(name string) (Value, bool), global ...string) *Session {
	m := l.NewMachine()
	m.linked = map[string]bool{}
	for _, name := range global {
		m.linked[name] = true
	}
	return &Session{m, outside}
}

// change returns the variables that f sets. The caller's stay as they were.
func (s *Session) change(f func(m *Machine)) (map[string]Value, *Error) {
	m := s.machine
	m.start(&unit{})
	m.top, m.frame.outside = m.frame, s.outside
	if stopped := guard(func() { f(m) }); stopped != nil {
		return nil, stopped
	}
	assigned := map[string]Value{}
	for name, v := range m.top.variables {
		if !v.borrowed && v.value != nil {
			assigned[name] = v.share()
		}
	}
	return assigned, nil
}

// inspect is for an expression, whose functions must leave the global variables alone.
func (s *Session) inspect(f func(m *Machine)) *Error {
	assigned, stopped := s.change(f)
	if len(assigned) > 0 {
		return s.machine.errorf(Unsupported, "a function here sets a global variable")
	}
	return stopped
}

// Run carries out a statement, and returns the variables that it sets.
func (s *Session) Run(code string) (map[string]Value, *Error) {
	return s.change(func(m *Machine) { m.evalText(code, 0) })
}

// Forget is Run for an assignment of an unknown value to a field, such as a.b.
func (s *Session) Forget(field string) (map[string]Value, *Error) {
	return s.change(func(m *Machine) {
		p := newParser("", field, 1)
		m.assign(p.targets(p.expression(false))[0], unknown())
	})
}

func (m *Machine) expression(code string) Value { return m.single(m.evalText("("+code+")", 1)) }

// Evaluate returns the value of an expression.
func (s *Session) Evaluate(code string) (v Value, stopped *Error) {
	stopped = s.inspect(func(m *Machine) { v = m.expression(code) })
	return v, stopped
}

// Knows reports whether name is a function, the user's or a builtin.
func (s *Session) Knows(name string) bool {
	return builtins[name] != nil || s.machine.library.entry(name) != entry{}
}

// Call returns the first result of a function.
func (s *Session) Call(name string, args []Value) (v Value, stopped *Error) {
	stopped = s.inspect(func(m *Machine) { v = m.single(m.invoke(m.resolve(name, m.frame.in), args, 1)) })
	return v, stopped
}

// Holds returns the truth of a condition, and whether it is known.
func (s *Session) Holds(condition string) (holds, known bool) {
	stopped := s.inspect(func(m *Machine) { holds = m.holds(m.expression(condition)) })
	return holds, stopped == nil && s.NotReal() == nil
}

// Matches is Holds for a case of a switch.
func (s *Session) Matches(subject, option string) (holds, known bool) {
	stopped := s.inspect(func(m *Machine) { holds = m.matches(m.expression(subject), m.expression(option)) })
	return holds, stopped == nil && s.NotReal() == nil
}

// Passes returns the values that a for loop gives its variable, and whether they are known.
// Its head is what follows the word for.
func (s *Session) Passes(head string) (values []Value, known bool) {
	stopped := s.inspect(func(m *Machine) {
		var loop statement
		newParser("", head, 1).loopHead(&loop)
		for v := range m.columns(m.evaluate(loop.value)) {
			if values = append(values, v); len(values) > maxPasses {
				m.failf("the loop has more than %d passes", maxPasses)
			}
		}
	})
	return values, stopped == nil
}

// NotReal tells where the last statement first had NaN in place of a complex number, if it did.
func (s *Session) NotReal() *Error { return s.machine.unreal }

// Tired reports whether half of the limit on work is spent.
func (s *Session) Tired() bool { return s.machine.spent > maxWork/2 }

// HeadLength returns how much of code is the head of a block, such as `if x > 1` or `else`.
// A statement may follow a head with no comma between. For other code it returns the whole length.
func HeadLength(code string) int {
	length := len(code)
	_ = guard(func() {
		switch p := newParser("", code, 1); {
		case p.acceptWord("for", "parfor"):
			p.loopHead(&statement{})
			length -= p.remaining
		case p.acceptWord("if", "elseif", "while", "switch", "case"):
			p.expression(false)
			length -= p.remaining
		case p.acceptWord("else", "otherwise", "try"):
			length -= p.remaining
		}
	})
	return length
}

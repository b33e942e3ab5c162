package matlab

import (
	"maps"
	"math"
	"slices"
	"strings"
)

func variableBuiltins() map[string]*builtin {
	return map[string]*builtin{
		"eval":  {1, 1, func(m *Machine, args []Value, wanted int) []Value { return m.evalText(m.text(args[0]), wanted) }},
		"feval": {1, many, func(m *Machine, args []Value, n int) []Value { return m.callHandle(m.function(args[0]), args[1:], n) }},
		"load":  {1, many, (*Machine).load},
		"run": command(1, 1, func(m *Machine, args []Value) {
			m.invoke(m.resolve(strings.TrimSuffix(m.text(args[0]), ".m"), m.frame.in), nil, 0)
		}),
		"error": command(1, many, (*Machine).raise),
		"clear": command(0, many, (*Machine).clear),
		"assert": command(1, many, func(m *Machine, args []Value) {
			if !m.holds(args[0]) {
				m.raisef("an assertion fails")
			}
		}),
		"xlsread":    {1, 3, (*Machine).xlsread},
		"csvread":    simple(1, 1, func(m *Machine, args []Value) Value { return m.load(args, 1)[0] }),
		"str2func":   ofOne(func(m *Machine, v Value) Value { return m.function(v) }),
		"nargin":     simple(0, 0, func(m *Machine, _ []Value) Value { return number(m.frame.given) }),
		"nargout":    simple(0, 0, func(m *Machine, _ []Value) Value { return number(m.frame.wanted) }),
		"exist":      simple(1, 2, (*Machine).exists),
		"struct":     simple(0, many, (*Machine).structure),
		"isfield":    simple(2, 2, (*Machine).hasField),
		"fieldnames": ofOne((*Machine).fieldNames),

		// Code that times itself still runs, and no result can depend on the time.
		"clock": fixed(Matrix(1, slices.Repeat([]float64{math.NaN()}, 6))), "etime": fixed(number(math.NaN())), "toc": fixed(number(math.NaN())),

		// Dynare's. Code that asks takes the branch for a recent MATLAB with its toolboxes.
		"isoctave": fixed(boolean(false)), "matlab_ver_less_than": fixed(boolean(false)), "user_has_matlab_license": fixed(boolean(true)),
		"get_param_by_name": ofOne(func(m *Machine, name Value) Value {
			model, at := m.parameter(name)
			return m.part(m.field(model.value, "params"), at)
		}),
		// Old files refresh the workspace's copies of the parameters, which Dynare never reads.
		"assignin": command(3, 3, func(m *Machine, args []Value) {
			if m.parameter(args[1]); m.text(args[0]) != "base" {
				m.refusef("this use of assignin is not supported")
			}
		}),
		"set_param_value": command(2, 2, func(m *Machine, args []Value) {
			model, at := m.parameter(args[0])
			r := m.writable(model.value, false)
			r.set("params", array{grid: put(m, m.array(m.field(r, "params")).grid, at, m.array(args[1]).grid, 0, false)}.value())
			*model = variable{value: r}
		}),
	}
}

// command makes a builtin with no result.
func command(least, most int, f func(m *Machine, args []Value)) *builtin {
	return &builtin{least, most, func(m *Machine, args []Value, _ int) []Value { f(m, args); return nil }}
}

// parameter returns Dynare's global M_, and the place of a parameter in it.
func (m *Machine) parameter(name Value) (*variable, []subscript) {
	model := m.global("M_")
	if model.value == nil {
		m.refusef("M_ has no value that Lastro knows")
	}
	k := slices.Index(m.texts([]Value{m.field(model.value, "param_names")}), m.text(name))
	if k < 0 {
		m.failf("there is no parameter %s", m.text(name))
	}
	return model, []subscript{{grid: grid[int]{1, 1, []int{k}}}}
}

// evalKey includes the line, which the parsed statements carry for messages.
type evalKey struct {
	code string
	line int
}

const maxParsed = 10_000

// evalText runs code in the current workspace. Steady-state files build the same few lines at every draw.
func (m *Machine) evalText(code string, wanted int) []Value {
	key := evalKey{code, m.line}
	m.spend(float64(len(code)))
	body, ok := m.parsed[key]
	if !ok {
		body = newParser(m.frame.in.name, code, m.line).file().script
		if len(m.parsed) == maxParsed {
			clear(m.parsed)
		}
		m.parsed[key] = body
	}
	if wanted > 0 && len(body) == 1 && body[0].kind == expressionStatement {
		m.enter()
		values := m.results(body[0].value, wanted)
		m.depth--
		return values
	}
	if m.run(body) != onward {
		m.refusef("leaving a loop or function from inside eval is not supported")
	}
	return nil
}

func (m *Machine) raise(args []Value) {
	message := m.text(args[0])
	if len(args) > 1 && strings.Contains(message, ":") && !strings.ContainsAny(message, " %") { // an identifier
		args = args[1:]
		message = m.text(args[0])
	}
	if len(args) > 1 {
		message = m.format(message, args[1:])
	}
	if message != "" {
		m.raisef("the code stops with %.200q", strings.TrimSpace(message))
	}
}

func (m *Machine) clear(args []Value) {
	names := m.texts(args)
	if slices.ContainsFunc(names, isPattern) {
		m.refusef("this use of clear is not supported")
	}
	if len(names) == 0 || names[0] == "all" {
		names = slices.Collect(maps.Keys(m.frame.variables))
	}
	for _, name := range names {
		if m.frame != m.top || !m.linked[name] { // a global outlives its name
			delete(m.frame.variables, name)
		}
	}
}

// exists answers for variables alone: which files and functions exist depends on the installation.
func (m *Machine) exists(args []Value) Value {
	words := m.texts(args)
	switch {
	case len(words) > 0 && m.lookup(words[0]) != nil && (len(words) == 1 || words[1] == "var"):
		return number(1)
	case len(words) == 0 || words[0] != "OCTAVE_VERSION" && words[len(words)-1] != "var":
		m.refusef("exist is supported only with 'var'")
	}
	return number(0)
}

func (m *Machine) structure(args []Value) Value {
	r := newRecord()
	for pair := range slices.Chunk(args, 2) {
		if _, isCell := pair[len(pair)-1].(cell); isCell || len(pair) == 1 {
			m.refusef("this use of struct is not supported")
		}
		r.set(m.text(pair[0]), pair[1])
	}
	return r
}

func (m *Machine) hasField(args []Value) Value {
	r, ok := args[0].(*record)
	if ok && r.partial {
		m.field(r, m.text(args[1]))
	}
	return boolean(ok && r.fields[m.text(args[1])] != nil)
}

func (m *Machine) fieldNames(v Value) Value {
	r, ok := v.(*record)
	if !ok || r.partial {
		m.refusef("this use of fieldnames is not supported")
	}
	return cell{grid: fill(m, len(r.order), 1, func(i, _ int) Value { return text(r.order[i]) })}
}

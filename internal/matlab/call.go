package matlab

import (
	"cmp"
	"slices"
	"strings"
)

// callCost is the work that making a frame counts for.
const callCost = 20

// frame is the workspace of a script or of one call.
type frame struct {
	variables map[string]*variable
	captured  map[string]*variable            // by an anonymous function
	outside   func(name string) (Value, bool) // the caller's variables; nil with true for one that is not known
	in        *unit
	function  *function

	given, wanted int // nargin and nargout
}

// lookup returns the variable of a name, or nil if there is none with a value.
func (m *Machine) lookup(name string) *variable {
	f := m.frame
	v := f.variables[name]
	if v == nil {
		v = f.captured[name]
	}
	if v == nil && f.outside != nil {
		v = m.borrow(name)
	}
	if v != nil && v.value == nil && (f.outside != nil || v == m.shared[sharedName{name: name}]) {
		m.refusef("%s has no value that Lastro knows", name)
	}
	if v == nil || v.value == nil {
		return nil
	}
	return v
}

// borrow returns a variable of a Session's own frame, or nil if neither that nor the caller has it.
func (m *Machine) borrow(name string) *variable {
	if m.top.variables[name] == nil {
		if value, exists := m.top.outside(name); exists {
			m.top.variables[name] = &variable{value: value, borrowed: true}
		}
	}
	return m.top.variables[name]
}

// global returns a global variable. It has no value until something sets it, since MATLAB's might hold one from outside.
func (m *Machine) global(name string) *variable {
	key := sharedName{name: name}
	if m.frame == m.top {
		m.linked[name] = true
	}
	if m.shared[key] == nil {
		if m.shared[key] = (&variable{}); m.linked[name] {
			m.shared[key] = cmp.Or(m.borrow(name), m.shared[key])
			m.top.variables[name] = m.shared[key]
		}
	}
	return m.shared[key]
}

func (m *Machine) capture(l *lambda) *handle {
	h := &handle{lambda: l, captured: map[string]*variable{}, in: m.frame.in}
	m.spend(float64(callCost + len(l.uses)))
	for _, name := range l.uses {
		if slices.Contains(l.parameters, name) {
			continue
		}
		if v := m.lookup(name); v != nil {
			h.captured[name] = &variable{value: v.share()}
		}
	}
	return h
}

func set(words string) map[string]bool {
	members := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		members[word] = true
	}
	return members
}

// harmless commands draw or print, and change no variable. Their arguments are not evaluated.
var harmless = set(`addpath annotation area axes axis bar barh beep box cla clc clf close colorbar colormap colororder
	contour datetick dbclear dbstop diary disp display drawnow dyn_latex_table dyntable exportgraphics fclose figure fill
	fill3 format fprintf grid hist histogram hold imagesc legend line linkaxes loglog mesh mkdir more nexttile orient pause
	pkg plot plot3 print printf rmpath rng saveas savefig scatter semilogx semilogy set sgtitle shg skipline stairs stem
	subplot suptitle surf text tic tiledlayout title warning who whos xlabel xlim xline xtickangle xticklabels xticks
	ylabel ylim yline yticks yyaxis zlabel zlim`)

// Harmless reports whether a command only draws or prints.
func Harmless(name string) bool { return harmless[name] }

func (m *Machine) callByName(name string, args []*node, wanted int) []Value {
	writes := m.top != nil && Writes(name)
	if writes {
		m.write(name, args)
	}
	if (harmless[name] || writes) && wanted == 0 {
		return nil
	}
	line, inMessage := m.line, m.inMessage
	callee := m.resolve(name, m.frame.in)
	m.inMessage = inMessage || name == "error" && callee.builtin != nil
	values := m.list(args)
	m.line, m.inMessage = line, inMessage
	return m.invoke(callee, values, wanted)
}

// callee is a function of the user's, a script of theirs, or a builtin.
type callee struct {
	name     string
	function *function
	script   *unit
	builtin  *builtin
}

// resolve looks where MATLAB does: in the same file, then in the folder, then among its own.
func (m *Machine) resolve(name string, from *unit) callee {
	if k := slices.IndexFunc(from.functions, func(f *function) bool { return f.name == name }); k >= 0 {
		return callee{name: name, function: from.functions[k]}
	}
	b := builtins[name]
	// Copies of csolve.m are common, and search at random.
	if name != "csolve" {
		switch u := m.unit(name); {
		case u != nil && u.isFunction():
			return callee{name: name, function: u.functions[0]}
		case u != nil:
			return callee{name: name, script: u}
		}
	}
	if b == nil {
		m.refusef("%s is neither a variable nor a function that Lastro runs", name)
	}
	return callee{name: name, builtin: b}
}

func (m *Machine) invoke(c callee, args []Value, wanted int) []Value {
	switch {
	case c.function != nil:
		return m.callFunction(c.function, args, wanted)
	case c.script != nil && (len(args) > 0 || wanted > 0):
		m.failf("%s is a script, and has no arguments or results", c.script.name)
	case c.script != nil:
		f, caller := m.frame, m.frame.in
		defer func() { f.in = caller }()
		f.in = c.script
		m.run(c.script.script)
		return nil
	case len(args) < c.builtin.least || len(args) > c.builtin.most:
		m.refusef("this use of %s is not supported", c.name)
	}
	m.admit(c.name, args)
	values := c.builtin.run(m, args, wanted)
	if len(values) < wanted {
		m.refusef("this use of %s is not supported", c.name)
	}
	return values[:min(len(values), max(wanted, 1))]
}

func (m *Machine) callHandle(h *handle, args []Value, wanted int) []Value {
	m.enter()
	defer func() { m.depth-- }()
	if h.lambda == nil {
		return m.invoke(m.resolve(h.name, h.in), args, wanted)
	}
	caller := m.open(&frame{captured: h.captured, in: h.in, wanted: wanted}, h.lambda.parameters, args)
	m.line = h.lambda.body.line
	values := m.results(h.lambda.body, wanted)
	m.place = caller
	return values
}

func (m *Machine) callFunction(f *function, args []Value, wanted int) []Value {
	if wanted > len(f.results) {
		m.failf("%s is asked for %d results, and has %d", f.name, wanted, len(f.results))
	}
	caller := m.open(&frame{in: f.in, function: f, wanted: wanted}, f.parameters, args)
	m.run(f.body)
	var values []Value
	for k, name := range f.results[:min(max(wanted, 1), len(f.results))] {
		switch v := m.frame.variables[name]; {
		case v != nil && v.value != nil:
			values = append(values, v.share())
		case k < wanted && m.lenient && caller.depth == 0:
			values = append(values, nil)
		case k < wanted:
			m.failf("%s ends without setting its result %s", f.name, name)
		}
	}
	m.place = caller
	return values
}

// open starts a call, and returns the place to come back to.
func (m *Machine) open(f *frame, parameters []string, args []Value) place {
	m.spend(float64(callCost + len(args)))
	f.given, f.variables = len(args), make(map[string]*variable, len(args))
	if last := len(parameters) - 1; last >= 0 && parameters[last] == "varargin" && len(args) >= last {
		args = append(args[:last:last], cell{grid: grid[Value]{1, len(args) - last, args[last:]}})
	}
	if len(args) > len(parameters) {
		m.failf("a function of %d arguments is given %d", len(parameters), len(args))
	}
	for k, v := range args {
		f.variables[parameters[k]] = &variable{value: v}
	}
	caller := m.place
	m.frame, m.end, m.inMessage = f, -1, false
	return caller
}

// function reads an argument that is a handle, a name, or the text of an anonymous function.
func (m *Machine) function(v Value) *handle {
	if t, ok := v.(text); ok && strings.HasPrefix(string(t), "@") {
		v = m.single(m.evalText(string(t), 1))
	} else if ok {
		return &handle{name: string(t), in: m.frame.in}
	}
	h, ok := v.(*handle)
	if !ok {
		m.refusef("%s is given where a function is needed", describe(v))
	}
	return h
}

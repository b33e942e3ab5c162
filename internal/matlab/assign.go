package matlab

import (
	"maps"
	"slices"
)

type variable struct {
	value    Value // nil if it has none
	borrowed bool  // it is as it was given: by a Session's caller, or to a solver's function on a tape
	owned    bool  // nothing else refers to value, so that a loop may fill it without a copy at each step
}

// share returns the value for use elsewhere.
func (v *variable) share() Value {
	if v.owned {
		v.owned = false
	}
	return v.value
}

// local returns the frame's variable of a name, making it if need be.
func (m *Machine) local(name string) *variable {
	v := m.frame.variables[name]
	if v == nil {
		v = &variable{}
		m.frame.variables[name] = v
	}
	return v
}

func (m *Machine) set(name string, value Value) { *m.local(name) = variable{value: value} }

func (m *Machine) assignment(s *statement) {
	if len(s.targets) > 1 {
		values := m.results(s.value, len(s.targets))
		if len(values) < len(s.targets) {
			m.refusef("%d results are asked for, and %d given", len(s.targets), len(values))
		}
		for k, t := range s.targets {
			m.assign(t, values[k])
		}
		return
	}
	if s.targets[0].kind == parensNode && s.value.kind == matrixNode && s.value.args == nil {
		m.assign(s.targets[0], nil)
		return
	}
	m.assign(s.targets[0], m.evaluate(s.value))
}

// assign sets a variable or a part of one. A nil value deletes the part.
func (m *Machine) assign(target *node, value Value) {
	if target.kind == nameNode {
		m.set(target.text, value)
	}
	if target.args == nil {
		return
	}
	var path []*node
	for ; target.kind != nameNode; target = target.args[0] {
		path = append(path, target)
	}
	m.lookup(target.text) // a variable from outside keeps its other parts
	v := m.local(target.text)
	*v = variable{value: m.replace(v.value, path, value, v.owned), owned: true}
}

// replace returns whole with a part of it set. The path lists the steps to the part from the last.
func (m *Machine) replace(whole Value, path []*node, value Value, owned bool) Value {
	if len(path) == 0 {
		return value
	}
	step, path := path[len(path)-1], path[:len(path)-1]
	if step.kind == fieldNode {
		name, r := m.text(m.evaluate(step.args[1])), m.writable(whole, owned)
		if r.partial {
			m.field(r, name)
		}
		r.set(name, m.replace(r.fields[name], path, value, false))
		return r
	}
	if whole == nil {
		whole = array{logical: isLogical(value)}
	}
	at := m.subscripts(whole, step.args[1:])
	c, isCell := whole.(cell)
	switch {
	case step.kind == bracesNode && (isCell || count(whole) == 0):
		if len(path) > 0 {
			value = m.replace(m.single(pick(m, c.grid, at).values), path, value, false)
		}
		return cell{grid: put(m, c.grid, at, grid[Value]{1, 1, []Value{value}}, Value(array{}), owned)}
	case step.kind == bracesNode || len(path) > 0:
		m.refusef("this assignment to a part of %s is not supported", describe(whole))
	case value == nil:
		return m.part(whole, m.without(whole, at))
	}
	if from, ok := value.(cell); ok && (isCell || count(whole) == 0) {
		return cell{grid: put(m, c.grid, at, from.grid, Value(array{}), owned)}
	}
	a, from := m.array(whole), m.array(value)
	return array{put(m, a.grid, at, from.grid, 0, owned), a.logical && from.logical}.value()
}

func isLogical(v Value) bool {
	a, _ := numeric(v)
	return a.logical
}

func (m *Machine) writable(v Value, owned bool) *record {
	r, ok := v.(*record)
	switch {
	case !ok && v != nil && count(v) > 0:
		m.failf("%s has no fields", describe(v))
	case !ok:
		return newRecord()
	case !owned:
		m.spend(float64(len(r.order)))
		return &record{maps.Clone(r.fields), slices.Clip(r.order), r.partial}
	}
	return r
}

func newRecord() *record { return &record{fields: map[string]Value{}} }

func (r *record) set(name string, v Value) {
	if r.fields[name] == nil {
		r.order = append(r.order, name)
	}
	r.fields[name] = v
}

func (m *Machine) field(v Value, name string) Value {
	r, ok := v.(*record)
	switch {
	case !ok:
		m.failf("%s has no fields", describe(v))
	case r.fields[name] == nil && r.partial:
		m.refusef("the field %s is not supported", name)
	case r.fields[name] == nil:
		m.failf("there is no field %s", name)
	}
	return r.fields[name]
}

package macro

import (
	"maps"
	"slices"

	"github.com/lastro/lastro/internal/suggest"
)

// maxDepth bounds recursion, through long chains of operators as well as through functions.
const maxDepth = 50 * maxNesting

// scope holds a function's arguments or a comprehension's variables, the innermost first.
type scope struct {
	name  string
	value value
	outer *scope
}

type function struct {
	parameters []string
	body       *term
}

func (x *expander) eval(t *term, in *scope) value {
	x.depth++
	defer func() { x.depth-- }()
	if x.depth > maxDepth {
		x.fail("this macro expression recurses more than %d deep", maxDepth)
	}
	if !x.spend(1) {
		return value{}
	}
	switch t.form {
	case variable:
		return x.lookup(t.text, in)
	case operator:
		return x.operate(t, in)
	case call:
		return x.call(t, in)
	case index:
		return x.index(x.eval(t.args[0], in), x.evalAll(t.args[1:], in))
	case arrayOf:
		return x.collection(arrayKind, x.evalAll(t.args, in))
	case tupleOf:
		return x.collection(tupleKind, x.evalAll(t.args, in))
	case comprehension:
		var items []value
		x.iterate(t.args[0], in, func(item value, locals *scope) {
			if len(t.args) > 1 {
				item = x.eval(t.args[1], locals)
			}
			items = append(items, item)
		})
		return x.collection(arrayKind, items)
	default:
		return t.value
	}
}

func (x *expander) evalAll(terms []*term, in *scope) []value {
	values := make([]value, len(terms))
	for i, t := range terms {
		values[i] = x.eval(t, in)
	}
	return values
}

func (x *expander) lookup(name string, in *scope) value {
	for s := in; s != nil && x.spend(1); s = s.outer {
		if s.name == name {
			return s.value
		}
	}
	v, ok := x.get(name)
	if !ok {
		x.fail("the macro variable %s is not defined%s", name, suggest.Hint(name, slices.Sorted(maps.Keys(x.globals))))
	}
	return v
}

// iterate visits the elements that meet an iteration's condition, with its pattern bound to each.
func (x *expander) iterate(t *term, in *scope, visit func(item value, locals *scope)) {
	for _, item := range x.items(x.eval(t.args[1], in)) {
		locals := x.bind(t.args[0], item, in)
		if !x.spend(1) {
			return
		}
		if len(t.args) < 3 || x.truth(x.eval(t.args[2], locals)) {
			visit(item, locals)
		}
	}
}

func (x *expander) bind(pattern *term, v value, in *scope) *scope {
	if pattern.form == variable {
		return &scope{pattern.text, v, in}
	}
	if pattern.form != tupleOf || v.kind != tupleKind || len(v.items) != len(pattern.args) {
		x.fail("a macro loop needs one name, or as many as each tuple has elements")
		return in
	}
	for i, name := range pattern.args {
		in = x.bind(name, v.items[i], in)
	}
	return in
}

// index counts from 1. One number gives an element; several, or an array of them, give a selection.
func (x *expander) index(v value, indices []value) value {
	single := len(indices) == 1 && indices[0].kind == realKind
	length := len(v.text)
	if v.kind != stringKind {
		length = len(x.items(v))
	}
	var items []value
	var letters []byte
	for _, group := range indices {
		positions := group.items
		if group.kind != arrayKind {
			positions = []value{group}
		}
		for _, position := range positions {
			i := int(x.number(position))
			if float64(i) != position.number || i < 1 || i > length {
				x.fail("the macro index %v is outside 1 to %d", position, length)
			}
			switch {
			case !x.spend(1):
				return value{}
			case v.kind == stringKind:
				letters = append(letters, v.text[i-1])
			default:
				items = append(items, v.items[i-1])
			}
		}
	}
	switch {
	case v.kind == stringKind:
		return text(string(letters))
	case single:
		return items[0]
	}
	return x.collection(arrayKind, items)
}

package matlab

import "maps"

// builtin is a function of MATLAB's or Dynare's, with the least and most arguments that are supported.
type builtin struct {
	least, most int
	run         func(m *Machine, args []Value, wanted int) []Value
}

const many = 1 << 20

// builtins is filled by init, since some of them call back into the machine that looks them up.
var builtins = map[string]*builtin{}

func init() {
	for _, group := range []map[string]*builtin{mathBuiltins(), shapeBuiltins(), columnBuiltins(), textBuiltins(), solverBuiltins(), variableBuiltins()} {
		maps.Copy(builtins, group)
	}
}

// simple makes a builtin of one result.
func simple(least, most int, f func(m *Machine, args []Value) Value) *builtin {
	return &builtin{least, most, func(m *Machine, args []Value, _ int) []Value { return []Value{f(m, args)} }}
}

// ofOne makes a builtin of one argument and one result.
func ofOne(f func(m *Machine, v Value) Value) *builtin {
	return simple(1, 1, func(m *Machine, args []Value) Value { return f(m, args[0]) })
}

func fixed(v Value) *builtin { return simple(0, many, func(*Machine, []Value) Value { return v }) }

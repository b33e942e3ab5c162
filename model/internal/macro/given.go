package macro

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// given is a variable that the caller defines. It has an effect if it is read before the file replaces it.
type given struct {
	name           string
	read, replaced bool
}

func (x *expander) accept(defines []string) {
	for _, d := range defines {
		if x.err != nil {
			return
		}
		if x.define(d); x.err != nil {
			// The cause, less its place in the file.
			x.err = fmt.Errorf("-D %s: %w", d, errors.Unwrap(errors.Unwrap(x.err)))
		}
		name, _, _ := strings.Cut(d, "=")
		if name = strings.TrimSpace(name); !strings.Contains(name, "(") {
			x.given = append(slices.DeleteFunc(x.given, func(g given) bool { return g.name == name }), given{name: name})
		}
	}
}

func (x *expander) get(name string) (value, bool) {
	for i, g := range x.given {
		x.given[i].read = g.read || g.name == name && !g.replaced
	}
	v, ok := x.globals[name]
	return v, ok
}

func (x *expander) set(name string, v value) {
	for i, g := range x.given {
		x.given[i].replaced = g.replaced || g.name == name
	}
	x.globals[name] = v
}

func (x *expander) idle() (names []string) {
	for _, g := range x.given {
		if !g.read {
			names = append(names, g.name)
		}
	}
	return names
}

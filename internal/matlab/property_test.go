package matlab

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// awkward values are those at which an index or a library is likeliest to panic.
var awkward = strings.Split(`[]|zeros(0,2)|zeros(2,0)|0|1|2|-1|NaN|true|[1 2]|[2;1]|[1 2;3 4]|zeros(2)|NaN(2)|[1 2;3 4;5 7]|''|'a'|'%d'|{}|{1,'a'}|struct()|@sin`, "|")

// Whatever the operands, code gives a value whose size fits its elements, or an Error.
func TestAwkwardOperands(t *testing.T) {
	forms := []string{"a'", "~a", "a(b)", "a(b,c)", "a{b}", "[a b]", "[a;b]", "a:b:c", "a; x(b) = c", "a; x(b,:) = c", "a; x(:,b) = c",
		"a; x{b} = c", "a; x(b) = []", "a; x(b,:) = []", "a; x.f = b", "0; for x = a, end", "0; switch a, case b, end"}
	for op := range operators {
		forms = append(forms, "a "+op+" b")
	}
	for _, name := range slices.Sorted(maps.Keys(builtins)) {
		forms = append(forms, name+"(a)", name+"(a,b)")
		if builtins[name].most >= 3 {
			forms = append(forms, name+"(a,b,c)")
		}
	}
	m := library(nil).NewMachine()
	m.start(&unit{})
	values := m.evaluate(newParser("", "{"+strings.Join(awkward, ",")+"}", 1).expression(false)).(cell).values
	for _, form := range forms {
		u, combinations := newParser("", "x = "+form, 1).file(), 1
		for _, name := range []string{"a", "b", "c"} {
			if slices.Contains(u.mentions, name) {
				combinations *= len(values)
			}
		}
		for k := range combinations {
			a, b, c := k%len(values), k/len(values)%len(values), k/len(values)/len(values)
			if problem := attempt(m, u, values[a], values[b], values[c]); problem != "" {
				t.Errorf("x = %s, with %s, %s and %s: %s", form, awkward[a], awkward[b], awkward[c], problem)
				break
			}
		}
	}
}

func attempt(m *Machine, u *unit, a, b, c Value) (problem string) {
	defer func() {
		if r := recover(); r != nil {
			problem = fmt.Sprint(r)
		}
	}()
	m.start(u)
	m.spent = maxWork - 20_000
	m.set("a", a)
	m.set("b", b)
	m.set("c", c)
	if guard(func() { m.run(u.script) }) != nil {
		return ""
	}
	if x, ok := m.local("x").value.(array); ok && x.rows*x.columns != len(x.values) {
		return fmt.Sprintf("the result is %dx%d with %d elements", x.rows, x.columns, len(x.values))
	}
	return ""
}

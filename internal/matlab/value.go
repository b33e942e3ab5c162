package matlab

import (
	"maps"
	"math"
	"slices"
)

// Value is what a MATLAB variable holds. Only the variable that owns one may change it.
type Value interface {
	size() (rows, columns int)
}

type (
	number  float64
	boolean bool
	text    string
)

// grid is a matrix, stored by columns.
type grid[T any] struct {
	rows, columns int
	values        []T
}

type array struct {
	grid[float64]
	logical bool
}

type cell struct {
	grid[Value]
	padded bool // it also serves as a matrix of characters, which old Dynare keeps names in
}

type record struct {
	fields  map[string]Value
	order   []string
	partial bool // it stands for a structure with more fields, which must not be taken for absent
}

// handle is a named function, or an anonymous one with the variables that it captured.
type handle struct {
	name     string
	lambda   *lambda
	captured map[string]*variable
	in       *unit
}

func (number) size() (int, int)    { return 1, 1 }
func (boolean) size() (int, int)   { return 1, 1 }
func (t text) size() (int, int)    { return min(len(t), 1), len(t) }
func (g grid[T]) size() (int, int) { return g.rows, g.columns }
func (*record) size() (int, int)   { return 1, 1 }
func (*handle) size() (int, int)   { return 1, 1 }

// at repeats a single row or column, as MATLAB does to match sizes.
func (g grid[T]) at(i, j int) T  { return g.values[min(j, g.columns-1)*g.rows+min(i, g.rows-1)] }
func (g grid[T]) isVector() bool { return g.rows == 1 || g.columns == 1 }

func count(v Value) int {
	rows, columns := v.size()
	return rows * columns
}

// value gives a single element the type that scalars have.
func (a array) value() Value {
	switch {
	case len(a.values) != 1:
		return a
	case a.logical:
		return boolean(a.values[0] != 0)
	}
	return number(a.values[0])
}

// Matrix holds values, which are by column, without copying them.
func Matrix(rows int, values []float64) Value {
	return array{grid: grid[float64]{rows, len(values) / max(rows, 1), values}}.value()
}

// Column is a Matrix of one column.
func Column(values ...float64) Value {
	return array{grid: grid[float64]{len(values), 1, values}}.value()
}

// Text is a string.
func Text(s string) Value { return text(s) }

// Names is a column of strings, from which both {i} and (i,:) take one.
func Names(names []string) Value {
	c := cell{grid: grid[Value]{rows: len(names), columns: 1}, padded: true}
	for _, name := range names {
		c.values = append(c.values, text(name))
	}
	return c
}

// Part is some of the fields of a structure. Code that reads, sets or asks for another is refused.
func Part(fields map[string]Value) Value {
	return &record{fields: fields, order: slices.Sorted(maps.Keys(fields)), partial: true}
}

// unknown stands for a value that Lastro does not have, so that any use of it is refused.
func unknown() Value { return Part(map[string]Value{}) }

// TextOf returns the string that v is, if it is one.
func TextOf(v Value) (string, bool) {
	t, ok := v.(text)
	return string(t), ok
}

// Fields returns the fields of v, or nil if it is no structure. The caller must not change them.
func Fields(v Value) map[string]Value {
	if r, ok := v.(*record); ok {
		return r.fields
	}
	return nil
}

// Numbers returns the elements of v by column, or nil if it has no numbers. The caller must not change them.
func Numbers(v Value) (values []float64, rows int) {
	a, _ := numeric(v)
	if len(a.values) == 0 {
		return nil, 0
	}
	return a.values, a.rows
}

func numeric(v Value) (array, bool) {
	switch v := v.(type) {
	case number:
		return array{grid: grid[float64]{1, 1, []float64{float64(v)}}}, true
	case boolean:
		return array{grid[float64]{1, 1, []float64{truth(bool(v))}}, true}, true
	case array:
		return v, true
	}
	return array{}, false
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func describe(v Value) string {
	switch v.(type) {
	case text:
		return "text"
	case cell:
		return "a cell array"
	case *record:
		return "a structure"
	case *handle:
		return "a function"
	}
	return "a number or matrix"
}

func (m *Machine) array(v Value) array {
	a, ok := numeric(v)
	if !ok {
		m.refusef("%s is given where numbers are needed", describe(v))
	}
	return a
}

// scalar is for a number that steers the code, and element for one that is only computed with.
func (m *Machine) scalar(v Value) float64 {
	x := m.element(v)
	m.needFixed("a size, case or option", x)
	return x
}

func (m *Machine) element(v Value) float64 {
	if x, ok := v.(number); ok {
		return float64(x)
	}
	a := m.array(v)
	if len(a.values) != 1 {
		m.refusef("a %dx%d matrix is given where one number is needed", a.rows, a.columns)
	}
	return a.values[0]
}

func (m *Machine) extent(v Value) int {
	x := m.scalar(v)
	if x != math.Trunc(x) || x < 0 || x > maxWork {
		m.failf("a size must be a whole number from 0 to %d, which is the limit", maxWork)
	}
	return int(x)
}

func (m *Machine) text(v Value) string {
	t, ok := v.(text)
	if !ok {
		m.refusef("%s is given where text is needed", describe(v))
	}
	m.spend(float64(len(t)))
	return string(t)
}

// holds reports whether v counts as true in a condition.
func (m *Machine) holds(v Value) bool {
	if b, ok := v.(boolean); ok {
		return bool(b)
	}
	a := m.array(v)
	if m.spend(float64(len(a.values))); slices.ContainsFunc(a.values, m.isNaN) {
		m.raisef("a condition is NaN")
	}
	return len(a.values) > 0 && !slices.ContainsFunc(a.values, m.IsZero)
}

package matlab

import (
	"math"
	"slices"
)

// subscript lists places from 0, with the shape that they came in.
type subscript struct {
	grid[int]
	whole bool
}

// subscripts evaluates what stands in the brackets after v. A lone colon takes the extent of v.
func (m *Machine) subscripts(v Value, args []*node) []subscript {
	rows, columns := v.size()
	extents := []int{rows, columns}
	if len(args) == 1 {
		extents[0] *= columns
	} else if len(args) != 2 {
		m.refusef("%d subscripts are not supported", len(args))
	}
	outer, subscripts := m.end, make([]subscript, len(args))
	for k, n := range args {
		if m.end = extents[k]; n.kind == wholeNode {
			subscripts[k] = subscript{fill(m, m.end, 1, func(i, _ int) int { return i }), true}
		} else {
			subscripts[k].grid = m.places(m.array(m.evaluate(n)))
		}
	}
	m.end = outer
	return subscripts
}

func (m *Machine) places(a array) grid[int] {
	if m.needFixed("a subscript", a.values...); a.logical {
		a = m.find(a)
	}
	return fill(m, a.rows, a.columns, func(i, j int) int {
		x := a.at(i, j)
		if x < 1 || x > maxWork || x != math.Trunc(x) {
			m.failf("the subscript %v is not a whole number from 1 to the limit of %d", x, maxWork)
		}
		return int(x) - 1
	})
}

func (m *Machine) find(a array) array {
	m.spend(float64(len(a.values)))
	var places []float64
	for k, x := range a.values {
		if x != 0 {
			places = append(places, float64(k+1))
		}
	}
	if a.rows == 1 {
		return array{grid: grid[float64]{1, len(places), places}}
	}
	return array{grid: grid[float64]{len(places), 1, places}}
}

func (m *Machine) within(place, extent int) int {
	if place >= extent {
		m.failf("the subscript %d is not one of 1 to %d", place+1, extent)
	}
	return place
}

func pick[T any](m *Machine, g grid[T], at []subscript) grid[T] {
	first := at[0]
	if len(at) == 2 {
		return fill(m, len(first.values), len(at[1].values), func(i, j int) T {
			return g.at(m.within(first.values[i], g.rows), m.within(at[1].values[j], g.columns))
		})
	}
	picked := fill(m, first.rows, first.columns, func(i, j int) T { return g.values[m.within(first.at(i, j), len(g.values))] })
	// Part of a vector lies as the vector does.
	if !first.whole && first.isVector() && g.isVector() && len(g.values) != 1 && (g.rows == 1) != (picked.rows == 1) {
		picked.rows, picked.columns = picked.columns, picked.rows
	}
	return picked
}

// part is v(at).
func (m *Machine) part(v Value, at []subscript) Value {
	switch v := v.(type) {
	case text:
		return text(pick(m, grid[byte]{1, len(v), []byte(m.text(v))}, at).values)
	case cell:
		picked, rows := pick(m, v.grid, at), v.padded && len(at) == 2 && at[1].whole
		if rows && len(picked.values) == 1 {
			return picked.values[0]
		}
		return cell{picked, rows}
	}
	a := m.array(v)
	return array{pick(m, a.grid, at), a.logical}.value()
}

// put is g(at) = from. It grows g with blanks as needed, and changes g itself only if that is owned.
func put[T any](m *Machine, g grid[T], at []subscript, from grid[T], blank T, owned bool) grid[T] {
	rows, columns := sizeAfter(m, g, at, from)
	if old := g; !owned || rows != g.rows || columns != g.columns {
		g = fill(m, rows, columns, func(i, j int) T {
			if i < old.rows && j < old.columns {
				return old.at(i, j)
			}
			return blank
		})
	}
	down, across := at[0].values, []int{0}
	if len(at) == 2 {
		across = at[1].values
	}
	m.spend(float64(len(down)) * float64(len(across)))
	fits := len(from.values) == len(down)*len(across) &&
		(len(at) == 1 || from.rows == len(down) || from.isVector() && min(len(down), len(across)) == 1)
	if !fits && len(from.values) != 1 {
		m.failf("a %dx%d matrix does not fit %dx%d places", from.rows, from.columns, len(down), len(across))
	}
	for j, column := range across {
		for i, row := range down {
			g.values[column*g.rows+row] = from.values[min(j*len(down)+i, len(from.values)-1)]
		}
	}
	return g
}

// sizeAfter is the size that g needs for the places. On an empty g, a colon takes its extent from the values.
func sizeAfter[T any](m *Machine, g grid[T], at []subscript, from grid[T]) (rows, columns int) {
	reach := func(s subscript) int {
		if len(s.values) == 0 {
			return 0
		}
		return slices.Max(s.values) + 1
	}
	if len(at) == 2 {
		for k, extent := range [...]int{from.rows, from.columns} {
			if other := at[1-k]; !other.whole && len(other.values) == 1 {
				extent = len(from.values)
			}
			if at[k].whole && g.rows == 0 && g.columns == 0 {
				at[k].grid = fill(m, extent, 1, func(i, _ int) int { return i })
			}
		}
		return max(g.rows, reach(at[0])), max(g.columns, reach(at[1]))
	}
	switch n := reach(at[0]); {
	case n <= len(g.values):
	case g.rows <= 1:
		return 1, n
	case g.columns == 1:
		return n, 1
	default:
		m.within(n-1, len(g.values))
	}
	return g.rows, g.columns
}

// without turns the subscripts of v(at) = [] into those of what remains.
func (m *Machine) without(v Value, at []subscript) []subscript {
	rows, columns := v.size()
	k, extent := 0, rows
	switch {
	case len(at) == 1:
		extent *= columns
	case at[0].whole:
		k, extent = 1, columns
	case !at[1].whole:
		m.refusef("only whole rows or columns can be deleted")
	}
	kept := m.build(1, extent, func(int, int) float64 { return 1 })
	for _, place := range at[k].values {
		kept.values[m.within(place, extent)] = 0
	}
	at[k] = subscript{grid: m.places(m.find(kept))}
	return at
}

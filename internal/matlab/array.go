package matlab

import (
	"math"
	"strings"
)

// fill makes a grid, counting it against the limit.
func fill[T any](m *Machine, rows, columns int, element func(i, j int) T) grid[T] {
	m.spend(float64(max(rows, 1)) * float64(max(columns, 1)))
	g := grid[T]{rows, columns, make([]T, rows*columns)}
	for k := range g.values {
		g.values[k] = element(k%rows, k/rows)
	}
	return g
}

func (m *Machine) build(rows, columns int, element func(i, j int) float64) array {
	return array{grid: fill(m, rows, columns, element)}
}

func turn[T any](m *Machine, g grid[T]) grid[T] {
	return fill(m, g.columns, g.rows, func(i, j int) T { return g.at(j, i) })
}

func (m *Machine) transpose(v Value) Value {
	if c, ok := v.(cell); ok {
		return cell{grid: turn(m, c.grid)}
	}
	a := m.array(v)
	return array{turn(m, a.grid), a.logical}.value()
}

func (m *Machine) apply(v Value, f func(float64) float64) Value {
	if x, ok := v.(number); ok {
		return number(f(float64(x)))
	}
	a := m.array(v)
	return m.build(a.rows, a.columns, func(i, j int) float64 { return f(a.at(i, j)) }).value()
}

func (m *Machine) test(v Value, f func(float64) bool) Value {
	a := m.array(m.apply(v, func(x float64) float64 { return truth(f(x)) }))
	return array{a.grid, true}.value()
}

// pairwise applies f to the elements of two matrices of matching sizes.
func (m *Machine) pairwise(a, b array, f func(x, y float64) float64) array {
	match := func(p, q int) int {
		if p != q && p != 1 && q != 1 {
			m.failf("the sizes %dx%d and %dx%d do not match", a.rows, a.columns, b.rows, b.columns)
		}
		if p == 1 {
			return q
		}
		return p
	}
	return m.build(match(a.rows, b.rows), match(a.columns, b.columns), func(i, j int) float64 { return f(a.at(i, j), b.at(i, j)) })
}

func (m *Machine) sequence(from, by, to float64) array {
	n := math.Floor((to-from)/by+1e-10) + 1 // the margin keeps an end that rounding would lose
	if !(n > 0) || by == 0 {
		n = 0
	}
	return m.build(1, int(min(n, maxWork+1)), func(_, j int) float64 { return from + float64(float64(j)*by) })
}

// join puts values side by side or, if down, one below another.
func (m *Machine) join(parts []Value, down bool) Value {
	if len(parts) == 1 {
		return parts[0]
	}
	var cells, texts bool
	for _, p := range parts {
		_, isCell := p.(cell)
		_, isText := p.(text)
		cells, texts = cells || isCell, texts || isText
	}
	switch {
	case cells || texts && down:
		return m.joinCells(parts, down, !cells)
	case texts:
		var joined strings.Builder
		for _, p := range parts {
			if count(p) > 0 {
				joined.WriteString(m.text(p))
			}
		}
		return text(joined.String())
	}
	grids, logical := make([]grid[float64], len(parts)), len(parts) > 0
	for k, p := range parts {
		a := m.array(p)
		grids[k], logical = a.grid, logical && a.logical
	}
	return array{joinGrids(m, grids, down), logical}.value()
}

func (m *Machine) joinCells(parts []Value, down, padded bool) Value {
	var grids []grid[Value]
	for _, p := range parts {
		if c, ok := p.(cell); ok {
			grids, padded = append(grids, c.grid), padded || c.padded && down
		} else if count(p) > 0 {
			grids = append(grids, grid[Value]{1, 1, []Value{p}})
		}
	}
	return cell{joinGrids(m, grids, down), padded}
}

func joinGrids[T any](m *Machine, parts []grid[T], down bool) grid[T] {
	var joined grid[T]
	for k, p := range parts {
		if len(p.values) == 0 {
			continue
		}
		if down { // rows are kept as columns, so that joining them only appends
			p = turn(m, p)
		}
		switch {
		case joined.values == nil || p.rows == joined.rows:
		case down:
			m.failf("row %d of a matrix has %d numbers, and the first row %d", k+1, p.rows, joined.rows)
		default:
			m.failf("the parts of a matrix differ in size: %d and %d", joined.rows, p.rows)
		}
		m.spend(float64(len(p.values)))
		joined = grid[T]{p.rows, joined.columns + p.columns, append(joined.values, p.values...)}
	}
	if down {
		return turn(m, joined)
	}
	return joined
}

package matlab

import (
	"fmt"
	"math"
	"strings"
)

// SheetReader returns a block of a workbook. An empty sheet is the first, and empty cells are all of it.
type SheetReader func(content []byte, sheet, cells string) (Block, error)

// Block holds cells by column: each is a number and no text, or NaN and any text.
type Block struct {
	Rows, Columns int
	Numbers       []float64
	Texts         []string
}

// xlsread gives the numbers and the texts, each cut to the rectangle that holds them.
func (m *Machine) xlsread(args []Value, _ int) []Value {
	if m.sheets == nil {
		m.refusef("xlsread is supported only in a datafile")
	}
	var where [2]string
	for k, v := range args[1:] {
		if x, ok := v.(number); ok && k == 0 {
			v = text(fmt.Sprint(x))
		}
		where[k] = m.text(v)
	}
	if len(args) == 2 && strings.Contains(where[0], ":") {
		where = [2]string{"", where[0]}
	}
	name, content := m.file(m.text(args[0]), ".xls", ".xlsx")
	b, err := m.sheets(content, where[0], where[1])
	if err != nil {
		m.refusef("%s: %w", name, err)
	}
	numbers := trim(m, grid[float64]{b.Rows, b.Columns, b.Numbers}, func(x float64) bool { return !math.IsNaN(x) })
	texts := trim(m, grid[string]{b.Rows, b.Columns, b.Texts}, func(s string) bool { return s != "" })
	return []Value{array{grid: numbers}.value(), cell{grid: fill(m, texts.rows, texts.columns, func(i, j int) Value { return text(texts.at(i, j)) })}}
}

func trim[T any](m *Machine, g grid[T], kept func(T) bool) grid[T] {
	top, left, bottom, right := g.rows, g.columns, 0, 0
	for k, v := range g.values {
		if i, j := k%g.rows, k/g.rows; kept(v) {
			top, left, bottom, right = min(top, i), min(left, j), max(bottom, i+1), max(right, j+1)
		}
	}
	return fill(m, max(bottom-top, 0), max(right-left, 0), func(i, j int) T { return g.at(top+i, left+j) })
}

package chart

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// spacing is the least distance between neighbours.
func spacing(x []float64) float64 {
	x = slices.Sorted(slices.Values(x))
	least := math.Inf(1)
	for i := 1; i < len(x); i++ {
		if d := x[i] - x[i-1]; d > 0 {
			least = min(least, d)
		}
	}
	if !finite(least) {
		return 1
	}
	return least
}

// extendCells makes room for cells that are centred at the given places.
func (s *span) extendCells(centres []float64) {
	half := spacing(centres) / 2
	for _, c := range centres {
		s.add(c-half, c+half)
	}
}

// A Stack piles positive parts above zero and negative ones below, in bars centred at X.
// With one part it is a bar chart or a histogram.
type Stack struct {
	X     []float64
	Parts []Part
	Width float64 // of a bar, as a share of the distance between bars; 0 is 0.8
}

// A Part is one colour of a Stack.
type Part struct {
	Name  string
	Y     []float64
	Color Color
}

// pile calls f with the foot and head of each bar of each part.
func (s Stack) pile(f func(part, i int, foot, head float64)) {
	for i := range s.X {
		var above, below float64
		for k, p := range s.Parts {
			if i >= len(p.Y) || !finite(p.Y[i]) {
				continue
			}
			side := &above
			if p.Y[i] < 0 {
				side = &below
			}
			f(k, i, *side, *side+p.Y[i])
			*side += p.Y[i]
		}
	}
}

func (s Stack) extend(x, y *span) {
	x.extendCells(s.X)
	s.pile(func(_, _ int, foot, head float64) { y.add(foot, head) })
}

func (s Stack) paint(a area) {
	half := spacing(s.X) * cmp.Or(s.Width, 0.8) / 2
	boxes := make([][]vg.Rectangle, len(s.Parts))
	s.pile(func(k, i int, foot, head float64) {
		boxes[k] = append(boxes[k], vg.Rectangle{Min: a.point(s.X[i]-half, foot), Max: a.point(s.X[i]+half, head)})
	})
	for k, p := range s.Parts {
		a.boxes(p.Color.ink(), boxes[k])
	}
}

func (s Stack) legend() (entries []legendEntry) {
	for _, p := range s.Parts {
		entries = append(entries, boxEntry(p.Name, p.Color.ink()))
	}
	return entries
}

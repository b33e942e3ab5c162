package chart

import (
	"cmp"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Layer is something drawn in a panel.
type Layer interface {
	extend(x, y *span)
	paint(a area)
	legend() []legendEntry
}

// A Dash is a line's pattern.
type Dash uint8

// The patterns.
const (
	Solid Dash = iota
	Dashed
	Dotted
)

func lineStyle(c Color, d Dash, width float64) draw.LineStyle {
	s := draw.LineStyle{Color: c.ink(), Width: vg.Length(width)}
	switch d {
	case Dashed:
		s.Dashes = []vg.Length{4, 2.5}
	case Dotted:
		s.Dashes = []vg.Length{1.2, 1.8}
	}
	return s
}

// stretches calls f on each longest stretch [from, to) in which every column is finite.
func stretches(f func(from, to int), columns ...[]float64) {
	n := math.MaxInt
	for _, c := range columns {
		n = min(n, len(c))
	}
	from := 0
	for i := 0; i <= n; i++ {
		whole := i < n
		for _, c := range columns {
			whole = whole && finite(c[i])
		}
		if !whole {
			if i > from {
				f(from, i)
			}
			from = i + 1
		}
	}
}

// A Line joins points. A point with gaps on both sides is drawn as a dot.
type Line struct {
	Name  string
	X, Y  []float64
	Color Color
	Dash  Dash
	Width float64 // in points; 0 is 1.3
}

func (l Line) style() draw.LineStyle { return lineStyle(l.Color, l.Dash, cmp.Or(l.Width, 1.3)) }

func (l Line) extend(x, y *span) {
	x.add(l.X...)
	y.add(l.Y...)
}

func (l Line) paint(a area) {
	stretches(func(from, to int) {
		if to-from == 1 {
			Points{X: l.X[from:to], Y: l.Y[from:to], Color: l.Color, Radius: 1.3}.paint(a)
			return
		}
		points := make([]vg.Point, 0, to-from)
		for i := from; i < to; i++ {
			points = append(points, a.point(l.X[i], l.Y[i]))
		}
		a.StrokeLines(l.style(), a.ClipLinesXY(points)...)
	}, l.X, l.Y)
}

func (l Line) legend() []legendEntry { return []legendEntry{lineEntry(l.Name, l.style())} }

// A Band shades the space between two curves. Nested bands of one colour darken into a fan.
type Band struct {
	Name         string
	X, Low, High []float64
	Color        Color
	Opacity      float64 // 0 is 0.22
}

func (b Band) extend(x, y *span) {
	x.add(b.X...)
	y.add(b.Low...)
	y.add(b.High...)
}

func (b Band) paint(a area) {
	stretches(func(from, to int) {
		points := make([]vg.Point, 2*(to-from))
		for i := from; i < to; i++ {
			points[i-from], points[len(points)-1-(i-from)] = a.point(b.X[i], b.High[i]), a.point(b.X[i], b.Low[i])
		}
		a.FillPolygon(b.Color.translucent(cmp.Or(b.Opacity, 0.22)), a.ClipPolygonXY(points))
	}, b.X, b.Low, b.High)
}

func (b Band) legend() []legendEntry {
	return []legendEntry{boxEntry(b.Name, b.Color.translucent(cmp.Or(b.Opacity, 0.22)))}
}

// Points are dots.
type Points struct {
	Name   string
	X, Y   []float64
	Color  Color
	Radius float64 // in points; 0 is 2.2
}

func (p Points) style() draw.GlyphStyle {
	return draw.GlyphStyle{Color: p.Color.ink(), Radius: vg.Length(cmp.Or(p.Radius, 2.2)), Shape: draw.CircleGlyph{}}
}

func (p Points) extend(x, y *span) {
	x.add(p.X...)
	y.add(p.Y...)
}

func (p Points) paint(a area) {
	for i := range min(len(p.X), len(p.Y)) {
		if at := a.point(p.X[i], p.Y[i]); a.ContainsX(at.X) && a.ContainsY(at.Y) {
			a.DrawGlyphNoClip(p.style(), at)
		}
	}
}

func (p Points) legend() []legendEntry {
	return []legendEntry{{p.Name, func(c draw.Canvas) { c.DrawGlyphNoClip(p.style(), c.Center()) }}}
}

// A Mark is a line across the panel: vertical at x = At, or horizontal at y = At.
type Mark struct {
	Name       string
	At         float64
	Horizontal bool
	Color      Color
	Dash       Dash
}

func (m Mark) extend(x, y *span) {
	if m.Horizontal {
		y.add(m.At)
	} else {
		x.add(m.At)
	}
}

func (m Mark) paint(a area) {
	style := lineStyle(m.Color, m.Dash, 1)
	if y := a.y(m.At); m.Horizontal && a.ContainsY(y) {
		a.StrokeLine2(style, a.Min.X, y, a.Max.X, y)
	}
	if x := a.x(m.At); !m.Horizontal && a.ContainsX(x) {
		a.StrokeLine2(style, x, a.Min.Y, x, a.Max.Y)
	}
}

func (m Mark) legend() []legendEntry {
	return []legendEntry{lineEntry(m.Name, lineStyle(m.Color, m.Dash, 1))}
}

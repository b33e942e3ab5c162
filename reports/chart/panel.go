package chart

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lengths are in points.
const (
	titleSize   = 10
	labelSize   = 8.5
	titleHeight = 18
	tickGap     = 12 // between neighbouring labels
	gutter      = 26 // for the labels of the vertical axis, so that panels line up
	margin      = 6
)

func textStyle(size vg.Length, ink color.Color) text.Style {
	return text.Style{Color: ink, Font: font.Font{Size: size}, Handler: typesetter{}}
}

func (p Panel) draw(size vg.Point) scene {
	r := newRecorder(size)
	c := draw.Crop(draw.NewCanvas(r, size.X, size.Y), margin/2, -margin-2, margin, -margin)
	if p.Title != "" {
		c.Max.Y -= titleHeight - margin/2
	}
	g := p.plot(c.Size())
	if p.Y.Scale != Unlabelled {
		c.Min.X += max(gutter-(g.DataCanvas(c).Min.X-c.Min.X), 0)
	} else {
		c.Min.X += margin
	}
	g.Draw(c)
	if p.Title != "" {
		left := min(g.DataCanvas(c).Min.X, gutter+margin/2)
		title := shorten(p.Title, titleSize, size.X-left-2)
		c.FillText(textStyle(titleSize, Black.ink()), vg.Point{X: left, Y: c.Max.Y + 5}, title)
	}
	return r.scene
}

func (p Panel) plot(size vg.Point) *plot.Plot {
	x, y := emptySpan(), emptySpan()
	for _, l := range p.Layers {
		l.extend(&x, &y)
	}
	x, y = p.X.fit(x, 0), p.Y.fit(y, 0.05)
	yTicks := p.Y.ticks(y, size.Y-16, func(string) vg.Length { return labelSize + tickGap - 4 })
	for i, t := range yTicks {
		yTicks[i].Label = shorten(t.Label, labelSize, size.X/3)
	}

	g := plot.New()
	g.BackgroundColor = nil
	styleAxis(&g.Y, shorten(p.Y.Label, labelSize, size.Y-30), y, yTicks)
	g.Y.Width, g.Y.Tick.Length, g.Y.Padding = 0, 0, 1.5
	styleAxis(&g.X, "", x, nil)
	length := min(dataWidth(g, size), size.X-gutter)
	gap := vg.Length(tickGap)
	if p.X.Scale == Years {
		gap -= 4 // Dates are worth some crowding.
	}
	xTicks := p.X.ticks(x, length-margin, func(s string) vg.Length { return width(s, labelSize) + gap })
	styleAxis(&g.X, shorten(p.X.Label, labelSize, length-2*tickGap), x, xTicks)
	g.Add(layers{p, yTicks})
	return g
}

func dataWidth(g *plot.Plot, size vg.Point) vg.Length {
	c := g.DataCanvas(draw.Canvas{Rectangle: vg.Rectangle{Max: size}})
	return c.Size().X
}

func styleAxis(a *plot.Axis, label string, s span, ticks []plot.Tick) {
	a.Min, a.Max, a.Padding = s.low, s.high, 0
	a.LineStyle = draw.LineStyle{Color: Grey.ink(), Width: 0.6}
	a.Tick.LineStyle, a.Tick.Length, a.Tick.Marker = a.LineStyle, 2.5, plot.ConstantTicks(ticks)
	a.Label.Text, a.Label.Padding = label, 2
	for _, s := range []*text.Style{&a.Tick.Label, &a.Label.TextStyle} {
		s.Color, s.Font.Size, s.Handler = mutedInk, labelSize, typesetter{}
	}
}

// layers is the plot.Plotter of a panel: its grid, and then its layers.
type layers struct {
	Panel
	grid []plot.Tick
}

func (l layers) Plot(c draw.Canvas, g *plot.Plot) {
	a := area{Canvas: c}
	a.x, a.y = g.Transforms(&c)
	for _, t := range l.grid {
		if y := a.y(t.Value); c.ContainsY(y) {
			c.StrokeLine2(draw.LineStyle{Color: gridInk, Width: 0.6}, c.Min.X, y, c.Max.X, y)
		}
	}
	if y := a.y(0); l.Y.Zero && c.ContainsY(y) {
		c.StrokeLine2(draw.LineStyle{Color: Grey.ink(), Width: 0.6}, c.Min.X, y, c.Max.X, y)
	}
	for _, layer := range l.Layers {
		layer.paint(a)
	}
}

// An area is the part of a panel inside its axes.
type area struct {
	draw.Canvas
	x, y func(float64) vg.Length
}

func (a area) point(x, y float64) vg.Point { return vg.Point{X: a.x(x), Y: a.y(y)} }

// boxes fills rectangles, cut to the area, as one path.
func (a area) boxes(ink color.Color, boxes []vg.Rectangle) {
	var path vg.Path
	for _, b := range boxes {
		b = vg.Rectangle{
			Min: vg.Point{X: max(min(b.Min.X, b.Max.X), a.Min.X), Y: max(min(b.Min.Y, b.Max.Y), a.Min.Y)},
			Max: vg.Point{X: min(max(b.Min.X, b.Max.X), a.Max.X), Y: min(max(b.Min.Y, b.Max.Y), a.Max.Y)},
		}
		if b.Max.X > b.Min.X && b.Max.Y-b.Min.Y >= 0.05 {
			path = append(path, b.Path()...)
		}
	}
	a.SetColor(ink)
	a.Fill(path)
}

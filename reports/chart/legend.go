package chart

import (
	"image/color"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var swatchSize = vg.Point{X: 16, Y: 8}

type legendEntry struct {
	name   string
	swatch func(draw.Canvas)
}

func lineEntry(name string, style draw.LineStyle) legendEntry {
	style.Width = max(style.Width, 1.3)
	return legendEntry{name, func(c draw.Canvas) { c.StrokeLine2(style, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y) }}
}

func boxEntry(name string, ink color.Color) legendEntry {
	return legendEntry{name, func(c draw.Canvas) {
		c.SetColor(ink)
		c.Fill(c.Path())
	}}
}

// legendOf lists each name once, as its first layer draws it.
func legendOf(f Figure) (entries []legendEntry) {
	if f.Caption != "" {
		entries = append(entries, legendEntry{f.Caption, func(draw.Canvas) {}})
	}
	seen := map[string]bool{"": true}
	for _, p := range f.Panels {
		for _, l := range p.Layers {
			for _, e := range l.legend() {
				if !seen[e.name] {
					seen[e.name] = true
					entries = append(entries, e)
				}
			}
		}
	}
	return entries
}

// drawLegend flows the entries into as many rows as they need.
func drawLegend(entries []legendEntry, pageWidth vg.Length) scene {
	const left, rowHeight, size = 10, 14, 9
	if len(entries) == 0 {
		return scene{}
	}
	names, places := make([]string, len(entries)), make([]vg.Point, len(entries))
	at := vg.Point{X: left}
	for i, e := range entries {
		names[i] = shorten(e.name, size, pageWidth-2*left-swatchSize.X)
		w := swatchSize.X + 4 + width(names[i], size)
		if at.X > left && at.X+w > pageWidth {
			at = vg.Point{X: left, Y: at.Y - rowHeight}
		}
		places[i] = at
		at.X += w + 14
	}
	r := newRecorder(vg.Point{X: pageWidth, Y: rowHeight + 6 - at.Y})
	style := textStyle(size, Black.ink())
	style.YAlign = text.YCenter
	for i, e := range entries {
		corner := places[i].Add(vg.Point{Y: 5 - at.Y})
		c := draw.Canvas{Canvas: r, Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(swatchSize)}}
		e.swatch(c)
		c.FillText(style, vg.Point{X: c.Max.X + 4, Y: c.Center().Y}, names[i])
	}
	return r.scene
}

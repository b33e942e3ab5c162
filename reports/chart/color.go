package chart

import (
	"image/color"
	"math"
)

// A Color is one of Okabe and Ito's palette, which readers with any common colour blindness tell apart.
type Color uint8

// The palette, in the order in which [Nth] hands it out.
const (
	Blue Color = iota
	Orange
	Green
	Pink
	Sky
	Red
	Yellow
	Indigo // Indigo and Wine come from Paul Tol's muted scheme.
	Wine
	Black
	Grey
)

// Distinct is the number of colours that [Nth] gives before it repeats.
const Distinct = int(Grey)

// Nth returns the colour of the i-th series. It is never grey, which is kept for "the rest".
func Nth(i int) Color { return Color(i % Distinct) }

var palette = [...]color.RGBA{
	Blue: {0x00, 0x72, 0xb2, 255}, Orange: {0xe6, 0x9f, 0x00, 255}, Green: {0x00, 0x9e, 0x73, 255},
	Pink: {0xcc, 0x79, 0xa7, 255}, Sky: {0x56, 0xb4, 0xe9, 255}, Red: {0xd5, 0x5e, 0x00, 255},
	Yellow: {0xf0, 0xe4, 0x42, 255}, Indigo: {0x33, 0x22, 0x88, 255}, Wine: {0x88, 0x22, 0x55, 255},
	Black: {0x1c, 0x24, 0x30, 255}, Grey: {0xa0, 0xa7, 0xb0, 255},
}

var (
	mutedInk = color.RGBA{0x55, 0x5f, 0x6d, 255}
	gridInk  = color.RGBA{0xe6, 0xe9, 0xed, 255}
)

func (c Color) ink() color.RGBA { return palette[int(c)%len(palette)] }

func (c Color) translucent(opacity float64) color.NRGBA {
	k := c.ink()
	return color.NRGBA{k.R, k.G, k.B, uint8(math.Round(255 * min(max(opacity, 0), 1)))}
}

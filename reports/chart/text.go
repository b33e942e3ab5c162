package chart

import (
	"strings"
	"sync"
	"unicode"

	stdfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/lastro/lastro/internal/texname"
)

// mathMark encloses a TeX name inside a label. Unicode keeps it for a program's internal use.
const mathMark = "\ufdd0"

// Math returns a piece of a label that shows the TeX name tex, or name when tex is empty or not a plain symbol.
func Math(tex, name string) string {
	if _, ok := texname.Parse(tex); !ok {
		return name
	}
	return mathMark + tex + mathMark
}

// eachPiece calls plain on the text of a label and symbol on its TeX names, in order.
func eachPiece(label string, plain func(string), symbol func([]texname.Atom)) {
	for i, piece := range strings.Split(label, mathMark) {
		if i%2 == 1 {
			if atoms, ok := texname.Parse(piece); ok {
				symbol(atoms)
				continue
			}
		}
		plain(strings.Map(printable, piece))
	}
}

// printable blanks what XML may not hold.
func printable(r rune) rune {
	if !unicode.IsGraphic(r) {
		return ' '
	}
	return r
}

// PlainText spells a label out, for where it is not drawn.
func PlainText(label string) string {
	var b strings.Builder
	var spell func([]texname.Atom)
	spell = func(atoms []texname.Atom) {
		for _, a := range atoms {
			b.WriteString(a.Text)
			spell(a.Sub)
			spell(a.Sup)
		}
	}
	eachPiece(label, func(s string) { b.WriteString(s) }, spell)
	return b.String()
}

// A typeface is one of gonum/plot's Liberation fonts, which have the widths of Arial and Times.
type typeface uint8

const (
	sans typeface = iota
	serif
	serifItalic
)

var typefaces = [...]font.Font{
	sans:        {Typeface: "Liberation", Variant: "Sans"},
	serif:       {Typeface: "Liberation", Variant: "Serif"},
	serifItalic: {Typeface: "Liberation", Variant: "Serif", Style: stdfont.StyleItalic},
}

// em is the unit of glyph widths and outlines.
const em = 1000

type glyphKey struct {
	face typeface
	char rune
}

type glyph struct {
	advance float64
	outline sfnt.Segments
}

var glyphs sync.Map // glyphKey to *glyph

// glyph returns the font's box for a missing character where it has no other.
func (k glyphKey) glyph() *glyph {
	if g, ok := glyphs.Load(k); ok {
		return g.(*glyph)
	}
	f := font.DefaultCache.Lookup(typefaces[k.face], em).Face
	index, _ := f.GlyphIndex(nil, k.char)
	advance, _ := f.GlyphAdvance(nil, index, fixed.I(em), stdfont.HintingNone)
	outline, _ := f.LoadGlyph(nil, index, fixed.I(em), nil)
	g := &glyph{float64(advance) / 64, outline}
	glyphs.Store(k, g)
	return g
}

// A run is text in one face and size, placed from the start of its label's baseline.
type run struct {
	text string
	face typeface
	size vg.Length
	at   vg.Point
}

func (r run) width() (w vg.Length) {
	for _, char := range r.text {
		w += vg.Length(glyphKey{r.face, char}.glyph().advance) * r.size / em
	}
	return w
}

// A composer collects the runs of a label.
type composer struct {
	runs []run
	end  vg.Length // of the last run
}

// add places text and returns where it ends.
func (c *composer) add(r run) vg.Length {
	if r.text == "" {
		return r.at.X
	}
	if n := len(c.runs) - 1; n >= 0 && c.end == r.at.X && c.runs[n].face == r.face && c.runs[n].size == r.size && c.runs[n].at.Y == r.at.Y {
		c.runs[n].text += r.text
	} else {
		c.runs = append(c.runs, r)
	}
	c.end = r.at.X + r.width()
	return c.end
}

func (c *composer) addSymbol(atoms []texname.Atom, size vg.Length, at vg.Point) vg.Length {
	for _, a := range atoms {
		face := serif
		if a.Italic {
			face = serifItalic
		}
		at.X = c.add(run{a.Text, face, size, at})
		small := max(size*0.72, 6)
		at.X = max(c.addSymbol(a.Sub, small, vg.Point{X: at.X, Y: at.Y - 0.2*size}),
			c.addSymbol(a.Sup, small, vg.Point{X: at.X + 0.06*size*vg.Length(min(len(a.Sup), 1)), Y: at.Y + 0.34*size}))
	}
	return at.X
}

func compose(label string, size vg.Length) (runs []run, width vg.Length) {
	var c composer
	eachPiece(label,
		func(s string) { width = c.add(run{s, sans, size, vg.Point{X: width}}) },
		func(atoms []texname.Atom) { width = c.addSymbol(atoms, 1.2*size, vg.Point{X: width}) })
	return c.runs, width
}

func width(label string, size vg.Length) vg.Length {
	_, w := compose(label, size)
	return w
}

// shorten cuts a label to fit in room.
func shorten(label string, size, room vg.Length) string {
	if width(label, size) <= room {
		return label
	}
	chars := []rune(label)
	chars = chars[:min(len(chars), 200)]
	for ; len(chars) > 0; chars = chars[:len(chars)-1] {
		cut := strings.TrimRight(string(chars), " ,")
		if strings.Count(cut, mathMark)%2 == 0 && width(cut+"…", size) <= room {
			return cut + "…"
		}
	}
	return "…"
}

// typesetter is the text.Handler for labels. Those of gonum/plot set either no TeX or nothing but TeX.
type typesetter struct{}

func (typesetter) Cache() *font.Cache          { return font.DefaultCache }
func (typesetter) Lines(label string) []string { return []string{label} }

// Extents has no descent, which Draw takes care of; the axes would otherwise add it again.
func (typesetter) Extents(f font.Font) font.Extents {
	return font.Extents{Ascent: 1.2 * f.Size, Height: 1.2 * f.Size}
}

func (typesetter) Box(label string, f font.Font) (w, height, depth vg.Length) {
	return width(label, f.Size), 1.2 * f.Size, 0
}

func (typesetter) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	size := style.Font.Size
	runs, w := compose(label, size)
	c.Push()
	defer c.Pop()
	c.SetColor(style.Color)
	c.Translate(at)
	c.Rotate(style.Rotation)
	c.Translate(vg.Point{X: vg.Length(style.XAlign) * w, Y: (vg.Length(style.YAlign)*1.2 + 0.25) * size})
	for _, r := range runs {
		c.FillString(font.Face{Font: font.From(typefaces[r.face], r.size)}, r.at, r.text)
	}
}

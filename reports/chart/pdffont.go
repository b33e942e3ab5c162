package chart

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// pdfFonts holds the glyphs that a page uses, as Type 3 fonts of outlines. Such a font has 256 codes,
// so there is one for each typeface and block of 256 characters.
type pdfFonts map[int]map[byte]glyphKey

func (p pdfFonts) use(k glyphKey) (font int, code byte) {
	font, code = int(k.char>>8)*len(typefaces)+int(k.face), byte(k.char)
	if p[font] == nil {
		p[font] = map[byte]glyphKey{}
	}
	p[font][code] = k
	return font, code
}

// write adds the fonts to f and returns the entries of the page's font dictionary.
func (p pdfFonts) write(f *pdfFile) string {
	var entries strings.Builder
	for _, font := range slices.Sorted(maps.Keys(p)) {
		fmt.Fprintf(&entries, "/F%d %d 0 R", font, writeFont(f, p[font]))
	}
	return entries.String()
}

func writeFont(f *pdfFile, used map[byte]glyphKey) int {
	codes := slices.Sorted(maps.Keys(used))
	first, last := int(codes[0]), int(codes[len(codes)-1])
	widths := make([]int, last-first+1)
	var procedures, encoding, unicode strings.Builder
	for _, code := range codes {
		g := used[code].glyph()
		widths[int(code)-first] = int(g.advance + 0.5)
		fmt.Fprintf(&procedures, "/g%d %d 0 R", code, f.stream(g.procedure()))
		fmt.Fprintf(&encoding, " %d/g%[1]d", code)
		fmt.Fprintf(&unicode, "1 beginbfchar <%02X> <%s> endbfchar\n", code, hexUTF16(string(used[code].char)))
	}
	// The map to Unicode lets readers search and copy the labels.
	toUnicode := f.stream("/CIDInit/ProcSet findresource begin 12 dict begin begincmap /CMapName/Labels def /CMapType 2 def\n" +
		"1 begincodespacerange <00> <FF> endcodespacerange\n" + unicode.String() +
		"endcmap CMapName currentdict/CMap defineresource pop end end")
	return f.object(fmt.Sprintf("<</Type/Font/Subtype/Type3/FontBBox[-600 -400 1400 1100]/FontMatrix[0.001 0 0 0.001 0 0]/CharProcs<<%s>>"+
		"/Encoding<</Differences[%s]>>/FirstChar %d/LastChar %d/Widths%v/ToUnicode %d 0 R>>",
		procedures.String(), encoding.String(), first, last, widths, toUnicode))
}

// procedure draws the glyph. The font's y axis points down, and its curves are quadratic; PDF has only cubic ones.
func (g *glyph) procedure() string {
	box := g.outline.Bounds()
	b := fmt.Appendf(nil, "%d 0 %d %d %d %d d1\n", int(g.advance+0.5), box.Min.X.Floor(), -box.Max.Y.Ceil(), box.Max.X.Ceil(), -box.Min.Y.Floor())
	put := func(operator string, points ...fixed.Point26_6) {
		for _, p := range points {
			b = fmt.Appendf(b, "%d %d ", p.X.Round(), -p.Y.Round())
		}
		b = append(b, operator...)
	}
	toward := func(end, control fixed.Point26_6) fixed.Point26_6 {
		return fixed.Point26_6{X: (end.X + 2*control.X) / 3, Y: (end.Y + 2*control.Y) / 3}
	}
	var at fixed.Point26_6
	for _, s := range g.outline {
		end := s.Args[0]
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			put("m ", end)
		case sfnt.SegmentOpQuadTo:
			end = s.Args[1]
			put("c ", toward(at, s.Args[0]), toward(end, s.Args[0]), end)
		default:
			put("l ", end)
		}
		at = end
	}
	if len(g.outline) > 0 {
		put("f")
	}
	return string(b)
}

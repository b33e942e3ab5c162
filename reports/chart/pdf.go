package chart

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
)

// PDF returns the whole figure as a one-page PDF, cropped to fit.
//
// The file is written here because gonum's vgpdf has no Greek letters and embeds whole fonts.
func (d *Drawing) PDF() []byte {
	size, parts := d.page()
	page := pdfPage{content: []byte("0.1 0 0 0.1 0 0 cm 1 j\n"), fonts: pdfFonts{}, opacities: map[uint8]bool{}}
	for _, p := range parts {
		page.printf("q 1 0 0 1 %d %d cm\n", tenths(p.at.X), tenths(p.at.Y))
		for _, s := range p.scene.shapes {
			page.draw(s)
		}
		page.printf("Q\n")
	}
	var opacities strings.Builder
	for _, a := range slices.Sorted(maps.Keys(page.opacities)) {
		fmt.Fprintf(&opacities, "/A%d<</ca %.2f/CA %.2[2]f>>", a, float64(a)/255)
	}

	var f pdfFile
	f.WriteString("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	fonts, content := page.fonts.write(&f), f.compressed(page.content)
	tree := content + 2 // A page and the tree of pages name each other.
	first := f.object(fmt.Sprintf("<</Type/Page/Parent %d 0 R/MediaBox[0 0 %g %g]/Contents %d 0 R/Resources<</Font<<%s>>/ExtGState<<%s>>>>>>",
		tree, size.X, size.Y, content, fonts, opacities.String()))
	f.object(fmt.Sprintf("<</Type/Pages/Kids[%d 0 R]/Count 1>>", first))
	return f.finish(f.object(fmt.Sprintf("<</Type/Catalog/Pages %d 0 R>>", tree)), f.object("<</Title<FEFF"+hexUTF16(d.title)+">>>"))
}

func hexUTF16(s string) string {
	var b strings.Builder
	for _, u := range utf16.Encode([]rune(s)) {
		fmt.Fprintf(&b, "%04X", u)
	}
	return b.String()
}

// A pdfPage is a content stream, in tenths of a point, with the resources that it uses.
type pdfPage struct {
	content   []byte
	fonts     pdfFonts
	opacities map[uint8]bool
}

func (p *pdfPage) printf(format string, args ...any) {
	p.content = fmt.Appendf(p.content, format, args...)
}

func (p *pdfPage) draw(s shape) {
	p.opacities[s.ink.A] = true
	p.printf("/A%d gs %.3f %.3f %.3f ", s.ink.A, float64(s.ink.R)/255, float64(s.ink.G)/255, float64(s.ink.B)/255)
	switch {
	case s.path == nil:
		p.text(s)
	case s.width == 0:
		p.printf("rg\n")
		p.path(s.path, "f\n")
	default:
		p.printf("RG %d w [", tenths(s.width))
		for _, d := range s.dashes {
			p.printf("%d ", tenths(d))
		}
		p.printf("] 0 d\n")
		p.path(s.path, "S\n")
	}
}

func (p *pdfPage) path(path []vertex, paint string) {
	b := p.content
	for _, v := range path {
		b = append(strconv.AppendInt(b, int64(v.x), 10), ' ')
		b = strconv.AppendInt(b, int64(v.y), 10)
		if v.start {
			b = append(b, " m\n"...)
		} else {
			b = append(b, " l\n"...)
		}
	}
	p.content = append(b, paint...)
}

func (p *pdfPage) text(s shape) {
	sin, cos := math.Sincos(s.angle)
	p.printf("rg BT %.3f %.3f %.3f %.3f %d %d Tm", cos, sin, -sin, cos, tenths(s.run.at.X), tenths(s.run.at.Y))
	current := -1
	for _, char := range s.run.text {
		font, code := p.fonts.use(glyphKey{s.run.face, char})
		if font != current {
			p.printf(" /F%d %d Tf", font, tenths(s.run.size))
			current = font
		}
		p.printf("<%02X>Tj", code)
	}
	p.printf(" ET\n")
}

// A pdfFile numbers objects from 1 as they are written.
type pdfFile struct {
	bytes.Buffer
	offsets []int
}

func (f *pdfFile) object(body string) int {
	f.offsets = append(f.offsets, f.Len())
	fmt.Fprintf(f, "%d 0 obj\n%s\nendobj\n", len(f.offsets), body)
	return len(f.offsets)
}

func (f *pdfFile) stream(content string) int {
	return f.object(fmt.Sprintf("<</Length %d>>\nstream\n%s\nendstream", len(content), content))
}

func (f *pdfFile) compressed(content []byte) int {
	var b bytes.Buffer
	w, _ := zlib.NewWriterLevel(&b, zlib.BestSpeed) // The level is valid, and a buffer takes every write.
	_, _ = w.Write(content)
	_ = w.Close()
	return f.object(fmt.Sprintf("<</Length %d/Filter/FlateDecode>>\nstream\n%s\nendstream", b.Len(), b.Bytes()))
}

func (f *pdfFile) finish(catalog, info int) []byte {
	start := f.Len()
	fmt.Fprintf(f, "xref\n0 %d\n0000000000 65535 f \n", len(f.offsets)+1)
	for _, o := range f.offsets {
		fmt.Fprintf(f, "%010d 00000 n \n", o)
	}
	fmt.Fprintf(f, "trailer\n<</Size %d/Root %d 0 R/Info %d 0 R>>\nstartxref\n%d\n%%%%EOF\n", len(f.offsets)+1, catalog, info, start)
	return f.Bytes()
}

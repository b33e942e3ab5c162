package chart

import (
	"fmt"
	"html"
	"html/template"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg/draw"

	"github.com/lastro/lastro/internal/texname"
)

// The SVG's unit is a tenth of a point.
const (
	svgDefaults = `font-family="Liberation Sans,Arial,Helvetica,sans-serif" stroke-linejoin="round"`
	svgSerif    = ` font-family="Liberation Serif,Times New Roman,Times,serif"`
)

// SVG returns the whole figure as an SVG file.
func (d *Drawing) SVG() []byte {
	size, parts := d.page()
	b := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%gpt" height="%gpt" viewBox="0 0 %d %d" %s>`+
		"\n<title>%s</title>\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n",
		size.X, size.Y, tenths(size.X), tenths(size.Y), svgDefaults, html.EscapeString(d.title))
	for _, p := range parts {
		b = fmt.Appendf(b, `<g transform="translate(%d %d)">`, tenths(p.at.X), tenths(size.Y-p.at.Y-p.scene.size.Y))
		b = append(p.scene.appendSVG(b), "</g>\n"...)
	}
	return append(b, "</svg>\n"...)
}

// HTML returns the figure for a web page: the legend in div.legend, and in div.panels.columns-N one svg
// element a panel, so that a style sheet can reflow both on a narrow screen.
func (d *Drawing) HTML() template.HTML {
	var b []byte
	if len(d.legend) > 0 {
		b = append(b, `<div class="legend">`...)
		for _, e := range d.legend {
			r := newRecorder(swatchSize)
			e.swatch(draw.NewCanvas(r, swatchSize.X, swatchSize.Y))
			b = append(r.appendElement(append(b, "<span>"...), `aria-hidden="true"`), labelHTML(e.name)+"</span>"...)
		}
		b = append(b, "</div>\n"...)
	}
	b = fmt.Appendf(b, `<div class="panels columns-%d">`, d.columns)
	for i, s := range d.panels {
		b = append(s.appendElement(b, `role="img" aria-label="`+html.EscapeString(d.titles[i])+`" `+svgDefaults), '\n')
	}
	return template.HTML(append(b, "</div>"...))
}

func labelHTML(label string) string {
	var b strings.Builder
	eachPiece(label,
		func(s string) { b.WriteString(html.EscapeString(s)) },
		func(atoms []texname.Atom) { b.WriteString(`<span class="math">` + texname.HTML(atoms) + "</span>") })
	return b.String()
}

func (s scene) appendElement(b []byte, attributes string) []byte {
	b = fmt.Appendf(b, `<svg viewBox="0 0 %d %d" %s>`, tenths(s.size.X), tenths(s.size.Y), attributes)
	return append(s.appendSVG(b), "</svg>"...)
}

func (s scene) appendSVG(b []byte) []byte {
	top := tenths(s.size.Y)
	for _, sh := range s.shapes {
		ink := fmt.Sprintf(`"#%02x%02x%02x"`, sh.ink.R, sh.ink.G, sh.ink.B)
		if sh.ink.A != 255 {
			ink += fmt.Sprintf(` opacity="%.2f"`, float64(sh.ink.A)/255)
		}
		switch {
		case sh.path == nil:
			b = sh.appendSVGText(b, ink, top)
			continue
		case sh.width == 0:
			b = append(b, `<path fill=`+ink...)
		default:
			b = fmt.Appendf(b, `<path fill="none" stroke=%s stroke-width="%d"`, ink, tenths(sh.width))
			if len(sh.dashes) == 2 {
				b = fmt.Appendf(b, ` stroke-dasharray="%d %d"`, tenths(sh.dashes[0]), tenths(sh.dashes[1]))
			}
		}
		b = append(appendSVGPath(append(b, ` d="`...), sh.path, top), `"/>`...)
	}
	return b
}

func (sh shape) appendSVGText(b []byte, ink string, top int) []byte {
	r := sh.run
	x, y := tenths(r.at.X), top-tenths(r.at.Y)
	b = fmt.Appendf(b, `<text x="%d" y="%d" font-size="%d" fill=%s`, x, y, tenths(r.size), ink)
	// Where the viewer has none of our fonts, a wider one must not run into its neighbours.
	b = fmt.Appendf(b, ` textLength="%d" lengthAdjust="spacingAndGlyphs"`, tenths(r.width()))
	if sh.angle != 0 {
		b = fmt.Appendf(b, ` transform="rotate(%.0f %d %d)"`, -sh.angle*180/math.Pi, x, y)
	}
	if r.face != sans {
		b = append(b, svgSerif...)
	}
	if r.face == serifItalic {
		b = append(b, ` font-style="italic"`...)
	}
	if strings.Contains(" "+r.text+" ", "  ") {
		b = append(b, ` xml:space="preserve"`...)
	}
	return append(b, ">"+html.EscapeString(r.text)+"</text>"...)
}

// appendSVGPath writes relative steps, which take about half the space of absolute ones.
func appendSVGPath(b []byte, path []vertex, top int) []byte {
	number := func(v int) {
		if last := b[len(b)-1]; v >= 0 && last >= '0' && last <= '9' {
			b = append(b, ' ')
		}
		b = strconv.AppendInt(b, int64(v), 10)
	}
	x, y := 0, top
	for _, v := range path {
		if v.start {
			b = append(b, 'm') // Pairs after the first are lines.
		}
		number(v.x - x)
		number(y - v.y)
		x, y = v.x, v.y
	}
	return b
}

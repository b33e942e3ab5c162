package chart

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A scene is what gonum/plot drew, kept so that one drawing serves the SVG, the PDF and the web page.
type scene struct {
	size   vg.Point
	shapes []shape
}

// A shape is a filled path, a stroked one (width > 0) or a run of text.
type shape struct {
	ink    color.NRGBA
	path   []vertex
	width  vg.Length
	dashes []vg.Length
	run    run
	angle  float64
}

// A vertex is in tenths of a point: finer than print shows, and short to write.
type vertex struct {
	x, y  int
	start bool
}

func tenths(l vg.Length) int { return int(math.Round(10 * float64(l))) }

// A recorder is the vg.Canvas that makes a scene. It serves this package's layers, which draw no images,
// curves or scaled things.
type recorder struct {
	scene
	pen
	saved []pen
}

type pen struct {
	ink    color.NRGBA
	width  vg.Length
	dashes []vg.Length
	origin vg.Point
	angle  float64
}

func newRecorder(size vg.Point) *recorder { return &recorder{scene: scene{size: size}} }

func (r *recorder) SetLineWidth(w vg.Length)               { r.width = w }
func (r *recorder) SetLineDash(d []vg.Length, _ vg.Length) { r.dashes = d }
func (r *recorder) SetColor(c color.Color)                 { r.ink = color.NRGBAModel.Convert(c).(color.NRGBA) }
func (r *recorder) Rotate(angle float64)                   { r.angle += angle }
func (r *recorder) Translate(p vg.Point)                   { r.origin = r.place(p) }
func (r *recorder) Push()                                  { r.saved = append(r.saved, r.pen) }
func (r *recorder) Pop()                                   { r.pen, r.saved = r.saved[len(r.saved)-1], r.saved[:len(r.saved)-1] }
func (r *recorder) Scale(_, _ float64)                     { panic("chart: scaling is not recorded") }
func (r *recorder) DrawImage(vg.Rectangle, image.Image)    { panic("chart: images are not recorded") }

func (r *recorder) place(p vg.Point) vg.Point {
	if r.angle != 0 {
		sin, cos := math.Sincos(r.angle)
		p = vg.Point{X: p.X*vg.Length(cos) - p.Y*vg.Length(sin), Y: p.X*vg.Length(sin) + p.Y*vg.Length(cos)}
	}
	return r.origin.Add(p)
}

func (r *recorder) Fill(p vg.Path) {
	if path := r.flatten(p); len(path) > 2 {
		r.shapes = append(r.shapes, shape{ink: r.ink, path: path})
	}
}

// Stroke joins strokes of one style, such as ticks, into one shape.
func (r *recorder) Stroke(p vg.Path) {
	path := r.flatten(p)
	if r.width <= 0 || len(path) < 2 {
		return
	}
	if n := len(r.shapes) - 1; n >= 0 {
		if last := &r.shapes[n]; last.ink == r.ink && last.width == r.width && slices.Equal(last.dashes, r.dashes) {
			last.path = append(last.path, path...)
			return
		}
	}
	r.shapes = append(r.shapes, shape{ink: r.ink, path: path, width: r.width, dashes: r.dashes})
}

func (r *recorder) FillString(f font.Face, at vg.Point, s string) {
	face := slices.Index(typefaces[:], font.From(f.Font, 0))
	r.shapes = append(r.shapes, shape{ink: r.ink, angle: r.angle, run: run{s, typeface(face), f.Font.Size, r.place(at)}})
}

// flatten turns arcs into polygons, and drops vertices that rounding makes needless.
func (r *recorder) flatten(p vg.Path) []vertex {
	path := make([]vertex, 0, len(p))
	add := func(at vg.Point, start bool) {
		at = r.place(at)
		v, n := vertex{tenths(at.X), tenths(at.Y), start}, len(path)
		switch {
		case start || n == 0:
			v.start = true
		case v.x == path[n-1].x && v.y == path[n-1].y:
			return
		case !path[n-1].start && onward(path[n-2], path[n-1], v):
			path = path[:n-1]
		}
		path = append(path, v)
	}
	for _, c := range p {
		switch c.Type {
		case vg.MoveComp, vg.LineComp:
			add(c.Pos, c.Type == vg.MoveComp)
		case vg.ArcComp:
			const sides = 16
			for i := range sides + 1 {
				sin, cos := math.Sincos(c.Start + c.Angle*float64(i)/sides)
				add(c.Pos.Add(vg.Point{X: c.Radius * vg.Length(cos), Y: c.Radius * vg.Length(sin)}), false)
			}
		}
	}
	return path
}

// onward reports whether b lies on the straight way from a to c.
func onward(a, b, c vertex) bool {
	x1, y1, x2, y2 := b.x-a.x, b.y-a.y, c.x-b.x, c.y-b.y
	return x1*y2 == x2*y1 && x1*x2+y1*y2 > 0
}

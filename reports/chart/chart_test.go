package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/testenv"
)

// everyLayer uses label wherever a figure takes text, and x and y wherever it takes numbers.
func everyLayer(label string, x, y []float64) Figure {
	zero := make([]float64, len(y))
	f := Figure{Title: label}
	for _, l := range []Layer{
		Line{Name: label, X: x, Y: y, Dash: Dashed},
		Band{X: x, Low: zero, High: y},
		Stack{X: x, Parts: []Part{{Y: y}, {Y: y, Color: Orange}}},
		Points{X: x, Y: y},
	} {
		f.Panels = append(f.Panels, Panel{Title: label, X: Axis{Label: label}, Y: Axis{Label: label}, Layers: []Layer{l}})
	}
	for _, v := range y[:min(len(y), 1)] {
		f.Panels = append(f.Panels, Panel{Layers: []Layer{Mark{At: v}, Mark{At: v, Horizontal: true}}})
	}
	return f
}

// texts parses an SVG file strictly and returns its character data.
func texts(t *testing.T, svg []byte) (found []string) {
	t.Helper()
	for in := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := in.Token()
		if errors.Is(err, io.EOF) {
			return found
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			found = append(found, string(text))
		}
	}
}

func TestLabelsStayText(t *testing.T) {
	for label, want := range map[string]string{
		"</script>": "</script>", "=1+1": "=1+1", "a_b&c": "a_b&c", `$\rho$"`: `$\rho$"`,
		"a\x00\xffb": "a \ufffdb", Math(`\input{x}`, "<x>"): "<x>",
	} {
		d := Draw(everyLayer(label, []float64{1, 2}, []float64{1, 2}))
		count := 0
		for _, text := range texts(t, d.SVG()) {
			if text == want {
				count++
			}
		}
		if count != 14 { // the title, the legend, and three labels in each of four panels
			t.Errorf("%q is in the SVG %d times, want 14", want, count)
		}
		if !slices.Contains(texts(t, []byte("<p>"+d.HTML()+"</p>")), want) {
			t.Errorf("%q is not in the HTML", want)
		}
	}
}

func TestAnyNumbersStayInsideThePanelAndLabelsApart(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	odd := []float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, math.MaxFloat64, 5e-324}
	for trial := range 150 {
		n := r.IntN(12)
		column := func() []float64 {
			scale, centre := math.Pow(10, float64(r.IntN(25)-12)), float64(r.IntN(3)-1)*math.Pow(10, float64(r.IntN(4)))
			v := make([]float64, n)
			for i := range v {
				if v[i] = centre + scale*r.NormFloat64(); r.IntN(8) == 0 {
					v[i] = odd[r.IntN(len(odd))]
				}
			}
			return v
		}
		f := everyLayer(strings.Repeat("long ", r.IntN(30)), column(), column())
		f.Columns = 1 + trial%4
		for k, s := range Draw(f).panels {
			if problem := s.problem(); problem != "" {
				t.Fatalf("trial %d, panel %d: %s in %+v", trial, k, problem, f.Panels[k].Layers)
			}
		}
	}
}

func (s scene) problem() string {
	var boxes []vg.Rectangle
	for _, sh := range s.shapes {
		for _, v := range sh.path {
			if v.x < 0 || v.y < 0 || v.x > tenths(s.size.X) || v.y > tenths(s.size.Y) {
				return "a vertex is outside"
			}
		}
		if sh.path != nil || sh.angle != 0 {
			continue
		}
		b := vg.Rectangle{Min: sh.run.at, Max: sh.run.at.Add(vg.Point{X: width(sh.run.text, sh.run.size), Y: 0.7 * sh.run.size})}
		if b.Min.X < -0.1 || b.Min.Y < 0 || b.Max.X > s.size.X+0.1 || b.Max.Y > s.size.Y {
			return sh.run.text + " is outside"
		}
		for _, o := range boxes {
			if b.Min.X < o.Max.X && o.Min.X < b.Max.X && b.Min.Y < o.Max.Y && o.Min.Y < b.Max.Y {
				return sh.run.text + " overlaps another label"
			}
		}
		boxes = append(boxes, b)
	}
	return ""
}

func TestTickLabels(t *testing.T) {
	dates := func(start data.Period, n int) (Axis, span) {
		x, axis := Dates(start, n)
		return axis, span{x[0], x[n-1]}
	}
	check := func(want string) func(Axis, span) {
		return func(a Axis, s span) {
			t.Helper()
			var labels []string
			for _, tick := range a.ticks(s, 200, func(l string) vg.Length { return width(l, labelSize) + tickGap }) {
				labels = append(labels, tick.Label)
			}
			if got := strings.Join(labels, " "); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		}
	}
	check("2000 2005 2010 2015")(dates(data.Quarter(1998, 1), 88))
	check("2019Q3 2019Q4 2020Q1 2020Q2")(dates(data.Quarter(2019, 3), 4))
	check("2019-11 2019-12 2020-01")(dates(data.Month(2019, 11), 3))
	check("1 2 3")(dates(data.Index(1), 3))
	check("−0.2 −0.1 0 0.1 0.2 0.3")(Axis{}, span{-0.25, 0.31})
	check("0 50k 100k 150k 200k")(Axis{Scale: Integers}, span{0, 2e5})
	check("1.0e−5 1.5e−5 2.0e−5 2.5e−5")(Axis{}, span{1e-5, 2.6e-5})
}

func TestGapsAreNotBridged(t *testing.T) {
	line := Line{X: []float64{1, 2, 3, 4, 5}, Y: []float64{1, 2, math.NaN(), 2, 1}, Color: Red}
	starts := 0
	for _, s := range Draw(Figure{Panels: []Panel{{Layers: []Layer{line}}}}).panels[0].shapes {
		for _, v := range s.path {
			if v.start && s.ink == color.NRGBA(Red.ink()) {
				starts++
			}
		}
	}
	if starts != 2 {
		t.Errorf("the line has %d pieces, want 2", starts)
	}
}

// Poppler is the independent reader: it must find the labels, and the ink where the data put it.
func TestPopplerReadsThePDF(t *testing.T) {
	toText, toImage := testenv.Program(t, "pdftotext"), testenv.Program(t, "pdftoppm")
	dir := t.TempDir()
	stack := Stack{X: []float64{0}, Width: 1, Parts: []Part{{"Inflação", []float64{3}, Blue}, {"b(", []float64{-1}, Orange}}}
	f := Figure{Panels: []Panel{{Title: Math(`\rho`, "rho"), Layers: []Layer{stack}}}}
	if err := Draw(f).Save(dir, "f"); err != nil {
		t.Fatal(err)
	}
	pdf := filepath.Join(dir, "f.pdf")
	text, err := exec.Command(toText, pdf, "-").CombinedOutput()
	for _, want := range []string{"ρ", "Inflação", "b(", "−1"} {
		if err != nil || !strings.Contains(string(text), want) || strings.Contains(string(text), "Error") {
			t.Fatalf("no %q in %q (%v)", want, text, err)
		}
	}
	if out, err := exec.Command(toImage, "-png", "-r", "72", "-singlefile", pdf, filepath.Join(dir, "f")).CombinedOutput(); err != nil || len(out) > 0 {
		t.Fatalf("%s (%v)", out, err)
	}
	content, err := os.ReadFile(filepath.Join(dir, "f.png"))
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(content))
	if err != nil {
		t.Fatal(err)
	}
	var blue, orange float64
	for y := range picture.Bounds().Dy() {
		switch r, _, b, _ := picture.At(300, y).RGBA(); {
		case r>>8 < 5 && b>>8 > 170 && orange == 0:
			blue++
		case r>>8 > 220 && b>>8 < 5:
			orange++
		}
	}
	if math.Abs(blue/orange-3) > 0.2 || orange == 0 {
		t.Errorf("%v blue pixels stand above %v orange ones, want three to one", blue, orange)
	}
}

func BenchmarkGridOfTraces(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	var f Figure
	for range 33 {
		p := Panel{Title: Math(`\rho_c^*`, "")}
		for chain := range 4 {
			l := Line{Color: Nth(chain)}
			for i := range 200 {
				l.X, l.Y = append(l.X, float64(i)), append(l.Y, r.NormFloat64())
			}
			p.Layers = append(p.Layers, l)
		}
		f.Panels = append(f.Panels, p)
	}
	for b.Loop() {
		d := Draw(f)
		b.SetBytes(int64(len(d.SVG()) + len(d.PDF()) + len(d.HTML())))
	}
}

package spreadsheet

import (
	"encoding/csv"
	"math/rand/v2"
	"strings"
	"testing"
)

// dump writes a grid with "|" between cells and "/" between rows, and "=" before a stored number.
func dump(g *Grid) string {
	var rows []string
	for r := range g.Rows() {
		var cells []string
		for c := range g.Fields(r) {
			if cell := g.At(r, c); cell.Numeric {
				cells = append(cells, "="+cell.Text)
			} else {
				cells = append(cells, cell.Text)
			}
		}
		rows = append(rows, strings.Join(cells, "|"))
	}
	return strings.Join(rows, "/")
}

func read(content []byte, sheet int) (*Grid, error) {
	sheets, err := Open(content)
	if err != nil {
		return nil, err
	}
	return sheets[sheet].Read()
}

func checkGrid(t *testing.T, content []byte, want string) {
	t.Helper()
	g, err := read(content, 0)
	if err != nil {
		t.Fatal(err)
	}
	if got := dump(g); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func checkRefused(t *testing.T, content []byte, want string) {
	t.Helper()
	if _, err := read(content, 0); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want %q", err, want)
	}
}

var texts = map[string]string{
	"a;b\n1,5;2,5":                                 "a|b/1,5|2,5",
	"a,b\n1.5, \"x;y\" \n\n2,=\"3\"":               "a|b/1.5|x;y//2|3",
	"a|b\n1|2":                                     "a|b/1|2",
	"  a   b\n 1   2 \n":                           "a|b/1|2",
	"```csv\na,b\n1,2\n```\n":                      "/a|b/1|2",
	`[{"a":1,"b":"\u00e7\"]"},{"b":null,"c":[1]}]`: `a|b|c/=1|ç"]|/||[1]`,
	`<TABLE><tr><td rowspan=2>a<td colspan="2">b<td>c<tr><td>1<sup>2</sup></table>`: "a|b||c/|1^2",
}

func TestText(t *testing.T) {
	for text, want := range texts {
		checkGrid(t, []byte(text), want)
	}
}

func TestSplitterAgreesWithEncodingCSV(t *testing.T) {
	r, pieces := rand.New(rand.NewPCG(3, 4)), []string{"a", "1", ",", `"`, "\n", " ", ";", "ç"}
	for range 500 {
		row := make([]string, 2+r.IntN(4))
		for j := range row {
			for range r.IntN(6) {
				row[j] += pieces[r.IntN(len(pieces))]
			}
		}
		var b strings.Builder
		if err := csv.NewWriter(&b).WriteAll([][]string{row}); err != nil {
			t.Fatal(err)
		}
		s := splitter{text: b.String(), separator: ','}
		for j, want := range row {
			if got, more := s.next(); got != want || more != (j+1 < len(row)) {
				t.Fatalf("%q: field %d is %q, want %q", b.String(), j, got, want)
			}
		}
	}
}

func TestLinesCountBreaksInsideQuotes(t *testing.T) {
	g, err := read([]byte("\"a\r\nb\",c\r\n1,2"), 0)
	if err != nil || g.Where(1, 0) != "line 3" {
		t.Errorf("got %v, %v", g, err)
	}
}

func TestRefusedText(t *testing.T) {
	for text, want := range map[string]string{
		"a" + strings.Repeat("\n", maxRows+1):                         "more than 5000000 rows",
		strings.Repeat("1,", maxColumns+1):                            "more than 100000 columns",
		strings.Repeat("1,", 50_000) + strings.Repeat("\n1", 2000):    "more than 50000000 cells",
		`[[` + strings.Repeat("[", 20_000):                            "invalid JSON",
		"\x1f\x8b\x08":                                                "gzip",
		"\x01\x02\x00\x00\x07":                                        "neither text",
		"version https://git-lfs.github.com/spec/v1\noid sha256:00\n": "git lfs pull",
		"<table><tr><td>1":                                            "cut short",
	} {
		checkRefused(t, []byte(text), want)
	}
}

func FuzzOpen(f *testing.F) {
	for text := range texts {
		f.Add([]byte(text))
	}
	f.Add(compound(testStream()))
	f.Fuzz(readAll)
}

// readAll checks that whatever opens has cells where it says.
func readAll(t *testing.T, content []byte) {
	sheets, _ := Open(content)
	for _, sheet := range sheets {
		g, err := sheet.Read()
		for r := 0; err == nil && r < g.Rows(); r++ {
			if g.Fields(r) > g.Width() || g.At(r, g.Width()) != (Cell{}) {
				t.Fatalf("row %d is wider than the grid", r)
			}
		}
	}
}

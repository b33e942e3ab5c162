package matlab

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/matfile"
	"github.com/lastro/lastro/internal/testenv"
)

var testdata = os.DirFS("testdata")

func read(name string) ([]byte, error) { return fs.ReadFile(testdata, name) }

func runFile(t *testing.T, script string) []matfile.Variable {
	t.Helper()
	variables, err := Run([]byte(script), read, nil)
	if err != nil {
		t.Fatal(err)
	}
	return variables
}

func TestValues(t *testing.T) {
	// Worked by hand from the scripts.
	for script, want := range map[string]map[string][]float64{
		"tour": {"a": {1.5, 4, 0.5, 6}, "c": {4, 0.5, 5, 100}, "e": {7.5}, "u": {5, 3, 1}, "raw": {1.5, 4, 7, -2, 5, 8, 3, -6.25, 9}},
		"language": {
			"odd": {1, 3, 5}, "grown": {0, 0, 0, 0, 0, 7}, "kept": {1, 2, 3}, "changed": {9, 2, 3}, "chosen": {1, 2, 2, 3}, "fact": {120},
			"early": {12}, "counts": {1, 2}, "nested": {1, 5, 2}, "caught": {2}, "built": {10, 20}, "cut": {1, 3},
			"counted": {6}, "none": {0}, "powers": {4, 9},
		},
		"functions": {"solved": {1, 2}, "cube": {2}, "bracketed": {3}, "pair": {3, 4}, "largest": {5, 3}},
	} {
		for _, v := range runFile(t, script) {
			if w, listed := want[v.Name]; listed && floats.EqualApprox(v.Values, w, 1e-13) {
				delete(want, v.Name)
			}
			if v.Name == "gone" || v.Name == "hidden" {
				t.Errorf("%s exists", v.Name)
			}
		}
		if len(want) > 0 {
			t.Errorf("%s: wrong or absent: %v", script, want)
		}
	}
}

// Scalars skip the matrix code, which must give the same.
func TestScalarsAgreeWithMatrices(t *testing.T) {
	m, samples := NewLibrary(nil).NewMachine(), []float64{-2, -0.5, 0, 1, 2.5, math.Inf(1), math.NaN()}
	m.start(&unit{})
	for name, op := range operators {
		for _, x := range samples {
			for _, y := range samples {
				fast, plain := m.binary(op, number(x), number(y)), m.binary(op, m.array(number(x)), m.array(number(y)))
				if fmt.Sprint(fast) != fmt.Sprint(plain) {
					t.Errorf("%v %s %v is %v, and %v as matrices", x, name, y, fast, plain)
				}
			}
		}
	}
}

func TestAgreesWithOctave(t *testing.T) {
	octave := testenv.Program(t, "octave-cli")
	for _, name := range []string{"tour", "language", "functions"} {
		t.Run(name, func(t *testing.T) { compareWithOctave(t, octave, name) })
	}
}

func compareWithOctave(t *testing.T, octave, script string) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, testdata); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), octave, "--norc", "--eval", script+"; save -v7 out.mat")
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	content, err := os.ReadFile(filepath.Join(dir, "out.mat"))
	if err != nil {
		t.Fatal(err)
	}
	want, err := matfile.Read(content)
	if err != nil {
		t.Fatal(err)
	}
	got := runFile(t, script)
	if len(got) != len(want) {
		t.Fatalf("%d variables; Octave has %d", len(got), len(want))
	}
	near := func(x, y float64) bool { return x == y || math.Abs(x-y) < 1e-12 || (math.IsNaN(x) && math.IsNaN(y)) }
	for i, w := range want {
		if g := got[i]; g.Name != w.Name || g.Text != w.Text || !slices.Equal(g.Dims, w.Dims) || !slices.EqualFunc(g.Values, w.Values, near) {
			t.Errorf("got %v; Octave has %v", g, w)
		}
	}
}

var refusals = map[string]string{
	"x = roots([1 0 1]);":               "a root is complex",
	"x = [1 2\n3];":                     "line 2: a row has 1 numbers",
	"x = 1;\ny = hpfilter(x, 1600);":    "line 2: hpfilter is neither",
	"x = [1 2]; y = x(3);":              "subscript 3 is not one of 1 to 2",
	"x = log(-1);":                      "not a real number",
	"x = [1 2]+[1 2 3];":                "do not match",
	"x = [1 2":                          "ends inside",
	"x = [1.5.2];":                      "unexpected",
	"x = [2i];":                         "unexpected",
	"x = 1:1e12;":                       "limit",
	"x = ones(1e6,1e6);":                "limit",
	"load absent":                       "absent",
	"x = [1 2]*[3 4];":                  "cannot multiply",
	"x = (-8)^(1/3);":                   "not a real number",
	"for i = 1:3\nx = i;":               "the for on line 1 has no end",
	"while 1\nend":                      "limit",
	"x = 'ab'; while 1, x = [x x]; end": "limit",
	"f = @(f) f(f); x = f(f);":          "limit",
	"s = 'eval(s)'; eval(s)":            "limit",
	"x(1e9) = 1;":                       "limit",
	"x = [1 2 3]; x(1:2) = [1 2 3];":    "does not fit",
	"x = 1;\nx = halve(x, 2, 3);":       "line 2: a function of 1 arguments is given 3",
	"x = halve('a');":                   "halve.m:2: text is given where numbers are needed",
	"global g; x = isempty(g);":         "g has no value",
	"x = 1; save x":                     "save is neither",
	"x = exist('file.mat');":            "only with 'var'",
	"error('it is %d', 3)":              `stops with "it is 3"`,
	"x = fzero(@(x) x^2 + 1, [0 1]);":   "no change of sign",
	"x = fsolve(@(x) [x; x], 1);":       "2 equations for 1 unknowns",
	// A gap in this interpreter must not send the code down another branch.
	"try, x = hpfilter(1); catch, x = 0; end": "hpfilter is neither",
	"x = " + strings.Repeat("(", 5000):        "limit",
}

func TestRefusals(t *testing.T) {
	for source, want := range refusals {
		if _, err := Run([]byte(source), read, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", source, err, want)
		}
	}
}

func FuzzRun(f *testing.F) {
	for _, script := range []string{"tour.m", "language.m", "functions.m"} {
		content, err := read(script)
		if err != nil {
			f.Fatal(err)
		}
		for paragraph := range strings.SplitSeq(string(content), "\n\n") {
			f.Add(paragraph)
		}
	}
	for source, want := range refusals {
		if want != "limit" {
			f.Add(source)
		}
	}
	f.Fuzz(func(t *testing.T, source string) {
		variables, _ := Run([]byte(source), read, nil)
		for _, v := range variables {
			if v.Dims != nil && v.Dims[0]*v.Dims[1] != len(v.Values) {
				t.Errorf("%s has size %v and %d values", v.Name, v.Dims, len(v.Values))
			}
		}
	})
}

package matlab

import (
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
)

var errRejected = errors.New("rejected")

// twins is code that gives y from a, b and c, both compiled and interpreted.
type twins struct {
	*Compiled
	plain *Machine
}

const width = 8 // y is padded with zeros, or cut

func newTwins(code string) twins {
	l := library(map[string]string{"f.m": "function y = f(a, b, c)\n" + code})
	l.entry("f")
	l.use("f.m")
	l.Seal()
	run := func(m *Machine, in, out []float64) error {
		results, stopped := m.Call("f", []Value{number(in[0]), number(in[1]), number(in[2])}, 1, nil)
		switch {
		case stopped != nil && stopped.Cause == Raised:
			return errRejected
		case stopped != nil:
			return stopped
		}
		y, _ := Numbers(results[0])
		if t, ok := TextOf(results[0]); ok {
			for _, letter := range t {
				y = append(y, float64(letter))
			}
		}
		clear(out)
		copy(out, y)
		return nil
	}
	r := Routine{Run: run, Rejection: errRejected, Arguments: make([]float64, 3), Varying: []int{0, 1, 2}, Results: width}
	return twins{l.Compile(r), l.NewMachine()}
}

// agree runs both. Its error is the compiled code's, which then claims nothing.
func (w twins) agree(t *testing.T, code string, x []float64) (rejected bool, err error) {
	t.Helper()
	got, want := make([]float64, width), make([]float64, width)
	if rejected, err = w.Run(x, got); err != nil {
		return false, err
	}
	verdict := w.routine.Run(w.plain, x, want)
	if rejected != (verdict != nil) || rejected && !errors.Is(verdict, errRejected) || !floats.Same(got, want) {
		t.Fatalf("%s\nat %v: compiled %v (rejected: %v), interpreted %v (%v)", code, x, got, rejected, want, verdict)
	}
	return rejected, nil
}

// slopesAgree holds the derivatives of a weighted sum against central differences of the interpreter.
func (w twins) slopesAgree(t *testing.T, code string, x []float64) (compared bool) {
	t.Helper()
	weights, y, got := []float64{1, -2, 0.5, 3, -1, 0.25, 2, -0.75}, make([]float64, width), make([]float64, 3)
	if rejected, err := w.Run(x, y); rejected || err != nil || !(floats.Norm(y, 1) < 1e4) || !w.Reverse(weights, got) {
		return false
	}
	want := fd.Gradient(nil, func(x []float64) float64 {
		if w.routine.Run(w.plain, x, y) != nil {
			return math.NaN()
		}
		return floats.Dot(weights, y)
	}, x, &fd.Settings{Formula: fd.Central, Step: 1e-6})
	if !floats.EqualApprox(got, want, 1e-6) {
		t.Fatalf("%s\nat %v: the derivatives are %v, and by differences %v", code, x, got, want)
	}
	return true
}

func draw(r *rand.Rand) []float64 {
	return []float64{r.NormFloat64(), r.NormFloat64(), r.NormFloat64()}
}

// No builtin or operator may take a token for NaN: each is either refused or right, with its derivatives.
func TestEveryOperationIsTracedOrRefused(t *testing.T) {
	forms := []string{"-p", "~p", "p'", "p(q)", "p:q", "[1 2](1 + (p > 0))", "0; if p, y = 1; end", "p && q", "0; switch p, case q, y = 1; end"}
	for op := range operators {
		forms = append(forms, "p "+op+" q")
	}
	for name := range builtins {
		forms = append(forms, name+"(p)", name+"(p, q)", name+"(p, q, c)", "0; [~, y] = "+name+"(p)")
	}
	slices.Sort(forms)
	operands := []string{"p = a; q = b;", "p = [a b c]; q = 1;", "p = [a b; c 1]; q = [b; 2];", "p = [a b; c 1]; q = 2;", "p = 2; q = b;", "p = 1 + abs(a); q = Inf;",
		"p = [a; b]; q = Inf;", "p = '%g'; q = a;"}
	r, differentiated := rand.New(rand.NewPCG(1, 1)), map[string]bool{}
	for _, form := range forms {
		for _, set := range operands {
			code := set + " y = " + form + ";"
			w := newTwins(code)
			for _, x := range [][]float64{draw(r), {0.3, 0.8, 0.6}, {0, 0, 1}, {math.NaN(), -1, math.Inf(1)}, draw(r)} {
				if _, err := w.agree(t, code, x); err != nil {
					break
				}
			}
			if name, _, _ := strings.Cut(form, "("); w.slopesAgree(t, code, []float64{0.31, 0.83, 0.59}) {
				differentiated[name] = true
			}
		}
	}
	for _, name := range slices.Concat(slices.Collect(maps.Keys(elementwise)), slices.Collect(maps.Keys(distributions)),
		strings.Fields("sum prod mean cumsum cumprod min max norm inv kron mod rem power")) {
		if !differentiated[name] {
			t.Errorf("%s is never differentiated", name)
		}
	}
}

var programs = map[string]struct {
	code           string
	rejects, rough bool
}{
	"branches":     {code: "if a > 0 && b < c, y = a*b; elseif any([a b] < -1), y = [exp(c) a]; else y = max([a b c]); end"},
	"early return": {code: "if a < 0, error(['a is ' num2str(a)]); end\nassert(b < 1); y = sqrt(a);", rejects: true},
	"NaN":          {code: "y = [0*log(a), log(b) - log(c), sqrt(a)/sqrt(a)]; if log(b), y(4) = a; end", rejects: true},
	"eval":         {code: "s.p = [a b c]; n = {'u', 'v'}; for i = 1:2, eval([n{i} ' = s.p(' int2str(i) ');']); end, y = u/v;"},
	"pivots":       {code: "y = [a b 1; c 2 a; 1 c b] \\ [1; a; 3];"},
	"fsolve":       {code: "[x, f, flag] = fsolve(@(x) [x(1)^2 + x(2) - a; x(2) - b*c], [1 1]);\nif flag < 1, error('none'); end\ny = [x x(1)*c];", rejects: true},
	"csolve":       {code: "[x, rc] = csolve(@(x, k) exp(x) - k, b, [], 1e-8, 100, a); y = [x*c rc];"},
	"no bracket":   {code: "y = fzero(@(x) x - a, [b 2]);", rejects: true},
	"fixed search": {code: "n = round(fzero(@(x) x^2 - 9, 2)); y = a*(1:n);"},
	"nested":       {code: "y = fzero(@(x) x + fsolve(@(z) z^3 + z - x*exp(a), 1) - b, 0)*c;"},
	"branch in residuals": {
		code: "y = fsolve(@(x) g(x, a, b), 0.1);\nfunction r = g(x, a, b)\nif x > 1, error('far'); elseif x > 0, r = 2*x - a; else r = x*exp(b) - a; end", rejects: true,
	},
	"caught": {code: "try, y = fzero(@(x) g(x, a), 0.1); catch, y = b*c; end\nfunction r = g(x, a)\nassert(x < 1); r = x - a;"},
	"globals": {
		code: "global k, k = [a 1]; x = fsolve(@g, 0.1); k(1) = b; y = [x fsolve(@g, 0.1)]; k(1) = c;\n" +
			"function r = g(x)\nglobal k, if x > -1, r = x - k(1); else r = 2*x + 1 - k(1); end",
	},
	"iteration": {code: "y = 0; d = 1; while abs(d) > 1e-12, d = a + sin(y)/2 - y; y = y + d; end", rough: true},
}

func TestCompiledCodeAgreesWithTheInterpreter(t *testing.T) {
	for name, p := range programs {
		w, r := newTwins(p.code), rand.New(rand.NewPCG(2, 2))
		var draws [][]float64
		var rejections, gradients int
		for range 100 {
			x := draw(r)
			rejected, err := w.agree(t, name, x)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			draws, rejections, gradients = append(draws, x), rejections+int(truth(rejected)), gradients+int(truth(w.slopesAgree(t, name, x)))
		}
		if p.rejects != (rejections > 0) || p.rough != (gradients == 0) || p.rough != (w.Inexact() != nil) {
			t.Errorf("%s: %d rejections and %d gradients; %v", name, rejections, gradients, w.Inexact())
		}
		y, by := make([]float64, width), make([]float64, 3)
		if n := testing.AllocsPerRun(1, func() {
			for _, x := range draws {
				if rejected, _ := w.Run(x, y); !rejected {
					w.Reverse(y, by)
				}
			}
		}); n > 0 {
			t.Errorf("%s allocates %v times", name, n)
		}
	}
}

func TestWhatIsNotCompiledIsNamed(t *testing.T) {
	for code, want := range map[string]string{
		"y = det([a b; c 1]);":                                     "f.m:2: an argument of det depends on the draw",
		"y = 0:a:1;":                                               "a range depends on the draw",
		"y = [1 2]; y = y(ceil(a));":                               "a subscript depends on the draw",
		"eval(['y = ' num2str(a)]);":                               "an argument of num2str depends on the draw",
		"y = isreal(sqrt(-a));":                                    "isreal is given NaN",
		"y = fzero(@(x) std([x a]), 1);":                           "an argument of std depends on the draw",
		"y = a; for i = 1:500000, y = y + 1; end":                  "more than 400000 steps",
		"try, error('%g', a); catch e\ny = length(e.message); end": "the field message",
		"global k, y = fsolve(@g, a);\nfunction r = g(x)\nglobal k, k = x; r = x;":               "sets a global or persistent variable",
		"y = 0; for i = 1:50, if (y + 2^-i)^2 < a, y = y + 2^-i; end, end":                       "a loop searches by trial and error",
		"y = 0; h = 1; while h - y > 1e-9, m = (y + h)/2; if m < a, y = m; else h = m; end, end": "a loop searches by trial and error",
	} {
		w := newTwins(code)
		for range 2 {
			if _, err := w.agree(t, code, []float64{0.3, 1, 2}); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v", code, err)
			}
		}
	}
}

func TestNoDerivativesWhereTheTraceWouldMislead(t *testing.T) {
	for _, code := range []string{"if a == 1, y = log(b); else y = (b^(1-a) - 1)/(1-a); end", "y = sqrt(a - 1)^2;", "y = fsolve(@(x) [x(1) - x(2) - a; 0*x(1)], [3 1]);"} {
		w, y, by := newTwins(code), make([]float64, width), make([]float64, 3)
		if _, err := w.Run([]float64{1, 2, 3}, y); err != nil || w.Reverse([]float64{1, 0, 0, 0, 0, 0, 0, 0}, by) {
			t.Errorf("%s: got %v and the derivatives %v", code, err, by)
		}
		if !strings.Contains(code, "fsolve") && !w.slopesAgree(t, code, []float64{1.5, 2, 3}) {
			t.Errorf("%s: no derivatives away from that point", code)
		}
	}
}

// Eighteen tests in a row have more branches than a tape keeps.
func TestATapeThatStartsAfreshGivesTheSame(t *testing.T) {
	code := "y = (sin((1:18)*100*a) > 0)*(1:18)' + sum(b*(1:2000));"
	w, r := newTwins(code), rand.New(rand.NewPCG(3, 3))
	for range 150 {
		if _, err := w.agree(t, code, draw(r)); err != nil {
			t.Fatal(err)
		}
	}
}

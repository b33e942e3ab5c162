package matlab

import (
	"errors"
	"io/fs"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func library(files map[string]string) *Library {
	return NewLibrary(func(name string) ([]byte, error) {
		if content, ok := files[name]; ok {
			return []byte(content), nil
		}
		return nil, fs.ErrNotExist
	})
}

func callNumbers(t *testing.T, m *Machine, x float64) []float64 {
	t.Helper()
	results, stopped := m.Call("f", []Value{Column(x)}, 1, nil)
	if stopped != nil {
		t.Fatal(stopped)
	}
	values, _ := Numbers(results[0])
	return values
}

func TestCallsKeepNothing(t *testing.T) {
	m := library(map[string]string{"f.m": "function y = f(x)\npersistent p\np(end+1) = x; y = p;"}).NewMachine()
	callNumbers(t, m, 1)
	if got := callNumbers(t, m, 2); !slices.Equal(got, []float64{2}) {
		t.Errorf("got %v", got)
	}
}

func TestSealedLibraryHasTheFunctionsOfEveryBranchButOnlyTheDataRead(t *testing.T) {
	l := library(map[string]string{
		"f.m": "function y = f(x)\nload n.txt\ny = 0;\nif x > 1, y = fzero('g', 1, [], n); end\nif x > 5, load private.txt, notes; end\nif false, off(1); end",
		"g.m": "function y = g(x, n)\ny = h(x) - n;", "h.m": "function y = h(x)\ny = 2*x;", "off.m": "function off(x)",
		"n.txt": "6", "private.txt": "7", "notes.m": "key = 8;", "unused.m": "",
	})
	m := l.NewMachine()
	callNumbers(t, m, 0)
	if got := slices.Sorted(maps.Keys(l.Seal())); !slices.Equal(got, []string{"f.m", "g.m", "h.m", "n.txt"}) {
		t.Errorf("got %v", got)
	}
	if got := callNumbers(t, m, 2); !floats.EqualApprox(got, []float64{3}, 1e-14) {
		t.Errorf("got %v, want 3", got)
	}
	if _, stopped := m.Call("f", []Value{Column(6)}, 1, nil); stopped == nil || !errors.Is(stopped, errSealed) || stopped.Line != 5 {
		t.Errorf("a file that was never read gives %v", stopped)
	}
}

func TestATableThatIsNotNumbersIsNamed(t *testing.T) {
	for content, want := range map[string]string{"% none\n": "t.txt has no numbers", "1\nsep=2": "t.txt must hold only numbers, and on line 2"} {
		_, stopped := library(map[string]string{"t.txt": content}).NewSession(func(string) (Value, bool) { return nil, false }).Run("load t.txt")
		if stopped == nil || !strings.Contains(stopped.Error(), want) {
			t.Errorf("%q: got %v", content, stopped)
		}
	}
}

func TestSolversReportFailureAndGiveNoPoint(t *testing.T) {
	m := library(map[string]string{"f.m": `function y = f(c)
		g = @(x, c) x^2 - c;
		[a, ~, fa] = fsolve(g, 1, optimset(), c); [b, ~, fb] = fzero(g, 1, [], c); [d, fd] = csolve(g, 1, [], 1e-6, 100, c);
		y = [a b d fa fb fd];`}).NewMachine()
	if got := callNumbers(t, m, 2); !floats.EqualApprox(got, []float64{math.Sqrt2, math.Sqrt2, math.Sqrt2, 1, 1, 0}, 1e-14) {
		t.Errorf("with a root: %v", got)
	}
	if got, nan := callNumbers(t, m, -2), math.NaN(); !floats.Same(got, []float64{nan, nan, nan, -2, -2, 4}) {
		t.Errorf("with none: %v", got)
	}
}

func TestDistributions(t *testing.T) {
	m := library(map[string]string{"f.m": "function y = f(x)\ny = [normcdf(x), normpdf(3, 1, 2), norminv(normcdf(x), 1, 2), logncdf(exp(x)), lognpdf(1)];"}).NewMachine()
	below, peak := (1+math.Erf(1/math.Sqrt2))/2, 1/math.Sqrt(2*math.Pi) // from the definitions
	if got := callNumbers(t, m, 1); !floats.EqualApprox(got, []float64{below, peak * math.Exp(-0.5) / 2, 3, below, peak}, 1e-14) {
		t.Errorf("got %v", got)
	}
}

func TestNaNStandsForAComplexNumber(t *testing.T) {
	m := library(map[string]string{"f.m": "function y = f(x)\nr = sqrt(x);\ny = [isreal(r), imag(r) ~= 0];"}).NewMachine()
	if got := callNumbers(t, m, -1); !slices.Equal(got, []float64{0, 1}) || m.NotReal().Error() != "f.m:2: sqrt of -1 is not a real number" {
		t.Errorf("got %v and %v", got, m.NotReal())
	}
	if got := callNumbers(t, m, 1); !slices.Equal(got, []float64{1, 0}) || m.NotReal() != nil {
		t.Errorf("got %v and %v", got, m.NotReal())
	}
}

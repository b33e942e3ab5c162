package kalman

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// completeCase is a system that the recursion can take, whatever its size.
func completeCase(r *rand.Rand, radius float64) (*System, *mat.Dense, Options) {
	n, p, periods := 1+r.IntN(14), 1+r.IntN(9), 1+r.IntN(150)
	s, y := filterCase(r, n, p, p+r.IntN(2)*r.IntN(4), periods, radius, []float64{0.01, 0.1, 1}[r.IntN(3)])
	if n > 1 && r.IntN(8) == 0 {
		clear(s.D.RawRowView(0))
	}
	return s, y, Options{Presample: min(periods, 4*r.IntN(2))}
}

func forceRecursion(f *Filter) { f.recursion = newChandrasekhar(f.n, f.p, f.regressors.Rows) }

// The expected values come from the textbook filter.
func TestRecursionAgreesWithTextbook(t *testing.T) {
	const cases = 400
	used := 0
	for seed := range uint64(cases) {
		r := rand.New(rand.NewPCG(seed, 21))
		s, y, o := completeCase(r, []float64{0.5, 0.95, 0.9999, 0.999998}[seed%4])
		want, wantErr := LogLikelihood(s, y, o)
		f, _ := NewFilter(s, y, o)
		forceRecursion(f)
		got, err := f.LogLikelihood(s, nil, nil)
		if !errors.Is(err, wantErr) || !(math.Abs(got-want) < 1e-7+1e-11*math.Abs(want)+1e-14*unconditional(s)) {
			t.Errorf("seed %d: %.12g (%v), want %.12g (%v)", seed, got, err, want, wantErr)
		}
		if f.recursion.used {
			used++
		}
	}
	if used < cases/2 || used == cases {
		t.Errorf("the recursion served %d of %d cases: want most, and blocks for the rest", used, cases)
	}
}

func TestRecursionsAdjointAgreesWithTextbook(t *testing.T) {
	checkAdjoint(t, 60, func(r *rand.Rand) (*System, *mat.Dense, Options) { return completeCase(r, 0.95) }, forceRecursion)
}

func TestRecursionNeedsManyStatesAndCompleteData(t *testing.T) {
	s, y := filterCase(rand.New(rand.NewPCG(1, 22)), 60, 2, 5, 40, 0.9, 0.1)
	chosen := func(o Options) bool {
		f, _ := NewFilter(s, y, o)
		return f.recursion != nil
	}
	if !chosen(Options{Presample: 4}) || chosen(Options{Start: Wide}) {
		t.Error("want the recursion under the stationary start alone")
	}
	if y.Set(39, 0, math.NaN()); chosen(Options{}) {
		t.Error("the recursion took data with a gap")
	}
}

func BenchmarkRecursion(b *testing.B) {
	for _, c := range []struct{ n, p, periods int }{{32, 3, 88}, {48, 3, 88}, {48, 7, 100}, {96, 7, 200}, {96, 14, 250}, {180, 7, 200}, {180, 14, 250}} {
		s, y := filterCase(rand.New(rand.NewPCG(1, 23)), c.n, c.p, c.p+2, c.periods, 0.95, 0.002)
		for _, recursion := range []bool{false, true} {
			b.Run(fmt.Sprintf("states=%d/observables=%d/periods=%d/recursion=%t", c.n, c.p, c.periods, recursion), func(b *testing.B) {
				f, _ := NewFilter(s, y, Options{})
				if f.recursion = nil; recursion {
					forceRecursion(f)
				}
				for b.Loop() {
					if _, err := f.LogLikelihood(s, nil, nil); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

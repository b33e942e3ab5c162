package kalman

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// The expected values come from the textbook filter and its derivatives.
func TestAnchoredBlocksAgreeWithTextbook(t *testing.T) {
	const cases = 150
	anchored := 0
	for seed := range uint64(cases) {
		r := rand.New(rand.NewPCG(seed, 31))
		n, p := 3+r.IntN(10), 1+r.IntN(6)
		s, y := filterCase(r, n, p, p+r.IntN(3), 60+r.IntN(90), []float64{0.5, 0.9, 0.99}[r.IntN(3)], []float64{0.1, 1}[r.IntN(2)])
		for i := range min(p, 1+r.IntN(2)) {
			clear(s.D.RawRowView(i))
		}
		punchGaps(r, y, []int{0, 0, 1, 3}[r.IntN(4)])
		o := Options{Presample: 4 * r.IntN(2)}
		want, _ := LogLikelihood(s, y, o)
		byTextbook, _ := textbookDerivatives(s, y, o)

		f, _ := NewFilter(s, y, o)
		a, _ := f.NewAdjoint(s)
		got, err := f.LogLikelihood(s, nil, nil)
		if err != nil || !(math.Abs(got-want) < 1e-7+1e-11*math.Abs(want)) {
			t.Fatalf("seed %d: %.12g (%v), want %.12g", seed, got, err, want)
		}
		by, err := a.Derivatives(s, nil)
		if err != nil {
			t.Fatal(err)
		}
		for i, m := range by.matrices() {
			var gap mat.Dense
			if gap.Sub(m, byTextbook[i]); !(mat.Norm(&gap, 2) < 1e-7*(1+mat.Norm(m, 2))) {
				t.Errorf("seed %d: matrix %d is off by %.1e in %.1e", seed, i, mat.Norm(&gap, 2), mat.Norm(m, 2))
			}
		}
		if slices.ContainsFunc(f.trail.legs, func(l leg) bool { return l.anchored }) {
			anchored++
		}
	}
	if t.Logf("%d of %d cases are anchored", anchored, cases); anchored < cases/2 {
		t.Fail()
	}
}

// The second observable repeats the first after a delay, so the forecast variance is steady past the
// first anchor and then collapses: to nothing, or to that of a measurement error.
func TestAnchorsGiveWayWhenTheVarianceCollapses(t *testing.T) {
	const delay, periods = 13, 80
	for _, errorSize := range []float64{0, 1e-3} {
		s := &System{A: mat.NewDense(delay, delay, nil), B: mat.NewDense(delay, 2, nil), C: mat.NewDense(2, delay, nil), D: mat.NewDense(2, 2, nil)}
		for i := 1; i < delay; i++ {
			s.A.Set(i, i-1, 1)
		}
		s.B.Set(0, 0, 1)
		s.C.Set(0, 0, 1)
		s.C.Set(1, delay-1, 1)
		s.D.Set(1, 1, errorSize)
		r, y := rand.New(rand.NewPCG(1, 32)), mat.NewDense(periods, 2, nil)
		shocks := gaussianMatrix(r, periods+delay, 2, 1)
		for t := range periods {
			y.SetRow(t, []float64{shocks.At(t+delay-1, 0), shocks.At(t, 0) + errorSize*shocks.At(t, 1)})
		}
		want, wantErr := LogLikelihood(s, y, Options{})
		f, _ := NewFilter(s, y, Options{})
		if _, err := f.NewAdjoint(s); err != nil {
			t.Fatal(err)
		}
		got, err := f.LogLikelihood(s, nil, nil)
		if !errors.Is(err, wantErr) || errors.Is(err, ErrSingular) != (errorSize == 0) || !(math.Abs(got-want) < 1e-7) {
			t.Errorf("with an error of %v: %.12g (%v), want %.12g (%v)", errorSize, got, err, want, wantErr)
		}
		if len(f.trail.legs) > firstAnchor && f.trail.legs[firstAnchor].anchored {
			t.Errorf("with an error of %v, the first anchor holds", errorSize)
		}
	}
}

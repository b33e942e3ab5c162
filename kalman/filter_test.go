package kalman

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/linalg"
)

func gaussianMatrix(r *rand.Rand, rows, cols int, sd float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(int, int, float64) float64 { return sd * r.NormFloat64() }, m)
	return m
}

// filterCase returns a system with largest root radius, and data simulated from it. A small
// feedback makes the system invertible; near 1 and above it mostly is not.
func filterCase(r *rand.Rand, n, p, k, periods int, radius, feedback float64) (*System, *mat.Dense) {
	s := &System{D: gaussianMatrix(r, p, k, 1)}
	y := mat.NewDense(periods, p, nil)
	y.Mul(gaussianMatrix(r, periods, k, 1), s.D.T())
	if n == 0 {
		return s, y
	}
	s.A, s.B, s.C = gaussianMatrix(r, n, n, 1), gaussianMatrix(r, n, k, 1), gaussianMatrix(r, p, n, feedback)
	var eigen mat.Eigen
	eigen.Factorize(s.A, mat.EigenNone)
	largest := 0.0
	for _, v := range eigen.Values(nil) {
		largest = max(largest, cmplx.Abs(v))
	}
	s.A.Scale(radius/largest, s.A)
	x := gaussianMatrix(r, n, 1, 1)
	for t := range periods {
		var z, noise mat.Dense
		g, h := s.stacked()
		z.Mul(g, x)
		noise.Mul(h, gaussianMatrix(r, k, 1, 1))
		z.Add(&z, &noise)
		x.Copy(&z)
		y.SetRow(t, z.RawMatrix().Data[n:])
	}
	return s, y
}

var gapPatterns = []struct {
	name    string
	missing func(r *rand.Rand, t, i, periods int) bool
}{
	{"complete", func(*rand.Rand, int, int, int) bool { return false }},
	{"ragged", func(_ *rand.Rand, t, i, periods int) bool {
		return i == 0 && t > periods*3/4 || i == 1 && t < periods/4 || t >= periods/2 && t < periods/2+3
	}},
	{"scattered", func(r *rand.Rand, _, _, _ int) bool { return r.IntN(10) == 0 }},
	{"long hole", func(_ *rand.Rand, t, _, periods int) bool { return t > periods/3 && t < 2*periods/3 }},
}

func punchGaps(r *rand.Rand, y *mat.Dense, pattern int) {
	periods, _ := y.Dims()
	y.Apply(func(t, i int, v float64) float64 {
		if gapPatterns[pattern].missing(r, t, i, periods) {
			return math.NaN()
		}
		return v
	}, y)
}

// unconditional returns the total variance of the stationary part of the states.
func unconditional(s *System) float64 {
	if o, err := s.origin(Diffuse); err == nil && o.variance != nil {
		return mat.Trace(o.variance)
	}
	return 0
}

// The expected values come from the textbook filter.
func TestFilterAgreesWithTextbook(t *testing.T) {
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 7))
		n, p, periods := r.IntN(18), 1+r.IntN(9), 1+r.IntN(120)
		o := Options{Start: Start(r.IntN(3)), Presample: min(periods, 4*r.IntN(2))}
		radius := []float64{0.5, 0.95, 0.9999}[r.IntN(3)]
		if o.Start == Diffuse {
			radius = 1
		}
		s, y := filterCase(r, n, p, p+r.IntN(2)*r.IntN(4), periods, radius, []float64{0.01, 0.1, 1}[r.IntN(3)])
		if n > 1 && r.IntN(8) == 0 { // An observable that is known a period ahead makes D singular.
			clear(s.D.RawRowView(0))
		}
		punchGaps(r, y, r.IntN(len(gapPatterns)))
		want, wantErr := LogLikelihood(s, y, o)

		level := gaussianMatrix(r, 2, p, 1)
		y.Apply(func(t, i int, v float64) float64 { return v + level.At(0, i) + float64(t)*level.At(1, i) }, y)
		for _, kernels := range linalg.Supported() {
			restore := linalg.Use(kernels)
			f, err := NewFilter(s, y, o)
			if err != nil {
				t.Fatal(err)
			}
			got, err := f.LogLikelihood(s, level.RawRowView(0), level.RawRowView(1))
			restore()
			// Both filters round in proportion to the unconditional variance.
			tolerance := 1e-7 + 1e-11*math.Abs(want) + 1e-14*unconditional(s)
			if !errors.Is(err, wantErr) || !(math.Abs(got-want) < tolerance) {
				t.Errorf("seed %d, %v kernels: %.12g (%v), want %.12g (%v)", seed, kernels, got, err, want, wantErr)
			}
		}
	}
}

// The expected value is the stationary density of an AR(1)'s first observation.
func TestFilterDrawsTheLineAtTheUnitRoot(t *testing.T) {
	for _, gap := range []float64{1e-5, 1.1e-6, 0.9e-6, 0, -1e-3} {
		one, rho := mat.NewDense(1, 1, []float64{1}), mat.NewDense(1, 1, []float64{1 - gap})
		s := &System{A: rho, B: one, C: rho, D: one}
		f, _ := NewFilter(s, mat.NewDense(1, 1, nil), Options{})
		got, err := f.LogLikelihood(s, nil, nil)
		want := math.Log(gap*(2-gap)/(2*math.Pi)) / 2
		if gap > 1e-6 && !(math.Abs(got-want) < 1e-8) || errors.Is(err, ErrNonstationary) != (gap < 1e-6) {
			t.Errorf("root 1 − %g: %v (%v), want %v", gap, got, err, want)
		}
	}
}

func TestFilterNeitherAllocatesNorRemembers(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 8))
	for _, start := range []Start{Stationary, Wide, Diffuse} {
		for pattern := range gapPatterns {
			radius := 0.9
			if start == Diffuse {
				radius = 1
			}
			s, y := filterCase(r, 10, 5, 5+pattern%2, 90, radius, 0.1)
			punchGaps(r, y, pattern)
			f, _ := NewFilter(s, y, Options{Start: start})
			want, _ := f.LogLikelihood(s, nil, nil)
			broken := *s
			broken.B = gaussianMatrix(r, 10, 5+pattern%2, math.Inf(1))
			if _, err := f.LogLikelihood(&broken, nil, nil); err == nil {
				t.Error("infinite shocks were accepted")
			}
			var got float64
			if allocs := testing.AllocsPerRun(3, func() { got, _ = f.LogLikelihood(s, nil, nil) }); allocs > 0 || got != want {
				t.Errorf("%v start, %s: %v allocations, and %v after %v", start, gapPatterns[pattern].name, allocs, got, want)
			}
		}
	}
}

func BenchmarkFilter(b *testing.B) {
	for _, c := range []struct{ shocks, periods, pattern int }{
		{9, 88, 0}, {12, 88, 0}, {9, 88, 1}, {9, 88, 2}, {9, 880, 0},
	} {
		b.Run(fmt.Sprintf("shocks=%d/periods=%d/%s", c.shocks, c.periods, gapPatterns[c.pattern].name), func(b *testing.B) {
			r := rand.New(rand.NewPCG(1, 9))
			s, y := filterCase(r, 14, 9, c.shocks, c.periods, 0.95, 0.002)
			punchGaps(r, y, c.pattern)
			f, _ := NewFilter(s, y, Options{})
			for b.Loop() {
				if _, err := f.LogLikelihood(s, nil, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// The expected values come from the textbook filter, whose diffuse phase is tested against the joint density.
func TestDiffuseOpeningAgreesWithTextbook(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 8))
	for trial := range 400 {
		c := newJointCase(r, Diffuse)
		if trial%4 == 0 { // No observable then reveals the first trend, unless by way of other states.
			c.system.C.Apply(func(_, j int, v float64) float64 { return v * float64(min(j, 1)) }, c.system.C)
		}
		if trial%3 == 0 {
			scaleShocks(r, c.system, 1, 3)
		}
		o := Options{Start: Diffuse, Presample: r.IntN(3)}
		want, wantErr := LogLikelihood(c.system, c.y, o)
		f, _ := NewFilter(c.system, c.y, o)
		var got float64
		var err error
		allocs := testing.AllocsPerRun(1, func() { got, err = f.LogLikelihood(c.system, nil, nil) })
		if !errors.Is(err, wantErr) || !(math.Abs(got-want) < 1e-8*(1+math.Abs(want))) || allocs > 0 {
			t.Errorf("trial %d: %.12g (%v) with %v allocations, want %.12g (%v)", trial, got, err, allocs, want, wantErr)
		}
	}
}

package kalman

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func randomTransition(r *rand.Rand, k int) []float64 {
	transition := make([]float64, k*k)
	for i := range k {
		row := transition[i*k:][:k]
		for j := range row {
			row[j] = 0.05 + r.Float64()
		}
		floats.Scale(1/floats.Sum(row), row)
	}
	return transition
}

// eachPath visits every sequence of the given length over k regimes, with its probability. The first
// regime has the stationary distribution, taken from a high power of transition.
func eachPath(transition []float64, k, length int, visit func(path []int, probability float64)) {
	var limit mat.Dense
	limit.Pow(mat.NewDense(k, k, transition), 512)
	path := make([]int, length)
	var extend func(t int, next []float64, probability float64)
	extend = func(t int, next []float64, probability float64) {
		if t == length {
			visit(path, probability)
			return
		}
		for j, p := range next {
			path[t] = j
			extend(t+1, transition[j*k:][:k], probability*p)
		}
	}
	extend(0, limit.RawRowView(0), 1)
}

// The truth is the sum over all paths of regimes.
func TestHamiltonAgainstAllPaths(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 24 {
		k, periods, stride := 1+trial%3, 6, 0
		if trial%2 == 1 {
			stride = k // The density depends on the previous regime too.
		}
		transition, densities := randomTransition(r, k), mat.NewDense(periods, k+(k-1)*stride, nil)
		densities.Apply(func(_, _ int, _ float64) float64 { return 3 * r.NormFloat64() }, densities)

		want, total := mat.NewDense(periods, k, nil), 0.0
		eachPath(transition, k, periods+1, func(path []int, weight float64) {
			for t := range periods {
				weight *= math.Exp(densities.At(t, path[t]*stride+path[t+1]))
			}
			total += weight
			for t, j := range path[1:] {
				want.RawRowView(t)[j] += weight
			}
		})
		want.Scale(1/total, want)

		h, got := NewHamilton(periods, k), 0.0
		allocations := testing.AllocsPerRun(1, func() {
			if err := h.Start(transition); err != nil {
				t.Fatal(err)
			}
			got = 0
			for t := range periods {
				got += h.Step(transition, densities.RawRowView(t))
			}
		})
		if allocations > 0 || !(math.Abs(got-math.Log(total)) < 1e-11) || !mat.EqualApprox(h.Smoothed(), want, 1e-12) ||
			!floats.EqualApprox(h.Filtered().RawRowView(periods-1), want.RawRowView(periods-1), 1e-12) {
			t.Errorf("trial %d: %v allocations, log likelihood %v, want %v\n%v\nwant\n%v",
				trial, allocations, got, math.Log(total), mat.Formatted(h.Smoothed()), mat.Formatted(want))
		}
	}
}

func TestHamiltonAtTheEdges(t *testing.T) {
	h := NewHamilton(1, 2)
	if err := h.Start([]float64{1, 0, 0, 1}); !errors.Is(err, ErrNotErgodic) {
		t.Errorf("two absorbing regimes: %v", err)
	}
	for _, c := range []struct {
		name                   string
		transition, logDensity []float64
		want                   float64
	}{
		{"only the absorbing regime counts", []float64{0.5, 0.5, 0, 1}, []float64{0, -5000}, -5000},
		{"shares 3/4 and 1/4", []float64{1, 1e-30, 3e-30, 1}, []float64{-2000, math.Inf(-1)}, math.Log(0.75) - 2000},
		{"impossible data", []float64{0.5, 0.5, 0.5, 0.5}, []float64{math.Inf(-1), math.Inf(-1)}, math.Inf(-1)},
	} {
		if err := h.Start(c.transition); err != nil {
			t.Fatal(err)
		}
		if got := h.Step(c.transition, c.logDensity); got != c.want && !(math.Abs(got-c.want) < 1e-11) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// random returns a matrix whose padding is NaN, so that any leak from it shows.
func random(r *rand.Rand, rows, cols int) *Matrix {
	m := New(rows, cols)
	for i := range m.Data {
		m.Data[i] = math.NaN()
	}
	for i := range rows {
		for j := range cols {
			m.Set(i, j, r.NormFloat64())
		}
	}
	return &m
}

func dense(m *Matrix) *mat.Dense {
	d := mat.NewDense(m.Rows, m.Cols, nil)
	d.Apply(func(i, j int, _ float64) float64 { return m.At(i, j) }, d)
	return d
}

// compare runs a seeded case on each set of kernels. Each must meet the expected value, which comes
// from gonum, and the two vector sets must agree exactly.
func compare(t *testing.T, run func(r *rand.Rand) (got, want *mat.Dense)) {
	t.Helper()
	for seed := range uint64(300) {
		var results []*mat.Dense
		for _, k := range Supported() {
			restore := Use(k)
			got, want := run(rand.New(rand.NewPCG(seed, 0)))
			restore()
			if !mat.EqualApprox(got, want, 1e-9) {
				t.Fatalf("seed %d, %v kernels:\n%v\nwant\n%v", seed, k, mat.Formatted(got), mat.Formatted(want))
			}
			results = append(results, got)
		}
		if len(results) > int(AVX512) && !mat.Equal(results[AVX2], results[AVX512]) {
			t.Fatalf("seed %d: AVX2 and AVX-512 differ", seed)
		}
	}
}

func TestProducts(t *testing.T) {
	compare(t, func(r *rand.Rand) (got, want *mat.Dense) {
		rows, inner, cols := 1+r.IntN(30), 1+r.IntN(20), 1+r.IntN(70)
		a, b, m := random(r, rows, inner), random(r, inner, cols), random(r, rows, cols)
		at := random(r, inner, rows)
		at.Transpose(a)
		want = new(mat.Dense)
		want.Mul(dense(a), dense(b))
		switch r.IntN(3) {
		case 0:
			m.Mul(a, b)
		case 1:
			m.MulT(at, b)
		default:
			want.Sub(dense(m), want)
			m.AddMulT(m, -1, at, b)
		}
		return dense(m), want
	})
}

func TestDot(t *testing.T) {
	compare(t, func(r *rand.Rand) (got, want *mat.Dense) {
		rows, cols := 1+r.IntN(30), 1+r.IntN(30)
		a, b := random(r, 2*rows, cols).Alternate(1, rows), random(r, rows, cols)
		var p mat.Dense
		p.MulElem(dense(&a), dense(b))
		return mat.NewDense(1, 1, []float64{Dot(&a, b)}), mat.NewDense(1, 1, []float64{mat.Sum(&p)})
	})
}

func TestReduceSolvesAndGivesTheDeterminant(t *testing.T) {
	compare(t, func(r *rand.Rand) (got, want *mat.Dense) {
		n, extra := 1+r.IntN(25), 1+r.IntN(20)
		m := random(r, n, n+extra)
		a, b := m.Block(0, 0, n, n), m.Block(0, n, n, extra)
		want = new(mat.Dense)
		if err := want.Solve(dense(&a), dense(&b)); err != nil {
			t.Fatal(err)
		}
		log, sign := mat.LogDet(dense(&a))
		det, _ := m.Reduce(n)
		det.Times(sign)
		if !(math.Abs(det.Log()-log) < 1e-10) {
			t.Fatalf("log determinant %v, want %v", det.Log(), log)
		}
		return dense(&b), want
	})
}

// fusedReduce is the textbook elimination, one pivot at a time, with the vector kernels' rounding.
func fusedReduce(m *mat.Dense, n int) {
	rows, _ := m.Dims()
	for k := range n {
		best := k
		for i := k; i < rows; i++ {
			if math.Abs(m.At(i, k)) > math.Abs(m.At(best, k)) {
				best = i
			}
		}
		pivot := mat.Row(nil, best, m)
		floats.Scale(1/pivot[k], pivot)
		m.SetRow(best, m.RawRowView(k))
		for i := range rows {
			factor := m.At(i, k)
			for j, v := range pivot {
				m.Set(i, j, math.FMA(-factor, v, m.At(i, j)))
			}
		}
		m.SetRow(k, pivot)
	}
}

func TestBlocksChangeNoBitOfATallOrSparseElimination(t *testing.T) {
	compare(t, func(r *rand.Rand) (got, want *mat.Dense) {
		n, extra, density := 1+r.IntN(30), 1+r.IntN(30), r.Float64()
		m := random(r, n+r.IntN(10), n+extra)
		for i := range m.Rows {
			for j := range n {
				if (i+3)%n != j && r.Float64() > density*density {
					m.Set(i, j, 0)
				}
			}
		}
		want = dense(m)
		fusedReduce(want, n)
		m.Reduce(n)
		b := m.Block(0, n, m.Rows, extra)
		got, want = dense(&b), mat.DenseCopyOf(want.Slice(0, m.Rows, n, n+extra))
		if Active() != PureGo && !mat.Equal(got, want) {
			t.Fatalf("%v kernels round differently at order %d", Active(), n)
		}
		return got, want
	})
}

func TestCholeskyStepsWhiten(t *testing.T) {
	compare(t, func(r *rand.Rand) (got, want *mat.Dense) {
		n, extra := 1+r.IntN(20), 1+r.IntN(20)
		var f mat.SymDense
		var chol mat.Cholesky
		var l mat.TriDense
		f.SymOuterK(1, dense(random(r, n, 2*n)))
		chol.Factorize(&f)
		chol.LTo(&l)
		m := random(r, n, n+extra)
		b := m.Block(0, n, n, extra)
		want = new(mat.Dense)
		if err := want.Solve(&l, dense(&b)); err != nil {
			t.Fatal(err)
		}
		for i := range n {
			mat.Row(m.Row(i)[:n], i, &f)
		}
		for k := range n {
			m.CholeskyStep(k)
		}
		return dense(&b), want
	})
}

func TestReduceLeavesAMatrixOnTheStack(t *testing.T) {
	allocs := testing.AllocsPerRun(1, func() {
		memory := [2 * lanes]float64{2}
		(&Matrix{Rows: 1, Cols: len(memory), Stride: len(memory), Data: memory[:]}).Reduce(1)
	})
	if allocs > 0 {
		t.Errorf("%v allocations", allocs)
	}
}

func TestReduceStopsOnASingularMatrix(t *testing.T) {
	m := New(2, 3)
	copy(m.Row(0), []float64{1, 2, 1})
	copy(m.Row(1), []float64{2, 4, 1})
	if _, smallest := m.Reduce(2); smallest != 0 {
		t.Errorf("smallest pivot %v, want 0", smallest)
	}
}

func TestOrthogonalTransformsZeroTheirTarget(t *testing.T) {
	compare(t, func(r *rand.Rand) (got, want *mat.Dense) {
		m := random(r, 5, 6)
		m.Set(0, 0, m.At(0, 0)*math.Pow(10, float64(r.IntN(7)-3)))
		norm := mat.Norm(dense(m), 2)
		var h Reflector
		h.Householder(m.At(0, 0), m.At(1, 0), m.At(2, 0))
		m.ReflectRows(0, 0, &h)
		zeroed := []float64{m.At(1, 0), m.At(2, 0)}
		m.RotateRows(3, 0, Givens(m.At(3, 0), m.At(4, 0)))
		zeroed = append(zeroed, m.At(4, 0))
		h.Householder(m.At(4, 1), m.At(4, 3), m.At(4, 5))
		m.ReflectPairs(0, 5, &h)
		zeroed = append(zeroed, m.At(4, 3), m.At(4, 5))
		m.RotatePairs(1, 5, Givens(m.At(2, 2), m.At(2, 4)))
		return mat.NewDense(1, 7, append(zeroed, m.At(2, 4), mat.Norm(dense(m), 2))),
			mat.NewDense(1, 7, []float64{6: norm})
	})
}

func TestGivensSurvivesExtremeSizes(t *testing.T) {
	for _, size := range []float64{1e-300, 1e300} {
		if g := Givens(3*size, 4*size); math.Abs(g.C-0.6)+math.Abs(g.S-0.8) > 1e-15 {
			t.Errorf("at %g: %v, want {0.6 0.8}", size, g)
		}
	}
}

func TestUnknownKernelNameGivesTheFastest(t *testing.T) {
	if choose("go") != PureGo || choose("") != slices.Max(Supported()) {
		t.Errorf("got %v and %v", choose("go"), choose(""))
	}
}

func benchmark(b *testing.B, flops func(n float64) float64, prepare func(r *rand.Rand, n int) func()) {
	for _, n := range []int{14, 24, 96} {
		for _, k := range Supported() {
			b.Run(fmt.Sprintf("n=%d/%v", n, k), func(b *testing.B) {
				defer Use(k)()
				run := prepare(rand.New(rand.NewPCG(1, 1)), n)
				for b.Loop() {
					run()
				}
				b.ReportMetric(flops(float64(n))*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
			})
		}
	}
}

func BenchmarkProduct(b *testing.B) {
	benchmark(b, func(n float64) float64 { return 2 * n * n * n }, func(r *rand.Rand, n int) func() {
		x, y, m := random(r, n, n), random(r, n, n), New(n, n)
		return func() { m.Mul(x, y) }
	})
}

// BenchmarkPeak is one full tile of a product with a long inner loop, from the first-level cache:
// nothing but fused multiply-adds.
func BenchmarkPeak(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	x, y, m := random(r, 8, 120), random(r, 120, 24), New(8, 24)
	for b.Loop() {
		m.Mul(x, y)
	}
	b.ReportMetric(2*8*120*24*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
}

func BenchmarkSolve(b *testing.B) {
	benchmark(b, func(n float64) float64 { return 3 * n * n * n }, func(r *rand.Rand, n int) func() {
		x, m := random(r, n, 2*n), New(n, 2*n)
		return func() {
			m.Copy(x)
			m.Reduce(n)
		}
	})
}

func BenchmarkDot(b *testing.B) {
	benchmark(b, func(n float64) float64 { return 2 * n * n }, func(r *rand.Rand, n int) func() {
		x := random(r, n, n)
		return func() { Dot(x, x) }
	})
}

package qz

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/linalg"
)

func random(r *rand.Rand, rows, cols int) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(int, int, float64) float64 { return r.NormFloat64() }, m)
	return m
}

func product(factors ...mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Product(factors...)
	return &m
}

func lowRank(r *rand.Rand, n int) *mat.Dense {
	rank := 1 + r.IntN(n)
	return product(random(r, n, rank), random(r, rank, n))
}

func tabulate(n int, element func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(n, n, nil)
	m.Apply(func(i, j int, _ float64) float64 { return element(i, j) }, m)
	return m
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

var families = []struct {
	name string
	make func(r *rand.Rand, n int) (a, b *mat.Dense)
}{
	{"random", func(r *rand.Rand, n int) (a, b *mat.Dense) { return random(r, n, n), random(r, n, n) }},
	{"singular A", func(r *rand.Rand, n int) (a, b *mat.Dense) { return lowRank(r, n), random(r, n, n) }},
	{"singular B", func(r *rand.Rand, n int) (a, b *mat.Dense) { return random(r, n, n), lowRank(r, n) }},
	{"both singular", func(r *rand.Rand, n int) (a, b *mat.Dense) { return lowRank(r, n), lowRank(r, n) }},
	{"sparse integers", func(r *rand.Rand, n int) (a, b *mat.Dense) {
		element := func(int, int) float64 { return indicator(r.IntN(n) < 3) * float64(r.IntN(5)-2) }
		return tabulate(n, element), tabulate(n, element)
	}},
	{"badly scaled", func(r *rand.Rand, n int) (a, b *mat.Dense) {
		scales := random(r, 2, n)
		element := func(i, j int) float64 { return r.NormFloat64() * math.Pow(100, scales.At(0, i)+scales.At(1, j)) }
		a, b = tabulate(n, element), tabulate(n, element)
		a.Scale(math.Pow(10, float64(r.IntN(41)-20)), a)
		return a, b
	}},
	{"cyclic shift", func(_ *rand.Rand, n int) (a, b *mat.Dense) {
		return tabulate(n, func(i, j int) float64 { return indicator(i == (j+1)%n) }),
			tabulate(n, func(i, j int) float64 { return indicator(i == j) })
	}},
	{"Jordan blocks", func(r *rand.Rand, n int) (a, b *mat.Dense) {
		left, right := random(r, n, n), random(r, n, n)
		jordan := tabulate(n, func(i, j int) float64 {
			return indicator(i == j)*[]float64{0, 2, 0.5}[i/3%3] + indicator(j == i+1 && j%3 != 0)
		})
		return product(left, jordan, right), product(left, right)
	}},
}

func load(a, b *mat.Dense) *Pencil {
	n, _ := a.Dims()
	p := New(n)
	p.fill(a, b)
	qt := linalg.New(n, n)
	qt.Identity()
	p.qt = &qt
	return p
}

func (p *Pencil) fill(a, b *mat.Dense) {
	for i := range p.n {
		for j := range p.n {
			p.SetA(i, j, a.At(i, j))
			p.SetB(i, j, b.At(i, j))
		}
	}
}

func distance(a, b mat.Matrix) float64 {
	var d mat.Dense
	d.Sub(a, b)
	return mat.Norm(&d, 2)
}

// checkForm holds p to the definition of the decomposition.
func checkForm(p *Pencil, a, b *mat.Dense) error {
	n := p.n
	qt, zt, s, t := tabulate(n, p.qt.At), tabulate(n, p.Zt.At), tabulate(n, p.s), tabulate(n, p.t)
	identity := tabulate(n, func(i, j int) float64 { return indicator(i == j) })
	const tolerance = 1e-12
	if d := max(distance(product(qt, qt.T()), identity), distance(product(zt, zt.T()), identity)); !(d < tolerance) {
		return fmt.Errorf("Q or Z is %g from orthogonal", d)
	}
	if d := distance(product(qt.T(), s, zt), a); !(d <= tolerance*mat.Norm(a, 2)) {
		return fmt.Errorf("residual of A is %g", d/mat.Norm(a, 2))
	}
	if d := distance(product(qt.T(), t, zt), b); !(d <= tolerance*mat.Norm(b, 2)) {
		return fmt.Errorf("residual of B is %g", d/mat.Norm(b, 2))
	}
	for i := range n {
		for j := range i {
			if t.At(i, j) != 0 || s.At(i, j) != 0 && (j < i-1 || j > 0 && s.At(j, j-1) != 0) {
				return fmt.Errorf("not triangular at (%d, %d)", i, j)
			}
		}
	}
	return nil
}

func checkOrdered(a, b *mat.Dense) error {
	const bound = 0.987
	p := load(a, b)
	if !p.Decompose() {
		return fmt.Errorf("no convergence")
	}
	if err := checkForm(p, a, b); err != nil || p.Singular(1e-7) { // 0/0 has no place in an order.
		return err
	}
	large := p.Classify(bound)
	if !p.Order() {
		return fmt.Errorf("could not order")
	}
	for i := 0; i < p.n; i += p.blockSize(i) {
		if s, t := p.moduli(i); s > bound*t != (i < large) && !p.Singular(1e-7) {
			return fmt.Errorf("eigenvalue %d of size %g is on the wrong side of %d", i, s/t, large)
		}
	}
	return checkForm(p, a, b)
}

func TestResidualOrthogonalityAndOrder(t *testing.T) {
	for _, kernels := range linalg.Supported() {
		restore := linalg.Use(kernels)
		for _, family := range families {
			for seed := range uint64(250) {
				r := rand.New(rand.NewPCG(seed, 1))
				n := 1 + r.IntN(24)
				if err := checkOrdered(family.make(r, n)); err != nil {
					t.Errorf("%v kernels, %s, seed %d, order %d: %v", kernels, family.name, seed, n, err)
				}
			}
		}
		restore()
	}
}

// The expected values are gonum's eigenvalues of A⁻¹B.
func TestEigenvaluesMatchGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for n := 1; n <= 40; n++ {
		a, b := random(r, n, n), random(r, n, n)
		var quotient mat.Dense
		var eigen mat.Eigen
		p := load(a, b)
		if quotient.Solve(a, b) != nil || !eigen.Factorize(&quotient, mat.EigenNone) || !p.Decompose() {
			t.Fatalf("order %d: a factorisation failed", n)
		}
		got := p.Reciprocals()
		for _, want := range eigen.Values(nil) {
			if !slices.ContainsFunc(got, func(v complex128) bool { return cmplx.Abs(v-want) < 1e-8*cmplx.Abs(want) }) {
				t.Errorf("order %d: %v is not among %v", n, want, got)
			}
		}
	}
}

func TestSingularAndNonFinitePencilsAreReported(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	a, b := random(r, 5, 5), random(r, 5, 5)
	a.SetRow(4, a.RawRowView(0))
	b.SetRow(4, b.RawRowView(0))
	if p := load(a, b); !p.Decompose() || !p.Singular(1e-10) {
		t.Error("a repeated row was not seen as singular")
	}
	a.Set(1, 1, math.NaN())
	if load(a, b).Decompose() {
		t.Error("a NaN was accepted")
	}
}

func BenchmarkOrderedSchur(b *testing.B) {
	for _, n := range []int{12, 24, 200} {
		for _, kernels := range linalg.Supported() {
			b.Run(fmt.Sprintf("n=%d/%v", n, kernels), func(b *testing.B) {
				defer linalg.Use(kernels)()
				r := rand.New(rand.NewPCG(4, 4))
				x, y, p := random(r, n, n), random(r, n, n), New(n)
				for b.Loop() {
					p.fill(x, y)
					p.Decompose()
					p.Classify(1)
					p.Order()
				}
			})
		}
	}
}

package kalman

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/linalg"
)

// adjointCase is a system and its data, with any start but Diffuse, and with gaps, episodes and measurement errors.
func adjointCase(r *rand.Rand) (*System, *mat.Dense, Options) {
	n, p, periods := r.IntN(12), 1+r.IntN(9), 1+r.IntN(120)
	o := Options{Start: []Start{Stationary, Stationary, Wide, Conditional}[r.IntN(4)], Presample: min(periods, []int{0, 0, 1, 4, 20}[r.IntN(5)])}
	if o.Start == Conditional {
		s, y := filterCase(r, n, p, p, periods, 0.7, 0.001)
		return s, y, o
	}
	k := p + r.IntN(2)*r.IntN(4)
	s, y := filterCase(r, n, p, k, periods, []float64{0.5, 0.9, 0.98}[r.IntN(3)], []float64{0.01, 0.1, 1}[r.IntN(3)])
	if n > 1 && r.IntN(8) == 0 {
		clear(s.D.RawRowView(0))
	}
	s.Errors = r.IntN(2) * (k - p)
	for i := range n {
		clear(s.B.RawRowView(i)[k-s.Errors:])
	}
	for first := r.IntN(2 * periods); first < periods; first += 30 + r.IntN(2)*r.IntN(30) {
		e := Episode{First: first, End: first + 30, D: gaussianMatrix(r, p, k, 1)}
		if n > 0 {
			e.B = gaussianMatrix(r, n, k, 1)
		}
		s.Episodes = append(s.Episodes, e)
	}
	punchGaps(r, y, r.IntN(len(gapPatterns)))
	return s, y, o
}

func (s *System) matrices() []*mat.Dense {
	all := []*mat.Dense{s.A, s.B, s.C, s.D}
	for _, e := range s.Episodes {
		all = append(all, e.B, e.D)
	}
	return all
}

// textbookDerivatives is the Adjoint's plain twin: reverse differentiation of the textbook filter, one
// period at a time, by z = G x + H e. It gives the derivatives in the order of matrices, and by y.
func textbookDerivatives(s *System, y *mat.Dense, o Options) (bySystem []*mat.Dense, byData *mat.Dense) {
	n, p, k := s.Dims()
	periods, _ := y.Dims()
	product := func(factors ...mat.Matrix) *mat.Dense {
		var m mat.Dense
		m.Product(factors...)
		return &m
	}
	add := func(to *mat.Dense, scale float64, m mat.Matrix) {
		to.Apply(func(i, j int, v float64) float64 { return v + scale*m.At(i, j) }, to)
	}
	// The state is all of z, on whose observables G does not load.
	size := n + p
	g, mean, variance := mat.NewDense(size, size, nil), mat.NewDense(size, 1, nil), mat.NewDense(size, size, nil)
	if loading, _ := s.stacked(); n > 0 {
		g.Copy(loading)
		if start, _ := s.origin(o.Start); start.variance != nil {
			variance.Copy(start.variance)
		}
	}
	type period struct{ mean, variance, score, precision, keep *mat.Dense }
	var record []period
	for t := range periods {
		_, h := s.at(t).stacked()
		expected, spread := product(g, mean), product(g, variance, g.T())
		if add(spread, 1, product(h, h.T())); t == 0 && o.Start == Wide {
			spread = s.wideFirstPeriod()
		}
		pick, surprise, rest := mat.NewDense(size, size, nil), mat.NewDense(size, 1, nil), mat.NewDense(size, size, nil)
		for i := range size {
			if rest.Set(i, i, 1); i >= n && !math.IsNaN(y.At(t, i-n)) {
				pick.Set(i, i, 1)
				rest.Set(i, i, 0)
				surprise.Set(i, 0, y.At(t, i-n)-expected.At(i, 0))
			}
		}
		add(rest, 1, product(pick, spread, pick))
		_ = rest.Inverse(rest)
		now := period{mean: mean, variance: variance, precision: product(pick, rest, pick)}
		now.score, now.keep = product(now.precision, surprise), product(spread, now.precision)
		now.keep.Scale(-1, now.keep)
		for i := range size {
			now.keep.Set(i, i, now.keep.At(i, i)+1)
		}
		add(expected, 1, product(spread, now.score))
		if mean, variance = expected, product(now.keep, spread, now.keep.T()); o.Start == Conditional {
			variance.Zero()
		}
		record = append(record, now)
	}

	byG, byData := mat.NewDense(size, size, nil), mat.NewDense(periods, p, nil)
	byH := make([]*mat.Dense, len(s.Episodes)+1)
	for i := range byH {
		byH[i] = mat.NewDense(size, k, nil)
	}
	byMean, byVariance := mat.NewDense(size, 1, nil), mat.NewDense(size, size, nil)
	for t := periods - 1; t >= 0; t-- {
		now := record[t]
		byExpected, bySpread := product(now.keep.T(), byMean), product(now.keep.T(), byVariance, now.keep)
		add(bySpread, 0.5, product(byExpected, now.score.T()))
		add(bySpread, 0.5, product(now.score, byExpected.T()))
		if t >= o.Presample {
			add(byExpected, 1, now.score)
			add(bySpread, 0.5, product(now.score, now.score.T()))
			add(bySpread, -0.5, now.precision)
		}
		for i := range p {
			byData.Set(t, i, -byExpected.At(n+i, 0))
		}
		_, h := s.at(t).stacked()
		if t == 0 && o.Start == Wide {
			measured := mat.NewDense(size, k, nil)
			measured.Apply(func(i, j int, _ float64) float64 {
				if i < n || j < k-s.Errors {
					return 0
				}
				return 2 * product(bySpread.Slice(n, size, n, size), s.D).At(i-n, j)
			}, measured)
			add(byH[0], 1, measured)
			break
		}
		add(byH[s.episode(t)+1], 2, product(bySpread, h))
		add(byG, 1, product(byExpected, now.mean.T()))
		add(byG, 2, product(bySpread, g, now.variance))
		if byMean, byVariance = product(g.T(), byExpected), product(g.T(), bySpread, g); o.Start == Conditional {
			byVariance.Zero()
		}
	}
	if o.Start == Stationary {
		for power, round := g, 0; round < 16; power, round = product(power, power), round+1 {
			add(byVariance, 1, product(power.T(), byVariance, power))
		}
		_, h := s.stacked()
		add(byH[0], 2, product(byVariance, h))
		add(byG, 2, product(byVariance, g, record[0].variance))
	}
	part := func(m *mat.Dense, first, end, columns int) *mat.Dense {
		if first == end || columns == 0 {
			return nil
		}
		return m.Slice(first, end, 0, columns).(*mat.Dense)
	}
	bySystem = []*mat.Dense{part(byG, 0, n, n), part(byH[0], 0, n, k), part(byG, n, size, n), part(byH[0], n, size, k)}
	for _, by := range byH[1:] {
		bySystem = append(bySystem, part(by, 0, n, k), part(by, n, size, k))
	}
	return bySystem, byData
}

// The expected values are central differences of the textbook filter, along a random direction.
func TestTextbookDerivativesAreItsDifferences(t *testing.T) {
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 11))
		s, y, o := adjointCase(r)
		bySystem, byData := textbookDerivatives(s, y, o)
		got, moves, places := 0.0, []*mat.Dense{}, []*mat.Dense{}
		for i, m := range append(s.matrices(), y) {
			if m != nil {
				move := gaussianMatrix(r, m.RawMatrix().Rows, m.RawMatrix().Cols, 1)
				var terms mat.Dense
				terms.MulElem(move, append(bySystem, byData)[i])
				got, moves, places = got+mat.Sum(&terms), append(moves, move), append(places, m)
			}
		}
		after := func(step float64) float64 {
			for k, m := range places {
				m.Apply(func(i, j int, v float64) float64 { return v + step*moves[k].At(i, j) }, m)
			}
			value, _ := LogLikelihood(s, y, o)
			return value
		}
		// A sharply curved likelihood needs the short step, and a badly rounded one the long.
		gap := math.Inf(1)
		for _, h := range []float64{1e-5, 1e-6, 1e-7} {
			want := (-after(2*h) + 8*after(-h) - 8*after(-2*h) + after(-h)) / (12 * h) // The moves add up.
			gap = min(gap, math.Abs(got-want))
			after(2 * h)
		}
		if !(gap < 1e-6*(1+math.Abs(got))) {
			t.Errorf("seed %d: %v is off by %v", seed, got, gap)
		}
	}
}

func TestAdjointAgreesWithTextbook(t *testing.T) { checkAdjoint(t, 200, adjointCase, func(*Filter) {}) }

func checkAdjoint(t *testing.T, cases uint64, draw func(*rand.Rand) (*System, *mat.Dense, Options), prepare func(*Filter)) {
	t.Helper()
	worst := 0.0
	for seed := range cases {
		r := rand.New(rand.NewPCG(seed, 12))
		s, y, o := draw(r)
		want, byData := textbookDerivatives(s, y, o)
		periods, p := y.Dims()
		level, byLevel := gaussianMatrix(r, 2, p, 1), mat.NewDense(2, p, nil)
		y.Apply(func(t, i int, v float64) float64 { return v + level.At(0, i) + float64(t)*level.At(1, i) }, y)
		clock := mat.NewDense(2, periods, nil)
		clock.Apply(func(power, t int, _ float64) float64 { return -math.Pow(float64(t), float64(power)) }, clock)
		byLevel.Mul(clock, byData)

		for _, kernels := range linalg.Supported() {
			restore := linalg.Use(kernels)
			f, _ := NewFilter(s, y, o)
			prepare(f)
			plain, _ := f.LogLikelihood(s, level.RawRowView(0), level.RawRowView(1))
			a, _ := f.NewAdjoint(s)
			var by *Derivatives
			var value float64
			var failed, err error
			allocs := testing.AllocsPerRun(1, func() {
				if value, failed = f.LogLikelihood(s, level.RawRowView(0), level.RawRowView(1)); failed == nil {
					by, err = a.Derivatives(s, nil)
				}
			})
			restore()
			if err = errors.Join(failed, err); err != nil || value != plain || allocs > 0 {
				t.Fatalf("seed %d: %v (%v) after %v, with %v allocations", seed, value, err, plain, allocs)
			}
			got := append(by.matrices(), mat.NewDense(2, p, append(by.Constant[:p:p], by.Slope...)))
			for i, m := range append(want, byLevel) {
				if m == nil {
					continue
				}
				var gap mat.Dense
				gap.Sub(got[i], m)
				share := mat.Norm(&gap, 2) / (1 + mat.Norm(m, 2))
				if worst = max(worst, share); !(share < 1e-7) {
					t.Errorf("seed %d, %v kernels: matrix %d is off by %.1e of its size", seed, kernels, i, share)
				}
			}
		}
	}
	t.Logf("largest difference %.1e", worst)
}

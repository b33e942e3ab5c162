package kalman

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"
)

// scaleShocks adds an episode in which each shock has a random size, and returns the sizes.
func scaleShocks(r *rand.Rand, s *System, first, end int) []float64 {
	_, _, k := s.Dims()
	sizes := make([]float64, k)
	for j := range sizes {
		if sizes[j] = 1; j < k-s.Errors {
			sizes[j] = math.Exp(r.NormFloat64())
		}
	}
	e := Episode{First: first, End: end, D: new(mat.Dense)}
	e.D.Mul(s.D, mat.NewDiagDense(k, sizes))
	if s.B != nil {
		e.B = new(mat.Dense)
		e.B.Mul(s.B, mat.NewDiagDense(k, sizes))
	}
	s.Episodes = append(s.Episodes, e)
	return sizes
}

// The truth is the joint normal distribution, with the columns of each episode's shocks scaled.
func TestEpisodesAgainstTheJointDensity(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for trial := range 150 {
		o := Options{Start: allStarts[trial%3]}
		c := newJointCase(r, o.Start)
		j, first := c.joint, 1+r.IntN(3)
		for _, rows := range [][2]int{{first, 4}, {4 + r.IntN(2), 7 + r.IntN(3)}} {
			sizes := scaleShocks(r, c.system, rows[0], rows[1])
			for _, z := range j.z {
				z.Apply(func(_, column int, v float64) float64 {
					if at := column - j.lead; at >= rows[0]*j.k && at < rows[1]*j.k {
						return v * sizes[at%j.k]
					}
					return v
				}, z)
			}
		}
		want, normals, _ := j.condition(c.y)
		plain, _ := LogLikelihood(c.system, c.y, o)
		fast, _ := must(NewFilter(c.system, c.y, o)).LogLikelihood(c.system, nil, nil)
		if !scalar.EqualWithinAbsOrRel(plain, want, 1e-7, 1e-7) || !scalar.EqualWithinAbsOrRel(fast, want, 1e-7, 1e-7) {
			t.Fatalf("trial %d: plain %v and fast %v, want %v", trial, plain, fast, want)
		}
		smoothed := must(Smooth(c.system, c.y, o))
		if got := smoothed.Disturbances.RawMatrix().Data; !mat.EqualApprox(mat.NewVecDense(len(got), got), normals.SliceVec(j.lead, normals.Len()), 1e-6) {
			t.Fatalf("trial %d: the smoothed disturbances differ", trial)
		}
		var last mat.VecDense
		last.MulVec(j.z[8], normals)
		if !mat.EqualApprox(smoothed.Observables.RowView(8), last.SliceVec(j.n, j.n+j.p), 1e-6) {
			t.Fatalf("trial %d: the last smoothed observables differ", trial)
		}
	}
}

// Episodes this long are crossed in blocks.
func TestLongEpisodesAgreeWithTextbook(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for trial := range 30 {
		s, y := filterCase(r, r.IntN(10), 3, 3+trial%2, 80, 0.9, 0.1)
		scaleShocks(r, s, r.IntN(20), 40)
		scaleShocks(r, s, 40+r.IntN(20), 90)
		want := must(LogLikelihood(s, y, Options{}))
		if got := must(must(NewFilter(s, y, Options{})).LogLikelihood(s, nil, nil)); !scalar.EqualWithinAbsOrRel(got, want, 1e-7, 1e-9) {
			t.Errorf("trial %d: %v, want %v", trial, got, want)
		}
	}
}

// The truth inverts the system period by period. The large feedbacks are not invertible.
func TestConditionalStartRecoversTheShocks(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 7))
	for trial := range 60 {
		o := Options{Start: Conditional, Presample: trial % 3}
		s, y := filterCase(r, 1+r.IntN(5), 2, 2, 5+r.IntN(50), 0.9, []float64{0.02, 0.5}[trial%2])
		logDet, _ := mat.LogDet(s.D)
		x, want := mat.NewVecDense(s.A.RawMatrix().Rows, nil), 0.0
		for row := range y.RawMatrix().Rows {
			var surprise, e, moved mat.VecDense
			surprise.MulVec(s.C, x)
			surprise.SubVec(y.RowView(row), &surprise)
			if err := e.SolveVec(s.D, &surprise); err != nil {
				t.Fatal(err)
			}
			if row >= o.Presample {
				want -= logTwoPi + logDet + mat.Dot(&e, &e)/2
			}
			moved.MulVec(s.A, x)
			x.MulVec(s.B, &e)
			x.AddVec(x, &moved)
		}
		plain, fast := must(LogLikelihood(s, y, o)), must(must(NewFilter(s, y, o)).LogLikelihood(s, nil, nil))
		if !scalar.EqualWithinAbsOrRel(plain, want, 1e-7, 1e-7) || !scalar.EqualWithinAbsOrRel(fast, want, 1e-7, 1e-7) {
			t.Errorf("trial %d: plain %v and fast %v, want %v", trial, plain, fast, want)
		}
		if !mat.EqualApprox(must(Smooth(s, y, o)).States.RowView(y.RawMatrix().Rows), x, 1e-6) {
			t.Errorf("trial %d: the smoother's last state differs", trial)
		}
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

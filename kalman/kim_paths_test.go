package kalman

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// stationaryByIteration returns the state's mean and variance in each regime, from many rounds of the
// recursions for E[x 1(s = j)] and E[xx' 1(s = j)].
func stationaryByIteration(s *Switching) []normal {
	regimes := len(s.Regimes)
	n, _, _ := s.Regimes[0].Dims()
	// The state gains a constant 1, so that one matrix holds the share, the mean and the second moment.
	moments := make([]*mat.Dense, regimes)
	for j := range moments {
		moments[j] = mat.NewDense(n+1, n+1, nil)
		moments[j].Set(n, n, 1/float64(regimes))
	}
	for range 300 {
		next := make([]*mat.Dense, regimes)
		for j, r := range s.Regimes {
			mixed, a := mat.NewDense(n+1, n+1, nil), mat.NewDense(n+1, n+1, nil)
			for i, m := range moments {
				floats.AddScaled(mixed.RawMatrix().Data, s.Transition[i*regimes+j], m.RawMatrix().Data)
			}
			a.Copy(r.A)
			a.SetCol(n, append(r.Drift[:n:n], 1))
			var noise mat.Dense
			noise.Mul(r.B, r.B.T())
			noise.Scale(mixed.At(n, n), &noise)
			next[j] = new(mat.Dense)
			next[j].Product(a, mixed, a.T())
			corner := next[j].Slice(0, n, 0, n).(*mat.Dense)
			corner.Add(corner, &noise)
		}
		moments = next
	}
	out := make([]normal, regimes)
	for j, m := range moments {
		m.Scale(1/m.At(n, n), m)
		mean := mat.NewVecDense(n, m.RawRowView(n)[:n])
		out[j] = normal{mean.RawVector().Data, new(mat.Dense)}
		out[j].variance.RankOne(m.Slice(0, n, 0, n), -1, mean, mean)
	}
	return out
}

// alongPath returns the density of y and the expected states given a path of regimes, which starts before
// the first row. It conditions the joint normal distribution of all states and data, with no recursion.
func alongPath(s *Switching, start normal, path []int, y *mat.Dense) (float64, *mat.Dense) {
	n, p, k := s.Regimes[0].Dims()
	periods, _ := y.Dims()
	width := 1 + n + periods*k // a constant, x[0] less its mean, and the disturbances
	variance, x := mat.NewDense(width, width, nil), mat.NewDense(n, width, nil)
	for i := 1; i < width; i++ {
		variance.Set(i, i, 1)
	}
	variance.Slice(1, 1+n, 1, 1+n).(*mat.Dense).Copy(start.variance)
	for a, m := range start.mean {
		x.Set(a, 0, m)
		x.Set(a, 1+a, 1)
	}
	var seen, states, surprise []float64
	for t, j := range path[1:] {
		r := &s.Regimes[j]
		g, h := r.stacked()
		var z mat.Dense
		z.Mul(g, x)
		z.Slice(0, n+p, 1+n+t*k, 1+n+(t+1)*k).(*mat.Dense).Copy(h)
		for a, drift := range r.Drift {
			z.RawRowView(a)[0] += drift
		}
		x.Copy(&z)
		states = append(states, x.RawMatrix().Data...)
		for a, v := range y.RawRowView(t) {
			if !math.IsNaN(v) {
				seen, surprise = append(seen, z.RawRowView(n+a)...), append(surprise, v-z.At(n+a, 0)-r.Constant[a]-float64(t)*r.Slope[a])
			}
		}
	}
	data, all, v := mat.NewDense(len(surprise), width, seen), mat.NewDense(periods*n, width, states), mat.NewVecDense(len(surprise), surprise)
	var f, weights, mean mat.Dense
	f.Product(data, variance, data.T())
	if err := weights.Solve(&f, v); err != nil {
		panic(err)
	}
	mean.Product(all, variance, data.T(), &weights)
	mean.Add(&mean, all.ColView(0))
	logDet, _ := mat.LogDet(&f)
	return math.Exp(-(float64(v.Len())*logTwoPi + logDet + mat.Dot(v, weights.ColView(0))) / 2), mat.NewDense(periods, n, mean.RawMatrix().Data)
}

// gapsToAllPaths returns Kim's errors against the sum over all paths of regimes: in the log likelihood, and
// at their largest in the smoothed probabilities, in the filtered ones taken for those, and in the smoothed states.
func gapsToAllPaths(s *Switching, y *mat.Dense) (likelihood, smoothed, filtered, states float64) {
	periods, _ := y.Dims()
	start, total := stationaryByIteration(s), 0.0
	regimes, means := mat.NewDense(periods, 2, nil), mat.NewDense(periods, 2, nil)
	eachPath(s.Transition, 2, periods+1, func(path []int, weight float64) {
		density, mean := alongPath(s, start[path[0]], path, y)
		total += weight * density
		floats.AddScaled(means.RawMatrix().Data, weight*density, mean.RawMatrix().Data)
		for t, j := range path[1:] {
			regimes.RawRowView(t)[j] += weight * density
		}
	})
	regimes.Scale(1/total, regimes)
	means.Scale(1/total, means)
	gap := func(a, b *mat.Dense) float64 {
		return floats.Distance(a.RawMatrix().Data, b.RawMatrix().Data, math.Inf(1))
	}
	got := must(Kim(s, y, 0))
	gotMeans, _ := smoothedMeans(s, got)
	return math.Abs(got.LogLikelihood - math.Log(total)), gap(got.Smoothed, regimes), gap(got.Filtered, regimes), gap(gotMeans, means)
}

// Kim's filter is exact for one period, and for any number where the state is observed.
func TestKimIsTheSumOverAllPaths(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 11))
	for trial := range 16 {
		s, y := switchingCase(r, 2, 2, 2, 3, 1, 0.3)
		if trial%2 == 0 {
			y.Set(0, 0, math.NaN())
		} else {
			for j := range s.Regimes {
				s.Regimes[j].C, s.Regimes[j].D = s.Regimes[j].A, s.Regimes[j].B
			}
			y = must(s.Simulate(r, 0, nil, 0, 6)).Observables
		}
		if likelihood, smoothed, _, states := gapsToAllPaths(s, y); !(max(likelihood, smoothed, states) < 1e-10) {
			t.Errorf("trial %d: off by %g in log likelihood, %g in probability and %g in the states", trial, likelihood, smoothed, states)
		}
	}
}

// With a hidden state, merging costs the likelihood a few percent. The smoother errs more, but still makes
// up most of the way from the filtered probabilities to the truth.
func TestKimIsNearTheSumOverAllPaths(t *testing.T) {
	const trials = 24
	r := rand.New(rand.NewPCG(4, 11))
	var likelihood, smoothed, filtered, states float64
	for range trials {
		s, y := switchingCase(r, 2, 2, 2, 3, 6, 0.3)
		y.Set(3, 0, math.NaN())
		a, b, c, d := gapsToAllPaths(s, y)
		likelihood, smoothed, filtered, states = likelihood+a/trials, smoothed+b/trials, filtered+c/trials, states+d/trials
	}
	t.Logf("mean errors: log likelihood %.3f, smoothed probability %.3f (filtered %.3f), states %.3f", likelihood, smoothed, filtered, states)
	if !(likelihood < 0.05 && smoothed < filtered/2) {
		t.Fail()
	}
}

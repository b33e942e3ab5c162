package kalman

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/internal/linalg"
)

// switchingCase returns a system whose regimes lie apart by the given distance, and data from it.
func switchingCase(r *rand.Rand, regimes, n, p, k, periods int, distance float64) (*Switching, *mat.Dense) {
	base, _ := filterCase(r, n, p, k, 1, 0.5, 0.3)
	near := func(m *mat.Dense, norm float64) *mat.Dense {
		if m == nil {
			return nil
		}
		moved := gaussianMatrix(r, m.RawMatrix().Rows, m.RawMatrix().Cols, distance)
		if moved.Add(moved, m); norm > 0 {
			moved.Scale(norm/mat.Norm(moved, 2), moved)
		}
		return moved
	}
	vector := func(n int, sd float64) []float64 { return gaussianMatrix(r, 1, n+1, sd).RawRowView(0)[:n] }
	s := &Switching{Transition: randomTransition(r, regimes)}
	for range regimes {
		s.Regimes = append(s.Regimes, Regime{
			System: System{A: near(base.A, 0.9), B: near(base.B, 0), C: near(base.C, 0), D: near(base.D, 0)},
			Drift:  vector(n, distance), Constant: vector(p, distance), Slope: vector(p, distance/50),
		})
	}
	return s, must(s.Simulate(r, 0, nil, 0, periods)).Observables
}

func TestKimFilterAgreesWithKim(t *testing.T) {
	for seed := range uint64(120) {
		r := rand.New(rand.NewPCG(seed, 11))
		regimes, n, p, presample := 1+r.IntN(4), r.IntN(3)*r.IntN(7), 1+r.IntN(8), r.IntN(3)
		s, y := switchingCase(r, regimes, n, p, p+r.IntN(3), 2+r.IntN(30), 0.3)
		punchGaps(r, y, r.IntN(len(gapPatterns)))
		switch {
		case regimes > 1 && seed%4 == 0: // The first regime never lasts.
			s.Transition[0], s.Transition[1] = 0, s.Transition[0]+s.Transition[1]
		case regimes == 2 && n > 0:
			row := make([]float64, 2)
			s.Endogenous = func(regime int, x []float64) ([]float64, error) {
				row[regime] = 1 / (1 + math.Exp(x[0]))
				row[1-regime] = 1 - row[regime]
				return row, nil
			}
		}
		want := must(Kim(s, y, presample))
		for _, kernels := range linalg.Supported() {
			restore := linalg.Use(kernels)
			f := must(NewKimFilter(s, y, presample))
			first, again := must(f.LogLikelihood(s)), 0.0
			allocations := testing.AllocsPerRun(1, func() { again, _ = f.LogLikelihood(s) })
			restore()
			if got := f.Probabilities(); !scalar.EqualWithinAbsOrRel(first, want.LogLikelihood, 1e-8, 1e-9) || again != first || allocations > 0 ||
				!mat.EqualApprox(got.Smoothed, want.Smoothed, 1e-7) || !mat.EqualApprox(got.Predicted, want.Predicted, 1e-7) {
				t.Errorf("seed %d, %v: %v, then %v with %v allocations; want %v", seed, kernels, first, again, allocations, want.LogLikelihood)
			}
		}
	}
}

// smoothedMeans returns the expected x[t] and e[t] over all regimes.
func smoothedMeans(s *Switching, f *Inference) (states, disturbances *mat.Dense) {
	n, _, k := s.Regimes[0].Dims()
	periods, _ := f.Smoothed.Dims()
	states, disturbances = mat.NewDense(periods, n, nil), mat.NewDense(periods, k, nil)
	next := make([]float64, n)
	f.Smooth(func(t, regime int, probability float64, x, e []float64) {
		s.Regimes[regime].Apply(next, nil, x, e, t)
		floats.AddScaled(states.RawRowView(t), probability, next)
		floats.AddScaled(disturbances.RawRowView(t), probability, e)
	})
	return states, disturbances
}

// Regimes that are all alike leave the Kalman filter and smoother.
func TestKimWithEqualRegimes(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 11))
	for trial := range 20 {
		s, y := switchingCase(r, 3, 1+r.IntN(5), 2, 3, 20, 0)
		punchGaps(r, y, trial%len(gapPatterns))
		one, got := &s.Regimes[0].System, must(Kim(s, y, 0))
		smoothed, predictions := must(Smooth(one, y, Options{})), must(Predict(one, y, Options{}))
		states, disturbances := smoothedMeans(s, got)
		if !scalar.EqualWithinAbs(got.LogLikelihood, must(LogLikelihood(one, y, Options{})), 1e-9) ||
			!mat.EqualApprox(disturbances, smoothed.Disturbances, 1e-9) || !mat.EqualApprox(states, smoothed.States.Slice(1, 21, 0, one.A.RawMatrix().Rows), 1e-9) ||
			!mat.EqualApprox(got.Predictions.Mean, predictions.Mean, 1e-9) || !mat.EqualApprox(got.Predictions.SD, predictions.SD, 1e-9) {
			t.Errorf("trial %d differs from one regime", trial)
		}
	}
}

func TestKimRefusals(t *testing.T) {
	regime := func(rho, sd float64) Regime {
		s := System{A: oneByOne(rho), B: oneByOne(sd), C: oneByOne(rho), D: oneByOne(sd)}
		return Regime{s, []float64{0}, []float64{0}, []float64{0}}
	}
	even, y := []float64{0.5, 0.5, 0.5, 0.5}, mat.NewDense(3, 1, nil)
	for _, c := range []struct {
		name   string
		system Switching
		want   error
	}{
		{"one explosive regime, stable on the whole", Switching{Regimes: []Regime{regime(1.2, 1), regime(0.2, 1)}, Transition: even}, nil},
		{"explosive on the whole", Switching{Regimes: []Regime{regime(1.5, 1), regime(0.2, 1)}, Transition: even}, ErrNonstationary},
		{"a regime without shocks", Switching{Regimes: []Regime{regime(0.5, 1), regime(0.5, 0)}, Transition: even}, ErrSingular},
		{"regimes that never end", Switching{Regimes: []Regime{regime(0.5, 1), regime(0.2, 1)}, Transition: []float64{1, 0, 0, 1}}, ErrNotErgodic},
	} {
		_, plain := Kim(&c.system, y, 0)
		if _, fast := must(NewKimFilter(&c.system, y, 0)).LogLikelihood(&c.system); !errors.Is(plain, c.want) || !errors.Is(fast, c.want) {
			t.Errorf("%s: plain %v and fast %v, want %v", c.name, plain, fast, c.want)
		}
	}
}

// Neither the likelihood nor its precision depends on the units of the states.
func TestKimInAnyUnits(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 11))
	for trial := range 20 {
		s, y := switchingCase(r, 3, 5, 2, 3, 10, 0.3)
		for _, regime := range s.Regimes { // Shocks reach the first state only through others, and the last not at all.
			clear(regime.B.RawRowView(0))
			clear(regime.B.RawRowView(4))
			clear(regime.A.RawRowView(4)[:4])
			regime.Drift[0], regime.Drift[4] = 0, 0
		}
		want, units := must(Kim(s, y, 0)).LogLikelihood, make([]float64, 5)
		for a := range units {
			units[a] = math.Pow(10, float64(r.IntN(9)-4))
		}
		for _, regime := range s.Regimes {
			regime.A.Apply(func(a, b int, v float64) float64 { return v * units[a] / units[b] }, regime.A)
			regime.B.Apply(func(a, _ int, v float64) float64 { return v * units[a] }, regime.B)
			regime.C.Apply(func(_, b int, v float64) float64 { return v / units[b] }, regime.C)
			floats.Mul(regime.Drift, units)
		}
		if got := must(must(NewKimFilter(s, y, 0)).LogLikelihood(s)); !scalar.EqualWithinAbs(got, want, 1e-7) {
			t.Errorf("trial %d: %v, want %v", trial, got, want)
		}
	}
}

// Paths from the end have the moments that the filter predicts for one more period.
func TestPathsFromTheEndMeetThePrediction(t *testing.T) {
	const paths = 5000
	r := rand.New(rand.NewPCG(6, 11))
	s, y := switchingCase(r, 2, 3, 1, 3, 6, 0.5)
	y.Set(4, 0, math.NaN())
	end, next := must(Kim(s, y.Slice(0, 5, 0, 1).(*mat.Dense), 0)).End(), make([]float64, paths)
	for i := range next {
		regime, state := end.Draw(r)
		next[i] = must(s.Simulate(r, regime, state, 5, 1)).Observables.At(0, 0)
	}
	want := must(Kim(s, y, 0)).Predictions
	mean, sd := stat.MeanStdDev(next, nil)
	if noise := 4 * sd / math.Sqrt(paths); math.Abs(mean-want.Mean.At(5, 0)) > noise || math.Abs(sd-want.SD.At(5, 0)) > noise {
		t.Errorf("%v ± %v, want %v ± %v", mean, sd, want.Mean.At(5, 0), want.SD.At(5, 0))
	}
}

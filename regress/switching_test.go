package regress

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/stat/distuv"
)

// allPaths sums the density over every path of two regimes, with no filter. It returns the log of the sum,
// and the probability of the second regime at each event.
func allPaths(d Design, m Maximum, events int) (float64, []float64) {
	p := func(i, j int) float64 { return m.Regimes[i].Transition[j].Value }
	total, second := 0.0, make([]float64, events)
	for path := range 1 << events {
		first := path & 1
		weight := p(1-first, first) / (p(0, 1) + p(1, 0))
		for t := range events {
			k, mean := path>>t&1, 0.0
			if t > 0 {
				weight *= p(path>>(t-1)&1, k)
			}
			for _, c := range slices.Concat(m.Regimes[k].Coefficients, m.Common) {
				mean += c.Value * d.X[slices.IndexFunc(d.X, func(x Column) bool { return x.Name == c.Name })].Values[t]
			}
			if y := d.Y.Values[t]; !math.IsNaN(y) {
				weight *= distuv.Normal{Mu: mean, Sigma: m.Sigma.Value}.Prob(y)
			}
		}
		total += weight
		for t := range second {
			second[t] += weight * float64(path>>t&1)
		}
	}
	for t := range second {
		second[t] /= total
	}
	return math.Log(total), second
}

func TestEveryMaximumAgreesWithTheSumOverPaths(t *testing.T) {
	const n = 14
	d := design(t, simulated(t, 3, n, -1, 1), "y ~ z + x", "z")
	d.Y.Values[5] = math.NaN()
	for _, m := range fitSwitching(t, d, Search{Regimes: 2}).Maxima {
		height, smoothed := allPaths(d, m, n)
		near(t, "the log likelihood", m.LogLikelihood, height, 1e-9)
		for i := range n {
			_, filtered := allPaths(d, m, i+1)
			near(t, "a smoothed probability", m.Regimes[1].Smoothed[i], smoothed[i], 1e-9)
			near(t, "a filtered probability", m.Regimes[1].Filtered[i], filtered[i], 1e-9)
		}
	}
}

func TestGradientAgreesWithDifferences(t *testing.T) {
	d := design(t, simulated(t, 4, 60, -1, 1), "y ~ x + z")
	d.X[1].Values[7] = math.NaN()
	rows, _ := complete(d)
	pooled, err := project(d, rows)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(5, 6))
	for regimes := 2; regimes <= 4; regimes++ {
		l := standardize(d, rows, pooled, regimes, 2).newLikelihood()
		θ, got := make([]float64, l.size()), make([]float64, l.size())
		for range 5 {
			for j := range θ {
				θ[j] = 0.1 + 0.8*random.Float64()
			}
			if !l.gradient(θ, got) {
				t.Fatal("no gradient")
			}
			for j, want := range fd.Gradient(nil, l.at, θ, &fd.Settings{Formula: fd.Central, Step: 1e-6}) {
				near(t, fmt.Sprintf("with %d regimes, derivative %d", regimes, j), got[j], want, 1e-5*max(1, math.Abs(want)))
			}
		}
	}
}

func TestSwitchingRecoversWhatWasSimulated(t *testing.T) {
	for _, slopes := range [][]float64{{-1, 1}, {-1, 0.5, 2}} {
		fit := fitSwitching(t, design(t, simulated(t, 7, 800, slopes...), "y ~ x + z", "z"), Search{Regimes: len(slopes), Starts: 12})
		check := func(what string, e Estimate, truth float64) {
			near(t, what, e.Value, truth, 3.5*e.Robust)
			near(t, what+": the ratio of its errors, as the model is right", e.Robust/e.Classical, 1, 0.25)
		}
		check("z", fit.Common[0].Estimate, 0.5)
		check("sigma", fit.Sigma, 0.4)
		for k, regime := range fit.Regimes {
			check("a constant", regime.Coefficients[0].Estimate, float64(k))
			check("a slope", regime.Coefficients[1].Estimate, slopes[k])
			check("the chance of staying", regime.Transition[k], 0.9)
		}
	}
}

func TestSwitchingDependsOnNeitherUnitsNorCores(t *testing.T) {
	const n = 100
	d := design(t, simulated(t, 8, n, -0.3, 0.3), "y ~ x")
	want := fitSwitching(t, d, Search{Regimes: 2})
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !reflect.DeepEqual(fitSwitching(t, d, Search{Regimes: 2}), want) {
		t.Error("one core gives another result")
	}
	for i := range n {
		d.Y.Values[i], d.X[1].Values[i] = 1e9*(d.Y.Values[i]+50), 1e-6*(d.X[1].Values[i]+2000)
	}
	got := fitSwitching(t, d, Search{Regimes: 2})
	near(t, "the log likelihood", got.LogLikelihood+n*math.Log(1e9), want.LogLikelihood, 1e-7)
	near(t, "a slope", got.Regimes[1].Coefficients[1].Value/1e15, want.Regimes[1].Coefficients[1].Value, 1e-6)
	near(t, "its error", got.Regimes[1].Coefficients[1].Robust/1e15, want.Regimes[1].Coefficients[1].Robust, 1e-6)
}

// Regimes that take turns never stay, so both probabilities of staying are on a bound.
func TestProbabilityOnABoundHasNoError(t *testing.T) {
	d := design(t, simulated(t, 9, 50, 0), "y ~ 1")
	for i := range d.Y.Values {
		d.Y.Values[i] += 20 * float64(i%2)
	}
	for k, regime := range fitSwitching(t, d, Search{Regimes: 2}).Regimes {
		if regime.Transition[k] != (Estimate{}) || !(regime.Coefficients[0].Robust > 0) {
			t.Errorf("regime %d has %+v and %+v", k, regime.Transition, regime.Coefficients)
		}
	}
}

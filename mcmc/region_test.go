package mcmc

import (
	"math"
	"slices"
	"testing"
)

// unevenPeaks mixes two normal densities of unit variances. The second has the given weight, a correlation
// of 0.5 between neighbours, and lies at the given distance along the first parameter.
func unevenPeaks(weight, distance float64) func([]float64) float64 {
	first, second := chained(0, unit), chained(0.5, unit)
	return func(x []float64) float64 {
		var room [32]float64
		moved := append(room[:0], x...)
		moved[0] += distance
		a, b := first(x)+math.Log(1-weight), second(moved)+math.Log(weight)
		return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b)))
	}
}

// weighs checks the first parameter against the moments of unevenPeaks.
func weighs(t *testing.T, r *Result, weight, distance float64) {
	t.Helper()
	hasMoments(t, r.Summaries[0], 1-weight*distance, math.Sqrt(1+weight*(1-weight)*distance*distance))
	if !r.Verdict.Converged {
		t.Error(r.Verdict)
	}
}

func TestAMinorPeakGetsItsWeight(t *testing.T) {
	target := sloped(boxed(12, -14, 9, unevenPeaks(0.04, 9)))
	eachGradientSampler(t, Settings{Seed: 1}, func(t *testing.T, s Settings) {
		r := sampled(t, target, s)
		if weighs(t, r, 0.04, 9); r.Counts.Jump.Fraction() < 0.1 {
			t.Errorf("jumps: %+v", r.Counts.Jump)
		}
	})
}

func TestARegionFoundWhileSamplingIsLearnt(t *testing.T) {
	const weight, distance = 0.3, 11
	target := boxed(6, -20, 20, unevenPeaks(weight, distance))
	mode := must(FindMode(t.Context(), target, Search{Starts: 1}))
	tuning := must(Tune(t.Context(), target, Start{Mode: mode}, Settings{Seed: 1, Warmup: 300}, Monitor{}))
	if len(tuning.state.Kernel.Mixture) > 0 {
		t.Fatal("the test needs a warm-up that misses the second peak")
	}
	// One chain has just crossed over.
	far := slices.Clone(mode.Point)
	far[0] -= distance
	tuning.state.Starts[2] = point{far, target.NewEvaluator()(far)}
	r := must(Sample(t.Context(), target, tuning))
	if weighs(t, r, weight, distance); len(r.Chains[0].LogPosterior) > 2000 {
		t.Errorf("%d draws", len(r.Chains[0].LogPosterior))
	}
	tuning.state.Settings.Draws = 1000
	if r := must(Sample(t.Context(), target, tuning)); r.Verdict.Converged {
		t.Error("a run of fixed length must keep its draws, and fail")
	}
}

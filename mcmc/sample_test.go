package mcmc

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/internal/badinput"
)

// mixed has one parameter for each kind of bound, with closed-form moments:
// Beta(2, 5); 1 + Gamma(3); minus an exponential; normal; Beta(½, 1), whose density is infinite on its
// bound; a normal cut in half by a rejected region; and x3² plus noise, a curved dependence.
func mixed() (target Target, means, sds []float64) {
	target = boxed(7, -inf, inf, func(x []float64) float64 {
		if x[5] < 0 {
			return math.NaN()
		}
		return math.Log(x[0]) + 4*math.Log(1-x[0]) + 2*math.Log(x[1]-1) - x[1] + x[2] - x[3]*x[3]/2 -
			math.Log(x[4])/2 - x[5]*x[5]/2 - square(x[6]-x[3]*x[3]/2)/2
	})
	copy(target.Lower, []float64{0, 1, -inf, -inf, 0})
	copy(target.Upper, []float64{1, inf, 0, inf, 1})
	copy(target.Initial, []float64{0.5, 2, -1, 0, 0.5, 1, 0})
	copy(target.PriorMean, target.Initial)
	means = []float64{2.0 / 7, 4, -1, 0, 1.0 / 3, math.Sqrt(2 / math.Pi), 0.5}
	sds = []float64{math.Sqrt(10.0 / 392), math.Sqrt(3), 1, 1, math.Sqrt(4.0 / 45), math.Sqrt(1 - 2/math.Pi), math.Sqrt(1.5)}
	return target, means, sds
}

func TestEverySamplerGivesKnownMoments(t *testing.T) {
	target, means, sds := mixed()
	for name, s := range map[string]Settings{
		"default":      {},
		"long":         {Draws: 25_000}, // a small error in an acceptance ratio shows only here
		"three blocks": {Blocks: 3, RandomWalkOnly: true, Draws: 15_000},
		"one block":    {Blocks: 1, RandomWalkOnly: true},
		"two steps":    {Blocks: 3, Draws: 30_000, TwoStep: &TwoStep{PilotDraws: 5000, PilotDrop: 500, PilotScale: 0.1, Scale: 1}},
	} {
		t.Run(name, func(t *testing.T) {
			s.Seed = 1
			r := sampled(t, target, s)
			for i, summary := range r.Summaries {
				hasMoments(t, summary, means[i], sds[i])
			}
			if !r.Verdict.Converged || !slices.ContainsFunc(r.Counts.Rejections, func(r Rejection) bool { return r.Cause == "unsolved" }) {
				t.Errorf("%+v\n%+v", r.Verdict, r.Counts)
			}
			theta := r.Chains[1].Row(7)
			near(t, "log posterior", r.Chains[1].LogPosterior[7], target.NewEvaluator()(theta).LogPosterior(), 0)
		})
	}
}

func TestStrongCorrelationAcrossBlocks(t *testing.T) {
	sd := func(i int) float64 { return math.Pow(10, float64(i%5-3)) }
	r := sampled(t, boxed(25, -inf, inf, chained(0.99, sd)), Settings{Seed: 1})
	for i, s := range r.Summaries {
		hasMoments(t, s, 1, sd(i))
	}
	if !r.Verdict.Converged || r.Counts.Evaluations > 100_000 {
		t.Errorf("%+v after %d evaluations", r.Verdict, r.Counts.Evaluations)
	}
}

func TestMarginIsInvertibleWithTheStatedSlope(t *testing.T) {
	for _, bounds := range [][2]float64{{-1, 3}, {2, inf}, {-inf, 2}, {-inf, inf}} {
		m := margin{Low: bounds[0], High: bounds[1], Center: 0.3, Scale: 0.7, Skew: -0.6}
		offset := func(z float64) float64 {
			theta, logSlope := m.parameter(z)
			near(t, "round trip", m.coordinate(theta), z, 1e-9)
			up, _ := m.parameter(z + 1e-5)
			down, _ := m.parameter(z - 1e-5)
			return math.Log((up-down)/2e-5) - logSlope
		}
		for z := -3.0; z <= 3; z += 0.5 {
			near(t, "log slope, less its constant", offset(z), offset(0), 1e-6)
		}
	}
}

func TestMarginFitRecoversItsSkew(t *testing.T) {
	want := margin{Center: 5, Scale: 0.01, Skew: 0.5}
	var got margin
	got.fit(mapped(autoregressive(1, 1, 50_000, 0), func(_ int, z float64) float64 { u, _ := want.stretch(z); return u })[0])
	near(t, "center", got.Center, want.Center, 2e-4)
	near(t, "scale", got.Scale, want.Scale, 2e-4)
	near(t, "skew", got.Skew, want.Skew, 0.03)
}

// On a flat density every proposal is accepted, so the steps show the proposal itself.
func TestTwoStepProtocol(t *testing.T) {
	const pilot, drop = 4000, 400
	var visited [][]float64
	target := boxed(4, -inf, inf, func(x []float64) float64 { visited = append(visited, slices.Clone(x)); return 0 })
	target.PriorMean, target.PriorSD = []float64{1, 2, 3, 4}, []float64{1, 10, 1, 1}
	s := Settings{Seed: 1, Chains: 1, Blocks: 2, Drop: 10, TwoStep: &TwoStep{PilotDraws: pilot, PilotDrop: drop, PilotScale: 0.001, Scale: 0.25}}
	tuning := must(Tune(t.Context(), target, Start{}, s, Monitor{}))
	if len(visited) != 1+2*pilot || !slices.Equal(visited[0], target.PriorMean) {
		t.Fatalf("%d evaluations, from %v", len(visited), visited[0])
	}
	stepVariance := func(path []float64) (sum float64) {
		for i := range len(path) - 1 {
			sum += square(path[i+1]-path[i]) / float64(len(path)-1)
		}
		return sum
	}
	var first, second []float64
	for i := range pilot {
		first = append(first, visited[2+2*i][1])
	}
	near(t, "pilot step variance", stepVariance(first), 0.001*100, 0.01)
	c := must(NewChain(target, tuning, 0))
	for draw := range slices.Chunk(run(t, c, pilot), 5) {
		second = append(second, draw[1])
	}
	near(t, "k in the second step", stepVariance(second)/stat.Variance(first[drop:], nil), 0.25, 0.025)
	if got := c.Counts().Evaluations; got != 2*(pilot+10) {
		t.Errorf("%d evaluations in the second step", got)
	}
}

func TestWarmStartSavesWorkAndForgetsTheOldPosterior(t *testing.T) {
	shifted := func(by float64) Target {
		normal := chained(0.8, unit)
		return boxed(20, -20, 20, func(x []float64) float64 {
			x = slices.Clone(x)
			x[0] -= by
			return normal(x)
		})
	}
	var former [][]float64
	for _, d := range sampled(t, shifted(0), Settings{Seed: 1}).Chains {
		for k := range 400 {
			former = append(former, d.Row(2*k))
		}
	}
	for _, by := range []float64{0.1, 5} {
		target, s := shifted(by), Settings{Seed: 2}
		mode := must(FindMode(t.Context(), target, Search{Seed: 2, Former: former}))
		warm := must(Tune(t.Context(), target, Start{mode, former}, s, Monitor{}))
		r := must(Sample(t.Context(), target, warm))
		if hasMoments(t, r.Summaries[0], 1+by, 1); !r.Verdict.Converged {
			t.Error(r.Verdict)
		}
		if cold := tuned(t, target, s); by < 1 && warm.Counts().Evaluations >= cold.Counts().Evaluations {
			t.Errorf("warm-up took %d evaluations, against %d from cold", warm.Counts().Evaluations, cold.Counts().Evaluations)
		}
	}
}

// Beyond a radius of 6.5 the density falls into a moat, and outside that lies a shelf with no mass to speak of.
func TestChainCaughtOnAShelfBeginsAgain(t *testing.T) {
	target := boxed(10, -12, 12, func(x []float64) float64 {
		r := floats.Norm(x, 2)
		if r > 6.5 {
			return -200 + 10*min(r, 12)
		}
		return -r * r / 2
	})
	tuning := must(Tune(t.Context(), target, Start{Mode: must(FindMode(t.Context(), target, Search{Starts: 1}))},
		Settings{Seed: 1, Chains: 8, RandomWalkOnly: true, Draws: 2000}, Monitor{}))
	warned(t, tuning.Warnings(), "caught far below")
	hasMoments(t, must(Sample(t.Context(), target, tuning)).Summaries[0], 0, 1)
}

func TestLengthGrowsToTheCap(t *testing.T) {
	r := sampled(t, boxed(1, -5, 5, chained(0, unit)), Settings{MaxDraws: 2345, Criteria: Criteria{MinESS: 1e6}})
	if n := len(r.Chains[0].LogPosterior); n != 2345 || r.Verdict.Converged {
		t.Errorf("%d draws, %+v", n, r.Verdict)
	}
	tuning := &Tuning{tuningState{Settings: Settings{Thin: 1}.WithDefaults()}}
	short := Verdict{RHat: defined(1), ESSBulk: defined(500), ESSTail: defined(250)}
	if a, b, c := tuning.Length(1000, short), tuning.Length(1000, Verdict{RHat: undefined("stuck")}), tuning.Length(1000, Verdict{Converged: true}); a != 1800 || b != 2000 || c != 1000 {
		t.Errorf("lengths %d, %d and %d", a, b, c)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for _, s := range []Settings{
		{Chains: -1}, {Thin: -1}, {NUTS: true, Blocks: 2}, {Criteria: Criteria{MaxRHat: 1}}, {Criteria: Criteria{MinESS: math.NaN()}},
		{TwoStep: &TwoStep{PilotDraws: 10, PilotDrop: 10, PilotScale: 1, Scale: 1}}, {TwoStep: &TwoStep{PilotDraws: 10}},
	} {
		if _, err := Tune(t.Context(), boxed(1, 0, 1, chained(0, unit)), Start{}, s, Monitor{}); !badinput.Is(err) {
			t.Errorf("%+v: %v", s, err)
		}
	}
}

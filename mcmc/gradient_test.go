package mcmc

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"
)

// sloped gives the target a gradient, by central differences. Near a bound or a rejected point it has none.
func sloped(t Target) Target {
	newEvaluator := t.NewEvaluator
	t.NewGradient = func() func(theta, gradient []float64) (Density, bool) {
		density, x := newEvaluator(), make([]float64, len(t.Names))
		return func(theta, gradient []float64) (Density, bool) {
			const h = 1e-6
			copy(x, theta)
			for i, v := range theta {
				if v-h < t.Lower[i] || v+h > t.Upper[i] {
					return density(theta), false
				}
				x[i] = v + h
				up := density(x).LogPosterior()
				x[i] = v - h
				gradient[i], x[i] = (up-density(x).LogPosterior())/(2*h), v
			}
			return density(theta), true
		}
	}
	return t
}

// eachGradientSampler runs a test under the default sweep and under the no-U-turn sampler.
func eachGradientSampler(t *testing.T, s Settings, test func(*testing.T, Settings)) {
	t.Run("sweep", func(t *testing.T) { test(t, s) })
	s.NUTS = true
	t.Run("nuts", func(t *testing.T) { test(t, s) })
}

func TestGradientSamplersGiveKnownMoments(t *testing.T) {
	target, means, sds := mixed()
	eachGradientSampler(t, Settings{Seed: 1, Draws: 10_000}, func(t *testing.T, s Settings) {
		r := sampled(t, sloped(target), s)
		for i, summary := range r.Summaries {
			hasMoments(t, summary, means[i], sds[i])
		}
		if !r.Verdict.Converged || r.Counts.Gradients < 4*s.Draws {
			t.Errorf("%+v\n%+v", r.Verdict, r.Counts)
		}
	})
}

func TestNoUTurnWithoutAGradientTakesDifferences(t *testing.T) {
	sd := func(i int) float64 { return math.Pow(10, float64(i-2)) }
	r := sampled(t, boxed(4, -inf, inf, chained(0.95, sd)), Settings{Seed: 1, NUTS: true})
	for i, s := range r.Summaries {
		hasMoments(t, s, 1, sd(i))
	}
	if !r.Verdict.Converged || r.Counts.Gradients+r.Counts.Block.Proposed != 0 {
		t.Errorf("%+v\n%+v", r.Verdict, r.Counts)
	}
}

func TestPullIsTheSlopeInTheMarginsCoordinate(t *testing.T) {
	for _, bounds := range [][2]float64{{-1, 3}, {2, inf}, {-inf, 2}, {-inf, inf}} {
		m := margin{Low: bounds[0], High: bounds[1], Center: 0.3, Scale: 0.7, Skew: -0.6}
		height := func(z float64) float64 {
			theta, logSlope := m.parameter(z)
			return math.Sin(theta) + logSlope
		}
		for z := -2.0; z <= 2; z += 0.5 {
			theta, logSlope := m.parameter(z)
			near(t, "pull", m.pull(z, logSlope, math.Cos(theta)), (height(z+1e-6)-height(z-1e-6))/2e-6, 1e-6)
		}
	}
}

// transitions returns the steps of the no-U-turn sampler's first chain.
func transitions(t *testing.T, target Target) (steps []Transition) {
	c := must(NewChain(target, tuned(t, target, Settings{Seed: 1, NUTS: true, Thin: 1, Warmup: 300}), 0))
	for range 2000 {
		run(t, c, 1)
		steps = append(steps, c.Transition())
	}
	return steps
}

func divergent(s Transition) bool { return s.Divergent }

// Neal (2003), "Slice sampling", section 8: no one step size suits both ends of a funnel.
func TestOnlyAFunnelDiverges(t *testing.T) {
	acceptance := 0.0
	for _, s := range transitions(t, sloped(boxed(10, -inf, inf, chained(0.9, unit)))) {
		if s.Divergent || s.Depth > 4 || s.Leapfrogs >= 2<<s.Depth || s.Leapfrogs < 1<<s.Depth-1 {
			t.Fatalf("on a normal density: %+v", s)
		}
		acceptance += s.Acceptance / 2000
	}
	near(t, "acceptance", acceptance, 0.8, 0.07)
	funnel := boxed(4, -inf, inf, func(x []float64) float64 {
		return -x[0]*x[0]/18 - 1.5*x[0] - (x[1]*x[1]+x[2]*x[2]+x[3]*x[3])*math.Exp(-x[0])/2
	})
	if !slices.ContainsFunc(transitions(t, sloped(funnel)), divergent) {
		t.Error("no divergence in a funnel")
	}
}

func TestGradientStepsStayOnlyWhereTheyPay(t *testing.T) {
	normal := boxed(12, -inf, inf, chained(0.5, unit))
	if c := sampled(t, sloped(normal), Settings{Seed: 1}).Counts; c.Trajectory.Fraction() < 0.6 {
		t.Errorf("with the right gradient: %+v", c)
	}
	normal.NewGradient = func() func(theta, gradient []float64) (Density, bool) {
		density := normal.NewEvaluator()
		return func(theta, _ []float64) (Density, bool) { return density(theta), false }
	}
	r := sampled(t, normal, Settings{Seed: 1})
	if hasMoments(t, r.Summaries[0], 1, 1); r.Counts.Trajectory.Proposed > 0 || !r.Verdict.Converged {
		t.Errorf("with a gradient that always fails: %+v", r.Counts)
	}
}

func TestGradientSamplersResumeOnAnyNumberOfCores(t *testing.T) {
	target := sloped(boxed(12, -9, 9, unevenPeaks(0.3, 7)))
	from := Start{Mode: must(FindMode(t.Context(), target, Search{Seed: 1}))}
	eachGradientSampler(t, Settings{Seed: 1, Warmup: 130}, func(t *testing.T, s Settings) {
		var states [][]byte
		whole := must(Tune(t.Context(), target, from, s, Monitor{Save: func(state []byte) error { states = append(states, state); return nil }}))
		straight := must(NewChain(target, whole, 1))
		want := run(t, straight, 40)
		if counts := straight.Counts(); counts.Gradients == 0 || counts.Jump.Accepted == 0 {
			t.Fatalf("the test needs gradient steps and jumps: %+v", counts)
		}
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
		for i, state := range states {
			runtime.GOMAXPROCS(1 + i)
			tuning := must(Tune(t.Context(), target, from, s, Monitor{Resume: state}))
			c := must(NewChain(target, tuning, 1))
			var got []float64
			for range 40 {
				got = append(got, run(t, c, 1)...)
				saved := must(c.MarshalBinary())
				if c = must(NewChain(target, tuning, 1)); c.UnmarshalBinary(saved) != nil {
					t.Fatal("the chain's state was refused")
				}
			}
			if !slices.Equal(got, want) || !reflect.DeepEqual(c.Counts(), straight.Counts()) || !reflect.DeepEqual(tuning.Counts(), whole.Counts()) {
				t.Errorf("other draws or counts after resuming from stage %d", i)
			}
		}
		if n := testing.AllocsPerRun(5, func() { _ = straight.Run(t.Context(), 20, discard) }); n != 0 {
			t.Errorf("%g allocations", n)
		}
	})
}

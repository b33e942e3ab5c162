package analysis

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

// Over rho = 0, 0.009, ..., 0.9, quantiles of anything that rises with rho are its values at rho's quantiles.
func TestBandsOfAnAR1(t *testing.T) {
	var draws [][]float64
	for i := range 101 {
		draws = append(draws, []float64{0.009 * float64(i*37%101), 3})
	}
	e := must(NewEnsemble(t.Context(), observeAR1(4, nan, 4), draws))
	check := func(what string, b Band, i int, f func(rho float64) float64) {
		t.Helper()
		near(t, what, row(b.Q05.At(i, 0), b.Q16.At(i, 0), b.Median.At(i, 0), b.Q84.At(i, 0), b.Q95.At(i, 0)),
			row(f(0.045), f(0.144), f(0.45), f(0.756), f(0.855)), 1e-12)
	}
	responses := must(e.Responses(t.Context(), nil, 3))[0]
	check("response", responses, 2, func(rho float64) float64 { return 2 * rho * rho })
	near(t, "mean response", row(responses.Mean.At(1, 0)), row(0.9), 1e-12)
	check("std", must(e.ObservedMoments(t.Context(), 0)).Std, 0, func(rho float64) float64 { return 2 / math.Sqrt(1-rho*rho) })
	check("gap", must(e.Smooth(t.Context())).Variables, 1, func(rho float64) float64 { return 3 + 2*rho/(1+rho*rho) })
	check("share", must(e.VarianceShares(t.Context(), nil, []int{LongRun}))[0], 0, func(float64) float64 { return 100 })
	history := must(e.History(t.Context(), nil))[0]
	near(t, "initial conditions", row(history.Median.At(0, 1)), row(0.45*0.45), 1e-12)
}

func TestBandsInterpolateAndKeepNaN(t *testing.T) {
	b := NewBand([]*mat.Dense{row(10, 1), row(0, nan)})
	near(t, "lower limit", b.Q05, row(0.5, nan), 1e-15)
	near(t, "upper limit", b.Q95, row(9.5, nan), 1e-15)
}

func TestOnlySelectsAndOrders(t *testing.T) {
	ctx, all := t.Context(), cycleEnsemble(t)
	some, columns := must(all.Only("dy", "pi")), []int{5, 1}
	near(t, "responses", must(some.Responses(ctx, nil, 4))[1].Q95, pickColumns(must(all.Responses(ctx, nil, 4))[1].Q95, columns), 0)
	near(t, "shares", must(some.VarianceShares(ctx, nil, []int{2, LongRun}))[1].Q95, must(all.VarianceShares(ctx, nil, []int{2, LongRun}))[1].Q95, 1e-12)
	near(t, "smoothed", must(some.Smooth(ctx)).Variables.Q95, pickColumns(must(all.Smooth(ctx)).Variables.Q95, columns), 0)
	near(t, "history", must(some.History(ctx, nil))[0].Q95, must(all.History(ctx, nil))[5].Q95, 1e-12)
	near(t, "forecast", must(some.Forecast(ctx, 3)).Q95, pickColumns(must(all.Forecast(ctx, 3)).Q95, columns), 1e-9)
	if _, err := all.Only("pie"); err == nil || !strings.Contains(err.Error(), `did you mean "pi"`) {
		t.Errorf("got %v, want a spelling hint", err)
	}
}

func TestADrawWithoutSolutionIsAnError(t *testing.T) {
	_, err := NewEnsemble(t.Context(), observeAR1(1, 2), [][]float64{{0.5, 0}, {1.5, 0}, {2.5, 0}})
	if err == nil || !strings.HasPrefix(err.Error(), "draw 2:") {
		t.Errorf("got %v, want an error about draw 2", err)
	}
}

// everything returns all that a report asks of an ensemble.
func everything(ctx context.Context, p *posterior.Posterior, draws [][]float64) ([]Band, []Check) {
	e := must(NewEnsemble(ctx, p, draws))
	smoothed, moments := must(e.Smooth(ctx)), must(e.ObservedMoments(ctx, 1))
	out := []Band{smoothed.Variables, smoothed.Shocks, moments.Std, must(e.Forecast(ctx, 12))}
	out = append(out, must(e.Responses(ctx, nil, 40))...)
	out = append(out, must(e.VarianceShares(ctx, nil, []int{1, 5, 20, LongRun}))...)
	return out, must(e.PredictiveChecks(ctx, 1))
}

func drawsAround(theta []float64, n int) [][]float64 {
	r := parallel.Stream(1, 0)
	draws := make([][]float64, n)
	for d := range draws {
		for _, v := range theta {
			draws[d] = append(draws[d], v*(1-0.01*r.Float64()))
		}
	}
	return draws
}

func TestResultsDoNotDependOnTheCores(t *testing.T) {
	p, _ := estimated(testdata("cycle.mod"))
	draws := drawsAround(p.Initial(), 20)
	run := func(cores int, seed uint64) string {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		bands, checks := everything(t.Context(), p, draws)
		text := fmt.Appendln(nil, checks)
		for _, b := range bands {
			text = fmt.Appendln(text, b.Mean.RawMatrix().Data, b.Q05.RawMatrix().Data)
		}
		for _, path := range simulate(t, must(NewEnsemble(t.Context(), p, draws)), Scenario{Periods: 2, Paths: 1500, Seed: seed}) {
			text = fmt.Appendln(text, path.Draw, path.Variables.RawMatrix().Data)
		}
		return string(text)
	}
	one := run(1, 1)
	if run(5, 1) != one {
		t.Error("one core and five give different results")
	}
	if run(1, 2) == one {
		t.Error("the seed makes no difference")
	}
}

func BenchmarkMayaReport(b *testing.B) {
	m := must(model.Load("../models/maya.mod"))
	p := must(posterior.New(m, simulated(m, 88, 1)))
	draws := drawsAround(p.Initial(), 200)
	for b.Loop() {
		everything(b.Context(), p, draws)
	}
}

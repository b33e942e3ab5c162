package sovereign

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func agree(t *testing.T, fast, plain *Solution) {
	t.Helper()
	c := distance(&fast.ahead, &plain.ahead)
	// Each stops within about a tolerance over one less its rate of convergence.
	if c.prices > 2e-4 || c.value() > 5e-6 {
		t.Errorf("the fast and plain schedules differ by %+v", c)
	}
}

func TestTheFastMethodAgreesWithThePlainOne(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for i, variant := range []string{"nk_default", "local_currency", "default_reference", "output_gap", "endowment", "endowment"} {
		p := small(variant)
		for _, v := range []*float64{&p.Zeta, &p.Rho, &p.Phi, &p.AlphaP, &p.Delta, &p.Iota, &p.SigmaZ, &p.Gamma} {
			*v *= 0.9 + 0.2*random.Float64()
		}
		if i == 5 {
			p.DebtNodes = 100 // Enough for a coarse start.
		}
		t.Run(variant, func(t *testing.T) {
			t.Parallel()
			fast, plain := solved(t, p), must(p.Solve(t.Context(), Options{Plain: true}))
			agree(t, fast, plain)
			if fast.PlainSteps != 1 || plain.PlainSteps != plain.Iterations {
				t.Errorf("plain steps: %+v and %+v", fast.Convergence, plain.Convergence)
			}
		})
	}
}

// contrary rewards a government that swaps little debt for much, or much for little, and has a kink.
type contrary struct{ Endowment }

func (c contrary) Allocate(s *State, a *Allocation) bool {
	if !c.Endowment.Allocate(s, a) {
		return false
	}
	a.Utility += 0.3 * math.Abs(s.Inflow())
	a.Utility -= 4 * s.Sold * s.Bought
	return true
}

func TestThePlainStepCorrectsASearchWhoseAssumptionsFail(t *testing.T) {
	m := Model{Economy: contrary{Endowment{2}}, Block: small("endowment").Block}
	m.InflowBound, m.TasteDebt, m.TasteDefault = 0.3, 1e-3, 1e-2
	fast := must(Solve(t.Context(), m, Options{}))
	if agree(t, fast, must(Solve(t.Context(), m, Options{Plain: true}))); fast.PlainSteps < 2 {
		t.Errorf("the search was never refuted: %+v", fast.Convergence)
	}
}

func TestAWarmStartEndsWhereAColdOneDoes(t *testing.T) {
	p := small("nk_default")
	start := solved(t, p)
	p.Lambda0 -= 0.001
	cold, warm := solved(t, p), must(p.Solve(t.Context(), Options{Start: start}))
	if agree(t, warm, cold); warm.Iterations >= cold.Iterations {
		t.Errorf("warm: %d iterations; cold: %d", warm.Iterations, cold.Iterations)
	}
}

func TestResultsAreTheSameOnAnyNumberOfCores(t *testing.T) {
	p := small("nk_default")
	p.DebtNodes = 100
	on := func(cores int) ([]float64, Moments, Accuracy) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		s := solved(t, p)
		return s.ahead.Data, must(s.Simulate(t.Context(), 5000, 1)).Moments, must(s.Accuracy(t.Context(), 1))
	}
	schedules, moments, accuracy := on(1)
	if s, m, a := on(5); !slices.Equal(s, schedules) || !reflect.DeepEqual(m, moments) || a != accuracy {
		t.Error("five cores give another result than one")
	}
}

func TestFailuresAreNamedWithWhatToChange(t *testing.T) {
	for want, change := range map[string]func(*Parameters){
		"in a cycle":           func(p *Parameters) { p.TasteDebt, p.TasteDefault = 1e-9, 1e-7 },
		"Raise max_iterations": func(p *Parameters) { p.MaxIterations = 5 },
		"alpha_p":              func(p *Parameters) { p.AlphaP = 0.5 },
	} {
		p := small("nk_default")
		change(&p)
		s, err := p.Solve(t.Context(), Options{})
		if !errors.Is(err, ErrNotConverged) || !strings.Contains(err.Error(), want) || s != nil && s.Converged {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := small("nk_default").Solve(ctx, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupted solution gives %v", err)
	}
}

// timid has no equilibrium once inflows pass a point.
type timid struct{ Endowment }

func (e timid) Allocate(s *State, a *Allocation) bool {
	return s.Inflow() < 0.03 && e.Endowment.Allocate(s, a)
}

func TestLimitsThatBindAreNamed(t *testing.T) {
	for want, change := range map[string]func(*Model){
		"":               func(*Model) {},
		"debt_at_top":    func(m *Model) { m.DebtMax = 0.1 },
		"inflow_bound":   func(m *Model) { m.InflowBound = 0.04 },
		"no_equilibrium": func(m *Model) { m.Economy = timid{Endowment{2}} },
		"few_quarters":   func(m *Model) { m.Lambda0, m.Lambda1 = 0, 0 },
	} {
		m := Model{Economy: Endowment{2}, Block: small("endowment").Block}
		change(&m)
		sim := must(must(Solve(t.Context(), m, Options{})).Simulate(t.Context(), 20_000, 1))
		if named := slices.ContainsFunc(sim.Warnings, func(w Warning) bool { return w.Kind == want }); !named && (want != "" || len(sim.Warnings) > 0) {
			t.Errorf("want %q, got %v", want, sim.Warnings)
		}
	}
}

func TestErrorsOffTheGridShrinkAsItIsRefined(t *testing.T) {
	p := small("nk_default")
	coarse := must(solved(t, p).Accuracy(t.Context(), 1))
	p.ZNodes, p.DebtNodes = 21, 100
	fine := must(solved(t, p).Accuracy(t.Context(), 1))
	if !(fine.Pricing.Mean < coarse.Pricing.Mean/2 && fine.Euler.Mean < coarse.Euler.Mean/2 && fine.Phillips.Mean > 0) {
		t.Errorf("on 7 nodes %+v, on 21 %+v", coarse, fine)
	}
}

// BenchmarkSolve gives the figures of docs/performance.md. Its economies are case B and the endowment model.
func BenchmarkSolve(b *testing.B) {
	nk, endowment := must(Preset("nk_default")), must(Preset("endowment"))
	nk.Lambda0, nk.DebtMax = -0.175, 0.45
	large := nk
	large.ZNodes, large.DebtNodes = 41, 1000
	for _, c := range []struct {
		name string
		Parameters
		Options
	}{
		{"nk_21x250", nk, Options{}}, {"endowment_31x600", endowment, Options{}}, {"nk_41x1000", large, Options{}},
		{"plain_nk_21x250", nk, Options{Plain: true}},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				b.ReportMetric(float64(must(c.Solve(b.Context(), c.Options)).Iterations), "iterations")
			}
		})
	}
}

package sovereign

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

//go:embed nk_reference.mod
var referenceFile embed.FS

// Linear is the first-order solution of NK-Reference, the Keynesian economy without default.
type Linear struct {
	parameters Parameters
	space      *posterior.StateSpace
}

// The variables of nk_reference.mod, in its order.
const (
	modY = iota
	modH
	modC
	modCf
	modE
	modPi
	modI
	modZ
	modN
	modS
	modQ
	modCPI
	modB
	modT
	modVariables
)

type deviations [modVariables]float64

// Linearize solves nk_reference.mod at these parameters.
func (p Parameters) Linearize() (*Linear, error) {
	p.Kind = NoDefault
	if err := p.Check(); err != nil {
		return nil, err
	}
	m, err := model.LoadFS(referenceFile, "nk_reference.mod")
	if err != nil {
		return nil, err
	}
	err = m.Set("e0", newKeynesian(p.Keynesian).steady)
	for name, v := range p.All() {
		if slices.ContainsFunc(m.Parameters, func(s model.Symbol) bool { return s.Name == name }) {
			err = errors.Join(err, m.Set(name, v))
		}
	}
	if err != nil {
		return nil, err
	}
	l := &Linear{parameters: p}
	point, err := m.Calibrated()
	if err == nil {
		l.space, err = posterior.Solve(m, point)
	}
	if err != nil {
		return nil, badinput.Wrap(fmt.Errorf("the economy without default, at these parameters: %w", err))
	}
	return l, nil
}

func (l *Linear) step(before *deviations, shock Shock) (x deviations) {
	for v := range x {
		x[v] = l.space.Impact.At(v, 0)*shock.LogZ + l.space.Impact.At(v, 1)*shock.Money
		for k, state := range l.space.States {
			x[v] += l.space.Transition.At(v, k) * before[state]
		}
	}
	return x
}

// outcome turns deviations from the steady state into levels.
func (l *Linear) outcome(before, x deviations) Outcome {
	floats.Add(x[:], l.space.SteadyState[:modVariables])
	return Outcome{
		Output: exp(x[modY]), Consumption: exp(x[modH]), Domestic: exp(x[modC]), Imports: exp(x[modCf]),
		TermsOfTrade: exp(x[modE]), Inflation: exp(x[modPi]), PriceIndex: exp(x[modCPI]), NominalRate: exp(x[modI]),
		TradeBalance: -exp(x[modE]-x[modY]) * x[modT], Wedge: exp(x[modZ]-x[modN]/l.parameters.Zeta-x[modS]) - 1,
		Productivity: exp(x[modZ]), Debt: l.space.SteadyState[modB] + before[modB], NextDebt: x[modB], BondPrice: exp(x[modQ]),
	}
}

// At returns the quarter that starts from a debt, at median productivity.
func (l *Linear) At(debt float64) Outcome {
	before := deviations{modB: debt - l.space.SteadyState[modB]}
	return l.outcome(before, l.step(&before, Shock{}))
}

// Respond returns the response from the steady state, to first order.
func (l *Linear) Respond(shock Shock, quarters int) *Response {
	const small = 1e-5 // Levels are linear in so small a shock.
	r, before := &Response{Baseline: l.outcome(deviations{}, deviations{})}, deviations{}
	shock = Shock{small * shock.LogZ, small * shock.Money}
	for range quarters {
		x := l.step(&before, shock)
		move, level := l.outcome(before, x), r.Baseline
		move.add(-1, &r.Baseline)
		level.add(1/small, &move)
		r.Path, before, shock = append(r.Path, level), x, Shock{}
	}
	return r
}

// Simulate averages the moments of samples from the steady state, each of at most 50,000 quarters.
// The debt is nearly a random walk, so those of consumption and the trade balance depend on that length.
func (l *Linear) Simulate(ctx context.Context) (*Simulation, error) {
	p := l.parameters
	random := rand.New(rand.NewPCG(uint64(p.Seed), 0))
	samples := make([]Moments, max((p.Quarters+49_999)/50_000, 1))
	length := p.Quarters / len(samples)
	for i := range samples {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		t, state := tally{defaults: math.NaN()}, deviations{}
		before := l.outcome(state, state)
		for range length {
			next := l.step(&state, Shock{LogZ: p.SigmaZ * random.NormFloat64()})
			now := l.outcome(state, next)
			x := observe(&now, &before)
			x[spreadSeries] = math.NaN()
			t.add(&x)
			state, before = next, now
		}
		samples[i] = t.moments()
	}
	mean := slices.Clone(samples[0])
	for k := range mean {
		mean[k].Value = 0
		for _, sample := range samples {
			mean[k].Value += sample[k].Value / float64(len(samples))
		}
	}
	return &Simulation{Moments: withErrors(mean, samples), Counted: length * len(samples)}, nil
}

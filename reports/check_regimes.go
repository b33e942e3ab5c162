package reports

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/runs"
)

// RegimeCheck is a regime's steady state and rule. Lagged states count from that steady state, and
// shocks in standard deviations.
type RegimeCheck struct {
	States      map[string]int `json:"states"`               // by chain, from 1
	Parameters  ByName         `json:"parameters,omitempty"` // those that differ by regime
	SteadyState ByName         `json:"steady_state"`
	Transition  []float64      `json:"transition"`     // to each regime, at the steady state
	Time        *runs.Number   `json:"time,omitempty"` // its long-run share
	TimeError   *runs.Number   `json:"time_error,omitempty"`

	Constant ByName            `json:"constant,omitempty"`
	Lagged   map[string]ByName `json:"lagged,omitzero"`
	Impact   map[string]ByName `json:"impact,omitzero"`
	// Second holds the second derivatives, by two of the lagged states, the shocks and "1".
	// It is absent if all regimes together have more than maxSecondShown.
	Second map[string]map[string]ByName `json:"second,omitempty"`
}

const maxSecondShown = 250_000

// checkSample is what check simulates where moments cannot be exact.
var checkSample = perturb.Simulation{Paths: 4, Periods: 300_000, Burn: 30_000, Seed: 1}

// addPerturbation explains a model with chains, or adds the second order to one without.
func (r *ModelCheck) addPerturbation(ctx context.Context) error {
	m := r.model
	s, err := perturb.Solve(m, perturb.Options{Order: r.Order})
	if err != nil || m.Chains == nil && r.Std == nil {
		return err
	}
	if m.Chains != nil || !s.Stable() {
		r.Status, r.Explanation, r.Mean = s.Status.String(), s.Status.Explanation(), nil
	}
	for i := range s.Point.Regimes {
		r.Regimes = append(r.Regimes, r.regime(s, i))
	}
	if m.Chains != nil {
		stability, forward := s.Radii()
		r.MSSRadius, r.ForwardRadius = new(runs.Number(stability)), new(runs.Number(forward))
		r.sortParameters(s.Point)
		r.countDisturbances(s.Point.ShockCov)
	}
	if !s.Stable() {
		return nil
	}
	if s.Endogenous() {
		return r.simulateMoments(ctx, s)
	}
	moments, err := s.Moments()
	switch {
	case errors.Is(err, perturb.ErrNoMoments):
		r.NoMoments, r.Mean = err.Error(), nil
	case err != nil:
		return err
	case m.Chains == nil:
		r.Mean = byName(r.Variables, moments.Mean)
	default:
		r.setMoments(moments)
		for i, share := range moments.Time {
			r.Regimes[i].Time = new(runs.Number(share))
		}
	}
	if slices.ContainsFunc(r.Variables, func(name string) bool { return math.IsNaN(float64(r.Mean[name])) && !slices.Contains(r.UnitRoot, name) }) {
		r.NoMoments = "a unit root enters the second-order terms, so some stationary variables have no mean either: write the model without its trend"
	}
	return nil
}

func (r *ModelCheck) simulateMoments(ctx context.Context, s *perturb.Solution) error {
	e, err := s.LongRun(ctx, checkSample)
	if err != nil {
		return err
	}
	if r.Sample = newSample(checkSample, e.Troubles); r.Sample.Exploded > 0 {
		return nil
	}
	r.Mean, r.MeanError, r.Std = split(r.Variables, e.Estimates)
	for i, time := range e.Time {
		r.Regimes[i].Time, r.Regimes[i].TimeError = new(runs.Number(time.Mean)), new(runs.Number(time.Error))
	}
	return nil
}

// sortParameters gives each regime the parameters that steady_state_model sets differently in it.
func (r *ModelCheck) sortParameters(point *model.RegimePoint) {
	r.Parameters = ByName{}
	for k, p := range r.model.Parameters {
		first := point.Regimes[0].Parameters[k]
		if !slices.ContainsFunc(point.Regimes, func(other model.Regime) bool { return math.Float64bits(other.Parameters[k]) != math.Float64bits(first) }) {
			r.Parameters[p.Name] = runs.Number(first)
			continue
		}
		for i, regime := range point.Regimes {
			r.Regimes[i].Parameters[p.Name] = runs.Number(regime.Parameters[k])
		}
	}
}

func (r *ModelCheck) regime(s *perturb.Solution, i int) RegimeCheck {
	m := r.model
	out := RegimeCheck{
		States: map[string]int{}, Parameters: ByName{}, SteadyState: byName(r.Variables, s.Point.Regimes[i].SteadyState),
		Transition: s.Point.Transition[i*m.Regimes():][:m.Regimes()],
	}
	for k, state := range m.States(i) {
		out.States[m.Chains[k].Name] = state
	}
	if s.Rules == nil {
		return out
	}
	// z's elements, each with the size in which it is shown.
	z, size := variableNames(m, s.States), slices.Repeat([]float64{1}, len(s.States))
	for k, shock := range m.Shocks {
		z, size = append(z, shock.Name), append(size, math.Sqrt(s.Point.ShockCov[k*(len(m.Shocks)+1)]))
	}
	z, size = append(z, "1"), append(size, 1)
	column := func(rows [][]float64, k int, size float64) ByName {
		return byName(r.Variables, each(rows, func(row []float64) float64 { return row[k] * size }))
	}
	rule := s.Rules[i]
	out.Constant, out.Lagged, out.Impact = column(rule.First, len(z)-1, 1), map[string]ByName{}, map[string]ByName{}
	for k, name := range z[:len(z)-1] {
		if k < len(s.States) {
			out.Lagged[name] = column(rule.First, k, 1)
		} else {
			out.Impact[name] = column(rule.First, k, size[k])
		}
	}
	if rule.Second == nil || m.Regimes()*m.Declared*len(z)*len(z) > maxSecondShown {
		return out
	}
	out.Second = map[string]map[string]ByName{}
	for k, a := range z {
		out.Second[a] = map[string]ByName{}
		for l, b := range z {
			out.Second[a][b] = column(rule.Second, k*len(z)+l, size[k]*size[l])
		}
	}
	return out
}

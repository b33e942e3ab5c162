package arellano

import (
	"context"
	"fmt"
	"math"

	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/sovereign"
)

// The variants of package sovereign, which are also the columns of the paper's tables.
const (
	nkDefault       = "nk_default"
	nkReference     = "nk_reference"
	flexible        = "default_reference"
	localCurrency   = "local_currency"
	strongerRule    = "larger_alpha_p"
	outputGap       = "output_gap"
	globalNoDefault = "global_nk_reference"
)

var titles = map[string]string{
	"data": "Data", nkDefault: "NK-Default", nkReference: "NK-Reference", flexible: "Default-Reference", localCurrency: "Local currency",
	strongerRule: "Larger αP", outputGap: "Output gap", globalNoDefault: "Global NK-Reference",
}

// The cases: A has the printed parameters. B moves λ0 to the end of its rounding interval, and has the paper's grid.
const (
	caseA = iota
	caseB
	cases

	lambda0B, debtMaxB = -0.175, 0.45
	caseNote           = "A has the printed parameters, and is what is scored. B is our sensitivity case, with λ0 = −0.175: it is not the authors' calibration, and its misses are not marked."
)

var caseNames, caseLabels = [cases]string{"A", "B"}, [cases]string{", A (printed)", ", B (sensitivity)"}

// casesOf is how many cases a variant has: those without default do not depend on the printed penalty.
func casesOf(variant string) int {
	if variant == nkReference || variant == globalNoDefault {
		return 1
	}
	return cases
}

func preset(s *study.Sheet, variant string, c int) (sovereign.Parameters, error) {
	p, err := sovereign.Preset(variant)
	if c == caseB {
		p.Lambda0, p.DebtMax = lambda0B, debtMaxB
	}
	if s.Quick {
		p.ZNodes, p.DebtNodes, p.TasteDebt, p.Quarters = 9, 48, 2e-5, 20_000
	}
	return p, err
}

const horizon = 21

var (
	recession  = sovereign.Shock{LogZ: -0.013}
	tightening = sovereign.Shock{Money: math.Log(1.01)}
)

// economy is what the exhibits need of one variant in one case. Debts are over annual exports.
type economy struct {
	Variant string
	Case    int

	sovereign.Convergence
	Accuracy sovereign.Accuracy
	Warnings []sovereign.Warning
	Moments  sovereign.Moments
	Quarters int
	Welfare  float64

	Recession, Tightening sovereign.Response

	// At median productivity, by debt.
	Exports     float64 // a year, in foreign goods
	Rules       []sovereign.Outcome
	DefaultNext []float64            // the probability, one quarter ahead
	DebtPath    []float64            // from zero
	Chances     []float64            // of each B', from a debt of 0.25
	Offers      [3][]sovereign.Offer // at low, median and high productivity
}

// name labels an economy's line in a figure.
func (e *economy) name() string {
	if casesOf(e.Variant) == 1 {
		return titles[e.Variant]
	}
	return titles[e.Variant] + caseLabels[e.Case]
}

// solved holds variants, each in its cases.
type solved [][]*economy

// solve returns the variants in every case. Each is solved once in a reproduction, and then read back.
func solve(ctx context.Context, s *study.Sheet, variants ...string) (solved, error) {
	all, step := make(solved, len(variants)), s.Stage("solving", len(variants))
	for i, variant := range variants {
		for c := range casesOf(variant) {
			e, err := study.Keep(s, variant+"_"+caseNames[c], func() (*economy, error) {
				p, err := preset(s, variant, c)
				if err != nil {
					return nil, err
				}
				e := &economy{Variant: variant, Case: c, Quarters: p.Quarters}
				if p.Kind == sovereign.NoDefault {
					return e, e.linearize(ctx, p)
				}
				return e, e.solve(ctx, p)
			})
			if err != nil {
				return nil, fmt.Errorf("%s, case %s: %w", titles[variant], caseNames[c], err)
			}
			all[i] = append(all[i], e)
		}
		step()
	}
	return all, nil
}

func (e *economy) setRecession(r *sovereign.Response, p sovereign.Parameters) {
	e.Recession, e.Exports = *r, 4*math.Pow(r.Baseline[sovereign.TermsOfTrade], p.Rho-1)
}

func (e *economy) linearize(ctx context.Context, p sovereign.Parameters) error {
	l, err := p.Linearize()
	if err != nil {
		return err
	}
	sim, err := l.Simulate(ctx)
	if err != nil {
		return err
	}
	e.Moments, e.Tightening = sim.Moments, *l.Respond(tightening, horizon)
	e.setRecession(l.Respond(recession, horizon), p)
	for b := range 36 {
		e.Rules = append(e.Rules, l.At(p.DebtMax*float64(b)/35))
	}
	return nil
}

func simulate(ctx context.Context, p sovereign.Parameters) (*sovereign.Solution, *sovereign.Simulation, error) {
	solution, err := p.Solve(ctx, sovereign.Options{})
	if err != nil {
		return nil, nil, err
	}
	sim, err := solution.Simulate(ctx, p.Quarters, uint64(p.Seed))
	return solution, sim, err
}

func (e *economy) solve(ctx context.Context, p sovereign.Parameters) error {
	solution, sim, err := simulate(ctx, p)
	if err != nil {
		return err
	}
	e.Convergence, e.Moments, e.Warnings = solution.Convergence, sim.Moments, sim.Warnings
	if e.Accuracy, err = solution.Accuracy(ctx, uint64(p.Seed)); err != nil {
		return err
	}
	if e.Welfare, err = solution.Welfare(ctx, p.Beta); err != nil {
		return err
	}
	r, err := solution.Respond(ctx, recession, horizon)
	if err != nil {
		return err
	}
	e.setRecession(r, p)
	if e.Variant == nkDefault {
		if r, err = solution.Respond(ctx, tightening, horizon); err != nil {
			return err
		}
		e.Tightening = *r
	}
	e.readRules(solution, p)
	return nil
}

func (e *economy) readRules(solution *sovereign.Solution, p sovereign.Parameters) {
	median := p.ZNodes / 2
	for i := range e.Offers {
		e.Offers[i] = solution.Offers(median + (i-1)*(p.ZNodes/4))
	}
	// The rules are drawn until default is nearly certain.
	for b, rule := range solution.Policies()[median][:p.DebtNodes] {
		if rule[sovereign.Default] > 0.9 {
			break
		}
		risk := 0.0
		for next, chance := range solution.Chances(median, b) {
			risk += chance * e.Offers[1][next].Default
		}
		e.Rules, e.DefaultNext = append(e.Rules, rule), append(e.DefaultNext, 100*risk)
	}
	debt := 0.0
	for range horizon {
		e.DebtPath, debt = append(e.DebtPath, debt/e.Exports), solution.At(1, debt, 0)[sovereign.NextDebt]
	}
	e.Chances = solution.Chances(median, int(math.Round(0.25/p.DebtMax*float64(p.DebtNodes-1))))
}

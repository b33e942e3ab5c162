package sovereign

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
)

// A Kind is one of the built-in economies.
type Kind uint8

const (
	StickyPrices   Kind = 1 << iota // NK-Default
	LocalCurrency                   // the same, with its debt in local currency
	FlexiblePrices                  // Default-Reference
	PureEndowment                   // the textbook model: Endowment
	NoDefault                       // NK-Reference, which Parameters.Linearize solves
	global         = NoDefault - 1
)

type variant struct {
	name   string
	adjust func(*Parameters)
}

var variants = []variant{
	{"nk_default", func(*Parameters) {}},
	{"larger_alpha_p", func(p *Parameters) { p.AlphaP = 2.5 }},
	{"output_gap", func(p *Parameters) { p.AlphaY = 0.5 }},
	{"local_currency", func(p *Parameters) { p.Kind = LocalCurrency }},
	{"default_reference", func(p *Parameters) { p.Kind = FlexiblePrices }},
	{"nk_reference", func(p *Parameters) { p.Kind = NoDefault }},
	// A patient government and a large penalty leave ample borrowing and no default.
	{"global_nk_reference", func(p *Parameters) {
		p.Lambda0, p.BetaG, p.R, p.TasteDefault = -0.145, p.Beta, 1/p.Beta-1, 1e-5
		p.DebtMax, p.DebtNodes, p.InflowBound = 1.6, 400, 0.06
	}},
	// The calibration of Mihalache's defaultModel: bonds of five years' duration.
	{"endowment", func(p *Parameters) {
		r := math.Pow(1.04, 0.25) - 1
		p.Kind, p.Block = PureEndowment, Block{
			R: r, Delta: (1+r)/20 - r, Iota: 0.125, BetaG: 0.9775, Lambda0: -0.48, Lambda1: 0.525, RhoZ: 0.95, SigmaZ: 0.005,
			TasteDefault: 5e-4, TasteDebt: 1e-5, InflowBound: inf, DebtMax: 0.75, DebtNodes: 600, ZNodes: 31,
		}
	}},
}

// Variants lists the names that Preset takes.
func Variants() (names []string) {
	for _, v := range variants {
		names = append(names, v.name)
	}
	return names
}

// Preset returns a variant's parameters. They start from those that Arellano, Bai and Mihalache (2020)
// print, with δ from the paper's later versions and a grid wide enough for the debt that results.
func Preset(name string) (Parameters, error) {
	i := slices.Index(Variants(), strings.ReplaceAll(strings.ToLower(name), "-", "_"))
	if i < 0 {
		return Parameters{}, badinput.Errorf("there is no variant %q among %s%s", name, strings.Join(Variants(), ", "), suggest.Hint(name, Variants()))
	}
	p := Parameters{
		Kind: StickyPrices,
		Block: Block{
			R: 0.005, Delta: 0.037, Iota: 0.0417, BetaG: 0.9766, Lambda0: -0.17, Lambda1: 0.19, RhoZ: 0.9, SigmaZ: 0.0095,
			TasteDefault: 1e-4, TasteDebt: 1e-6, InflowBound: 0.1, DebtMax: 0.7, DebtNodes: 250, ZNodes: 21,
		},
		Keynesian: Keynesian{Zeta: 0.33, Rho: 5, Theta: 0.62, Eta: 6, Phi: 58, Beta: 0.9866, PiBar: 1.015, AlphaP: 1.4},
		Gamma:     2, DebtBar: 0.33, DebtElasticity: 1e-5,
		Quarters: 2_000_000, Seed: 1, MaxIterations: defaultIterations,
	}
	variants[i].adjust(&p)
	return p, nil
}

// Solve solves any Kind but NoDefault, as the function Solve does. A rule with an output gap first
// needs the economy with flexible prices.
func (p Parameters) Solve(ctx context.Context, o Options) (*Solution, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	o.MaxIterations = p.MaxIterations
	switch p.Kind {
	case NoDefault:
		return nil, errors.New("the economy without default has no global solution here; use Linearize")
	case PureEndowment:
		return Solve(ctx, Model{Economy: Endowment{p.Gamma}, Block: p.Block, UnitMean: true}, o)
	}
	k := newKeynesian(p.Keynesian)
	m := Model{Economy: k, Block: p.Block, Annuity: true}
	switch p.Kind {
	case FlexiblePrices:
		k.flexible, k.PiBar = true, 1
	case LocalCurrency:
		k.local, m.Local = true, &Allocation{Terms: k.steady, Inflation: k.PiBar}
	}
	if p.AlphaY != 0 && !k.flexible {
		p.Kind = FlexiblePrices
		flexible, err := p.Solve(ctx, Options{Plain: o.Plain})
		if err == nil {
			k.natural, k.naturalInDefault, err = flexible.naturalOutput(ctx)
		}
		if err != nil {
			return nil, fmt.Errorf("the economy with flexible prices, which the output gap needs: %w", err)
		}
	}
	return Solve(ctx, m, o)
}

package sovereign

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
)

// Parameters are all that a built-in economy can be given. Preset returns a variant's own.
type Parameters struct {
	Kind Kind
	Block
	Keynesian
	Gamma float64 // of the Endowment economy
	// In the economy without default, 1/q = 1/β + DebtElasticity (exp(B' − DebtBar) − 1).
	DebtBar, DebtElasticity float64

	Quarters, Seed, MaxIterations int
}

// Limits on a model's size. The work of a plain step, and at worst the memory of its choices, grow as MaxChoices does.
const (
	MaxZNodes    = 201
	MaxDebtNodes = 5000
	MaxChoices   = 100_000_000 // z_nodes × debt_nodes²
)

// setting is a parameter under its name. It points to a real or to a whole number.
type setting struct {
	name   string
	real   *float64
	whole  *int
	domain domain
	kinds  Kind // that use it
}

// domain is an interval, with or without each end.
type domain struct {
	open      byte // ( or [
	low, high float64
	close     byte
}

func (d domain) holds(v float64) bool {
	return (v > d.low || v == d.low && d.open == '[') && (v < d.high || v == d.high && d.close == ']')
}

func (d domain) String() string {
	return fmt.Sprintf("%c%.10g, %.10g%c", d.open, d.low, d.high, d.close)
}

var (
	inf      = math.Inf(1)
	finite   = domain{'(', -inf, inf, ')'}
	positive = domain{'(', 0, inf, ')'}
	aboveOne = domain{'(', 1, inf, ')'}
	fraction = domain{'(', 0, 1, ')'}
)

func (b *Block) settings() []setting {
	return []setting{
		{"r", &b.R, nil, domain{'(', -1, 1, ')'}, global},
		{"delta", &b.Delta, nil, domain{'(', 0, 1, ']'}, global},
		{"iota", &b.Iota, nil, domain{'[', 0, 1, ']'}, global},
		{"beta_g", &b.BetaG, nil, fraction, global},
		{"lambda0", &b.Lambda0, nil, finite, global},
		{"lambda1", &b.Lambda1, nil, finite, global},
		{"rho_z", &b.RhoZ, nil, domain{'(', -1, 1, ')'}, global | NoDefault},
		{"sigma_z", &b.SigmaZ, nil, fraction, global | NoDefault},
		{"taste_default", &b.TasteDefault, nil, positive, global},
		{"taste_debt", &b.TasteDebt, nil, positive, global},
		{"inflow_bound", &b.InflowBound, nil, domain{'(', 0, inf, ']'}, global},
		{"debt_max", &b.DebtMax, nil, positive, global},
		{"debt_nodes", nil, &b.DebtNodes, domain{'[', 2, MaxDebtNodes, ']'}, global},
		{"z_nodes", nil, &b.ZNodes, domain{'[', 2, MaxZNodes, ']'}, global},
	}
}

func (p *Parameters) settings() []setting {
	const sticky = StickyPrices | LocalCurrency | NoDefault
	const open = sticky | FlexiblePrices
	return slices.Concat([]setting{
		{"zeta", &p.Zeta, nil, positive, open},
		{"rho", &p.Rho, nil, aboveOne, open},
		{"theta", &p.Theta, nil, fraction, open},
		{"beta", &p.Beta, nil, fraction, open},
		{"eta", &p.Eta, nil, aboveOne, sticky},
		{"phi", &p.Phi, nil, positive, sticky},
		{"pi_bar", &p.PiBar, nil, positive, sticky},
		{"alpha_p", &p.AlphaP, nil, positive, sticky},
		{"alpha_y", &p.AlphaY, nil, finite, StickyPrices | LocalCurrency},
		{"gamma", &p.Gamma, nil, positive, PureEndowment},
		{"debt_bar", &p.DebtBar, nil, finite, NoDefault},
		{"debt_elasticity", &p.DebtElasticity, nil, positive, NoDefault},
	}, p.Block.settings(), []setting{
		{"quarters", nil, &p.Quarters, domain{'[', 100, 1e9, ']'}, global | NoDefault},
		{"seed", nil, &p.Seed, domain{'[', 0, 1e15, ']'}, global | NoDefault},
		{"max_iterations", nil, &p.MaxIterations, domain{'[', 1, 1e6, ']'}, global},
	})
}

func (s setting) value() float64 {
	if s.whole != nil {
		return float64(*s.whole)
	}
	return *s.real
}

func (s setting) check(v float64) error {
	switch {
	case !s.domain.holds(v):
		return badinput.Errorf("%s is %.10g, and must lie within the limits %v", s.name, v, s.domain)
	case s.whole != nil && v != math.Trunc(v):
		return badinput.Errorf("%s is %v, and must be a whole number", s.name, v)
	}
	return nil
}

func (p *Parameters) find(name string) (setting, error) {
	var names []string
	for _, s := range p.settings() {
		if s.name == name {
			return s, nil
		}
		names = append(names, s.name)
	}
	return setting{}, badinput.Errorf("there is no parameter %q%s", name, suggest.Hint(name, names))
}

// Set changes a parameter by name, as in "beta_g".
func (p *Parameters) Set(name string, v float64) error {
	s, err := p.find(name)
	if err == nil {
		err = s.check(v)
	}
	switch {
	case err != nil:
		return err
	case s.whole != nil:
		*s.whole = int(v)
	default:
		*s.real = v
	}
	return nil
}

// Get returns a parameter by name, and whether this Kind of economy has it.
func (p *Parameters) Get(name string) (float64, bool) {
	s, err := p.find(name)
	if err != nil || s.kinds&p.Kind == 0 {
		return 0, false
	}
	return s.value(), true
}

// All yields the parameters that this Kind of economy has.
func (p *Parameters) All() iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		for _, s := range p.settings() {
			if s.kinds&p.Kind != 0 && !yield(s.name, s.value()) {
				return
			}
		}
	}
}

// Check reports the first parameter that is impossible, alone or beside the others.
func (p *Parameters) Check() error {
	for name, v := range p.All() {
		if err := new(Parameters).Set(name, v); err != nil {
			return err
		}
	}
	if p.Kind == NoDefault {
		return nil
	}
	return p.check()
}

func (b Block) check() error {
	for _, s := range b.settings() {
		if err := s.check(s.value()); err != nil {
			return err
		}
	}
	if choices := b.ZNodes * b.DebtNodes * b.DebtNodes; choices > MaxChoices {
		return badinput.Errorf("a grid of %d z_nodes by %d debt_nodes has %.3g choices, past the limit of %.0g on z_nodes × debt_nodes²",
			b.ZNodes, b.DebtNodes, float64(choices), float64(MaxChoices))
	}
	if b.R+b.Delta <= 0 {
		return badinput.Errorf("the coupon r + delta is %.3g, and must be positive", b.R+b.Delta)
	}
	// The penalty's share of z is linear in z, and so largest at an end of the grid.
	for _, z := range []float64{math.Exp(-3 * b.deviation()), math.Exp(3 * b.deviation())} {
		if b.penalised(z) <= 0 {
			return badinput.Errorf("lambda0 and lambda1 take all of productivity in default at z = %.3g; lambda0 + lambda1 z must stay under 1", z)
		}
	}
	return nil
}

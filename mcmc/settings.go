package mcmc

import (
	"cmp"

	"github.com/lastro/lastro/internal/badinput"
)

// Settings control Metropolis-Hastings. A zero field takes its default, so the zero value is usable.
type Settings struct {
	Seed uint64 `json:"seed"`
	// Chains is 4 by default.
	Chains int `json:"chains"`
	// Draws is the number kept from each chain. By default chains grow until they meet Criteria or
	// reach MaxDraws, which is 100,000 by default.
	Draws    int      `json:"draws"`
	MaxDraws int      `json:"max_draws"`
	Criteria Criteria `json:"criteria"`
	// Warmup is the number of adapting sweeps of each warm-up chain. By default warm-up lasts until
	// the proposal rests on enough effective draws.
	Warmup int `json:"warmup"`
	// Drop is the number of sweeps that each chain discards after warm-up, which is itself never kept.
	Drop int `json:"drop"`
	// Thin is the number of sweeps for each draw kept. By default it is 1, and up to 10 where warm-up finds slow mixing.
	Thin int `json:"thin"`
	// Blocks is the number of random blocks in a sweep. By default it follows the number of parameters.
	Blocks int `json:"blocks"`
	// RandomWalkOnly leaves out the proposals from the fitted density.
	RandomWalkOnly bool `json:"random_walk_only"`
	// NUTS puts the no-U-turn sampler in place of the sweep. With several peaks, jumps between them remain.
	NUTS bool `json:"nuts,omitempty"`
	// TwoStep, if set, replaces the warm-up.
	TwoStep *TwoStep `json:"two_step,omitempty"`
}

// TwoStep is a random-block random walk in the model's own parameters that adapts just once. A pilot
// chain starts at the prior means, with steps of covariance PilotScale times the prior variances.
// The chains go on from its end, with Scale times each block's part of the pilot's sample covariance.
type TwoStep struct {
	// PilotDraws includes the first PilotDrop, which the covariance leaves out.
	PilotDraws int     `json:"pilot_draws"`
	PilotDrop  int     `json:"pilot_drop"`
	PilotScale float64 `json:"pilot_scale"`
	Scale      float64 `json:"scale"`
}

// WithDefaults fills in the defaults that do not depend on the target.
func (s Settings) WithDefaults() Settings {
	s.Chains, s.MaxDraws = cmp.Or(s.Chains, 4), cmp.Or(s.MaxDraws, 100_000)
	s.Criteria = s.Criteria.withDefaults()
	return s
}

// Validate reports a setting that makes no sense.
func (s Settings) Validate() error {
	if err := notNegative(
		count{"chains", s.Chains}, count{"draws", s.Draws}, count{"max_draws", s.MaxDraws},
		count{"warmup", s.Warmup}, count{"drop", s.Drop}, count{"thin", s.Thin}, count{"blocks", s.Blocks},
	); err != nil {
		return err
	}
	if s.NUTS && (s.Blocks > 0 || s.RandomWalkOnly || s.TwoStep != nil) {
		return badinput.Errorf("blocks and random walks have no meaning under nuts")
	}
	if p := s.TwoStep; p != nil {
		if p.PilotDrop < 0 || p.PilotDraws < p.PilotDrop+2 {
			return badinput.Errorf("the pilot has %d draws and drops %d: it must keep some", p.PilotDraws, p.PilotDrop)
		}
		if !(p.PilotScale > 0 && p.Scale > 0 && finite(p.PilotScale+p.Scale)) {
			return badinput.Errorf("the two steps' scales, %g and %g, must be positive", p.PilotScale, p.Scale)
		}
	}
	return s.Criteria.validate()
}

type count struct {
	name  string
	value int
}

func notNegative(counts ...count) error {
	for _, c := range counts {
		if c.value < 0 {
			return badinput.Errorf("%s is %d, and cannot be negative", c.name, c.value)
		}
	}
	return nil
}

func (c Criteria) validate() error {
	if c = c.withDefaults(); !(c.MaxRHat > 1 && c.MinESS > 0 && finite(c.MaxRHat+c.MinESS)) {
		return badinput.Errorf("max_rhat must be above 1 and min_ess above 0; they are %g and %g", c.MaxRHat, c.MinESS)
	}
	return nil
}

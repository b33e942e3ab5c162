package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/runs"
)

// CheckSampler reports the first impossible setting.
func CheckSampler(s runs.Sampler) error {
	if s.Name != "" && !slices.Contains(runs.Samplers, s.Name) {
		return at("name", fmt.Errorf("the samplers are %s, not %q%s", strings.Join(runs.Samplers, ", "), s.Name, suggest.Hint(s.Name, runs.Samplers)))
	}
	if s.Seed != nil && *s.Seed < 0 {
		return at("seed", fmt.Errorf("%d is negative", *s.Seed))
	}
	for _, c := range []struct {
		key              string
		value, low, high int
	}{
		{"chains", s.Chains, 1, 1000},
		{"draws", s.Draws, 1, 1e9},
		{"max_draws", s.MaxDraws, 1, 1e9},
		{"warmup", s.Warmup, 1, 1e9},
		{"drop", s.Drop, 1, 1e9},
		{"thin", s.Thin, 1, 1e6},
		{"starts", s.Starts, 1, 1e4},
		{"blocks", s.Blocks, 1, 1e4},
	} {
		if c.value != 0 && (c.value < c.low || c.value > c.high) {
			return at(c.key, fmt.Errorf("%d is not between %d and %d", c.value, c.low, c.high))
		}
	}
	if s.RHat != 0 && !(s.RHat > 1 && s.RHat <= 2) {
		return at("rhat", fmt.Errorf("%v is not above 1 and at most 2", s.RHat))
	}
	if s.ESS != 0 && !(s.ESS >= 1 && s.ESS <= 1e9) {
		return at("ess", fmt.Errorf("%v is not between 1 and 1e9", s.ESS))
	}
	return nil
}

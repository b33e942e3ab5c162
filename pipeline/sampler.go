package pipeline

import (
	"cmp"
	"fmt"
	"math"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/memory"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/runs"
)

// withDefaults fills what the job and the flags leave open: from a paper's protocol or the model's
// estimation command, and then from package mcmc. Applying it twice changes nothing.
func withDefaults(s runs.Sampler, m *model.Model) runs.Sampler {
	s.Name, s.Seed = cmp.Or(s.Name, runs.Metropolis), cmp.Or(s.Seed, new(int64(1)))
	var preset runs.Sampler
	switch s.Name {
	case runs.MayaProtocol: // Maya (2021), section 3.1
		preset = runs.Sampler{Chains: 1, Warmup: 50_000, Drop: 50_000, Draws: 450_000, Thin: 1, Blocks: 5}
	case runs.AmaralProtocol: // Amaral (2021), appendix C
		preset = runs.Sampler{Chains: 8, Drop: 20_000, Draws: 180_000, Thin: 1, Blocks: 1}
	case runs.NUTS: // mh_replic counts random-walk steps, and says nothing of how many of these are needed.
		preset.Chains = m.Options.Chains
	case runs.Metropolis:
		preset.Chains = m.Options.Chains
		if replic := m.Options.Draws; replic > 0 && s.Draws == 0 && s.MaxDraws == 0 {
			drop := min(int(math.Floor(m.Options.Drop*float64(replic))), replic-1)
			preset.Drop, preset.Draws, preset.Thin = drop, replic-drop, 1
		}
	}
	s.Chains, s.Blocks, s.Thin = cmp.Or(s.Chains, preset.Chains), cmp.Or(s.Blocks, preset.Blocks), cmp.Or(s.Thin, preset.Thin)
	s.Warmup, s.Drop = cmp.Or(s.Warmup, preset.Warmup), cmp.Or(s.Drop, preset.Drop)
	if s.MaxDraws == 0 {
		s.Draws = cmp.Or(s.Draws, preset.Draws)
	}
	defaults := metropolis(s).WithDefaults()
	s.RHat, s.ESS = defaults.Criteria.MaxRHat, defaults.Criteria.MinESS
	if s.Name != runs.SMC {
		s.Chains = defaults.Chains
		if s.Draws == 0 {
			s.MaxDraws = defaults.MaxDraws
		}
	}
	return s
}

func criteria(s runs.Sampler) mcmc.Criteria { return mcmc.Criteria{MaxRHat: s.RHat, MinESS: s.ESS} }

// metropolis translates the settings of every sampler but SMC.
func metropolis(s runs.Sampler) mcmc.Settings {
	m := mcmc.Settings{
		Seed: uint64(*s.Seed), Chains: s.Chains, Draws: s.Draws, MaxDraws: s.MaxDraws, Criteria: criteria(s),
		Warmup: s.Warmup, Drop: s.Drop, Thin: s.Thin, Blocks: s.Blocks, RandomWalkOnly: s.Name == runs.AmaralProtocol, NUTS: s.Name == runs.NUTS,
	}
	if s.Name == runs.MayaProtocol {
		m.Warmup, m.TwoStep = 0, &mcmc.TwoStep{PilotDraws: s.Warmup, PilotDrop: s.Warmup / 10, PilotScale: 0.001, Scale: 0.25}
	}
	return m
}

func sequential(s runs.Sampler) mcmc.SMCSettings {
	return mcmc.SMCSettings{Seed: uint64(*s.Seed), Runs: s.Chains, Particles: s.Draws, Blocks: s.Blocks, Criteria: criteria(s)}
}

// checkSampler refuses, before any work, the settings that the chosen sampler cannot honour.
func checkSampler(s runs.Sampler) error {
	if s.Name != runs.SMC {
		draws := float64(s.Chains) * float64(s.Draws)
		return cmp.Or(metropolis(s).Validate(), memory.Check(fmt.Sprintf("the diagnostics of %d chains of %d draws", s.Chains, s.Draws), draws*bytesPerDraw))
	}
	if s.MaxDraws+s.Warmup+s.Drop+s.Thin+s.Starts != 0 || s.HighestPeak {
		return badinput.Errorf("max_draws, warmup, drop, thin, starts and highest_peak have no meaning under smc")
	}
	return sequential(s).Validate()
}

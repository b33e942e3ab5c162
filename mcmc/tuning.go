package mcmc

import (
	"math"
	"slices"
)

// Tuning is the outcome of warm-up: a frozen proposal and a start for each chain.
type Tuning struct{ state tuningState }

type tuningState struct {
	Settings Settings
	// AskedThin is the setting as it was given.
	AskedThin int
	Bounds    uint64
	Kernel    *kernel
	Starts    []point
	// Memory is the longest autocorrelation time seen in warm-up, in sweeps.
	Memory   float64
	Counts   Counts
	Warnings []Warning
	// Revisions counts the tunings before this one.
	Revisions int
}

// Settings returns the settings in force, with the values that warm-up chose.
func (t *Tuning) Settings() Settings { return t.state.Settings }

// Counts returns the work of the warm-up.
func (t *Tuning) Counts() Counts { return t.state.Counts }

// Warnings returns what went amiss in warm-up.
func (t *Tuning) Warnings() []Warning { return slices.Clone(t.state.Warnings) }

// Length returns the number of draws that each chain should have next, given the number it has and
// the verdict on those. With no draws the verdict is not used. The run is over when the result is draws.
func (t *Tuning) Length(draws int, v Verdict) int {
	// Fewer draws than this leave the quantiles, and the diagnostics themselves, too rough.
	const least = 1000
	s := t.state.Settings
	var next float64
	switch {
	case s.Draws > 0:
		return max(draws, s.Draws)
	case draws == 0:
		// A shorter run could pass only by missing the slow excursions that warm-up saw.
		next = max(least, s.Criteria.MinESS*t.state.Memory/float64(s.Thin*s.Chains))
	case v.Converged:
		return draws
	default:
		// Large steps keep down the diagnostics' cost, and the chances of passing by luck.
		next = float64(draws) * min(max(1.1*s.Criteria.shortfall(v), 1.2), 2)
	}
	return max(draws, int(min(100*math.Ceil(next/100), float64(s.MaxDraws))))
}

func (t *Tuning) fingerprint() uint64 {
	s, k := t.state.Settings, t.state.Kernel
	return s.Seed ^ fingerprint(k.Covariance, t.state.Starts[0].Theta,
		[]float64{k.Stride, k.Renewal, k.Leap, float64(k.Blocks), float64(k.Fitted), float64(s.Drop), float64(s.Thin)})
}

// MarshalBinary returns the tuning in a versioned form that keeps every bit.
func (t *Tuning) MarshalBinary() ([]byte, error) { return encode("tuning", &t.state) }

// UnmarshalBinary reads what MarshalBinary wrote.
func (t *Tuning) UnmarshalBinary(data []byte) error {
	s, err := decode[tuningState]("tuning", data)
	if err != nil {
		return err
	}
	s.Kernel.prepare()
	t.state = *s
	return nil
}

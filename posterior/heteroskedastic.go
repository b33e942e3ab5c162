package posterior

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/kalman"
)

// episode is a stretch of the sample, rows first to end-1, in which heteroskedastic_shocks gives the
// shocks other sizes.
type episode struct {
	first, end int
	sizes      []size // by shock
}

// size multiplies a shock's standard deviation, or replaces it if absolute.
type size struct {
	value    float64
	absolute bool
}

// sizesAt returns the shocks' sizes in a row of the sample, or nil if all are as usual.
func (p *Posterior) sizesAt(t int) []size {
	usual := slices.Repeat([]size{{value: 1}}, len(p.model.Shocks))
	sizes, period := slices.Clone(usual), t+max(p.model.Options.FirstObs, 1)
	for _, v := range p.model.Volatilities {
		if v.From <= period && period <= v.To {
			sizes[v.Shock] = size{v.Value, v.Absolute}
		}
	}
	if slices.Equal(sizes, usual) {
		return nil
	}
	return sizes
}

// findEpisodes leaves out the first period, which in Dynare has the start's distribution whatever the block says.
func (p *Posterior) findEpisodes() {
	for t := 1; t < p.table.Len() && len(p.model.Volatilities) > 0; t++ {
		sizes, last := p.sizesAt(t), len(p.episodes)-1
		switch {
		case sizes == nil:
		case last >= 0 && p.episodes[last].end == t && slices.Equal(p.episodes[last].sizes, sizes):
			p.episodes[last].end++
		default:
			p.episodes = append(p.episodes, episode{t, t + 1, sizes})
		}
	}
}

// scale sets scaled to the shocks' Cholesky factor in the episode, given the usual one. Scaling its
// rows keeps the correlations.
func (e *episode) scale(scaled, usual []float64) {
	k := len(e.sizes)
	copy(scaled, usual)
	for j, size := range e.sizes {
		row := scaled[j*k:][:j+1]
		switch sd := floats.Norm(row, 2); {
		case !size.absolute:
			floats.Scale(size.value, row)
		case sd > 0:
			floats.Scale(size.value/sd, row)
		default:
			row[j] = size.value
		}
	}
}

// reverse turns the derivatives by a scaled row of the factor into those by the usual one.
func (s size) reverse(by, usual []float64) {
	switch sd := floats.Norm(usual, 2); {
	case !s.absolute:
		floats.Scale(s.value, by)
	case sd > 0:
		floats.AddScaled(by, -floats.Dot(by, usual)/(sd*sd), usual)
		floats.Scale(s.value/sd, by)
	default:
		clear(by)
	}
}

// emptyEpisodes returns the filter's episodes for a system shaped as s is.
func (p *Posterior) emptyEpisodes(s *kalman.System) []kalman.Episode {
	var episodes []kalman.Episode
	for _, e := range p.episodes {
		empty := kalman.Episode{First: e.first, End: e.end, D: mat.DenseCopyOf(s.D)}
		if s.B != nil {
			empty.B = mat.DenseCopyOf(s.B)
		}
		episodes = append(episodes, empty)
	}
	return episodes
}

// during returns s with the shocks' factor of an episode.
func (s *StateSpace) during(e *episode) *StateSpace {
	scaled := *s
	scaled.ShockFactor = mat.DenseCopyOf(s.ShockFactor)
	e.scale(scaled.ShockFactor.RawMatrix().Data, s.ShockFactor.RawMatrix().Data)
	return &scaled
}

// sampleSystem is s.System with the sample's episodes.
func (p *Posterior) sampleSystem(s *StateSpace) *kalman.System {
	system := s.System()
	for _, e := range p.episodes {
		scaled := s.during(&e).System()
		system.Episodes = append(system.Episodes, kalman.Episode{First: e.first, End: e.end, B: scaled.B, D: scaled.D})
	}
	return system
}

package mcmc

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// peak is a normal approximation around a local maximum in unbounded space.
type peak struct {
	Center, Covariance []float64
	LogMass            float64 // up to a constant
}

// hill is the highest of the searches that ended at one local maximum, and a list of them all.
type hill struct {
	*peakSearch
	members []*peakSearch
}

// dip returns how far the density falls, on the line between two searches' ends, below the lower of them.
func (s *peakSearch) dip(other *peakSearch) float64 {
	const steps = 8
	lowest := min(s.top.Value, other.top.Value)
	u, dip := make([]float64, len(s.top.X)), 0.0
	for k := 1; k < steps; k++ {
		for j, from := range s.top.X {
			u[j] = from + (other.top.X[j]-from)*float64(k)/steps
		}
		dip = max(dip, lowest-s.height(u))
	}
	return dip
}

// groupHills returns the hills that may matter, the highest first.
func groupHills(searches []*peakSearch) []*hill {
	ended := slices.DeleteFunc(slices.Clone(searches), func(s *peakSearch) bool { return s.top.X == nil })
	slices.SortStableFunc(ended, higherFirst)
	lowest := hopeless(searches)
	var hills []*hill
	for _, s := range ended {
		if s.top.Value < lowest {
			break
		}
		if i := slices.IndexFunc(hills, func(h *hill) bool { return h.dip(s) < 0.05 }); i >= 0 {
			hills[i].members = append(hills[i].members, s)
		} else {
			hills = append(hills, &hill{s, []*peakSearch{s}})
		}
	}
	return hills
}

// comparableMass is the gap in log mass within which peaks are sampled together. It is wide, since a
// normal approximation gives the mass only roughly.
const comparableMass = 8

// chooseHills returns the hills to sample, the chosen one first, and what the user should know of the choice.
func chooseHills(hills []*hill, searches []*peakSearch, highest bool) (family []*hill, warnings []Warning) {
	heaviest := slices.MaxFunc(hills, func(a, b *hill) int { return cmp.Compare(a.peak.LogMass, b.peak.LogMass) })
	chosen, first := heaviest, searches[0]
	if first.initialCause != "" {
		warnings = append(warnings, Warning{Text: "the initial values are rejected (" + first.initialCause + "), so the search began elsewhere"})
	}
	if first.guided {
		home := hills[slices.IndexFunc(hills, func(h *hill) bool { return slices.Contains(h.members, first) })]
		switch {
		case heaviest.peak.LogMass-home.peak.LogMass <= comparableMass:
		case len(home.members) > max(1, len(searches)/8) && !highest:
			chosen = home
			warnings = append(warnings, home.contrast(heaviest, fmt.Sprintf(
				"this is a local posterior, around the peak that %d of %d starts reached, the initial values among them. "+
					"To follow a far higher peak, set highest_peak = true or start from it; to rule it out, bound a parameter. It",
				len(home.members), len(searches))))
		default:
			warnings = append(warnings, heaviest.contrast(home, "the initial values lead to a lower peak, which is left aside. It"))
		}
	}
	family = []*hill{chosen}
	for _, h := range hills {
		if h == chosen || math.Abs(h.peak.LogMass-chosen.peak.LogMass) > comparableMass {
			continue
		}
		family = append(family, h)
		// A random walk passes freely through a shallow dip.
		if chosen.dip(h.peakSearch) > 2 {
			warnings = append(warnings, chosen.contrast(h, "the density has separate peaks of comparable mass, which the smc sampler weighs best. The other"))
		}
	}
	return family, warnings
}

// contrast ends a warning with how another hill differs from this one.
func (h *hill) contrast(other *hill, opening string) Warning {
	const most = 4
	p, q, n := h.peak, other.peak, len(h.peak.Center)
	gap := func(j int) float64 {
		return math.Abs(p.Center[j]-q.Center[j]) / math.Sqrt(p.Covariance[j*n+j]+q.Covariance[j*n+j])
	}
	widest := make([]int, n)
	for j := range widest {
		widest[j] = j
	}
	slices.SortStableFunc(widest, func(a, b int) int { return cmp.Compare(gap(b), gap(a)) })
	var w Warning
	var values []string
	for _, j := range widest[:min(n, most)] {
		if name := h.target.Names[h.space.Free[j]]; gap(j) >= gap(widest[0])/3 {
			w.Parameters = append(w.Parameters, name)
			values = append(values, fmt.Sprintf("%s %.4g against %.4g", name, other.summit.X[j], h.summit.X[j]))
		}
	}
	w.Text = fmt.Sprintf("%s has log posterior %.2f against %.2f, and %s", opening, other.summit.Value, h.summit.Value, strings.Join(values, ", "))
	return w
}

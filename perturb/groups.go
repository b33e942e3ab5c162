package perturb

import "math"

// groups gathers the regimes that must have the same T_i, as do those that differ only in a mean or
// in the size of a shock: they have the same dynamics, and the same probability of entering each group.
type groups struct {
	of    []int // by regime
	first []int // a regime of each group
	old   []int
}

func newGroups(regimes int) groups {
	return groups{of: make([]int, regimes), first: make([]int, 0, regimes), old: make([]int, regimes)}
}

// separate puts every regime in a group of its own.
func (g *groups) separate() {
	g.split(func(int, int) bool { return false })
}

func (g *groups) find(q *equations) {
	if q.anticipates {
		g.separate()
		return
	}
	regimes := q.point.Regimes
	g.split(func(a, b int) bool {
		return q.sameDynamics(regimes[a].Toward[0].Jacobian, regimes[b].Toward[0].Jacobian)
	})
	for count := 0; count < len(g.first); {
		count = len(g.first)
		copy(g.old, g.of)
		g.split(func(a, b int) bool {
			same := g.old[a] == g.old[b]
			for group := 0; same && group < count; group++ {
				same = math.Abs(chance(q.row(a), g.old, group)-chance(q.row(b), g.old, group)) <= 1e-15
			}
			return same
		})
	}
}

func (g *groups) split(same func(a, b int) bool) {
	g.first = g.first[:0]
	for regime := range g.of {
		group := 0
		for group < len(g.first) && !same(regime, g.first[group]) {
			group++
		}
		if g.of[regime] = group; group == len(g.first) {
			g.first = append(g.first, regime)
		}
	}
}

// chance adds up the probabilities of one group's regimes.
func chance(row []float64, of []int, group int) (sum float64) {
	for j, p := range row {
		if of[j] == group {
			sum += p
		}
	}
	return sum
}

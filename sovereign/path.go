package sovereign

import (
	"iter"
	"math/rand/v2"
)

// A Quarter is one step of a simulated path. It lasts only until the next, and its outcomes must not be changed.
type Quarter struct {
	Now, Before *Outcome
	// Counted is false in default and in the 20 quarters after it, which moments leave out.
	Counted bool

	z, debt, next int // nodes; next is negative in default
}

const (
	burnIn   = 1000
	recovery = 20
)

// Path simulates the economy, after a burn-in from zero debt. Each quarter draws productivity, re-entry,
// default and B' whether it needs them or not, so that paths of one seed share their shocks across models.
func (s *Solution) Path(quarters int, seed uint64) iter.Seq[*Quarter] {
	return func(yield func(*Quarter) bool) {
		random := rand.New(rand.NewPCG(seed, 0))
		known := s.newMemo()
		q := Quarter{z: s.grid.ZNodes / 2}
		for t, since := -burnIn, 0; t < quarters; t++ {
			shock, reentry, repay, borrow := random.Float64(), random.Float64(), random.Float64(), random.Float64()
			q.z, q.debt = draw(s.grid.transition.Row(q.z), shock), max(q.next, 0)
			p := &s.policy[q.z]
			if c := &p.choices[q.debt]; (q.next >= 0 || reentry < s.grid.Iota) && repay < c.repay {
				q.next = c.first + draw(p.chances(q.debt), borrow)
				since++
			} else {
				q.next, since = -1, 0
			}
			q.Now, q.Before, q.Counted = known.outcome(q.z, q.debt, q.next), q.Now, since > recovery
			if t >= 0 && !yield(&q) {
				return
			}
		}
	}
}

// draw inverts a discrete distribution at u.
func draw(chances []float64, u float64) int {
	for i, chance := range chances {
		if u -= chance; u < 0 {
			return i
		}
	}
	return len(chances) - 1
}

// memo keeps the quarters that a path has seen, as many as fit.
type memo struct {
	rows     []*government
	defaults []Outcome
	slots    [1 << memoBits]struct {
		key     uint64 // zero is no key
		outcome *Outcome
	}
}

const memoBits = 18

func (s *Solution) newMemo() *memo {
	m := new(memo)
	for z := range s.grid.ZNodes {
		m.rows = append(m.rows, s.government(float64(z), s.money))
		m.defaults = append(m.defaults, m.rows[z].describeDefault())
	}
	return m
}

func (m *memo) outcome(z, debt, next int) *Outcome {
	if next < 0 {
		return &m.defaults[z]
	}
	key := 1<<60 | uint64(z)<<40 | uint64(debt)<<20 | uint64(next)
	slot := &m.slots[key*0x9e3779b97f4a7c15>>(64-memoBits)]
	if slot.key != key {
		g := m.rows[z]
		slot.key, slot.outcome = key, new(g.describe(g.debt[debt], next, new(Allocation)))
	}
	return slot.outcome
}

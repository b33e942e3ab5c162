package sovereign

import (
	"sync"

	"github.com/lastro/lastro/internal/linalg"
)

// Solution is an equilibrium: the schedules, and the government's choices given them.
// Its methods may be called from several goroutines.
type Solution struct {
	Convergence
	grid   *grid
	ahead  linalg.Matrix
	policy []policy // by z
	money  float64  // the monetary shock under which the policy was found

	once     sync.Once
	outcomes [][]Outcome
}

// policy is the government's choices at one level of productivity.
type policy struct {
	choices []choice  // by B
	chance  []float64 // P(B') over each window, one after another
}

type choice struct {
	window
	offset int     // of the window in chance
	repay  float64 // 1 − D
	limits limits
}

// chances returns P(B') from the window's first node on.
func (p *policy) chances(b int) []float64 {
	c := &p.choices[b]
	return p.chance[c.offset : c.offset+c.end-c.first]
}

// record takes a plain step in one row, and keeps its choices.
func (s *Solution) record(r *searcher, row []float64) {
	p := &s.policy[int(r.state.Node)]
	p.choices, p.chance = p.choices[:0], p.chance[:0]
	for b, debt := range r.debt {
		d := r.government.decide(debt, &r.start)
		*at(row, b) = d.outlook
		const negligible = 1e-12
		for !d.empty() && r.odds[d.first] < negligible {
			d.first++
		}
		for !d.empty() && r.odds[d.end-1] < negligible {
			d.end--
		}
		p.choices = append(p.choices, choice{d.window, len(p.chance), d.repay, r.limits(debt, &d)})
		for _, odds := range r.odds[d.first:d.end] {
			p.chance = append(p.chance, odds/d.total)
		}
	}
}

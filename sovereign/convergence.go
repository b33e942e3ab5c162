package sovereign

import (
	"fmt"
	"math"

	"github.com/lastro/lastro/internal/linalg"
)

// Convergence says how an iteration ended.
type Convergence struct {
	Converged  bool `json:"converged"`
	Cycle      bool `json:"cycle"`       // it went round, even in shortened steps
	Iterations int  `json:"iterations"`  // on the model's own grid
	PlainSteps int  `json:"plain_steps"` // those of them that looked at every choice
	// Step is the share of each update that was taken at the end. It is cut when the iteration circles.
	Step float64 `json:"step"`
	// The largest moves in the last step, a plain one: of the values, and of prices and expectations.
	ValueChange float64 `json:"value_change"`
	PriceChange float64 `json:"price_change"`
}

const (
	valueTolerance = 1e-8
	priceTolerance = 1e-6
	slack          = 10 // the plain step that checks the search may move this many tolerances
)

func (c Convergence) failure() error {
	moves := fmt.Sprintf("prices and expectations still move by %.1e and values by %.1e", c.PriceChange, c.ValueChange)
	if c.Cycle {
		return fmt.Errorf("%w: the iteration is in a cycle, which shorter steps did not break; after %d iterations %s. "+
			"Raise taste_debt or taste_default, or use more z_nodes and debt_nodes", ErrNotConverged, c.Iterations, moves)
	}
	return fmt.Errorf("%w: after %d iterations %s. Raise max_iterations; if the moves do not shrink, raise taste_debt", ErrNotConverged, c.Iterations, moves)
}

// change is how far a step moves the schedules.
type change struct {
	low, high float64 // the range of the values' moves
	prices    float64 // the largest move of any other term
}

func (c change) value() float64 { return max(-c.low, c.high) }

// size is in tolerances.
func (c change) size() float64 { return max(c.value()/valueTolerance, c.prices/priceTolerance) }

func distance(from, to *linalg.Matrix) change {
	c := change{low: math.Inf(1), high: math.Inf(-1)}
	for z := range from.Rows {
		before, after := from.Row(z), to.Row(z)
		for b := range len(before) / terms {
			x, y := at(before, b), at(after, b)
			c.low, c.high = min(c.low, y[value]-x[value]), max(c.high, y[value]-x[value])
			for k := forward; k < terms; k++ {
				if move := math.Abs(y[k] - x[k]); move > c.prices || math.IsNaN(move) {
					c.prices = move
				}
			}
		}
	}
	return c
}

// stages are the ways to iterate. Each is tried until it stalls.
var stages = [...]struct {
	share  float64 // of each step that is taken
	steps  int     // in a stretch
	mix    bool
	afresh bool // it starts again from a price of zero, with a thorough search: no cycle may be of our own making
}{
	{share: 1, steps: 40, mix: true},
	{share: 0.5, steps: 50, mix: true},
	{share: 0.5, steps: 60},
	{share: 0.2, steps: 100},
	{share: 1, steps: 50, afresh: true},
}

// pace tells a stall from slow progress. In a cycle the steps stop shrinking, and over a stretch of
// them the prices end far nearer to where they began than the length of their path. A cycle longer
// than a stretch shows in several stretches of which none is the shortest yet.
type pace struct {
	stage, steps int
	cycle        bool // the last stage has stalled
	began        linalg.Matrix
	path, before float64 // the sum of the moves in this stretch, and in the last
	shortest     float64 // the least such sum in this stage
	idle         int     // stretches since then
}

func newPace(g *grid) pace { return pace{began: g.newTable(), before: inf, shortest: inf} }

func (p *pace) share() float64 { return stages[p.stage].share }

// stalled notes a step, and reports whether it has moved on to the next stage.
func (p *pace) stalled(c change, schedules *linalg.Matrix, mixed bool) bool {
	p.path += c.prices
	if p.steps++; p.steps < stages[p.stage].steps {
		return false
	}
	circling := distance(&p.began, schedules).prices < 0.25*p.share()*p.path
	if p.idle++; p.path < 0.97*p.shortest {
		p.idle, p.shortest = 0, p.path
	}
	stalled := circling && p.path > 0.9*p.before || mixed && p.path > 0.7*p.before || p.idle >= 5
	p.began.Copy(schedules)
	p.steps, p.path, p.before = 0, 0, p.path
	if stalled {
		p.cycle = p.stage == len(stages)-1
		p.stage, p.before, p.shortest = min(p.stage+1, len(stages)-1), inf, inf
	}
	return stalled
}

package sovereign

import (
	"context"
	"errors"
	"fmt"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/parallel"
)

// iteration holds the schedules while they are being found.
type iteration struct {
	*grid
	plain       bool
	ahead, next linalg.Matrix // the schedules before and after a step
	now         linalg.Matrix // the terms whose expectations they are
	rows        []*searcher
	pace        pace
	mixer       *anderson
}

func newIteration(m Model, plain bool) *iteration {
	g := newGrid(m)
	it := &iteration{grid: g, plain: plain, ahead: g.newTable(), next: g.newTable(), now: g.newTable(), pace: newPace(g)}
	weights := make([]float64, len(it.ahead.Data))
	for z := range m.ZNodes {
		it.rows = append(it.rows, g.newSearcher(z, it.ahead.Row(z)))
		for b := range m.DebtNodes + 1 {
			// Choices respond more to values than to prices.
			*at(weights[z*it.ahead.Stride:], b) = outlook{10 / g.weight, 1, 1, 1, 1}
		}
	}
	it.mixer = newAnderson(weights)
	return it
}

// begin sets the first schedules.
func (it *iteration) begin(ctx context.Context, start *Solution) error {
	if start != nil {
		if start.grid.ZNodes != it.ZNodes {
			return fmt.Errorf("the start has %d nodes of productivity, and the model %d", start.grid.ZNodes, it.ZNodes)
		}
		it.adopt(start.grid, &start.ahead)
		return nil
	}
	if !it.plain && it.DebtNodes >= 100 {
		// What fails on the coarse grid may yet work on this one.
		if err := it.beginCoarse(ctx); !errors.Is(err, ErrNotConverged) {
			return err
		}
	}
	return it.beginAt(1)
}

// beginAt sets the bond's price, and the values and expectations of a last quarter in default.
func (it *iteration) beginAt(q float64) error {
	for z, g := range it.rows {
		g.state.Final = true
		if !g.exclude() {
			return g.noEquilibrium()
		}
		g.state.Final = false
		first := g.excluded
		first[value], first[price] = it.weight*g.inDefault.Utility/(1-it.BetaG), q
		if it.Local != nil {
			first[safePrice] = 1
		}
		for b := range it.DebtNodes + 1 {
			*at(it.now.Row(z), b) = first
		}
	}
	it.ahead.Mul(&it.transition, &it.now)
	return nil
}

// beginCoarse goes most of the way on a quarter of the debt nodes.
func (it *iteration) beginCoarse(ctx context.Context) error {
	m := it.Model
	if m.DebtNodes = max(m.DebtNodes/4, 40); m.DebtNodes < 120 {
		m.TasteDebt *= 4 // Choices must spread over several nodes, or they cycle.
	}
	coarse := newIteration(m, false)
	if err := coarse.begin(ctx, nil); err != nil {
		return err
	}
	for range 400 {
		change, err := coarse.step(ctx, (*searcher).step)
		if err != nil {
			return err
		}
		if !(change.size() > 30) || coarse.pace.stage > 0 {
			break
		}
		if err := coarse.advance(change); err != nil {
			return err
		}
	}
	it.adopt(coarse.grid, &coarse.ahead)
	return nil
}

// adopt takes the schedules of another grid, linear between its debt nodes.
func (it *iteration) adopt(from *grid, schedules *linalg.Matrix) {
	for z := range it.ZNodes {
		row, source := it.ahead.Row(z), schedules.Row(z)
		for b, debt := range it.debt {
			*at(row, b) = from.interpolate(source, debt)
		}
		*at(row, it.DebtNodes) = *at(source, from.DebtNodes)
	}
}

// step finds the next schedules, filling each row by the given method.
func (it *iteration) step(ctx context.Context, decide func(r *searcher, row []float64)) (change, error) {
	err := parallel.For(ctx, it.ZNodes, func(z int) error {
		r, row := it.rows[z], it.now.Row(z)
		if !r.exclude() {
			return r.noEquilibrium()
		}
		decide(r, row)
		r.reenter(row)
		return nil
	})
	it.next.Mul(&it.transition, &it.now)
	return distance(&it.ahead, &it.next), err
}

// advance moves the schedules toward the next.
func (it *iteration) advance(c change) error {
	if it.pace.stalled(c, &it.ahead, it.mixer.mixed) {
		it.mixer.restart()
		if stages[it.pace.stage].afresh && !it.pace.cycle {
			it.searchThoroughly()
			return it.beginAt(0)
		}
	}
	share, level := it.pace.share(), 0.0
	if !it.plain {
		// A constant added to every value changes no choice. So the part of the move that is common to
		// all, which shrinks only by βg a step, can go to its limit at once.
		level = (c.low + c.high) / 2 * (1/(1-it.BetaG) - share)
	}
	for z := range it.ZNodes {
		row := it.ahead.Row(z)
		for i, x := range it.next.Row(z) {
			row[i] += share * (x - row[i])
		}
		for i := value; i < len(row); i += terms {
			row[i] += level
		}
	}
	// Far from the fixed point the steps are too unlike to be mixed.
	if !it.plain && stages[it.pace.stage].mix && c.prices < 0.05 {
		it.mixer.accelerate(it.ahead.Data)
	} else {
		it.mixer.restart()
	}
	return nil
}

func (it *iteration) searchThoroughly() {
	it.mixer.restart()
	for _, r := range it.rows {
		r.thorough = true
	}
}

const explosive = "an interest rate rule needs alpha_p well above 1; otherwise try a smaller sigma_z or penalty (lambda0, lambda1)"

func (g *government) noEquilibrium() error {
	return fmt.Errorf("%w: the economy has no equilibrium in default at productivity %.4g; %s", ErrNotConverged, g.state.Z, explosive)
}

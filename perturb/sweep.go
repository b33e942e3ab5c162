package perturb

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/model"
)

// Axis is a parameter, named as for Model.Set, with the values that a sweep gives it.
type Axis struct {
	Name   string
	Values []float64
}

// Grid is a model with the values to try for some of its parameters. The last axis varies fastest.
type Grid struct {
	Axes    []Axis
	Cells   int
	Notices []string // such as that a value computed from a parameter does not follow it

	model *model.Model
}

// Cell is one point of a Grid. It has a Solution, whatever its status, or else the Err that the model
// gave there, which matches model.ErrSteadyState, model.ErrNotFinite or model.ErrProbability.
type Cell struct {
	Index    int
	Values   []float64 // by axis
	Solution *Solution
	Err      error
}

const maxCells = 1_000_000

// NewGrid checks the axes. Other parameters stay at the calibration.
func NewGrid(m *model.Model, axes ...Axis) (*Grid, error) {
	g := &Grid{Axes: axes, Cells: 1}
	var names []string
	for _, a := range axes {
		low, high := -math.MaxFloat64, math.MaxFloat64
		if declared := slices.ContainsFunc(m.Parameters, func(p model.Symbol) bool { return p.Name == a.Name }); !declared && strings.HasPrefix(a.Name, "stderr_") {
			low = 0
		} else if !declared && strings.HasPrefix(a.Name, "corr_") {
			low, high = -1, 1
		}
		if i := slices.IndexFunc(a.Values, func(v float64) bool { return !(v >= low && v <= high) }); i >= 0 {
			return nil, badinput.Errorf("%s cannot be %v", a.Name, a.Values[i])
		}
		if g.Cells *= len(a.Values); g.Cells == 0 || g.Cells > maxCells {
			return nil, badinput.Errorf("with %s the grid has %d cells; it may have from 1 to %d", a.Name, g.Cells, maxCells)
		}
		names = append(names, a.Name)
	}
	var err error
	if g.model, err = m.Varying(names...); err != nil {
		return nil, err
	}
	g.Notices = slices.DeleteFunc(g.model.Notices, func(text string) bool { return slices.Contains(m.Notices, text) })
	return g, nil
}

// Sweep solves every cell and passes it to visit, from many goroutines and in no set order.
func (g *Grid) Sweep(ctx context.Context, o Options, visit func(Cell) error) error {
	return parallel.For(ctx, g.Cells, func(index int) error {
		cell := Cell{Index: index, Values: make([]float64, len(g.Axes))}
		for k, a := range slices.Backward(g.Axes) {
			cell.Values[k], index = a.Values[index%len(a.Values)], index/len(a.Values)
		}
		e, err := g.model.NewRegimeEvaluator(cmp.Or(o.Order, 1))
		if err != nil {
			return err
		}
		point, err := e.At(cell.Values)
		switch {
		case err == nil:
			if cell.Solution, err = SolveAt(g.model, point, o); err != nil {
				return err
			}
		case errors.Is(err, model.ErrSteadyState), errors.Is(err, model.ErrNotFinite), errors.Is(err, model.ErrProbability):
			cell.Err = err
		default:
			return err
		}
		return visit(cell)
	})
}

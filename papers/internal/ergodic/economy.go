// Package ergodic simulates the long run of the built-in switching models, in forms that a
// reproduction can keep and draw.
package ergodic

import (
	"context"

	"github.com/lastro/lastro"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/perturb"
)

// An Economy is one variant of a built-in model, and how to solve it.
type Economy struct {
	File    string
	Defines []string // as for -D
	Zero    []string // parameters that are turned off
	perturb.Options
}

// Load reads the model.
func (e Economy) Load() (*model.Model, error) {
	m, err := model.LoadWith(e.File, model.LoadOptions{FS: lastro.Builtin(), Defines: e.Defines})
	if err != nil {
		return nil, err
	}
	for _, name := range e.Zero {
		if err := m.Set(name, 0); err != nil {
			return nil, err
		}
	}
	return m, nil
}

// Solve solves the model at its calibration.
func (e Economy) Solve() (*perturb.Solution, error) {
	m, err := e.Load()
	if err != nil {
		return nil, err
	}
	return perturb.Solve(m, e.Options)
}

// Sweep gives visit's result at each cell of a grid, with the last axis varying fastest. It keeps them
// under the name, which also labels the progress.
func Sweep[T any](ctx context.Context, s *study.Sheet, name string, e Economy, axes []perturb.Axis, visit func(*perturb.Solution) (T, error)) ([]T, error) {
	return study.Keep(s, name, func() ([]T, error) {
		m, err := e.Load()
		if err != nil {
			return nil, err
		}
		grid, err := perturb.NewGrid(m, axes...)
		if err != nil {
			return nil, err
		}
		results, step := make([]T, grid.Cells), s.Stage(name, grid.Cells)
		return results, grid.Sweep(ctx, e.Options, func(c perturb.Cell) (err error) {
			defer step()
			if c.Err != nil {
				return c.Err
			}
			results[c.Index], err = visit(c.Solution)
			return err
		})
	})
}

// Chains returns both papers' design: four paths, after a tenth more as burn-in. All economies meet the same shocks.
func Chains(s *study.Sheet, quarters int) perturb.Simulation {
	burn := quarters / 10
	if s.Quick {
		quarters, burn = quarters/30, 300
	}
	return perturb.Simulation{Paths: 4, Periods: quarters, Burn: burn, Seed: 1}
}

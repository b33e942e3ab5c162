package fiscallimit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

// gridPoints is the size of Amaral's grid in each state. The steps in Mendonça's Table 3.1 imply the same.
const gridPoints = 11

// study is what the exhibits are made from, and where they are collected. Nothing is written until
// all of them are there.
type study struct {
	settings fiscal.Settings
	grid     *fiscal.Grid
	rule     *fiscal.Rule
	tables   map[string]*reports.Table // by file name
	figures  map[string]chart.Figure
}

// Save writes the summary, the default rule, and the paper's tables and figures in dir.
// With a run, the rule and the paper's exhibits are at the draws' mean.
func (r *Result) Save(ctx context.Context, dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return badinput.Wrap(err)
	}
	s, err := r.study(ctx)
	if err != nil {
		return err
	}
	for name, t := range s.tables {
		err = errors.Join(err, t.Save(filepath.Join(dir, "tables"), name))
	}
	for name, f := range s.figures {
		err = errors.Join(err, chart.Draw(f).Save(filepath.Join(dir, "figures"), name))
	}
	rule := newRuleFile(r, s)
	return errors.Join(err,
		atomicfile.Write(filepath.Join(dir, "default_rule.json"), rule.writeJSON),
		atomicfile.Write(filepath.Join(dir, "default_rule.mod"), rule.writeMod),
		atomicfile.Write(filepath.Join(dir, "summary.json"), r.WriteJSON))
}

func (r *Result) study(ctx context.Context) (s *study, err error) {
	s = &study{settings: r.job.Settings, tables: map[string]*reports.Table{}, figures: map[string]chart.Figure{}}
	if s.grid, err = fiscal.SimulateGrid(ctx, r.Summary.Parameters, gridPoints, s.settings); err != nil {
		return nil, err
	}
	if s.rule, err = s.grid.Fit(); err != nil {
		return nil, err
	}
	if err := r.job.Paper.exhibits(ctx, s); err != nil {
		return nil, err
	}
	s.tables["grid"], s.tables["default_probability"] = gridTable(s.grid), r.defaultTable()
	for _, t := range s.tables {
		t.Notes = slices.Concat(r.provenance(), t.Notes)
	}
	s.tables["limit"] = r.limitTable()
	if r.posterior != nil {
		s.figures["posterior"] = r.posteriorFigure()
	}
	return s, nil
}

func gridTable(g *fiscal.Grid) *reports.Table {
	t := &reports.Table{
		Title: "Fiscal limit by starting state",
		Columns: slices.Concat(
			reports.Columns("Level", "A", "G"),
			reports.Columns("% of annual GDP", "Mean", "Median", "SD"),
			reports.Columns("", "Undefined paths")),
		Notes: []string{fmt.Sprintf("Tauchen's nodes, with %d paths from each.", g.Centre().Paths)},
	}
	for i, a := range g.A {
		for j, spending := range g.G {
			d := g.Limits[i][j]
			t.Rows = append(t.Rows, []reports.Cell{
				reports.Number(g.Parameters.Abar*math.Exp(a), 4), reports.Number(g.Parameters.Gbar*math.Exp(spending), 4),
				reports.Number(d.Mean, 1), reports.Number(d.Median(), 1), reports.Number(d.SD, 2), count(d.Undefined),
			})
		}
	}
	return t
}

func count(n int) reports.Cell { return reports.Number(float64(n), 0) }

// gaps keeps the distances between our medians and the published ones.
type gaps struct {
	cases, close int
	largest      float64
	where        string
}

const closeEnough = 2 // points of GDP

func (g *gaps) add(where string, ours, published float64) {
	g.cases++
	gap := ours - published
	if math.Abs(gap) <= closeEnough {
		g.close++
	}
	if math.Abs(gap) > math.Abs(g.largest) {
		g.largest, g.where = gap, where
	}
}

func (g *gaps) String() string {
	return fmt.Sprintf("%d of %d medians are within %d points of the published ones. The largest difference is %+.1f (%s).",
		g.close, g.cases, closeEnough, g.largest, g.where)
}

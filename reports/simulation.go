package reports

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/reports/chart"
	"github.com/lastro/lastro/runs"
)

// Simulation says what to simulate and where to write it.
type Simulation struct {
	Scenario  analysis.Scenario
	Draws     int      // the most draws to use, evenly spaced over the chains
	Variables []string // to write and to plot; when empty, all are written and the observed ones plotted
	Out       string   // ends in .parquet or .csv
}

// WriteSimulation simulates from the draws of p, and returns the files written. Each is whole or absent.
func WriteSimulation(ctx context.Context, p *posterior.Posterior, source *runs.Draws, r Simulation) ([]string, error) {
	stem := strings.TrimSuffix(r.Out, filepath.Ext(r.Out))
	files := []string{r.Out, stem + "-fan.svg", stem + "-fan.pdf"}
	newWriter, err := formatOf(r.Out)
	if err != nil {
		return nil, err
	}
	for _, path := range files {
		if err := runs.CheckOutside(path); err != nil {
			return nil, err
		}
	}
	rows, ensemble, err := r.solve(ctx, p, source)
	if err != nil {
		return nil, err
	}
	columns := newPathLayout(p, r)
	fan := newFan(p, r, columns)
	var stopped error
	err = atomicfile.Write(r.Out, func(w io.Writer) error {
		out, number := newWriter(w, columns), 0
		stopped = ensemble.Simulate(ctx, r.Scenario, func(path analysis.Path) error {
			fan.add(number, path)
			number++
			return out.write(pathRecord{number: number, draw: rows[path.Draw], path: path})
		})
		if stopped != nil {
			return stopped
		}
		return out.close()
	})
	if badinput.Is(stopped) {
		return nil, stopped // The fault is in the scenario, so the file's name would mislead.
	}
	if err != nil {
		return nil, err
	}
	drawing := chart.Draw(fan.figure())
	return files, errors.Join(atomicfile.WriteBytes(files[1], drawing.SVG()), atomicfile.WriteBytes(files[2], drawing.PDF()))
}

// solve picks the draws and solves the model at each.
func (r Simulation) solve(ctx context.Context, p *posterior.Posterior, source *runs.Draws) ([]runs.Draw, *analysis.Ensemble, error) {
	if r.Draws < 1 {
		return nil, nil, badinput.Errorf("the number of draws must be at least 1, not %d", r.Draws)
	}
	if !slices.Equal(source.Names(), p.Target().Names) {
		return nil, nil, badinput.Errorf("the run's model does not estimate the parameters of its draws")
	}
	for i, name := range r.Variables {
		if slices.Contains(r.Variables[:i], name) {
			return nil, nil, badinput.Errorf("variable %s is listed twice", name)
		}
	}
	rows, err := source.Subsample(min(r.Draws, max(r.Scenario.Paths, 1)))
	if err != nil {
		return nil, nil, err
	}
	thetas := make([][]float64, len(rows))
	for i, row := range rows {
		thetas[i] = row.Theta
	}
	ensemble, err := analysis.NewEnsemble(ctx, p, thetas)
	if err != nil {
		return nil, nil, err
	}
	ensemble, err = ensemble.Only(r.Variables...)
	return rows, ensemble, err
}

package reports

import (
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/tablefile"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/reports/chart"
	"github.com/lastro/lastro/runs"
)

// A simulatedPath is one simulation, one row a period.
type simulatedPath struct {
	Variables *mat.Dense // the declared ones, in levels
	Shocks    *mat.Dense // nil for a model without any
	Regimes   []int      // from 0

	draw runs.Draw
}

// A pathFile says where writePaths writes, and what.
type pathFile struct {
	Out       string // ends in .parquet or .csv
	Model     *model.Model
	Variables []string // to write and to plot; when empty, all are written and the observed ones plotted
	Paths     int      // how many will come, so that the chart can keep an even share
	Regimes   bool     // there is a column .regime, which counts from 1

	// These are of paths from a run.
	fromDraws   bool
	conditioned []string    // they come first in the chart
	history     *data.Table // what the paths continue, in their units
	units       Units       // empty for no label in the file
	caption     string
}

// writePaths writes the paths that simulate passes to visit, and their fan chart beside them.
// It returns the files' names. Each file is whole or absent.
func writePaths(f pathFile, simulate func(visit func(simulatedPath) error) error) ([]string, error) {
	files := pathFiles(f.Out)
	newWriter, err := tablefile.Format(f.Out)
	if err != nil {
		return nil, err
	}
	for _, path := range files {
		if err := runs.CheckOutside(path); err != nil {
			return nil, err
		}
	}
	written, err := variablesNamed(f.Model, f.Variables)
	if err != nil {
		return nil, err
	}
	fan := newPathFan(f)
	var stopped error
	err = atomicfile.Write(f.Out, func(w io.Writer) error {
		out, number := newWriter(w, f.columns(written)), 0
		stopped = simulate(func(path simulatedPath) error {
			fan.add(number, path)
			number++
			return f.write(out, number, path, written)
		})
		if stopped != nil {
			return stopped
		}
		return out.Close()
	})
	if badinput.Is(stopped) {
		return nil, stopped // The fault is in the scenario, so the file's name would mislead.
	}
	if err != nil {
		return nil, err
	}
	if len(fan.kept) == 0 {
		return files[:1], nil
	}
	drawing := chart.Draw(fan.figure())
	return files, errors.Join(atomicfile.WriteBytes(files[1], drawing.SVG()), atomicfile.WriteBytes(files[2], drawing.PDF()))
}

func pathFiles(out string) []string {
	stem := strings.TrimSuffix(out, filepath.Ext(out))
	return []string{out, stem + "-fan.svg", stem + "-fan.pdf"}
}

// variablesNamed returns the positions of the named variables, or of all the declared ones.
func variablesNamed(m *model.Model, chosen []string) ([]int, error) {
	declared := names(m.Variables[:m.Declared])
	for i, name := range chosen {
		if slices.Contains(chosen[:i], name) {
			return nil, badinput.Errorf("variable %s is listed twice", name)
		}
	}
	if len(chosen) == 0 {
		chosen = declared
	}
	return each(chosen, func(name string) int { return slices.Index(declared, name) }), badinput.Wrap(known("variable", declared, chosen...))
}

// columns start with a dot where they are not the model's, whose names cannot.
func (f pathFile) columns(written []int) tablefile.Columns {
	c := tablefile.Columns{Counts: []string{".path"}, Units: string(f.units)}
	if f.fromDraws {
		c.Counts = append(c.Counts, runs.ChainColumn, runs.IterationColumn)
	}
	if c.Counts = append(c.Counts, ".period"); f.Regimes {
		c.Counts = append(c.Counts, ".regime")
	}
	if f.history != nil {
		c.Labels = []string{".date"}
	}
	c.Values = append(variableNames(f.Model, written), names(f.Model.Shocks)...)
	return c
}

func (f pathFile) write(out tablefile.Writer, number int, path simulatedPath, written []int) error {
	var row tablefile.Row
	for t := range path.Variables.RawMatrix().Rows {
		if row.Counts = append(row.Counts[:0], number); f.fromDraws {
			row.Counts = append(row.Counts, path.draw.Chain, path.draw.Iteration)
		}
		if row.Counts = append(row.Counts, t+1); f.Regimes {
			row.Counts = append(row.Counts, path.Regimes[t]+1)
		}
		if f.history != nil {
			row.Labels = append(row.Labels[:0], f.history.End().Add(t+1).String())
		}
		row.Values = row.Values[:0]
		for _, v := range written {
			row.Values = append(row.Values, path.Variables.At(t, v))
		}
		if path.Shocks != nil {
			row.Values = append(row.Values, path.Shocks.RawRowView(t)...)
		}
		if err := out.Write(row); err != nil {
			return err
		}
	}
	return nil
}

package reports

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/runs"
)

// Sweep says what to compute over a grid of parameters.
type Sweep struct {
	Axes    []perturb.Axis
	Options perturb.Options
	// Sample's Variables are those whose means are wanted. The rest of it serves where they cannot be exact.
	Sample   perturb.Simulation
	Maximize string                // a variable such as welfare, whose mean picks the best cell; may be empty
	Out      string                // a .csv file; may be empty
	Progress func(done, total int) // may be nil
}

// Swept is the outcome of [RunSweep].
type Swept struct {
	Model string `json:"model"`
	Approximation
	Sample   *Sample     `json:"simulation,omitempty"` // of each cell whose means are not exact; it counts trouble over all
	Cells    []SweptCell `json:"cells"`                // the last axis varies fastest
	Best     *SweptCell  `json:"best,omitempty"`       // of the determinate cells without a note
	Files    []string    `json:"files,omitempty"`
	Warnings []string    `json:"warnings,omitempty"`

	sweep Sweep
}

// SweptCell is the model at one point of the grid.
type SweptCell struct {
	Values        ByName      `json:"values"`
	Status        string      `json:"status"`
	MSSRadius     runs.Number `json:"mss_radius"`
	ForwardRadius runs.Number `json:"forward_radius"`
	Mean          ByName      `json:"mean,omitempty"`
	MeanError     ByName      `json:"mean_error,omitempty"`
	Std           ByName      `json:"std,omitempty"`
	Note          string      `json:"note,omitempty"` // why it has no means, or why they are not to be trusted

	sample *Sample
}

// RunSweep solves m over the grid. Every cell's paths have the same random numbers.
func RunSweep(ctx context.Context, m *model.Model, s Sweep) (*Swept, error) {
	if s.Maximize != "" && !slices.Contains(s.Sample.Variables, s.Maximize) {
		s.Sample.Variables = append([]string{s.Maximize}, s.Sample.Variables...)
	}
	if _, err := variablesNamed(m, s.Sample.Variables); err != nil {
		return nil, err
	}
	if s.Out != "" {
		if !strings.EqualFold(filepath.Ext(s.Out), ".csv") {
			return nil, badinput.Errorf("the file for the cells must end in .csv, and %q does not", s.Out)
		}
		if err := runs.CheckOutside(s.Out); err != nil {
			return nil, err
		}
	}
	grid, err := perturb.NewGrid(m, s.Axes...)
	if err != nil {
		return nil, err
	}
	out := &Swept{Model: m.Name, Approximation: approximation(m, s.Options.Order), Cells: make([]SweptCell, grid.Cells), Warnings: grid.Notices, sweep: s}
	var turn sync.Mutex
	done := 0
	err = grid.Sweep(ctx, s.Options, func(c perturb.Cell) (err error) {
		out.Cells[c.Index], err = s.cell(ctx, c)
		turn.Lock()
		defer turn.Unlock()
		if done++; s.Progress != nil {
			s.Progress(done, grid.Cells)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	out.countTrouble()
	out.pickBest()
	if s.Out != "" {
		out.Files, err = out.files().write(s.Out)
	}
	return out, err
}

func (s Sweep) cell(ctx context.Context, c perturb.Cell) (SweptCell, error) {
	out := SweptCell{Values: byName(s.axisNames(), c.Values), MSSRadius: runs.Number(math.NaN()), ForwardRadius: runs.Number(math.NaN())}
	if c.Err != nil {
		out.Status, out.Note = status(c.Err), c.Err.Error()
		return out, nil //nolint:nilerr // A cell with no solution is a result.
	}
	stability, forward := c.Solution.Radii()
	out.Status, out.MSSRadius, out.ForwardRadius = c.Solution.Status.String(), runs.Number(stability), runs.Number(forward)
	if len(s.Sample.Variables) == 0 || !c.Solution.Stable() {
		return out, nil
	}
	e, err := c.Solution.LongRun(ctx, s.Sample)
	switch {
	case errors.Is(err, perturb.ErrNoMoments), errors.Is(err, model.ErrProbability):
		out.Note = err.Error()
		return out, nil
	case err != nil:
		return out, err
	case !e.Exact:
		out.sample = newSample(s.Sample, e.Troubles)
		out.Note = strings.Join(out.sample.Warnings, "; ")
	}
	if e.Exact || out.sample.Exploded == 0 {
		out.Mean, out.MeanError, out.Std = split(s.Sample.Variables, e.Estimates)
	}
	return out, nil
}

func (s Sweep) axisNames() []string {
	return each(s.Axes, func(a perturb.Axis) string { return a.Name })
}

func (out *Swept) countTrouble() {
	noted := 0
	for i, c := range out.Cells {
		if c.sample != nil {
			if out.Sample == nil {
				out.Sample = newSample(out.sweep.Sample, nil)
			}
			out.Sample.Exploded, out.Sample.Cycled = out.Sample.Exploded+c.sample.Exploded, out.Sample.Cycled+c.sample.Cycled
		}
		if c.Note != "" {
			if noted++; noted <= 3 {
				out.Warnings = append(out.Warnings, "at "+out.place(&out.Cells[i])+", "+c.Note)
			}
		}
	}
	if noted > 3 {
		out.Warnings = append(out.Warnings, "more cells have such notes: the CSV and JSON forms hold them all")
	}
}

func (out *Swept) pickBest() {
	name := out.sweep.Maximize
	if name == "" {
		return
	}
	for i, c := range out.Cells {
		mean, ok := c.Mean[name]
		if ok && c.Status == perturb.Determinate.String() && c.Note == "" && !math.IsNaN(float64(mean)) && (out.Best == nil || mean > out.Best.Mean[name]) {
			out.Best = &out.Cells[i]
		}
	}
	if out.Best == nil {
		out.Warnings = append(out.Warnings, "there is no best cell: none is determinate with a mean of "+name+" that can be trusted")
	}
	if out.Order != 2 {
		out.Warnings = append(out.Warnings, "first-order means leave out the cost of risk: rank rules by welfare at order 2")
	}
}

package fiscallimit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/runs"
)

// Job is one use of a paper's calibration.
type Job struct {
	Paper    Paper
	Changes  []fiscal.Change // they win over the calibration and over a run
	Settings fiscal.Settings
	Debts    []float64 // where to give the default probability; nil spans the distribution
	Run      *Run      // nil for the calibration alone
}

// Run is a posterior to carry through the simulation.
type Run struct {
	Name      string
	Model     *model.Model
	Draws     []runs.Draw
	Paths     int  // for each draw
	Simulated bool // its data were
}

// ReadRun takes n evenly spaced draws from a run's folder, or all if it has fewer.
func ReadRun(run *runs.Run, n, paths int) (*Run, error) {
	m, err := run.Model()
	if err != nil {
		return nil, err
	}
	file, err := run.Draws()
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	if !slices.EqualFunc(m.Estimated, file.Names(), func(e model.Estimated, name string) bool { return e.Name == name }) {
		return nil, badinput.Errorf("%s: the model does not estimate the parameters of the draws", run.Dir)
	}
	rows, err := file.Subsample(n)
	return &Run{run.Manifest.Job + "/" + run.Manifest.RunID, m, rows, paths, run.Manifest.Simulated}, err
}

// Result is a finished job.
type Result struct {
	Summary   Summary
	job       Job
	limit     *fiscal.Distribution
	posterior *fiscal.Posterior
}

// Compute simulates the calibration, or each draw of the run.
func (j Job) Compute(ctx context.Context) (*Result, error) {
	p, each, err := j.parameters()
	if err != nil {
		return nil, err
	}
	r, settings := &Result{job: j}, j.Settings
	if j.Run == nil {
		r.limit, err = fiscal.Simulate(ctx, p, settings)
	} else {
		settings.Paths = j.Run.Paths
		if r.posterior, err = fiscal.SimulateDraws(ctx, each, settings); err == nil {
			r.limit = r.posterior.Pooled
		}
	}
	if err != nil {
		return nil, err
	}
	r.summarise(p)
	return r, nil
}

// parameters returns the calibration or, with a run, the parameters at the draws' mean and at each draw.
func (j Job) parameters() (centre fiscal.Parameters, each []fiscal.Parameters, err error) {
	if j.Run == nil {
		centre, err = j.Paper.Parameters.With(j.Changes...)
		return centre, nil, err
	}
	at, err := j.translator()
	if err != nil {
		return centre, nil, err
	}
	mean := make([]float64, len(j.Run.Model.Estimated))
	for _, row := range j.Run.Draws {
		p, err := at(row.Theta)
		if err != nil && !errors.Is(err, fiscal.ErrExplosive) { // SimulateDraws counts the explosive ones.
			return centre, nil, fmt.Errorf("chain %d, iteration %d: %w", row.Chain, row.Iteration, err)
		}
		each = append(each, p)
		floats.AddScaled(mean, 1/float64(len(j.Run.Draws)), row.Theta)
	}
	if centre, err = at(mean); err != nil {
		return centre, nil, fmt.Errorf("at the posterior mean: %w", err)
	}
	return centre, each, nil
}

// translator returns the function from a draw to its parameters. It goes through the run's own model,
// so that the calibrated values are the ones under which the draws were made.
func (j Job) translator() (func(theta []float64) (fiscal.Parameters, error), error) {
	m := j.Run.Model
	var missing []string
	places := make([]int, len(j.Paper.Estimated))
	for i, name := range j.Paper.Estimated {
		places[i] = slices.IndexFunc(m.Parameters, func(s model.Symbol) bool { return s.Name == name })
		if places[i] < 0 {
			missing = append(missing, name)
		}
	}
	if missing != nil {
		return nil, badinput.Errorf("the run's model, %s, lacks %s; the fiscal limit needs a run of amaral.mod, "+
			"or of a model with its parameter names", m.Name, strings.Join(missing, ", "))
	}
	evaluator := m.NewEvaluator()
	return func(theta []float64) (fiscal.Parameters, error) {
		point, err := evaluator.At(theta)
		if err != nil {
			return fiscal.Parameters{}, err
		}
		values := make([]fiscal.Change, len(places))
		for i, at := range places {
			values[i] = fiscal.Change{Name: j.Paper.Estimated[i], Value: point.Parameters[at]}
		}
		// Only the final values are judged: a change may replace one that is unusable.
		p, _ := j.Paper.Parameters.With(values...)
		return p.With(j.Changes...)
	}, nil
}

package pipeline

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/pipeline/internal/config"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/runs"
)

// The demo's series are the same whatever the sampler's seed.
const (
	demoQuarters = 160
	demoSeed     = 1
)

// Demo returns the job "demo": Maya's model on series that are simulated from it, at the initial
// values of its estimated parameters. It needs no network, and no settings file. The series are
// written to the job's folder and go through ingestion like any others.
func Demo(o Options) (*Job, error) {
	file, err := config.Builtin()
	if err != nil {
		return nil, err
	}
	maya, err := file.Job("maya")
	if err != nil {
		return nil, err
	}
	o.From, o.Data = "", ""
	p, err := newPipeline(o, file)
	if err != nil {
		return nil, err
	}
	start := data.Quarter(1980, 1)
	j := p.newJob(runs.Settings{
		Name: "demo", Title: "Maya's model on simulated data", Model: maya.Model,
		Start: start, End: runs.End{Period: start.Add(demoQuarters - 1)},
	}, file.Folder)
	p.source = func() (ingest.Source, error) { return ingest.Folder(j.folder.Dir), nil }
	j.gather = j.simulateInputs
	return j, nil
}

func (j *Job) simulateInputs(ctx context.Context) (*inputs, error) {
	m, err := j.Model()
	if err != nil {
		return nil, err
	}
	var truth []float64
	for _, e := range m.Estimated {
		truth = append(truth, e.Initial)
	}
	series, err := simulate(m, truth, j.settings.Start, demoQuarters, demoSeed)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(j.folder.Dir, 0o777); err != nil {
		return nil, err
	}
	path := filepath.Join(j.folder.Dir, "simulated_series.csv")
	if err := atomicfile.Write(path, series.WriteCSV); err != nil {
		return nil, err
	}
	specs := make(map[string]ingest.SeriesSpec)
	j.pipeline.file.Series, j.settings.Observables = specs, nil
	for _, name := range series.Names() {
		specs["simulated_"+name] = ingest.SeriesSpec{Source: "file", Path: path, Column: name}
		j.settings.Observables = append(j.settings.Observables, ingest.Formula{Name: name, Text: "simulated_" + name})
	}
	j.log.Info("the series are simulated from the model: they say nothing about any economy")
	in, err := j.readInputs(ctx)
	if err != nil {
		return nil, err
	}
	in.manifest.Simulated, in.manifest.Truth = true, truth
	return in, nil
}

// simulate draws a stationary model's observables at theta.
func simulate(m *model.Model, theta []float64, start data.Period, periods int, seed uint64) (*data.Table, error) {
	const burnIn = 1000
	at, err := m.NewEvaluator().At(theta)
	if err != nil {
		return nil, fmt.Errorf("simulate %s: %w", m.Name, err)
	}
	space, err := posterior.Solve(m, at)
	if err != nil {
		return nil, fmt.Errorf("simulate %s: %w", m.Name, err)
	}
	s := space.System()
	states, shocks := s.B.Dims()
	random := rand.New(rand.NewPCG(seed, 0))
	x, e := mat.NewVecDense(states, nil), mat.NewVecDense(shocks, nil)
	step := func(onState, onShock *mat.Dense) *mat.VecDense {
		var sum, impact mat.VecDense
		sum.MulVec(onState, x)
		impact.MulVec(onShock, e)
		sum.AddVec(&sum, &impact)
		return &sum
	}
	columns := make([][]float64, len(m.Observed))
	for t := -burnIn; t < periods; t++ {
		for k := range shocks {
			e.SetVec(k, random.NormFloat64())
		}
		if t >= 0 {
			y := step(s.C, s.D)
			for i := range columns {
				columns[i] = append(columns[i], space.Mean[i]+y.AtVec(i))
			}
		}
		x = step(s.A, s.B)
	}
	return data.NewTable(start, observed(m), columns)
}

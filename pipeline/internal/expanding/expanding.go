// Package expanding collates the runs of one job on samples that end ever later: the path of each
// parameter, and the score of each sample's forecasts against what followed.
package expanding

import (
	"context"
	"fmt"
	"math"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/runs"
)

const (
	horizon       = 4
	forecastDraws = 200
)

// Study holds what is kept of each sample's run.
type Study struct {
	ends       data.Span
	parameters []model.Estimated
	summaries  [][]runs.Summary // by end; nil where there is no converged run
	scores     []*analysis.Score
}

// New returns an empty study.
func New(ends data.Span) *Study {
	return &Study{ends: ends, summaries: make([][]runs.Summary, ends.Len())}
}

// Add takes in the run on the sample that stops at end. The outcomes are observables before any demeaning.
func (s *Study) Add(ctx context.Context, end data.Period, run *runs.Run, outcomes *data.Table) error {
	p, err := run.Posterior()
	if err != nil {
		return err
	}
	thetas, err := subsample(run)
	if err != nil {
		return err
	}
	ensemble, err := analysis.NewEnsemble(ctx, p, thetas)
	if err != nil {
		return err
	}
	if outcomes, err = inUnitsOf(run, p.Model(), outcomes); err != nil {
		return err
	}
	score, err := ensemble.Score(ctx, outcomes, horizon)
	if err != nil {
		return err
	}
	s.parameters, s.scores = p.Model().Estimated, append(s.scores, score)
	s.summaries[end.Sub(s.ends.First)], err = run.Summary()
	return err
}

func subsample(run *runs.Run) ([][]float64, error) {
	r, err := run.Draws()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	rows, err := r.Subsample(forecastDraws)
	var thetas [][]float64
	for _, row := range rows {
		thetas = append(thetas, row.Theta)
	}
	return thetas, err
}

// inUnitsOf treats the outcomes as the run treated its own data. It takes off that run's means,
// since later ones were not known then.
func inUnitsOf(run *runs.Run, m *model.Model, outcomes *data.Table) (*data.Table, error) {
	own, err := run.Observables()
	if err != nil {
		return nil, err
	}
	var columns [][]float64
	for i, name := range own.Names() {
		column, ok := outcomes.Column(name)
		if !ok {
			return nil, fmt.Errorf("the outcomes have no column %s", name)
		}
		for t := range column {
			if run.Manifest.Means != nil {
				column[t] -= run.Manifest.Means[i]
			}
			if m.Options.LogLinear && !m.Options.LogData {
				column[t] = math.Log(column[t])
			}
		}
		columns = append(columns, column)
	}
	return data.NewTable(outcomes.Start(), own.Names(), columns)
}

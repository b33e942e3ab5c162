package amaral

import (
	"context"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/papers/internal/estimates"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/runs"
)

var job = estimates.Job{Name: "amaral", Posterior: "Table 4", Tables: []estimates.Table{{Name: "data", Exhibit: "Table 17"}}}

func estimate(ctx context.Context, s *study.Sheet) error {
	s.Say("The job estimates the flexible-price, single-regime model of his appendix C. The paper leaves three things open. " +
		"We take the policy rule's intercept to be the risk-free real rate, a lump-sum transfer to close the steady-state budget, and " +
		"the inverse gamma priors to be those that he saved, since Table 4's bounds do not single them out.")
	s.Say("Figures 20 to 26 are in the job's report. All other sections use his estimates, and not ours. " +
		"Figures 1, 6 and 7, which only describe Brazil's data, are not rebuilt.")
	run, err := s.Job(ctx, job.Name)
	if err != nil {
		return err
	}
	const cause = "Our data are rebuilt, but his own give much the same posterior, wider than the one he prints."
	if err := job.ScorePosterior(s, run, cause); err != nil {
		return err
	}
	return describeData(s, run)
}

func describeData(s *study.Sheet, run *runs.Run) error {
	table, err := run.Observables()
	if err != nil {
		return err
	}
	m := analysis.DataMoments(table, 1)
	block := study.Block{
		Exhibit: "Table 17", Title: "The observables before demeaning, in percent",
		Rows: m.Names, Columns: []string{"mean", "sd", "ar1"},
	}
	s.Show(s.Compare(block, func(i, j int) study.Value {
		v := study.Value{Ours: []float64{100 * run.Manifest.Means[i], 100 * m.Std[i], m.Autocorrelation.At(0, i)}[j]}
		switch {
		case block.Cell(i, j) == "obs_pi mean":
			v.Why = "Ours is less the target, as his text defines it. His figure appears to include the target."
		case block.Cell(i, j) == "obs_i ar1":
			v.Why = "Ours is the usual sample autocorrelation. His data give 0.93 that way, and 0.96 as a correlation of pairs."
		case m.Names[i] == "obs_i":
			v.Why = "We use the Selic throughout. He splices in a 3-month swap rate, which is not public."
		default:
			v.Why = "Ours is rebuilt from the providers' series as they stand now."
		}
		return v
	}))
	return nil
}

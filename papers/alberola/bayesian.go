package alberola

import (
	"context"
	"fmt"

	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
)

func bayesian(ctx context.Context, s *study.Sheet) error {
	run, err := s.Job(ctx, "alberola")
	if err != nil {
		return err
	}
	tables, err := reports.RunTables(run)
	if err != nil {
		return err
	}
	s.Say("This goes beyond the paper. Table 3 (1) is estimated with priors that order the regimes, expect them to last for years, " +
		"and rule out a drift of several percent a day. Its report gives the probability of each regime with the parameters uncertain, which is far less sharp than at one maximum. " +
		"The job alberola-nightly carries it to the latest meeting.")
	for i, t := range tables {
		s.Show(reports.Exhibit{Name: fmt.Sprint("posterior_", i+1), Table: t})
	}
	return nil
}

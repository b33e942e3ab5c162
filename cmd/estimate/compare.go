package main

import (
	"encoding/json"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

func newCompareCommand(a *app) *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "compare JOB | RUN RUN...",
		Short: "Say what changed between runs, and which model the data favour",
		Long: `Given two runs, list the observations that are new or revised in the second, each parameter's move against
its posterior sd and its Monte Carlo error, and the history of the second run's job. One job stands for its
last two runs; beside others, for its latest.

Runs on the same data also get their marginal likelihoods, with errors and posterior odds. Of more than two
runs that is all that is shown.`,
		Example: `  estimate compare maya-nightly
  estimate compare amaral amaral-switching`,
		ValidArgsFunction: a.completeJobs(),
		Args:              cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			all, err := a.runsToCompare(args)
			if err != nil {
				return err
			}
			for _, run := range all {
				a.warnAboutDraws(run)
			}
			comparison, err := reports.Compare(cmd.Context(), all...)
			if err != nil {
				return err
			}
			if asJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(comparison)
			}
			return comparison.WriteText(cmd.OutOrStdout())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func (a *app) runsToCompare(names []string) (all []*runs.Run, _ error) {
	if len(names) == 1 {
		pair, err := a.lastTwoRuns(names[0])
		return pair[:], err
	}
	for _, name := range names {
		run, err := a.openRun(name)
		if err != nil {
			return nil, err
		}
		all = append(all, run)
	}
	return all, nil
}

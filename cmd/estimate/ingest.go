package main

import (
	"github.com/spf13/cobra"

	"github.com/lastro/lastro/pipeline"
)

func newIngestCommand(a *app) *cobra.Command {
	var o pipeline.Options
	cmd := &cobra.Command{
		Use:   "ingest JOB",
		Short: "Print a job's observables as CSV",
		Long:  "Build a job's observables from the raw series and print them as CSV: the date, then one column each.",
		Example: `  estimate ingest maya > maya.csv
  estimate ingest amaral-nightly --from data --end 2023Q4`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: a.completeJobs(),
		RunE: func(cmd *cobra.Command, args []string) error {
			a.observe(cmd, &o)
			p, err := pipeline.New(o)
			if err != nil {
				return err
			}
			jobs, err := p.Jobs(args...)
			if err != nil {
				return err
			}
			table, err := jobs[0].Observables(cmd.Context())
			if err != nil {
				return err
			}
			return table.WriteCSV(cmd.OutOrStdout())
		},
	}
	addSourceFlags(cmd, &o)
	return cmd
}

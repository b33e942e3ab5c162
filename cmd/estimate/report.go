package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

func newReportCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "report RUN",
		Short: "Rebuild a run's report, tables and figures",
		Long: `Rebuild report.html, tables/ and figures/ from the run's folder alone, and print the report's path.
RUN is a run's folder, or a job's name or folder, which stands for its latest run.`,
		Example:           `  estimate report maya`,
		ValidArgsFunction: a.completeJobs(),
		Args:              cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			run, err := a.openRun(args[0])
			if err != nil {
				return err
			}
			if err := reports.Write(cmd.Context(), run); err != nil {
				return err
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), run.Path(runs.ReportFile))
			return err
		},
	}
}

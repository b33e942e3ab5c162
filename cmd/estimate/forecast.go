package main

import (
	"github.com/spf13/cobra"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/reports"
)

func newForecastCommand(a *app) *cobra.Command {
	var periods int
	var variables []string
	var asCSV bool
	cmd := &cobra.Command{
		Use:   "forecast JOB|RUN",
		Short: "Print a run's forecasts, in the data's units",
		Long: `Print the median, mean and interval of each variable's forecast: the numbers of the report's figure.
Observed variables are in the data's units, with the means that demean took out, and times the job's data_scale.`,
		Example: `  estimate forecast maya
  estimate forecast amaral --periods 8 --variables obs_pi,obs_i --csv > forecast.csv`,
		ValidArgsFunction: a.completeJobs(),
		Args:              cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("periods") && periods < 1 {
				return badinput.Errorf("--periods must be at least 1, not %d", periods)
			}
			run, err := a.openRun(args[0])
			if err != nil {
				return err
			}
			table, err := reports.Forecast(cmd.Context(), run, periods, variables...)
			if err != nil {
				return err
			}
			if a.warnAboutDraws(run); asCSV {
				return table.WriteCSV(cmd.OutOrStdout())
			}
			return table.WriteText(cmd.OutOrStdout())
		},
	}
	cmd.Flags().IntVar(&periods, "periods", 0, "`number` of periods ahead (default: the report's)")
	cmd.Flags().StringSliceVar(&variables, "variables", nil, "the `variables` to forecast (default: the report's)")
	cmd.Flags().BoolVar(&asCSV, "csv", false, "print CSV, with every digit")
	return cmd
}

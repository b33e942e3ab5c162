package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/reports"
)

func newBenchCommand(a *app) *cobra.Command {
	var flags modelFlags
	cmd := &cobra.Command{
		Use:   "bench MODEL.mod|JOB",
		Short: "Time one full evaluation of the posterior",
		Long: `Time one full evaluation of the posterior on one thread: steady state, Jacobian, solution, filter and prior.
Every parameter moves between evaluations, around the initial values of estimated_params.`,
		Example: `  estimate bench Smets_Wouters_2007.mod
  estimate bench models/maya.mod --data observables.csv --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := flags.posterior(cmd.Context(), a, args[0])
			if err != nil {
				return err
			}
			if _, err := p.Evaluate(p.Initial()); err != nil {
				return err
			}
			result, err := reports.TimeEvaluation(cmd.Context(), p.Target(), time.Second)
			if err != nil {
				return err
			}
			return flags.print(cmd.OutOrStdout(), result)
		},
	}
	flags.addWithDataTo(cmd)
	return cmd
}

package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/reports"
)

func newLoglikCommand(a *app) *cobra.Command {
	var flags modelFlags
	var gradient bool
	cmd := &cobra.Command{
		Use:   "loglik MODEL.mod|JOB",
		Short: "Print the log likelihood, prior and posterior at the initial values",
		Long: `Print the log likelihood, prior and posterior at the initial values of estimated_params.
They carry every constant, as Dynare's do. At a point that has no density the exit code is 2.`,
		Example: `  estimate loglik Smets_Wouters_2007.mod
  estimate loglik maya --from data --gradient
  estimate loglik models/maya.mod --data observables.csv --set lambda=0.46 --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := flags.posterior(cmd.Context(), a, args[0])
			if err != nil {
				return err
			}
			density, err := reports.InitialDensity(p)
			if gradient && err == nil {
				var g posterior.Gradient
				if g, err = p.Gradient(p.Initial()); err != nil {
					return err
				}
				if density.AddGradient(g); g.NoAdjoint != nil {
					a.log.Warnf("the gradient is by differences: %v", g.NoAdjoint)
				} else if g.Rounding > 1e-6 {
					a.log.Warnf("the model is ill-conditioned at this point: rounding alone moves a derivative by %.1g of its size", g.Rounding)
				}
			}
			return cmp.Or(flags.print(cmd.OutOrStdout(), density), err)
		},
	}
	flags.addWithDataTo(cmd)
	cmd.Flags().BoolVar(&gradient, "gradient", false, "add the log posterior's derivative by each estimated parameter")
	return cmd
}

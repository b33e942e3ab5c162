package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/reports"
)

func newCheckCommand(a *app) *cobra.Command {
	var flags modelFlags
	var noIdentification bool
	cmd := &cobra.Command{
		Use:   "check MODEL.mod",
		Short: "Explain a model: steady state, eigenvalues, determinacy, moments, identification",
		Long: `Explain a model at its calibration: steady state, eigenvalues, determinacy and first-order moments.
If it has observables, also count them against the shocks, and test at the initial values which estimated
parameters are locally identified.

A verdict such as "indeterminate" is a result, and the exit code is 0. Without a steady state it is 2.`,
		Example: `  estimate check models/maya.mod
  estimate check models/maya.mod --set th_ipi=1.5 --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			m, err := flags.load(a, args[0])
			if err != nil {
				return err
			}
			report, err := reports.CheckModel(m)
			if report == nil {
				return err
			}
			if err == nil && !noIdentification {
				err = report.Identify(cmd.Context(), m)
			}
			return cmp.Or(flags.print(cmd.OutOrStdout(), report), err)
		},
	}
	flags.addTo(cmd)
	cmd.Flags().BoolVar(&noIdentification, "no-identification", false, "skip the identification test, which is slow on large models")
	return cmd
}

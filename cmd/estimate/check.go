package main

import (
	"cmp"
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/reports"
)

func newCheckCommand(a *app) *cobra.Command {
	var flags modelFlags
	var order int
	var noIdentification bool
	cmd := &cobra.Command{
		Use:   "check MODEL.mod|JOB",
		Short: "Explain a model: steady state, eigenvalues, determinacy, moments, identification",
		Long: `Explain a model at its calibration: steady state, eigenvalues, determinacy and moments.
If it has observables, also count them against the shocks, and test at the initial values which estimated
parameters are locally identified.

For a model with Markov chains, show each regime's steady state and the verdict in mean square; --json
adds each regime's rule. Moments are exact if the probabilities are constant, and are otherwise simulated.
At --order 2 the means allow for risk.

A verdict such as "indeterminate" is a result, and the exit code is 0. Without a steady state it is 2.`,
		Example: `  estimate check models/maya.mod
  estimate check models/maya.mod --set th_ipi=1.5 --json
  estimate check models/amaral_switching.mod -D rule=2 --order 2`,
		ValidArgsFunction: a.completeJobs(),
		Args:              cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			m, err := flags.load(a, args[0])
			if err != nil {
				return err
			}
			report, err := reports.CheckModel(cmd.Context(), m, order)
			if report == nil {
				return err
			}
			if report.Sample != nil {
				a.warn(report.Sample.Warnings)
			}
			if err == nil && !noIdentification {
				err = report.Identify(cmd.Context())
			}
			return cmp.Or(flags.print(cmd.OutOrStdout(), report), err)
		},
	}
	flags.addTo(cmd)
	addOrderFlag(cmd, &order)
	cmd.Flags().BoolVar(&noIdentification, "no-identification", false, "skip the identification test, which is slow on large models")
	return cmd
}

func addOrderFlag(cmd *cobra.Command, order *int) {
	*order = 1
	cmd.Flags().Var((*orderValue)(order), "order", "`order` of the approximation: 1 or 2")
}

type orderValue int

func (o *orderValue) String() string { return strconv.Itoa(int(*o)) }
func (*orderValue) Type() string     { return "int" }

func (o *orderValue) Set(text string) error {
	if text != "1" && text != "2" {
		return errors.New("the order is 1 or 2")
	}
	*o = orderValue(text[0] - '0')
	return nil
}

func (a *app) warn(warnings []string) {
	for _, warning := range warnings {
		a.log.Warn(warning)
	}
}

package main

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

func newCompareCommand(a *app) *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "compare RUN RUN",
		Short: "Say what changed from one run to another",
		Long: `List the observations that are new or revised in the second run, each parameter's move against its
posterior sd and its Monte Carlo error, and the history of the second run's job.`,
		Example: `  estimate compare runs/maya/latest runs/maya-nightly/latest`,
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			var pair [2]*runs.Run
			for i, name := range args {
				var err error
				if pair[i], err = runs.Open(name); err != nil {
					return err
				}
				a.warnAboutDraws(pair[i])
			}
			changes, err := runs.Compare(pair[0], pair[1])
			if err != nil {
				return err
			}
			w := cmd.OutOrStdout()
			if asJSON {
				return json.NewEncoder(w).Encode(changes)
			}
			history, err := reports.HistoryTable(pair[1])
			if err != nil {
				return err
			}
			fmt.Fprintf(w, "Before: %s (run %s)\nNow:    %s (run %s)\n",
				describeRun(&pair[0].Manifest), pair[0].Manifest.RunID, describeRun(&pair[1].Manifest), pair[1].Manifest.RunID)
			for _, table := range append(reports.ChangeTables(changes), history) {
				fmt.Fprintln(w)
				if err := table.WriteText(w); err != nil {
					return err
				}
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the changes as JSON")
	return cmd
}

package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/papers"
	"github.com/lastro/lastro/pipeline"
)

func newReproduceCommand(a *app) *cobra.Command {
	var o papers.Options
	cmd := &cobra.Command{
		Use:   "reproduce [" + strings.Join(papers.Names(), "|") + "]...",
		Short: "Reproduce the papers' tables and figures, and score each published number",
		Long: `Reproduce each paper that is named, or all of them. This writes <out>/<paper>/report.html, and for
those papers <out>/index.html and <out>/scorecard.csv, which has every published number beside ours.

Where a series is not to be had, its cells get the verdict no_data and all the rest is done.
After an interruption, the same command resumes.`,
		Example: `  estimate reproduce
  estimate reproduce amaral mendonca --from data --out results`,
		ValidArgs: papers.Names(),
		RunE: func(cmd *cobra.Command, args []string) error {
			var shared pipeline.Options
			a.observe(cmd, &shared)
			o.Config, o.Log, o.Progress = shared.Config, shared.Log, shared.Progress
			summary, err := papers.Reproduce(cmd.Context(), o, args...)
			a.progress.close()
			if summary == nil {
				return err
			}
			w := cmd.OutOrStdout()
			err = errors.Join(err, summary.Totals.WriteText(w))
			_, printErr := fmt.Fprintf(w, "\nReports:   %s\nScorecard: %s\n", summary.Index, summary.Scorecard)
			return errors.Join(err, printErr)
		},
	}
	cmd.Flags().StringVar(&o.From, "from", "", "read `DIR`/<source>/<id>.<ext> and use no network")
	cmd.Flags().StringVar(&o.Out, "out", "", "`DIR` to write (default reproduction)")
	_ = cmd.MarkFlagDirname("from")
	_ = cmd.MarkFlagDirname("out")
	return cmd
}

package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/runs"
)

func newExportCommand(a *app) *cobra.Command {
	var e runs.Export
	command := &cobra.Command{
		Use:   "export RUN --out PATH",
		Short: "Write a run's draws for R, Python, MATLAB or Stan's tools",
		Long: `Write a run's draws at full precision, and print the paths written.

RUN is a run folder, a job's latest, or a job's folder. stan-csv writes a file a chain: into the
folder PATH, or as NAME_1.csv, NAME_2.csv, ... when PATH is NAME.csv.`,
		Example: `  estimate export runs/maya --out draws.csv
  estimate export runs/maya --format stan-csv --thin 10 --out chains
  estimate export runs/maya --subsample 1000 --state-space --out maya.mat`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if given := cmd.Flags().Changed; (given("thin") && e.Thin < 1) || (given("subsample") && e.Subsample < 1) {
				return badinput.Errorf("--thin and --subsample must be at least 1; leave them out to keep every draw")
			}
			if err := a.spareInputs(e.Path); err != nil {
				return err
			}
			run, err := a.openRun(args[0])
			if err != nil {
				return err
			}
			written, err := run.Export(cmd.Context(), e)
			if err != nil {
				return err
			}
			a.warnAboutDraws(run)
			if lengths := written.Lengths; slices.Min(lengths) != slices.Max(lengths) {
				a.log.Warnf("the chains have %v draws; R-hat needs equal lengths, so make --subsample a multiple of %d", lengths, run.Manifest.Sampling.Chains)
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), strings.Join(written.Files, "\n"))
			return err
		},
	}
	flags := command.Flags()
	flags.StringVar(&e.Format, "format", "", "`format`: "+strings.Join(runs.ExportFormats(), ", ")+" (default: by the extension of --out)")
	flags.StringVar(&e.Path, "out", "", "`path` to write")
	flags.IntVar(&e.Thin, "thin", 0, "keep every `k`-th draw of each chain")
	flags.IntVar(&e.Subsample, "subsample", 0, "keep `n` draws in all, evenly spaced in each chain")
	flags.BoolVar(&e.StateSpace, "state-space", false, "add each draw's steady state and state-space matrices")
	// These fail only on a name that is not a flag.
	_ = command.MarkFlagRequired("out")
	_ = command.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(runs.ExportFormats(), cobra.ShellCompDirectiveNoFileComp))
	return command
}

// warnAboutDraws says when a run's draws should not be taken at face value.
func (a *app) warnAboutDraws(run *runs.Run) {
	if !run.Manifest.Converged {
		a.log.Warnf("the run %s did not converge", run.Dir)
	}
	if run.Held() {
		a.log.Warnf("the run %s is held back by the gate", run.Dir)
	}
	if run.Manifest.LocalPeak {
		a.log.Warnf("the run %s converged on a local peak", run.Dir)
	}
	if run.Manifest.Simulated {
		a.log.Warnf("the run %s is on simulated data", run.Dir)
	}
}

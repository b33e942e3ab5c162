package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

const (
	startAtEnd         = "end"
	startAtSteadyState = "steady-state"
)

type simulateFlags struct {
	reports.Simulation
	start              string
	shocks, conditions []string
}

func newSimulateCommand(a *app) *cobra.Command {
	var f simulateFlags
	command := &cobra.Command{
		Use:   "simulate RUN",
		Short: "Simulate paths over a run's posterior draws",
		Long: `Simulate paths over a run's posterior draws, write them with a fan chart, and print the files' names.

RUN is a run folder, a job's latest, or a job's folder. Values are in the model's units, and an
observed variable's in those of the run's observables.

--shock and --condition take NAME=VALUE,VALUE,... from the first period on. An empty value leaves its
period free, VALUE:N stands for N periods, and "last" for the variable's newest observation.
Decimals take a point: 0,25 is two periods.`,
		Example: `  estimate simulate runs/maya --periods 12 --out paths.csv
  estimate simulate runs/maya --condition i=last:4 --using e_i
  estimate simulate runs/maya --start steady-state --shock e_i=0.25 --expected`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, a, args[0]) },
	}
	flags := command.Flags()
	flags.StringVar(&f.Out, "out", "paths.parquet", "`file` to write, .parquet or .csv; the chart goes beside it")
	flags.IntVar(&f.Scenario.Periods, "periods", 20, "`number` of periods in a path")
	flags.IntVar(&f.Scenario.Paths, "paths", 2000, "`number` of paths")
	flags.IntVar(&f.Draws, "draws", 500, "use at most this `number` of posterior draws")
	flags.Uint64Var(&f.Scenario.Seed, "seed", 1, "random `seed`")
	flags.StringVar(&f.start, "start", startAtEnd, "`where` paths start: end (of the sample) or steady-state")
	flags.BoolVar(&f.Scenario.Expected, "expected", false, "draw no shocks, so that paths differ by their parameters alone")
	flags.StringArrayVar(&f.shocks, "shock", nil, "fix a shock: `NAME=VALUES` (repeatable)")
	flags.StringArrayVar(&f.conditions, "condition", nil, "fix a variable's path: `NAME=VALUES` (repeatable)")
	flags.StringSliceVar(&f.Scenario.Instruments, "using", nil, "the `shocks` that meet the conditions (default all)")
	flags.StringSliceVar(&f.Variables, "variables", nil, "the `variables` to write and plot (default: write all, plot the observed)")
	// This fails only on a name that is not a flag.
	_ = command.RegisterFlagCompletionFunc("start", cobra.FixedCompletions([]string{startAtEnd, startAtSteadyState}, cobra.ShellCompDirectiveNoFileComp))
	return command
}

func (f *simulateFlags) run(cmd *cobra.Command, a *app, folder string) error {
	if f.start != startAtEnd && f.start != startAtSteadyState {
		return badinput.Errorf("--start is %s or %s, not %q", startAtEnd, startAtSteadyState, f.start)
	}
	f.Scenario.FromSteadyState = f.start == startAtSteadyState
	run, err := runs.Open(folder)
	if err != nil {
		return err
	}
	p, err := run.Posterior()
	if err != nil {
		return err
	}
	if f.Scenario.Shocks, err = reports.ParseGiven(f.shocks, p.Data()); err != nil {
		return err
	}
	if f.Scenario.Conditions, err = reports.ParseGiven(f.conditions, p.Data()); err != nil {
		return err
	}
	source, err := run.Draws()
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	files, err := reports.WriteSimulation(cmd.Context(), p, source, f.Simulation)
	if err != nil {
		return err
	}
	for _, given := range slices.Concat(f.Scenario.Shocks, f.Scenario.Conditions) {
		a.log.Info(reports.DescribeGiven(given))
	}
	a.warnAboutDraws(run)
	if len(run.Manifest.Means) > 0 {
		a.log.Info("the run's observables are demeaned, and so are conditions and paths; the means are in its manifest")
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), strings.Join(files, "\n"))
	return err
}

package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/reports"
)

const (
	startAtEnd         = "end"
	startAtSteadyState = "steady-state"
)

type simulateFlags struct {
	reports.Simulation
	start string
	model modelSimulationFlags
}

func newSimulateCommand(a *app) *cobra.Command {
	var f simulateFlags
	command := &cobra.Command{
		Use:   "simulate RUN|MODEL.mod",
		Short: "Simulate paths over a run's posterior draws, or of a model at its calibration",
		Long: `Simulate paths over a run's posterior draws, write them with a fan chart, and print the files' names.

RUN is a job's name, a job's folder or a run's. A run without draws is simulated at its mode.

Conditions and paths are in the model's units. In a job with demean or data_scale those are not the
report's: --units data gives the observed variables their means back, and the report's scale.

--shock and --condition take NAME=VALUE,VALUE,... from the first period on. An empty value leaves its
period free, VALUE:N stands for N periods, and "last" for the variable's newest observation.
Decimals take a point: 0,25 is two periods.

` + modelSimulationHelp,
		Example: `  estimate simulate maya --periods 12 --out paths.csv
  estimate simulate maya --condition i=last:4 --using e_i
  estimate simulate amaral --units data --condition obs_i=2.5:4
  estimate simulate maya --start steady-state --shock e_i=0.25 --expected
  estimate simulate models/amaral_switching.mod --paths 4 --periods 30000 --burn 3000 --variables Y,Pi,R`,
		ValidArgsFunction: a.completeJobs(),
		Args:              cobra.ExactArgs(1),
		RunE:              func(cmd *cobra.Command, args []string) error { return f.run(cmd, a, args[0]) },
	}
	flags := command.Flags()
	flags.StringVar(&f.Out, "out", "paths.parquet", "`file` to write, .parquet or .csv; the chart goes beside it")
	flags.IntVar(&f.Scenario.Periods, "periods", 20, "`number` of periods in a path")
	flags.IntVar(&f.Scenario.Paths, "paths", 2000, "`number` of paths")
	flags.IntVar(&f.Draws, "draws", 500, "use at most this `number` of posterior draws")
	flags.Uint64Var(&f.Scenario.Seed, "seed", 1, "random `seed`")
	flags.StringVar(&f.start, "start", startAtEnd, "`where` paths start: end (of the sample) or steady-state")
	flags.StringVar((*string)(&f.Units), "units", "", "`units` of conditions and paths: data or model (default model)")
	flags.BoolVar(&f.Scenario.Expected, "expected", false, "draw no shocks, so that paths differ by their parameters alone")
	flags.StringArrayVar(&f.Shocks, "shock", nil, "fix a shock: `NAME=VALUES` (repeatable)")
	flags.StringArrayVar(&f.Conditions, "condition", nil, "fix a variable's path: `NAME=VALUES` (repeatable)")
	flags.StringSliceVar(&f.Scenario.Instruments, "using", nil, "the `shocks` that meet the conditions (default all)")
	flags.StringSliceVar(&f.Variables, "variables", nil, "the `variables` to write and plot (default: write all, plot the observed)")
	f.model.addTo(command)
	// These fail only on a name that is not a flag.
	_ = command.RegisterFlagCompletionFunc("units", cobra.FixedCompletions([]string{string(reports.DataUnits), string(reports.ModelUnits)}, cobra.ShellCompDirectiveNoFileComp))
	_ = command.RegisterFlagCompletionFunc("start", cobra.FixedCompletions([]string{startAtEnd, startAtSteadyState}, cobra.ShellCompDirectiveNoFileComp))
	return command
}

func (f *simulateFlags) run(cmd *cobra.Command, a *app, name string) error {
	if f.start != startAtEnd && f.start != startAtSteadyState {
		return badinput.Errorf("--start is %s or %s, not %q", startAtEnd, startAtSteadyState, f.start)
	}
	if err := a.spareInputs(f.Out); err != nil {
		return err
	}
	if isModelFile(name) {
		return f.runModel(cmd, a, name)
	}
	if err := refuseFlags(cmd, "a model file, not a run", modelOnlyFlags...); err != nil {
		return err
	}
	f.Scenario.FromSteadyState = f.start == startAtSteadyState
	run, err := a.openRun(name)
	if err != nil {
		return err
	}
	done, err := reports.Simulate(cmd.Context(), run, f.Simulation)
	if err != nil {
		return err
	}
	for _, note := range done.Notes {
		a.log.Info(note)
	}
	a.warn(done.Warnings)
	a.warnAboutDraws(run)
	_, err = fmt.Fprintln(cmd.OutOrStdout(), strings.Join(done.Files, "\n"))
	return err
}

package main

import (
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/reports"
)

type sweepFlags struct {
	modelFlags
	reports.Sweep
	over []string
}

func newSweepCommand(a *app) *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep MODEL.mod|JOB --over NAME=VALUES...",
		Short: "Solve a model over a grid of parameters: determinacy maps, welfare tables, the best rule",
		Long: `Solve a model at each point of a grid of parameters, and print a map of the verdicts.

VALUES are numbers and ranges FROM:STEP:TO, with commas between. --mean adds a table of each variable's
long-run mean, and --maximize picks the determinate cell where one is highest. Means are exact unless a
transition probability depends on a variable; every cell is then simulated on the same random numbers.`,
		Example: `  estimate sweep models/maya.mod --over th_ipi=0:0.25:3
  estimate sweep models/amaral_switching.mod --over phi_pi=0:0.1:3 --over gamma_tau=0:0.02:0.3 --out map.csv
  estimate sweep models/amaral_switching.mod -D risk=2 --order 2 --over phi_pi=1.5,2,3 --over gamma_tau=0.1:0.05:0.2 --maximize V`,
		ValidArgsFunction: a.completeJobs(),
		Args:              cobra.ExactArgs(1),
		RunE:              func(cmd *cobra.Command, args []string) error { return f.run(cmd, a, args[0]) },
	}
	f.addTo(cmd)
	addOrderFlag(cmd, &f.Options.Order)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.over, "over", nil, "an axis of the grid: `NAME=VALUES` (repeatable)")
	flags.StringSliceVar(&f.Sample.Variables, "mean", nil, "the `variables` whose means to tabulate")
	flags.StringVar(&f.Maximize, "maximize", "", "the `variable`, such as welfare, whose mean picks the best cell")
	flags.StringVar(&f.Out, "out", "", "also write the cells to this .csv `file`, with a map beside it if there are two axes")
	flags.IntVar(&f.Options.Iterations, "iterations", 0, "use only the plain iteration, and give up after this `number` of steps, as RISE does after 1000")
	flags.IntVar(&f.Sample.Paths, "paths", 4, "`number` of paths in a cell")
	flags.IntVar(&f.Sample.Periods, "periods", 30_000, "`number` of periods in a path")
	flags.IntVar(&f.Sample.Burn, "burn", 3000, "`number` of periods to drop before the first")
	flags.Uint64Var(&f.Sample.Seed, "seed", 1, "random `seed`")
	_ = cmd.MarkFlagRequired("over") // This fails only on a name that is not a flag.
	return cmd
}

func (f *sweepFlags) run(cmd *cobra.Command, a *app, name string) error {
	for _, text := range f.over {
		axis, err := parseAxis(text)
		if err != nil {
			return err
		}
		f.Axes = append(f.Axes, axis)
	}
	if err := a.spareInputs(f.Out); err != nil {
		return err
	}
	m, err := f.load(a, name)
	if err != nil {
		return err
	}
	var observer pipeline.Options
	if a.observe(cmd, &observer); observer.Progress != nil {
		f.Progress = func(done, total int) {
			observer.Progress(pipeline.Progress{Job: m.Name, Stage: "sweeping", Done: int64(done), Total: int64(total)})
		}
	}
	swept, err := reports.RunSweep(cmd.Context(), m, f.Sweep)
	if a.progress.close(); err != nil {
		return err
	}
	a.warn(swept.Warnings)
	return f.print(cmd.OutOrStdout(), swept)
}

// maxAxis keeps a mistyped step from filling the memory.
const maxAxis = 100_000

func parseAxis(text string) (perturb.Axis, error) {
	name, list, _ := strings.Cut(text, "=")
	axis := perturb.Axis{Name: strings.TrimSpace(name)}
	for item := range strings.SplitSeq(list, ",") {
		var v []float64
		for field := range strings.SplitSeq(item, ":") {
			number, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
			if v = append(v, number); err != nil || len(v) > 3 || strings.Count(item, ":") == 1 {
				return axis, badinput.Errorf("--over takes NAME=VALUES, as in phi=0.5,1:0.25:3 (FROM:STEP:TO), not %q", text)
			}
		}
		if len(v) == 1 {
			axis.Values = append(axis.Values, v[0])
			continue
		}
		steps := math.Floor((v[2]-v[0])/v[1] + 1e-9)
		if !(steps >= 0 && steps < maxAxis) {
			return axis, badinput.Errorf("in --over %s, steps of %v do not lead from %v to %v within %d values", text, v[1], v[0], v[2], maxAxis)
		}
		// Three steps of 0.1 must give 0.3, and a range through zero must meet it.
		decimals := max(12-int(math.Floor(math.Log10(max(math.Abs(v[0]), math.Abs(v[1]), math.Abs(v[2]))))), 0)
		for k := range int(steps) + 1 {
			value, _ := strconv.ParseFloat(strconv.FormatFloat(v[0]+float64(k)*v[1], 'f', decimals, 64), 64)
			axis.Values = append(axis.Values, value+0)
		}
	}
	return axis, nil
}

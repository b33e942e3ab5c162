package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/papers"
	"github.com/lastro/lastro/papers/fiscallimit"
	"github.com/lastro/lastro/runs"
)

type fiscalLimitFlags struct {
	job              fiscallimit.Job
	sets             []string
	run, out         string
	draws, drawPaths int
	asJSON           bool
}

func newFiscalLimitCommand(a *app) *cobra.Command {
	var f fiscalLimitFlags
	command := &cobra.Command{
		Use:   "fiscal-limit amaral|mendonca",
		Short: "Simulate the fiscal limit and the probability of default",
		Long: `Simulate the fiscal limit, the present value of surpluses at the peak of the Laffer curve,
in % of annual GDP: at a paper's calibration, or over the posterior of a run.`,
		Example: `  estimate fiscal-limit amaral
  estimate fiscal-limit mendonca --set Gbar=0.226 --debt 90,100 --json
  estimate fiscal-limit amaral --run runs/amaral --out limits`,
		Args:      cobra.ExactArgs(1),
		ValidArgs: papers.FiscalLimits(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.check(cmd); err != nil {
				return err
			}
			if err := f.complete(a, args[0]); err != nil {
				return err
			}
			return f.execute(a, cmd)
		},
	}
	flags, paper := command.Flags(), fiscal.PaperSettings()
	flags.StringArrayVar(&f.sets, "set", nil, "change a parameter, as `name=value` with the names of amaral.mod; may be repeated")
	flags.StringVar(&f.run, "run", "", "take the parameters from the posterior of this `run`")
	flags.StringVar(&f.out, "out", "", "also write the paper's tables and figures, and the default rule, in this `folder`")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	flags.Float64SliceVar(&f.job.Debts, "debt", nil, "`debts`, in % of GDP, at which to give the probability of default")
	flags.IntVar(&f.job.Settings.Paths, "paths", paper.Paths, "`number` of paths for a calibration")
	flags.IntVar(&f.job.Settings.Quarters, "quarters", paper.Quarters, "`number` of quarters in a path")
	flags.Uint64Var(&f.job.Settings.Seed, "seed", paper.Seed, "`seed` of the shocks")
	flags.IntVar(&f.draws, "draws", 1000, "with --run: `number` of evenly spaced draws")
	flags.IntVar(&f.drawPaths, "paths-per-draw", 1000, "with --run: `number` of paths for each draw")
	return command
}

func (f *fiscalLimitFlags) check(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	switch {
	case f.run == "" && (given("run") || given("draws") || given("paths-per-draw")):
		return badinput.Errorf("--run names no run; --draws and --paths-per-draw need one")
	case f.run != "" && f.out == "" && given("paths"):
		return badinput.Errorf("with --run, set --paths-per-draw; --paths then sizes only the exhibits of --out")
	case f.draws < 1:
		return badinput.Errorf("--draws is %d; it must be at least 1", f.draws)
	case slices.ContainsFunc(f.job.Debts, func(d float64) bool { return math.IsNaN(d) || math.IsInf(d, 0) }):
		return badinput.Errorf("--debt takes finite numbers")
	case f.out != "" && runs.IsRun(f.out):
		return badinput.Errorf("%s is a run, with tables and figures of its own; choose another folder", f.out)
	}
	return nil
}

// complete fills in the parts of the job that need looking up.
func (f *fiscalLimitFlags) complete(a *app, paper string) (err error) {
	if f.job.Paper, err = papers.FiscalLimit(paper); err != nil {
		return err
	}
	for _, set := range f.sets {
		name, value, err := parseSetting(set)
		if err != nil {
			return err
		}
		f.job.Changes = append(f.job.Changes, fiscal.Change{Name: name, Value: value})
	}
	if f.run == "" {
		return nil
	}
	run, err := runs.Open(f.run)
	if err != nil {
		return err
	}
	a.warnAboutDraws(run)
	f.job.Run, err = fiscallimit.ReadRun(run, f.draws, f.drawPaths)
	return err
}

func (f *fiscalLimitFlags) execute(a *app, cmd *cobra.Command) error {
	result, err := f.job.Compute(cmd.Context())
	if err != nil {
		return err
	}
	if s := result.Summary; s.Undefined > 0 {
		a.log.Warnf("marginal utility is undefined on %d of %d paths; the statistics describe the others", s.Undefined, s.Paths)
	}
	if f.out != "" {
		a.log.Info("simulating the grid of states and the paper's exhibits")
		if err := result.Save(cmd.Context(), f.out); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
		a.log.Infof("wrote %s", f.out)
	}
	if f.asJSON {
		return result.WriteJSON(cmd.OutOrStdout())
	}
	return result.WriteText(cmd.OutOrStdout())
}

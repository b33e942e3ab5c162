package main

import (
	"github.com/spf13/cobra"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/reports"
)

const modelSimulationHelp = `A MODEL.mod is simulated at its calibration, from a steady state, and may have Markov chains. The file
gains a column .regime, and the means, their Monte Carlo errors and the time in each regime are printed.
A path that falls into a cycle of regimes is reported. One that explodes is an error.`

// modelSimulationFlags are the flags that simulate has for a model file alone.
type modelSimulationFlags struct {
	modelFlags
	reports.ModelSimulation
}

var modelOnlyFlags = []string{"set", "define", "json", "order", "burn", "regime", "responses", "densities"}

func (f *modelSimulationFlags) addTo(cmd *cobra.Command) {
	f.modelFlags.addTo(cmd)
	addOrderFlag(cmd, &f.Order)
	flags := cmd.Flags()
	flags.IntVar(&f.Burn, "burn", 0, "for a model: `number` of periods to drop before the first")
	flags.IntVar(&f.Regime, "regime", 1, "for a model: paths start at this `regime`'s steady state")
	flags.IntVar(&f.Responses, "responses", 0, "for a model: also write responses, by regime and generalised, over this `number` of periods")
	flags.BoolVar(&f.Densities, "densities", false, "for a model: also write each variable's density")
}

func refuseFlags(cmd *cobra.Command, meantFor string, names ...string) error {
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			return badinput.Errorf("--%s is for %s", name, meantFor)
		}
	}
	return nil
}

func (f *simulateFlags) runModel(cmd *cobra.Command, a *app, file string) error {
	runOnly := []string{"draws"}
	if f.start != startAtSteadyState {
		runOnly = append(runOnly, "start")
	}
	if f.Units != reports.ModelUnits {
		runOnly = append(runOnly, "units")
	}
	if err := refuseFlags(cmd, "a run: a model file has no draws and no data", runOnly...); err != nil {
		return err
	}
	m, err := f.model.load(a, file)
	if err != nil {
		return err
	}
	options := f.model.ModelSimulation
	options.Regime--
	done, err := reports.SimulateModel(cmd.Context(), m, f.Simulation, options)
	if err != nil {
		return err
	}
	for _, note := range done.Notes {
		a.log.Info(note)
	}
	a.warn(done.Warnings)
	return f.model.print(cmd.OutOrStdout(), done)
}

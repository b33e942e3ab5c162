package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/tablefile"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/runs"
	"github.com/lastro/lastro/sovereign"
)

type sovereignFlags struct {
	variant, file             string
	sets                      []string
	json, plain, welfare      bool
	policies, path, responses string
	shock                     sovereign.Shock
	horizon                   int
	event                     eventFlags
	calibration               calibrationFlags
}

func newSovereignCommand(a *app) *cobra.Command {
	var f sovereignFlags
	cmd := &cobra.Command{
		Use:   "sovereign",
		Short: "Solve a model of sovereign default globally, simulate it, or calibrate it",
		Long: `Solve a model of sovereign default globally and print its simulated moments: the NK-Default model of
Arellano, Bai and Mihalache, one of its variants, or the textbook endowment model.
With --calibrate, first choose the parameters that bring the moments nearest to targets.

Variants: ` + strings.Join(sovereign.Variants(), ", ") + `.
The output lists the parameters that --set takes. The exit code is 3 if there is no convergence.`,
		Example: `  estimate sovereign
  estimate sovereign --set lambda0=-0.175 --set debt_max=0.45 --json
  estimate sovereign --variant endowment --policies policies.csv
  estimate sovereign --calibrate --target mean_spread=4 --target sd_spread=1.5 --free lambda0,lambda1`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			err := f.run(a, cmd)
			if errors.Is(err, sovereign.ErrNotConverged) {
				return notConverged{err}
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.variant, "variant", "", "the economy's `NAME` (default nk_default)")
	flags.StringVar(&f.file, "parameters", "", "a TOML `FILE` of parameters; --variant and --set override it")
	flags.StringArrayVar(&f.sets, "set", nil, "change a parameter, as `name=value`; may be repeated")
	flags.BoolVar(&f.json, "json", false, "print JSON")
	flags.BoolVar(&f.plain, "plain", false, "solve at every point in every iteration: slow, and a check on the fast method")
	flags.BoolVar(&f.welfare, "welfare", false, "add the households' gain over the economy with flexible prices")
	flags.StringVar(&f.policies, "policies", "", "write policies, prices and the stationary distribution to this .csv or .parquet `FILE`")
	flags.StringVar(&f.path, "path", "", "write every simulated quarter to this .csv or .parquet `FILE`")
	flags.StringVar(&f.responses, "responses", "", "write impulse responses to this .csv or .parquet `FILE`")
	flags.Float64Var(&f.shock.LogZ, "shock-z", 0, "with --responses: the `CHANGE` in log productivity (default -sigma_z, if there is no --shock-m)")
	flags.Float64Var(&f.shock.Money, "shock-m", 0, "with --responses: the `LOG` of a shock to the gross quarterly interest rate rule")
	flags.IntVar(&f.horizon, "horizon", 40, "with --responses: the `NUMBER` of quarters")
	f.event.add(cmd)
	f.calibration.add(cmd)
	_ = cmd.RegisterFlagCompletionFunc("variant", cobra.FixedCompletions(sovereign.Variants(), cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

// notConverged gives an error the exit code of a run that did not converge.
type notConverged struct{ error }

func (notConverged) Is(target error) bool { return target == pipeline.ErrNotConverged }

func (f *sovereignFlags) run(a *app, cmd *cobra.Command) error {
	p, err := f.parameters(a)
	if err != nil {
		return err
	}
	if err := errors.Join(f.check(cmd, p.Kind), a.spareInputs(f.policies, f.path, f.responses)); err != nil {
		return err
	}
	if err := f.event.read(ingest.Reading(f.calibration.source.Reading)); err != nil {
		return err
	}
	r := &sovereignResult{Variant: f.variant, parameters: p}
	if f.calibration.on {
		err = f.calibration.run(a, cmd, r)
	}
	if err == nil {
		err = f.solve(cmd.Context(), r)
	}
	if err != nil && !errors.Is(err, sovereign.ErrNotConverged) {
		return err
	}
	for _, w := range r.Warnings {
		a.log.WithField("kind", w.Kind).Warn(w.Message)
	}
	if err != nil {
		r.Converged, r.Failure = false, err.Error()
	}
	return cmp.Or(r.write(cmd.OutOrStdout(), f.json), err)
}

func (f *sovereignFlags) parameters(a *app) (p sovereign.Parameters, err error) {
	var file sovereign.File
	if f.file != "" {
		if file, err = sovereign.ReadFile(f.file); err != nil {
			return p, err
		}
	}
	f.variant = cmp.Or(f.variant, file.Variant, sovereign.Variants()[0])
	file.Variant = f.variant
	for _, set := range f.sets {
		name, value, err := parseSetting(set)
		if err != nil {
			return p, err
		}
		file.Changes = append(file.Changes, sovereign.Change{Name: name, Value: value})
	}
	p, idle, err := file.Parameters()
	if len(idle) > 0 {
		a.log.Warnf("%s has no %s; what is set there changes nothing", f.variant, strings.Join(idle, ", "))
	}
	return p, err
}

// check refuses, before any work, flags that would do nothing and files that could not be written.
func (f *sovereignFlags) check(cmd *cobra.Command, kind sovereign.Kind) error {
	given := cmd.Flags().Changed
	for _, group := range []struct {
		allowed bool
		needs   string
		flags   []string
	}{
		{f.responses != "", "--responses", []string{"shock-z", "shock-m", "horizon"}},
		{f.calibration.on, "--calibrate", []string{"target", "free", "rounds", "out", "job", "data"}},
		{f.calibration.job != "", "--job", []string{"from", "as-of", "end"}},
		{f.event.file != "", "--event", []string{"hold-rate", "hold-from"}},
		{kind != sovereign.NoDefault, "an economy with default", []string{"plain", "welfare", "policies", "path", "event", "calibrate"}},
		{kind != sovereign.PureEndowment, "an economy with prices", []string{"welfare"}},
		{kind&(sovereign.PureEndowment|sovereign.FlexiblePrices) == 0, "an economy with sticky prices", []string{"shock-m", "hold-rate"}},
	} {
		if i := slices.IndexFunc(group.flags, given); i >= 0 && !group.allowed {
			return badinput.Errorf("--%s needs %s", group.flags[i], group.needs)
		}
	}
	if !(math.Abs(f.shock.LogZ) <= 1 && math.Abs(f.shock.Money) <= 0.05) || f.horizon < 1 || f.horizon > 10_000 {
		return badinput.Errorf("--shock-z must be within ±1, --shock-m within ±0.05, and --horizon from 1 to 10000")
	}
	taken := []string{filepath.Clean(f.event.file), filepath.Clean(f.calibration.source.Data)}
	for _, path := range []string{f.policies, f.path, f.responses} {
		if path == "" {
			continue
		}
		if slices.Contains(taken, filepath.Clean(path)) {
			return badinput.Errorf("%s is named twice; each output needs a file of its own", path)
		}
		taken = append(taken, filepath.Clean(path))
		if _, err := tablefile.Format(path); err != nil {
			return err
		}
		if err := runs.CheckOutside(path); err != nil {
			return err
		}
	}
	return nil
}

// solve fills in the result and writes the files. Without convergence it goes only as far as the
// simulation, whose warnings may name the cause.
func (f *sovereignFlags) solve(ctx context.Context, r *sovereignResult) error {
	p := r.parameters
	if f.shock == (sovereign.Shock{}) {
		f.shock.LogZ = -p.SigmaZ
	}
	if p.Kind == sovereign.NoDefault {
		return f.linearize(ctx, r)
	}
	s, unsolved := p.Solve(ctx, sovereign.Options{Plain: f.plain})
	if s == nil {
		return unsolved
	}
	sim, err := s.Simulate(ctx, p.Quarters, uint64(p.Seed))
	if err != nil {
		return err
	}
	r.Convergence, r.moments, r.Counted, r.Warnings = s.Convergence, sim.Moments, sim.Counted, sim.Warnings
	if unsolved != nil {
		return unsolved
	}
	if r.Accuracy, err = s.Accuracy(ctx, uint64(p.Seed)); err != nil {
		return err
	}
	if f.welfare {
		gain, err := welfareGain(ctx, p, s)
		if err != nil {
			return err
		}
		r.moments = append(r.moments, sovereign.Moment{Name: "welfare", Value: gain})
	}
	if r.Event, err = f.event.study(sim); err != nil {
		return err
	}
	return f.export(ctx, p, s)
}

func welfareGain(ctx context.Context, p sovereign.Parameters, s *sovereign.Solution) (float64, error) {
	p.Kind = sovereign.FlexiblePrices
	flexible, err := p.Solve(ctx, sovereign.Options{})
	if err != nil {
		return 0, fmt.Errorf("the economy with flexible prices, which --welfare needs: %w", err)
	}
	ours, err := s.Welfare(ctx, p.Beta)
	theirs, other := flexible.Welfare(ctx, p.Beta)
	return ours - theirs, cmp.Or(err, other)
}

func (f *sovereignFlags) export(ctx context.Context, p sovereign.Parameters, s *sovereign.Solution) error {
	if f.policies != "" {
		if err := s.WritePolicies(ctx, f.policies); err != nil {
			return err
		}
	}
	if f.path != "" {
		if err := s.WritePath(ctx, f.path, p.Quarters, uint64(p.Seed)); err != nil {
			return err
		}
	}
	if f.responses == "" {
		return nil
	}
	response, err := s.Respond(ctx, f.shock, f.horizon)
	if err != nil {
		return err
	}
	return response.Write(ctx, f.responses)
}

func (f *sovereignFlags) linearize(ctx context.Context, r *sovereignResult) error {
	l, err := r.parameters.Linearize()
	if err != nil {
		return err
	}
	sim, err := l.Simulate(ctx)
	if err != nil {
		return err
	}
	r.Converged, r.moments, r.Counted = true, sim.Moments, sim.Counted
	if f.responses == "" {
		return nil
	}
	return l.Respond(f.shock, f.horizon).Write(ctx, f.responses)
}

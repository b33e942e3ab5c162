package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/papers/arellano"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
	"github.com/lastro/lastro/sovereign"
	"github.com/lastro/lastro/sovereign/calibrate"
)

// calibrationFlags ask `estimate sovereign` to match moments.
type calibrationFlags struct {
	on            bool
	targets, free []string
	rounds        int
	out, job      string
	source        pipeline.Options
}

func (f *calibrationFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.on, "calibrate", false, "choose parameters to match moments: by default the paper's eight, to its eight targets for Brazil")
	flags.StringArrayVar(&f.targets, "target", nil, "with --calibrate: a moment, as `name=value`, or a name alone to take it from --data or --job; may be repeated")
	flags.StringSliceVar(&f.free, "free", nil, "with --calibrate: the `PARAMETERS` that may move, separated by commas")
	flags.IntVar(&f.rounds, "rounds", 25, "with --calibrate: the most `STEPS` to take")
	flags.StringVar(&f.out, "out", "calibration", "with --calibrate: the `FOLDER` for its checkpoint and the parameters found")
	flags.StringVar(&f.job, "job", "", "with --calibrate: take the targets from the observables of this `JOB` of pipeline.toml")
	addDataFlags(cmd, &f.source)
	flags.Lookup("data").Usage = "with --calibrate: take the targets from the series in this `FILE`"
	cmd.MarkFlagsMutuallyExclusive("job", "data")
}

// series returns the table whose moments are targets, if any, and its name.
func (f *calibrationFlags) series(a *app, cmd *cobra.Command) (*data.Table, string, error) {
	if f.job == "" {
		if f.source.Data == "" {
			return nil, "", nil
		}
		table, err := ingest.ReadTable(f.source.Data, nil, ingest.Reading(f.source.Reading))
		return table, f.source.Data, badinput.Wrap(err)
	}
	a.observe(cmd, &f.source)
	p, err := pipeline.New(f.source)
	if err != nil {
		return nil, "", err
	}
	jobs, err := p.Jobs(f.job)
	if err != nil {
		return nil, "", err
	}
	table, err := jobs[0].Observables(cmd.Context())
	return table, "job " + f.job, err
}

// chooseTargets returns those given, or else the paper's: as far as the economy has them, and with the
// values of the series if there are any.
func (f *calibrationFlags) chooseTargets(a *app, cmd *cobra.Command, kind sovereign.Kind) (targets []calibrate.Target, err error) {
	table, origin, err := f.series(a, cmd)
	if err != nil {
		return nil, err
	}
	var measured sovereign.Moments
	if table != nil {
		if measured, err = sovereign.MomentsOf(table); err != nil {
			return nil, fmt.Errorf("%s: %w", origin, err)
		}
	}
	for _, text := range f.targets {
		name, number, hasValue := strings.Cut(text, "=")
		m, found := measured.Get(name)
		if hasValue {
			m.Value, err = strconv.ParseFloat(number, 64)
			found = err == nil
		}
		if !found {
			return nil, badinput.Errorf("--target %s is neither name=number nor a moment that --data or --job gives", text)
		}
		targets = append(targets, calibrate.Target{Name: name, Value: m.Value})
	}
	if len(targets) > 0 {
		return targets, nil
	}
	for _, t := range arellano.Targets() {
		m, found := measured.Get(t.Name)
		switch {
		case kind == sovereign.PureEndowment && (strings.Contains(t.Name, "inflation") || strings.Contains(t.Name, "nominal")):
		case table == nil:
			targets = append(targets, t)
		case found:
			targets = append(targets, calibrate.Target{Name: t.Name, Value: m.Value})
		default:
			a.log.Warnf("%s gives no %s, which is therefore no target", origin, t.Name)
		}
	}
	return targets, nil
}

// run calibrates, and puts the parameters found in r.
func (f *calibrationFlags) run(a *app, cmd *cobra.Command, r *sovereignResult) (err error) {
	p := calibrate.Problem{Start: r.parameters, Free: f.free, Rounds: f.rounds, Dir: f.out}
	if f.out == "" || runs.IsRun(f.out) {
		return badinput.Errorf("--out must name a folder, and not that of a run")
	}
	if p.Targets, err = f.chooseTargets(a, cmd, p.Start.Kind); err != nil {
		return err
	}
	if p.Free == nil {
		p.Free = slices.DeleteFunc(arellano.Matched(), func(name string) bool { _, has := p.Start.Get(name); return !has })
	}
	if len(p.Free) > len(p.Targets) {
		a.log.Warnf("%d parameters are free for %d targets, so many calibrations fit as well as the one found; see --free", len(p.Free), len(p.Targets))
	}
	if p.Program, err = pipeline.ProgramHash(); err != nil {
		return err
	}
	p.Progress = func(round int, loss float64) {
		a.log.Infof("calibration, round %d: the targets are missed by %.2f%%", round, loss)
	}
	found, err := calibrate.Run(cmd.Context(), p)
	if err != nil {
		return err
	}
	if !found.Settled {
		a.log.Warnf("the fit was still improving after %d rounds; run again with more --rounds, which goes on from the checkpoint", found.Rounds)
	}
	file := filepath.Join(f.out, p.ID()+".toml")
	r.parameters, r.Calibration = found.Parameters, newCalibrationResult(&p, found, file)
	return atomicfile.WriteBytes(file, append([]byte("# "+calibrationLabel+"\n"), found.Parameters.TOML(r.Variant)...))
}

const calibrationLabel = "Calibrated by Lastro: these are not the values of Arellano, Bai and Mihalache."

type calibrationResult struct {
	Label      string           `json:"label"`
	Loss       float64          `json:"loss"`
	Settled    bool             `json:"settled"`
	Rounds     int              `json:"rounds"`
	Solutions  int              `json:"solutions"`
	Resumed    int              `json:"resumed"`
	File       string           `json:"file"`
	Fit        []targetFit      `json:"fit"`
	Parameters []freedParameter `json:"parameters"`
}

type targetFit struct {
	Moment string  `json:"moment"`
	Target float64 `json:"target"`
	Start  float64 `json:"start"`
	Value  float64 `json:"value"`
	Error  float64 `json:"error"`
}

type freedParameter struct {
	Name  string    `json:"name"`
	Start float64   `json:"start"`
	Value float64   `json:"value"`
	Step  float64   `json:"step"`
	Moves []float64 `json:"sensitivity"` // of each moment of Fit, to that step
}

func newCalibrationResult(p *calibrate.Problem, found *calibrate.Result, file string) *calibrationResult {
	r := &calibrationResult{
		Label: calibrationLabel, Loss: found.Loss, Settled: found.Settled, Rounds: found.Rounds,
		Solutions: found.Solutions, Resumed: found.Resumed, File: file,
	}
	for _, t := range p.Targets {
		start, _ := found.Start.Get(t.Name)
		fit, _ := found.Fit.Get(t.Name)
		r.Fit = append(r.Fit, targetFit{t.Name, t.Value, start.Value, fit.Value, fit.Error})
	}
	for _, s := range found.Sensitivities {
		start, _ := p.Start.Get(s.Name)
		value, _ := found.Parameters.Get(s.Name)
		r.Parameters = append(r.Parameters, freedParameter{s.Name, start, value, s.Step, s.Moves})
	}
	return r
}

func (r *calibrationResult) tables() []*reports.Table {
	significant := func(v float64, digits int) reports.Cell { return reports.Number(v, reports.Decimals(v, digits)) }
	values := &reports.Table{
		Title: "Our calibration", Columns: reports.Columns("", "Parameter", "Start", "Calibrated"),
		Notes: []string{r.Label, "Use them with --parameters " + r.File},
	}
	fit := &reports.Table{
		Title: "Fit", Columns: reports.Columns("", "Moment", "Target", "Start", "Calibrated", "Error"),
		Notes: []string{fmt.Sprintf("The root mean square of the relative misses is %.2f%%, after %d rounds and %d solutions (%d from the checkpoint). The search is local.", r.Loss, r.Rounds, r.Solutions, r.Resumed)},
	}
	moves := &reports.Table{
		Title: "Sensitivity: each moment's move for a step in one parameter", Columns: reports.Columns("", "Moment"), Rows: [][]reports.Cell{{reports.Text("the step")}},
		Notes: []string{"When both are free, lambda1 moves with lambda0 + lambda1 held. A column is empty if no model nearby converged."},
	}
	for _, f := range r.Fit {
		fit.Rows = append(fit.Rows, []reports.Cell{
			reports.Text(f.Moment), reports.Number(f.Target, 3), reports.Number(f.Start, 3), reports.Number(f.Value, 3), reports.Number(f.Error, 3),
		})
		moves.Rows = append(moves.Rows, []reports.Cell{reports.Text(f.Moment)})
	}
	for _, p := range r.Parameters {
		values.Rows = append(values.Rows, []reports.Cell{reports.Text(p.Name), significant(p.Start, 5), significant(p.Value, 5)})
		moves.Columns = append(moves.Columns, reports.Columns("", p.Name)...)
		column := make([]reports.Cell, len(moves.Rows))
		for i, move := range p.Moves {
			column[0], column[i+1] = significant(p.Step, 2), reports.Number(move, 3)
		}
		for i, cell := range column {
			moves.Rows[i] = append(moves.Rows[i], cell)
		}
	}
	return []*reports.Table{values, fit, moves}
}

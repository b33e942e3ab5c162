package reports

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/runs"
)

// Simulation says what to simulate from a run, and where to write it.
type Simulation struct {
	// Scenario has no shocks or conditions of its own: they come from the next two, as NAME=VALUE,VALUE,...
	// An empty value leaves its period free, VALUE:N stands for N periods, and "last" for the newest observation.
	Scenario           analysis.Scenario
	Shocks, Conditions []string
	Units              Units // of conditions and paths; when empty, the model's

	Draws     int      // the most draws to use, evenly spaced over the chains
	Variables []string // to write and to plot; when empty, all are written and the observed ones plotted
	Out       string   // ends in .parquet or .csv
}

// Simulated says what [Simulate] wrote, and how it understood its input.
type Simulated struct {
	Files    []string
	Notes    []string
	Warnings []string
}

// Simulate writes paths over a run's draws, or at its mode if it has none, with their fan chart.
func Simulate(ctx context.Context, run *runs.Run, s Simulation) (*Simulated, error) {
	if !slices.Contains([]Units{"", ModelUnits, DataUnits}, s.Units) {
		return nil, badinput.Errorf("the units are %s or %s, not %q", DataUnits, ModelUnits, s.Units)
	}
	if len(s.Scenario.Shocks)+len(s.Scenario.Conditions) > 0 {
		return nil, errors.New("give shocks and conditions as texts, in the fields of Simulation")
	}
	for _, path := range pathFiles(s.Out) {
		if err := run.CheckOutput(path); err != nil {
			return nil, err
		}
	}
	f, err := openFit(run)
	if err != nil {
		return nil, err
	}
	var shown conversion
	if s.Units == DataUnits {
		shown = f.conversion
	}
	sample, err := shown.table(f.posterior.Data())
	if err != nil {
		return nil, err
	}
	if s.Scenario.Shocks, err = parseGiven(s.Shocks, nil); err != nil {
		return nil, err
	}
	if s.Scenario.Conditions, err = parseGiven(s.Conditions, sample); err != nil {
		return nil, err
	}
	out := f.explain(s)
	for i, c := range s.Scenario.Conditions {
		s.Scenario.Conditions[i].Values = shown.inModelUnits(c.Name, c.Values)
	}
	draws, err := f.pickDraws(s.Draws, s.Scenario.Paths)
	if err != nil {
		return nil, err
	}
	out.Files, err = writePaths(f.fileOf(s, sample), func(visit func(simulatedPath) error) error {
		return f.simulate(ctx, s.Scenario, draws, func(p simulatedPath) error {
			for _, v := range f.model.Observed {
				p.Variables.SetCol(v, shown.inDataUnits(f.model.Variables[v].Name, mat.Col(nil, v, p.Variables)))
			}
			return visit(p)
		})
	})
	if err != nil {
		return nil, err
	}
	return out, nil
}

func (f fit) simulate(ctx context.Context, sc analysis.Scenario, draws []runs.Draw, visit func(simulatedPath) error) error {
	thetas := each(draws, func(d runs.Draw) []float64 { return d.Theta })
	if f.switches() {
		return analysis.Switching{Posterior: f.posterior, Draws: thetas}.Simulate(ctx, sc, func(draw int, p posterior.Path) error {
			return visit(simulatedPath{p.Variables, p.Shocks, p.Regimes, draws[draw]})
		})
	}
	ensemble, err := analysis.NewEnsemble(ctx, f.posterior, thetas)
	if err != nil {
		return err
	}
	return ensemble.Simulate(ctx, sc, func(p analysis.Path) error { return visit(simulatedPath{p.Variables, p.Shocks, nil, draws[p.Draw]}) })
}

func (f fit) pickDraws(most, paths int) ([]runs.Draw, error) {
	if most < 1 {
		return nil, badinput.Errorf("the number of draws must be at least 1, not %d", most)
	}
	if f.manifest.ModeOnly {
		return []runs.Draw{{Theta: f.manifest.Mode.Point}}, nil
	}
	reader, err := f.openDraws()
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	return reader.Subsample(min(most, max(paths, 1)))
}

func (f fit) fileOf(s Simulation, sample *data.Table) pathFile {
	file := pathFile{
		Out: s.Out, Model: f.model, Variables: s.Variables, Paths: s.Scenario.Paths, Regimes: f.switches(), fromDraws: !f.manifest.ModeOnly,
		conditioned: each(s.Scenario.Conditions, func(g analysis.Given) string { return g.Name }),
	}
	if !s.Scenario.FromSteadyState {
		file.history = sample
	}
	if s.Units != "" || f.demeaned() || f.scaled() {
		file.units = cmp.Or(s.Units, ModelUnits)
		file.caption = capital(f.label(file.units))
	}
	return file
}

// explain takes the conditions as they were given.
func (f fit) explain(s Simulation) *Simulated {
	out := &Simulated{Notes: each(slices.Concat(s.Scenario.Shocks, s.Scenario.Conditions), describeGiven)}
	if f.manifest.ModeOnly {
		out.Warnings = append(out.Warnings, "the run has no draws: every path is at its mode, without uncertainty about the parameters")
	}
	if !f.demeaned() && !f.scaled() {
		return out
	}
	out.Notes = append(out.Notes, "conditions and paths are "+f.label(cmp.Or(s.Units, ModelUnits)))
	if s.Units == "" && len(s.Conditions) > 0 {
		meant := each(s.Scenario.Conditions, func(g analysis.Given) string {
			return describeGiven(analysis.Given{Name: g.Name, Values: f.inDataUnits(g.Name, g.Values)})
		})
		job := "scales"
		if f.demeaned() {
			job = "demeans"
		}
		out.Warnings = append(out.Warnings, "the job "+job+" its data, and the conditions were taken in the model's units. In the report's, "+
			list(meant)+". Say which you mean, with --units data or --units model")
	}
	return out
}

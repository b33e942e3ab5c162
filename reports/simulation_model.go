package reports

import (
	"cmp"
	"context"
	"io"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/runs"
)

// ModelSimulation is what a simulation of a model at its calibration adds to a [Simulation].
type ModelSimulation struct {
	Order, Burn int
	Regime      int  // from 0: paths start at its steady state
	Responses   int  // periods of responses to write; 0 for none
	Densities   bool // write each variable's density too
}

// ModelSimulated says what [SimulateModel] wrote, and summarises the paths unless they meet conditions.
type ModelSimulated struct {
	Approximation
	Status    string        `json:"status"`
	Sample    *Sample       `json:"simulation,omitempty"`
	Mean      ByName        `json:"mean,omitempty"`
	MeanError ByName        `json:"mean_error,omitempty"`
	Std       ByName        `json:"std,omitempty"`
	Time      []runs.Number `json:"time,omitempty"` // each regime's share
	TimeError []runs.Number `json:"time_error,omitempty"`
	Files     []string      `json:"files"`

	Notes, Warnings []string `json:"-"`

	model     *model.Model
	variables []string
}

// maxPathValues bounds the memory of one path.
const maxPathValues = 1 << 26

// SimulateModel writes paths of m from a steady state, with their fan chart. If one explodes it writes nothing.
func SimulateModel(ctx context.Context, m *model.Model, s Simulation, o ModelSimulation) (*ModelSimulated, error) {
	var err error
	if s.Scenario.Shocks, err = parseGiven(s.Shocks, nil); err != nil {
		return nil, err
	}
	if s.Scenario.Conditions, err = parseGiven(s.Conditions, nil); err != nil {
		return nil, err
	}
	solution, err := perturb.Solve(m, perturb.Options{Order: o.Order})
	if err != nil {
		return nil, badinput.Wrap(err)
	}
	sc := s.Scenario
	plan := perturb.Simulation{
		Paths: sc.Paths, Periods: sc.Periods, Burn: o.Burn, Seed: sc.Seed, Variables: s.Variables, Regime: o.Regime, Expected: sc.Expected,
		Shocks: each(sc.Shocks, func(g analysis.Given) perturb.Given { return perturb.Given{Name: g.Name, Values: g.Values} }),
	}
	simulator, err := solution.NewSimulator(plan)
	if err != nil {
		return nil, err
	}
	if limit := maxPathValues / (m.Declared + len(m.Shocks)); plan.Periods > limit {
		return nil, badinput.Errorf("a path of %s may have %d periods, not %d: ask for more paths instead", m.Name, limit, plan.Periods)
	}
	out := &ModelSimulated{
		Approximation: approximation(m, solution.Order), Status: solution.Status.String(), model: m,
		variables: variableNames(m, simulator.Variables()), Notes: each(slices.Concat(sc.Shocks, sc.Conditions), describeGiven),
	}
	if solution.Status != perturb.Determinate {
		out.Warnings = append(out.Warnings, solution.Status.Explanation()+", and these paths follow the one that was found")
	}
	file := pathFile{Out: s.Out, Model: m, Variables: s.Variables, Paths: plan.Paths, Regimes: true, caption: out.method}
	if len(sc.Conditions) > 0 || len(sc.Instruments) > 0 {
		if m.Chains != nil || o != (ModelSimulation{Order: 1}) {
			return nil, badinput.Errorf("conditions need a model without chains, at first order, and no burn-in, responses or densities: fix shocks instead")
		}
		out.Files, err = writeConditioned(ctx, file, sc)
		return out, err
	}
	if err := out.summarise(ctx, simulator, plan); err != nil {
		return nil, err
	}
	var extras sideFiles
	if o.Densities {
		err = out.addDensities(ctx, &extras, simulator)
	}
	if o.Responses != 0 && err == nil {
		err = out.addResponses(ctx, &extras, solution, simulator, o.Responses)
	}
	if err != nil {
		return nil, err
	}
	out.Files, err = writePaths(file, func(visit func(simulatedPath) error) error { return eachModelPath(ctx, m, simulator, plan, visit) })
	if err != nil {
		return nil, err
	}
	written, err := extras.write(s.Out)
	out.Files = append(out.Files, written...)
	return out, err
}

func (out *ModelSimulated) summarise(ctx context.Context, simulator *perturb.Simulator, plan perturb.Simulation) error {
	e, err := simulator.Ergodic(ctx)
	if err != nil {
		return err
	}
	if out.Sample = newSample(plan, e.Troubles); out.Sample.Exploded > 0 {
		return badinput.Errorf("%s: %s; nothing was written", out.model.Name, out.Sample.Warnings[0])
	}
	out.Mean, out.MeanError, out.Std = split(out.variables, e.Estimates)
	for _, time := range e.Time {
		out.Time, out.TimeError = append(out.Time, runs.Number(time.Mean)), append(out.TimeError, runs.Number(time.Error))
	}
	out.Warnings = append(out.Warnings, out.Sample.Warnings...)
	return nil
}

func eachModelPath(ctx context.Context, m *model.Model, simulator *perturb.Simulator, plan perturb.Simulation, visit func(simulatedPath) error) error {
	path := simulatedPath{Variables: mat.NewDense(plan.Periods, m.Declared, nil), Regimes: make([]int, plan.Periods)}
	if len(m.Shocks) > 0 {
		path.Shocks = mat.NewDense(plan.Periods, len(m.Shocks), nil)
	}
	for number := range plan.Paths {
		_, err := simulator.Path(ctx, number, func(p *perturb.Period) {
			for k, v := range simulator.Variables() {
				path.Variables.Set(p.Time, v, p.Y[k])
			}
			if path.Regimes[p.Time] = p.Regime; path.Shocks != nil {
				path.Shocks.SetRow(p.Time, p.Shocks)
			}
		})
		if err := cmp.Or(err, visit(path)); err != nil {
			return err
		}
	}
	return nil
}

// writeConditioned leaves a linear model with one regime to the code that conditions a run's paths.
func writeConditioned(ctx context.Context, file pathFile, sc analysis.Scenario) ([]string, error) {
	point, err := file.Model.Calibrated()
	if err != nil {
		return nil, err
	}
	space, err := posterior.Solve(file.Model, point)
	if err != nil {
		return nil, err
	}
	sc.FromSteadyState, file.conditioned = true, each(sc.Conditions, func(g analysis.Given) string { return g.Name })
	return writePaths(file, func(visit func(simulatedPath) error) error {
		return analysis.EnsembleOf(space).Simulate(ctx, sc, func(p analysis.Path) error {
			return visit(simulatedPath{Variables: p.Variables, Shocks: p.Shocks, Regimes: make([]int, sc.Periods)})
		})
	})
}

// WriteText prints the summary, and then the files' names.
func (out *ModelSimulated) WriteText(w io.Writer) error {
	if out.Sample == nil {
		return writeTables(w, nil, out.Files...)
	}
	means := tableByName(out.method, "variable", out.variables, namedColumn{"mean", out.Mean}, namedColumn{"error", out.MeanError}, namedColumn{"sd", out.Std})
	if means.Notes = out.Sample.notes(); out.Sample.Burn == 0 {
		means.Notes = append(means.Notes, "Paths start at a steady state. For the long run, give them a burn-in.")
	}
	if out.model.Chains == nil {
		return writeTables(w, []*Table{means}, out.Files...)
	}
	time := &Table{Columns: Columns("", "", "% of time", "error")}
	for i, share := range out.Time {
		time.Rows = append(time.Rows, []Cell{Text(out.model.RegimeName(i)), Number(100*float64(share), 2), Number(100*float64(out.TimeError[i]), 2)})
	}
	return writeTables(w, []*Table{means, time}, out.Files...)
}

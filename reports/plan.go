package reports

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/runs"
)

// CheckSettings finds the mistakes in a job's report settings that take the model to see, so that they stop
// the job before it samples. The function read returns a file that the settings name.
func CheckSettings(m *model.Model, job runs.Settings, read func(name string) ([]byte, error)) error {
	p, err := newPlan(m, job)
	if err == nil {
		_, err = readPrinted(m, p, read)
	}
	return err
}

// A plan is the report's settings, checked against the model and completed from its file and then from the defaults.
type plan struct {
	runs.Report
	variables []int // into the model's
	followed  []int // the observables, and then the other variables
	ordering  analysis.Ordering
	impulses  []int // into the ordering: the shocks that get responses

	forecastLevel float64
}

func (p plan) shockNames() []string {
	return each(p.ordering, func(s analysis.Shock) string { return s.Name })
}

func (p plan) shockLabels() []string {
	return each(p.ordering, func(s analysis.Shock) string { return s.Label })
}

// exhibitNames are the report's own tables and figures, besides the responses to each shock.
var exhibitNames = []string{
	"posterior", "prior_posterior", "curvature", "diagnostics", "psrf", "trace", "rank", "cholesky", "variance",
	"variance_bands", "variance_shares", "smoothed_shocks", "smoothed_series", "decomposition", "decomposition_bands",
	"forecasts", "moments", "predictive", "predictive_checks", "marginal_likelihood", "revisions", "moves", "past_runs", "past_posteriors",
	"posterior_peaks", "saved_mode", "forecast_numbers", "regimes_smoothed", "regimes_filtered", "regimes_now",
	"data", "observables", "formulas", "series", "run",
}

func newPlan(m *model.Model, job runs.Settings) (plan, error) {
	p := plan{Report: job.Report}
	if job.Published == "" {
		p.Paper, p.PublishedTables, p.InPaper = "", "", nil
	}
	p.follow(m)
	p.setDefaults(m)
	if err := p.resolve(m); err != nil {
		return p, badinput.Errorf("jobs.%s.report.%w", job.Name, err)
	}
	return p, nil
}

// follow takes from the model's file what the job leaves unset.
func (p *plan) follow(m *model.Model) {
	asked := m.Requests
	p.Horizon, p.Forecast = cmp.Or(p.Horizon, asked.IRF), cmp.Or(p.Forecast, asked.Forecast)
	p.Level, p.forecastLevel = cmp.Or(p.Level, asked.Level), cmp.Or(p.Level, asked.ForecastLevel, asked.Level)
	if len(p.Variables) == 0 {
		p.Variables = variableNames(m, asked.Variables)
	}
	if len(p.VarianceHorizons) == 0 && len(asked.Horizons) > 0 {
		p.VarianceHorizons = slices.Concat(asked.Horizons, []int{analysis.LongRun})
	}
}

func (p *plan) setDefaults(m *model.Model) {
	// Smoothing a draw costs at least the square of the model's size, so large models get fewer draws.
	size := max(len(m.Variables), 60)
	p.Draws = cmp.Or(p.Draws, max(200*60*60/(size*size), 30))
	p.Horizon, p.Forecast = cmp.Or(p.Horizon, 40), cmp.Or(p.Forecast, 12)
	if len(p.VarianceHorizons) == 0 {
		p.VarianceHorizons = []int{1, 4, 20, analysis.LongRun}
	}
	observed := observedNames(m)
	if len(p.Variables) == 0 {
		p.Variables = observed
	}
	if len(p.Correlations) == 0 {
		for _, name := range observed[min(len(observed), 1):] {
			p.Correlations = append(p.Correlations, []string{observed[0], name})
		}
	}
}

func (p *plan) resolve(m *model.Model) (err error) {
	declared := names(m.Variables[:m.Declared])
	if err := known("variable", declared, p.Variables...); err != nil {
		return fmt.Errorf("variables: %w", err)
	}
	p.variables = each(p.Variables, func(name string) int { return slices.Index(declared, name) })
	p.followed = slices.Clone(m.Observed)
	for _, v := range slices.Concat(p.variables, m.Requests.Forecasted) {
		if !slices.Contains(p.followed, v) {
			p.followed = append(p.followed, v)
		}
	}
	if err := known("observable", observedNames(m), slices.Concat(p.Correlations...)...); err != nil {
		return fmt.Errorf("correlations: %w", err)
	}
	if p.ordering, err = ordering(m, p.Shocks); err != nil {
		return fmt.Errorf("shocks: %w", err)
	}
	for j, name := range p.shockNames() {
		asked := m.Requests.Shocks
		if len(asked) == 0 || j < len(p.Shocks) || slices.Contains(asked, slices.Index(names(m.Shocks), name)) {
			p.impulses = append(p.impulses, j)
		}
	}
	if n := len(p.Regimes); n > 0 && n != m.Regimes() {
		return fmt.Errorf("regimes: there are %s, and the model has %s", count(n, "label"), count(m.Regimes(), "regime"))
	}
	exhibits := slices.Concat(exhibitNames, responseNames(p.shockNames()), requestedNames(m))
	for _, f := range p.Figures {
		if slices.Contains(exhibits, f.Name) {
			return fmt.Errorf("figures: the report has a %q of its own: choose another name", f.Name)
		}
		if err := checkFigure(m, f); err != nil {
			return fmt.Errorf("figures: %s: %w", f.Name, err)
		}
		exhibits = append(exhibits, f.Name)
	}
	if err := known("table or figure", exhibits, slices.Sorted(maps.Keys(p.InPaper))...); err != nil {
		return fmt.Errorf("in_paper: %w", err)
	}
	return nil
}

// ordering labels each shock as the settings do, or else as the model does.
func ordering(m *model.Model, shocks []runs.ReportShock) (analysis.Ordering, error) {
	var first analysis.Ordering
	for _, s := range shocks {
		shock := analysis.Shock{Name: s.Name}
		if s.Unit != "" {
			shock.Variable, shock.Impact = s.Unit, cmp.Or(s.Size, 1)
		}
		first = append(first, shock)
	}
	all, err := first.Complete(m)
	for j := range all {
		all[j].Label = words(find(m.Shocks, all[j].Name))
		if j < len(shocks) {
			all[j].Label = cmp.Or(shocks[j].Label, all[j].Label)
		}
	}
	return all, err
}

// known reports the first of the given names that is not among the possible ones.
func known(kind string, possible []string, given ...string) error {
	for _, name := range given {
		if !slices.Contains(possible, name) {
			return fmt.Errorf("there is no %s %q%s", kind, name, suggest.Hint(name, possible))
		}
	}
	return nil
}

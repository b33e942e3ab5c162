package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/reports/chart"
	"github.com/lastro/lastro/runs"
)

// customParts are the figures that the job designs, by the section in which they belong.
type customParts struct{ responses, smoothed, data []*part }

func (r *report) customFigures() (custom customParts) {
	for _, f := range r.plan.Figures {
		section := &custom.data
		switch {
		case slices.ContainsFunc(f.Panels, func(p runs.ReportPanel) bool { return p.Shock != "" }):
			section = &custom.responses
		case known("", observedNames(r.model), seriesOf(f.Panels...)...) != nil:
			section = &custom.smoothed
		}
		*section = append(*section, quick("The figure "+f.Name, func() ([]Exhibit, error) { return r.customFigure(f, section == &custom.smoothed) }))
	}
	return custom
}

func seriesOf(panels ...runs.ReportPanel) (all []string) {
	for _, p := range panels {
		for _, l := range p.Lines {
			all = append(all, l.Of...)
		}
	}
	return all
}

func checkFigure(m *model.Model, f runs.ReportFigure) error {
	variables, shocks := names(m.Variables[:m.Declared]), names(m.Shocks)
	for _, p := range f.Panels {
		err := known("variable or shock", slices.Concat(variables, shocks), seriesOf(p)...)
		if p.Shock != "" {
			err = cmp.Or(known("shock", shocks, p.Shock), known("variable", variables, seriesOf(p)...))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *report) customFigure(f runs.ReportFigure, smoothed bool) ([]Exhibit, error) {
	var notes, labels []string
	if f.Note != "" {
		notes = append(notes, f.Note)
	}
	if smoothed {
		notes = append(notes, "What is not observed is smoothed, at the mode.")
	}
	var panels []chart.Panel
	var impulses []string
	for _, p := range f.Panels {
		panel := chart.Panel{Title: p.Title, X: r.dateAxis, Y: chart.Axis{Zero: true}}
		x, series := r.dates, r.overSample
		if j := slices.Index(r.plan.shockNames(), p.Shock); j >= 0 {
			shock := r.plan.ordering[j]
			panel.Title, panel.X = cmp.Or(p.Title, shock.Label), chart.Axis{Scale: chart.Integers}
			x, series = steps(r.plan.Horizon), func(name string) ([]float64, error) { return r.response(j, name) }
			impulses = append(impulses, shock.Label+": "+impulseSize(shock))
		}
		for _, l := range p.Lines {
			line, err := r.customLine(l, x, series)
			if err != nil {
				return nil, err
			}
			if !slices.Contains(labels, line.Name) {
				labels = append(labels, line.Name)
			}
			if line.Color = chart.Nth(slices.Index(labels, line.Name)); l.Dotted {
				line.Color, line.Dash = chart.Black, chart.Dotted
			}
			panel.Layers = append(panel.Layers, line)
		}
		panels = append(panels, panel)
	}
	if impulses != nil {
		notes = append(notes, fmt.Sprintf("Responses at the mode to shocks in period 1. %s.", strings.Join(impulses, ". ")))
	}
	if note := strings.TrimSpace(r.scaleNote()); note != "" {
		notes = append(notes, note)
	}
	return []Exhibit{figureOf(f.Name, cmp.Or(f.Title, f.Name), panels, notes...).withNumbers()}, nil
}

func (r *report) customLine(l runs.ReportLine, x []float64, series func(name string) ([]float64, error)) (chart.Line, error) {
	sum := make([]float64, len(x))
	for _, name := range l.Of {
		values, err := series(name)
		if err != nil {
			return chart.Line{}, err
		}
		floats.AddScaled(sum, cmp.Or(l.Scale, 1), values)
	}
	symbols := slices.Concat(r.model.Variables, r.model.Shocks)
	label := strings.Join(each(l.Of, func(name string) string { return title(find(symbols, name)) }), " + ")
	return chart.Line{Name: cmp.Or(l.Label, label), X: x, Y: rollingSum(sum, max(l.Window, 1))}, nil
}

// rollingSum is NaN until the window is full.
func rollingSum(x []float64, window int) []float64 {
	sums := make([]float64, len(x))
	for t := range sums {
		if sums[t] = math.NaN(); t+1 >= window {
			sums[t] = floats.Sum(x[t+1-window : t+1])
		}
	}
	return sums
}

// overSample returns an observable's data, and the smoothed values of anything else.
func (r *report) overSample(name string) ([]float64, error) {
	if column, ok := r.posterior.Data().Column(name); ok {
		return r.inDataUnits(name, column), nil
	}
	smoothed, err := r.smoothed()
	if err != nil {
		return nil, err
	}
	if j := slices.Index(names(r.model.Shocks), name); j >= 0 {
		return mat.Col(nil, j, smoothed.Shocks), nil
	}
	return mat.Col(nil, slices.Index(names(r.model.Variables), name), smoothed.Variables), nil
}

// response returns that of a variable to the j-th orthogonal shock.
func (r *report) response(j int, variable string) ([]float64, error) {
	s, err := r.solved()
	if err != nil {
		return nil, err
	}
	all, err := analysis.Responses(s, r.plan.ordering, r.plan.Horizon)
	if err != nil {
		return nil, err
	}
	v := slices.Index(names(r.model.Variables), variable)
	return r.deviationsOf(v)(mat.Col(nil, v, all[j])), nil
}

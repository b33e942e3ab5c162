package reports

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/reports/chart"
)

const errNoShocks = inapplicable("the model has no shocks")

// responseNames names the figure of each shock. Names that differ only by case get a number, for disks that ignore case.
func responseNames(shocks []string) (files []string) {
	for j, shock := range shocks {
		name := "responses_" + shock
		if slices.ContainsFunc(files, func(f string) bool { return strings.EqualFold(f, name) }) {
			name += fmt.Sprint("-", j+1)
		}
		files = append(files, name)
	}
	return files
}

// correlated lists the positions, in the ordering, of the shocks that have a covariance with another.
func (r *report) correlated(cov mat.Symmetric) (positions []int) {
	declared := names(r.model.Shocks)
	for j, shock := range r.plan.ordering {
		i := slices.Index(declared, shock.Name)
		for k := range declared {
			if k != i && cov.At(i, k) != 0 {
				positions = append(positions, j)
				break
			}
		}
	}
	return positions
}

// cholesky shows nothing when the shocks are orthogonal as they are.
func (r *report) cholesky() ([]Exhibit, error) {
	if r.switches() || len(r.model.Shocks) == 0 {
		return nil, nil
	}
	s, err := r.solved()
	if err != nil {
		return nil, err
	}
	positions := r.correlated(s.ShockCov)
	weights, err := r.plan.ordering.Weights(s)
	if err != nil || positions == nil {
		return nil, err
	}
	t := &Table{Title: "Weights of the orthogonal shocks", Columns: Columns("", "Orthogonal shock"), Notes: []string{
		"One standard deviation of an orthogonal shock is this combination of the model's shocks: the Cholesky factor of their " +
			"covariance at the mode, in the order of the rows. Shocks that are correlated with no other are left out.",
	}}
	columns := each(positions, func(j int) string { return r.plan.ordering[j].Name })
	addColumns := func(group string) {
		for _, name := range columns {
			t.Columns = append(t.Columns, Column{Group: group, Header: symbolCell(find(r.model.Shocks, name))})
		}
	}
	addColumns("This run")
	if r.printed.has("cholesky") {
		addColumns(r.paper())
	}
	decimals := Decimals(mat.Max(weights), 3)
	for k, j := range positions {
		row := make([]Cell, 1+len(columns))
		row[0] = Text(r.plan.ordering[j].Label)
		for c := k; c < len(columns); c++ {
			row[1+c] = Number(weights.At(slices.Index(names(r.model.Shocks), columns[c]), j), decimals)
		}
		theirs, _ := r.printed.row("cholesky", columns[k], columns...)
		t.Rows = append(t.Rows, append(row, theirs...))
	}
	return []Exhibit{tableOf("cholesky", t)}, nil
}

func (r *report) responses(ctx context.Context) ([]Exhibit, error) {
	if len(r.model.Shocks) == 0 {
		return nil, errNoShocks
	}
	if r.switches() {
		return r.regimeResponses(ctx)
	}
	s, ensemble, err := r.analysed()
	if err != nil {
		return nil, err
	}
	atMode, err := analysis.Responses(s, r.plan.ordering, r.plan.Horizon)
	if err != nil {
		return nil, err
	}
	bands, err := ensemble.Responses(ctx, r.plan.ordering, r.plan.Horizon)
	if err != nil {
		return nil, err
	}
	x, note := steps(r.plan.Horizon), r.bandNote()
	if len(r.correlated(s.ShockCov)) > 0 {
		note += " Shocks are made orthogonal by Cholesky, in this order: " + strings.Join(r.plan.shockNames(), ", ") + "."
	}
	return r.responseFigures(note, func(j, v int) []chart.Layer {
		line := chart.Line{Name: "At the mode", X: x, Y: r.deviationsOf(v)(mat.Col(nil, v, atMode[j]))}
		if !r.sampled() {
			return []chart.Layer{line}
		}
		line.Color, line.Dash, line.Width = chart.Black, chart.Dashed, 1
		return append(fan(x, bands[j], r.inBands(v), r.deviationsOf(v)), line)
	}), nil
}

// responseFigures has a figure for each shock, by its place j in the ordering, and a panel for each variable v.
func (r *report) responseFigures(note string, layers func(j, v int) []chart.Layer) (exhibits []Exhibit) {
	files := responseNames(r.plan.shockNames())
	for k, j := range r.plan.impulses {
		shock := r.plan.ordering[j]
		panels := each(r.plan.variables, func(v int) chart.Panel { return responsePanel(r.model.Variables[v], layers(j, v)...) })
		e := figureOf(files[j], "Responses to the shock: "+shock.Label, panels,
			"Deviations from the steady state. The shock, in period 1, is "+impulseSize(shock)+"."+note+r.scaleNote())
		exhibits = append(exhibits, e.withNumbers().foldedIf(k >= 3 && len(r.plan.impulses) > 4))
	}
	return exhibits
}

func impulseSize(shock analysis.Shock) string {
	if shock.Variable == "" {
		return "one standard deviation"
	}
	return fmt.Sprintf("scaled to move %s by %g on impact", shock.Variable, shock.Impact)
}

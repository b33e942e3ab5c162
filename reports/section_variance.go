package reports

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/reports/chart"
)

// varianceTableName is what a file of published values calls one horizon of the table.
func varianceTableName(horizon int) string {
	if horizon == analysis.LongRun {
		return "variance_long_run"
	}
	return "variance_" + strconv.Itoa(horizon)
}

func horizonCell(horizon int) Cell {
	if horizon == analysis.LongRun {
		return Text("long run")
	}
	return Text(strconv.Itoa(horizon))
}

func (r *report) paper() string { return cmp.Or(r.plan.Paper, "Published") }

func (r *report) variance(ctx context.Context) ([]Exhibit, error) {
	if len(r.model.Shocks) == 0 {
		return nil, errNoShocks
	}
	s, ensemble, err := r.analysed()
	if err != nil {
		return nil, err
	}
	drawn := append(indices(r.plan.Horizon + 1)[1:], analysis.LongRun)
	paths, err := analysis.VarianceShares(s, r.plan.ordering, drawn)
	if err != nil {
		return nil, err
	}
	shares, err := analysis.VarianceShares(s, r.plan.ordering, r.plan.VarianceHorizons)
	if err != nil {
		return nil, err
	}
	exhibits := []Exhibit{r.varianceFigure(paths), r.varianceTable(shares)}
	if !r.sampled() {
		return exhibits, nil
	}
	bands, err := ensemble.VarianceShares(ctx, r.plan.ordering, r.plan.VarianceHorizons)
	if err != nil {
		return exhibits, err
	}
	return append(exhibits, r.varianceBands(bands)), nil
}

// varianceNote covers what a reader could take for a mistake.
func (r *report) varianceNote(shares []*mat.Dense) string {
	note := "Percent of the forecast error variance that each orthogonal shock explains, at the mode. Horizon 1 is the impact."
	if len(r.model.MeasurementErrors) > 0 {
		note += " Measurement errors are left out."
	}
	if slices.ContainsFunc(r.plan.variables, func(v int) bool { return math.IsNaN(mat.Sum(shares[v])) }) {
		note += " A blank is a variance that is zero, or infinite because of a unit root."
	}
	return note
}

func (r *report) varianceFigure(paths []*mat.Dense) Exhibit {
	// The long run stands apart from the horizons, in a bar a few periods wide.
	n := float64(r.plan.Horizon)
	longRun := []float64{math.Ceil(1.12*n) + 1}
	ticks := []chart.Tick{{At: 1, Label: "1"}}
	for k := 1.0; k <= 4 && n >= 8; k++ {
		h := math.Round(k * n / 4)
		ticks = append(ticks, chart.Tick{At: h, Label: fmt.Sprint(h)})
	}
	ticks = append(ticks, chart.Tick{At: longRun[0], Label: "∞"})

	chosen := each(r.plan.variables, func(v int) *mat.Dense { return paths[v] })
	colours := largestShocks(r.plan.shockLabels(), chosen)
	var panels []chart.Panel
	for k, m := range chosen {
		rows, columns := m.Dims()
		last := colours.stack(longRun, m.Slice(rows-1, rows, 0, columns).(*mat.Dense), "Other shocks")
		last.Width = max(n/16, 0.88)
		panels = append(panels, chart.Panel{
			Title: title(r.model.Variables[r.plan.variables[k]]),
			X:     chart.Axis{Ticks: ticks, Min: 0.5, Max: longRun[0] + last.Width/2}, Y: chart.Axis{Max: 100},
			Layers: []chart.Layer{colours.stack(steps(rows-1), m.Slice(0, rows-1, 0, columns).(*mat.Dense), "Other shocks"), last},
		})
	}
	return figureOf("variance_shares", "Variance decomposition by horizon", panels, r.varianceNote(paths)+" The last bar is the long run.")
}

func (r *report) varianceTable(shares []*mat.Dense) Exhibit {
	t := &Table{Title: "Variance decomposition", Columns: Columns("", "Variable", "Horizon")}
	compared := r.printed.has("variance")
	if compared {
		t.Columns = append(t.Columns, Columns("", "Source")...)
	}
	for _, shock := range r.plan.ordering {
		t.Columns = append(t.Columns, Column{Group: "Orthogonal shock", Header: symbolCell(find(r.model.Shocks, shock.Name))})
	}
	t.Notes = []string{r.varianceNote(shares), "The shocks, in order: " + strings.Join(r.plan.shockLabels(), "; ") + "."}
	for k, h := range r.plan.VarianceHorizons {
		for _, v := range r.plan.variables {
			variable := r.model.Variables[v]
			head := []Cell{Text(words(variable)), horizonCell(h)}
			ours := numbers(1, shares[v].RawRowView(k)...)
			if !compared {
				t.Rows = append(t.Rows, slices.Concat(head, ours))
				continue
			}
			t.Rows = append(t.Rows, slices.Concat(head, texts("This run"), ours))
			if theirs, ok := r.printed.row(varianceTableName(h), variable.Name, r.plan.shockNames()...); ok {
				t.Rows = append(t.Rows, each(slices.Concat(head, texts(r.paper()), theirs), Cell.Quoted))
			}
		}
	}
	return tableOf("variance", t).foldedIf(!compared && len(t.Rows) > 24)
}

func (r *report) varianceBands(bands []analysis.Band) Exhibit {
	t := &Table{
		Title:   "Variance decomposition over the posterior",
		Columns: Columns("", "Variable", "Horizon", "Shock", "Mean", percent((1-bands[0].Level)/2), "Median", percent((1+bands[0].Level)/2)),
		Notes:   []string{"In percent." + r.bandNote()},
	}
	for k, h := range r.plan.VarianceHorizons {
		for _, v := range r.plan.variables {
			for j, shock := range r.plan.ordering {
				b := bands[r.inBands(v)]
				t.Rows = append(t.Rows, append([]Cell{Text(words(r.model.Variables[v])), horizonCell(h), Text(shock.Label)},
					numbers(1, b.Mean.At(k, j), b.Low.At(k, j), b.Median.At(k, j), b.High.At(k, j))...))
			}
		}
	}
	return tableOf("variance_bands", t).foldedIf(true)
}

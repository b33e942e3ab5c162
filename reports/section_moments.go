package reports

import (
	"context"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/model"
)

// momentColumns are those that take published values.
var momentColumns = []string{"data", "model"}

// A moment is a row of the table of moments: std or ar1 of one observable, or cor of two.
type moment struct {
	kind string
	of   []string
}

func (m moment) key() string { return m.kind + " " + strings.Join(m.of, " ") }

func momentList(m *model.Model, p plan) []moment {
	single := func(kind string) []moment {
		return each(observedNames(m), func(name string) moment { return moment{kind, []string{name}} })
	}
	return slices.Concat(single("std"), each(p.Correlations, func(pair []string) moment { return moment{"cor", pair} }), single("ar1"))
}

// in picks the moment from matrices whose columns have the given names.
func (m moment) in(names []string, std, correlation, autocorrelation mat.Matrix) float64 {
	j := slices.Index(names, m.of[0])
	switch m.kind {
	case "std":
		return std.At(0, j)
	case "ar1":
		return autocorrelation.At(0, j)
	}
	return correlation.At(slices.Index(names, m.of[1]), j)
}

func (m moment) among(all *analysis.Moments) float64 {
	return m.in(all.Names, mat.NewDense(1, len(all.Std), all.Std), all.Correlation, all.Autocorrelation)
}

func (m moment) cell(variables []model.Symbol) Cell {
	var symbols []string
	for _, name := range m.of {
		if tex := find(variables, name).TeX; tex != "" {
			symbols = append(symbols, tex)
		}
	}
	name := m.kind + "(" + strings.Join(m.of, ", ") + ")"
	if len(symbols) < len(m.of) {
		return Text(name)
	}
	return Symbol(name, `\mathrm{`+m.kind+"}("+strings.Join(symbols, ",")+")")
}

func (r *report) moments(ctx context.Context) ([]Exhibit, error) {
	s, ensemble, err := r.analysed()
	if err != nil {
		return nil, err
	}
	implied, err := analysis.ObservedMoments(s, 1)
	if err != nil {
		return nil, err
	}
	b, err := ensemble.ObservedMoments(ctx, 1)
	if err != nil {
		return nil, err
	}
	sample := analysis.DataMoments(r.posterior.Data(), 1)
	ours := Columns("Model", "Mode", percent((1-b.Std.Level)/2), percent((1+b.Std.Level)/2))
	if !r.sampled() {
		ours = ours[:1]
	}
	t := &Table{
		Title:   "Moments of the data and of the model",
		Columns: append(Columns("", "Moment", "Data"), ours...),
		Notes: []string{"Standard deviations (std), correlations (cor) and first autocorrelations (ar1). The model's are those of " +
			"an endless sample, measurement errors included." + r.bandNote() + r.scaleNote()},
	}
	if slices.Contains(implied.UnitRoot, true) {
		t.Notes = append(t.Notes, "The model has no moments of an observable with a unit root.")
	}
	if r.model.Volatilities != nil {
		t.Notes = append(t.Notes, "The model's moments leave out heteroskedastic_shocks.")
	}
	if r.printed.has("moments") {
		t.Columns = append(t.Columns, Columns(r.paper(), "Data", "Model")...)
	}
	for _, m := range momentList(r.model, r.plan) {
		values := []float64{m.among(sample), m.among(implied),
			m.in(implied.Names, b.Std.Low, b.Correlation.Low, b.Autocorrelation.Low),
			m.in(implied.Names, b.Std.High, b.Correlation.High, b.Autocorrelation.High)}
		decimals := 2
		if m.kind == "std" {
			values = each(values, func(v float64) float64 { return v * r.scale })
			decimals = max(Decimals(values[0], 2), 2)
		}
		theirs, _ := r.printed.row("moments", m.key(), momentColumns...)
		t.Rows = append(t.Rows, slices.Concat([]Cell{m.cell(r.model.Variables)}, numbers(decimals, values[:1+len(ours)]...), theirs))
	}
	return []Exhibit{tableOf("moments", t)}, nil
}

package mendonca

import (
	"context"
	"slices"
	"strings"

	"github.com/lastro/lastro"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/regress"
	"github.com/lastro/lastro/reports"
)

// usSeries are those of her Table 2.1, and the federal funds rate. No provider serves the shadow rate.
var usSeries = map[string]ingest.SeriesSpec{
	"us_cpi":      {Source: "fred", ID: "CPALTT01USQ657N", Frequency: "quarterly", Range: []float64{-5, 5}},
	"shadow_rate": {Source: "saved", ID: "atlantafed/WuXiaShadowRate", Column: "shadow", Frequency: "monthly", Range: []float64{-5, 25}},
	"funds_rate":  {Source: "fred", ID: "FEDFUNDS", Frequency: "monthly", Range: []float64{0, 25}},
}

// usRecipe gives output, inflation and interest in her Cholesky order, under the letters of mendonca.mod.
func usRecipe(rate string) ingest.Recipe {
	return ingest.Recipe{
		Series: usSeries, Start: data.Quarter(1999, 3), End: data.Quarter(2019, 4), Demean: true,
		Observables: []ingest.Formula{
			{Name: "y", Text: "hp_cycle(log(window(us_gdp, 1999Q3)), 1600)"},
			{Name: "p", Text: "log(1 + us_cpi / 100)"},
			{Name: "i", Text: "log(1 + quarterly_mean(" + rate + ") / 400)"},
		},
	}
}

// A coefficient of equation 2-28 has the name that mendonca.mod gives it.
type coefficient struct {
	name  string
	value float64
}

// fitVAR regresses each variable on the lags and on the current values before it, without a constant.
func fitVAR(t *data.Table) ([]coefficient, error) {
	var periods []data.Period
	for row := 1; row < t.Len(); row++ {
		periods = append(periods, t.Period(row))
	}
	names := t.Names()
	var current, lagged []regress.Column
	for _, name := range names {
		values, _ := t.Column(name)
		current = append(current, regress.Column{Name: name, Values: values[1:]})
		lagged = append(lagged, regress.Column{Name: name + "(-1)", Values: values[:len(values)-1]})
	}
	var a0, a1, sigma []coefficient
	for e, shock := range []string{"ystar", "pistar", "istar"} {
		fit, err := regress.LeastSquares(regress.Design{Periods: periods, Y: current[e], X: slices.Concat(lagged, current[:e])})
		if err != nil {
			return nil, err
		}
		for j, name := range names {
			a1 = append(a1, coefficient{"a1_" + names[e] + name, fit.Coefficients[j].Value})
			if j < e { // A0 stands on the left.
				a0 = append(a0, coefficient{"a0_" + names[e] + name, -fit.Coefficients[len(names)+j].Value})
			}
		}
		sigma = append(sigma, coefficient{"sigma_" + shock, fit.Sigma})
	}
	return slices.Concat(a0, a1, sigma), nil
}

func foreignBlock(ctx context.Context, s *study.Sheet) error {
	s.Say("She prints no coefficients, sample or transformations for her VAR(1). Ours is on 1999Q3-2019Q4, demeaned, in quarterly rates. " +
		"The simulations always use the values in mendonca.mod, so that they need no data. Those are our estimates with the shadow rate.")
	s.Say("No provider serves the shadow rate of Wu and Xia. Save the Atlanta Fed's workbook as atlantafed/WuXiaShadowRate.xlsx in the " +
		"folder of --from. The federal funds rate is not her series, and is shown for comparison.")
	stored, err := storedCalibration()
	if err != nil {
		return err
	}
	t := &reports.Table{Title: "The United States: A0 x = A1 x(-1) + shocks", Columns: reports.Columns("", "Coefficient", "In mendonca.mod")}
	for _, rate := range []struct{ series, label string }{{"shadow_rate", "With the shadow rate"}, {"funds_rate", "With the federal funds rate"}} {
		table, err := s.Series(ctx, usRecipe(rate.series))
		if study.Lacking(err) {
			s.Lack("The VAR "+strings.ToLower(rate.label), "", err)
			continue
		}
		if err != nil {
			return err
		}
		estimates, err := fitVAR(table)
		if err != nil {
			return err
		}
		t.Columns = append(t.Columns, reports.Columns("", rate.label)...)
		for i, c := range estimates {
			if i == len(t.Rows) {
				t.Rows = append(t.Rows, []reports.Cell{reports.Text(c.name), reports.Number(stored(c.name), 4)})
			}
			t.Rows[i] = append(t.Rows[i], reports.Number(c.value, 4))
		}
	}
	if len(t.Rows) > 0 {
		s.Show(reports.Exhibit{Name: "us_var", Table: t, InPaper: "Equation 2-28"})
	}
	return nil
}

// storedCalibration returns the model file's parameters by name.
func storedCalibration() (func(name string) float64, error) {
	m, err := model.LoadWith(modelFile, model.LoadOptions{FS: lastro.Builtin(), Defines: []string{"switching=0"}})
	if err != nil {
		return nil, err
	}
	point, err := m.Calibrated()
	return func(name string) float64 {
		return point.Parameters[slices.IndexFunc(m.Parameters, func(s model.Symbol) bool { return s.Name == name })]
	}, err
}

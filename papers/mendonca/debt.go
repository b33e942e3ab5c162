package mendonca

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/papers/internal/limitview"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

const (
	meanDebtCell = "mean gross debt of 2004-2019"
	debtOf2020   = 97.8 // as she states it in section 3.2
)

// grossDebt is the general government's, in percent of GDP, by the method that the central bank used until 2007.
var grossDebt = map[string]ingest.SeriesSpec{"gross_debt": {Source: "bcb", ID: "4537", Frequency: "monthly", Range: []float64{20, 200}}}

func publicAccounts(ctx context.Context, s *study.Sheet) error {
	s.Say("Her Figure 1.2 is not rebuilt, since the text gives no sources for it.")
	fourQuarters := func(x string) string { return fmt.Sprintf("(%[1]s + lag(%[1]s) + lag(%[1]s, 2) + lag(%[1]s, 3))", x) }
	table, err := s.Series(ctx, ingest.Recipe{
		Series: grossDebt, Start: data.Quarter(2002, 4), End: data.Quarter(2021, 4),
		Define: []ingest.Formula{{Name: "surplus", Text: "-quarterly_sum(deficit_public)"}},
		Observables: []ingest.Formula{
			{Name: "primary", Text: "100 * " + fourQuarters("surplus") + " / " + fourQuarters("gdp_nominal")},
			{Name: "debt", Text: "quarterly_last(gross_debt)"},
		},
	})
	if err != nil {
		return err
	}
	dates, axis := chart.Dates(table.Start(), table.Len())
	primary, _ := table.Column("primary")
	debt, _ := table.Column("debt")
	s.Show(study.Figure("Figure 1.1", &chart.Figure{Title: "Brazil's public accounts, in % of GDP", Panels: []chart.Panel{
		{Title: "Primary surplus over four quarters", X: axis, Y: chart.Axis{Zero: true}, Layers: []chart.Layer{chart.Line{X: dates, Y: primary}}},
		{Title: "Gross debt", X: axis, Layers: []chart.Layer{chart.Line{X: dates, Y: debt}}},
	}}))
	return nil
}

// markDebts draws Figure 3.3, with such debts as there are data for.
func markDebts(ctx context.Context, s *study.Sheet, limit *fiscal.Distribution) error {
	herMean := printed("Section 5.2", meanDebtCell)
	marks := []chart.Mark{{Name: "2004-2019, her mean", At: herMean}, {Name: "2020, her figure", At: debtOf2020}}
	table, err := s.Series(ctx, ingest.Recipe{
		Series: grossDebt, Observables: []ingest.Formula{{Name: "debt", Text: "gross_debt"}}, Start: data.Month(2004, 1), End: data.Month(2019, 12),
	})
	switch {
	case study.Lacking(err):
		s.Lack("Section 5.2", "", err)
	case err != nil:
		return err
	default:
		debt, _ := table.Column("debt")
		s.Score("Section 5.2", meanDebtCell, study.Value{
			Ours: stat.Mean(debt, nil), Why: "She does not name her series. Ours is SGS 4537, which fits her figure for 2013.",
		})
		for _, year := range []int{2013, 2019} {
			marks = append(marks, chart.Mark{Name: fmt.Sprint("December ", year), At: debt[data.Month(year, 12).Sub(table.Start())]})
		}
	}
	_, high := limitview.Span(limit)
	panel := chart.Panel{X: limitview.DebtAxis, Y: limitview.ProbabilityAxis}
	panel.Layers = []chart.Layer{limitview.Cumulative("", chart.Black, limitview.Evenly(50, high+5), limit)}
	for i, m := range marks {
		m.Color, m.Dash = chart.Nth(i), chart.Dashed
		panel.Layers = append(panel.Layers, m)
	}
	s.Show(study.Figure("Figure 3.3", &chart.Figure{Title: "The fiscal limit and Brazil's debt", Panels: []chart.Panel{panel}},
		"At the steady state, under her program's calibration."))
	s.Find(reports.Finding{
		Level: reports.Note, Heading: "Default risk at Brazil's debts",
		Text: fmt.Sprintf("She finds it nil. In our simulation of her program's limit, a debt of %v%% of GDP is %.1f standard deviations "+
			"below the mean, and %.2g%% of the paths have a lower limit.", debtOf2020, (limit.Mean-debtOf2020)/limit.SD, 100*limit.DefaultProbability(debtOf2020)),
	})
	return nil
}

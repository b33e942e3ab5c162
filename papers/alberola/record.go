package alberola

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

// A line of a figure is one raw series.
type line struct {
	name, label string
	spec        ingest.SeriesSpec
}

func cds(country string) line {
	name := "cds_" + strings.ReplaceAll(strings.ToLower(country), " ", "_")
	return line{name, "", ingest.SeriesSpec{Source: "saved", ID: "bloomberg/cds_5y", Column: country, Frequency: "daily"}}
}

func monthlySGS(label, id string) line {
	return line{"sgs_" + id, label, ingest.SeriesSpec{Source: "bcb", ID: id, Frequency: "monthly"}}
}

// together reads the lines from start to the end of the paper's sample. Daily ones keep the days that have them all.
func together(ctx context.Context, s *study.Sheet, start data.Period, lines ...line) (*data.Table, [][]float64, error) {
	recipe := ingest.Recipe{Series: map[string]ingest.SeriesSpec{}, Start: start, End: data.Month(2017, 12)}
	var names []string
	for _, l := range lines {
		recipe.Series[l.name], names = l.spec, append(names, l.name)
		recipe.Observables = append(recipe.Observables, ingest.Formula{Name: "of_" + l.name, Text: l.name})
	}
	if lines[0].spec.Frequency == "daily" {
		recipe.Events = strings.Join(names, " + ")
	}
	table, err := s.Series(ctx, recipe)
	if err != nil {
		return nil, nil, err
	}
	columns := make([][]float64, len(lines))
	for j, name := range table.Names() {
		columns[j], _ = table.Column(name)
	}
	return table, columns, nil
}

// fiscalRecord draws Figures 1 and 5.
func fiscalRecord(ctx context.Context, s *study.Sheet) error {
	figure := &chart.Figure{Title: "Fiscal variables, the exchange rate and default risk", Columns: 2}
	for _, panel := range []struct {
		title, unit string
		lines       []line
	}{
		{"Public sector", "percent of GDP", []line{monthlySGS("Net debt", "4513"), monthlySGS("Interest", "5760"), monthlySGS("Primary deficit", "5793")}},
		{"Exchange rate", "reais a dollar", []line{{"brl_usd_noon", "", ingest.SeriesSpec{Source: "fred", ID: "DEXBZUS", Frequency: "daily"}}}},
		{"Five-year CDS spread", "basis points", []line{cds("Brazil")}},
		{"Credit rating", "notches", []line{{"rating", "", ingest.SeriesSpec{Source: "saved", ID: "ratings/brazil", Frequency: "monthly"}}}},
	} {
		table, columns, err := together(ctx, s, data.Month(2001, 11), panel.lines...)
		if study.Lacking(err) {
			s.Lack("Figure 1 ("+strings.ToLower(panel.title)+")", "", err)
			continue
		} else if err != nil {
			return err
		}
		var lines []chart.Line
		for j, l := range panel.lines {
			lines = append(lines, chart.Line{Name: l.label, Y: columns[j], Color: chart.Nth(j)})
		}
		figure.Panels = append(figure.Panels, overTime(panel.title, table, chart.Axis{Label: panel.unit}, lines...))
	}
	if figure.Panels != nil {
		s.Show(reports.Exhibit{Name: "fiscal_record", InPaper: "Figure 1", Figure: figure})
	}
	return ownRiskFigure(ctx, s)
}

// emergingSpreads returns the CDS spreads of Figure 5, Brazil's first.
func emergingSpreads(ctx context.Context, s *study.Sheet) (*data.Table, [][]float64, error) {
	var lines []line
	for _, country := range []string{"Brazil", "Colombia", "Mexico", "Peru", "Russia", "Malaysia", "Philippines", "Turkey", "South Africa"} {
		lines = append(lines, cds(country))
	}
	return together(ctx, s, data.Day(2004, 10, 4), lines...)
}

func ownRiskFigure(ctx context.Context, s *study.Sheet) error {
	table, spreads, err := emergingSpreads(ctx, s)
	if err != nil {
		return err
	}
	own, share, err := ownRisk(spreads)
	if err != nil {
		return err
	}
	s.Show(reports.Exhibit{
		Name: "own_risk", InPaper: "Figure 5", Numbers: true,
		Figure: &chart.Figure{Title: "Brazil's CDS spread, and the part that is its own", Panels: []chart.Panel{
			overTime("Five-year CDS spread", table, chart.Axis{Label: "basis points"}, chart.Line{Y: spreads[0]}),
			overTime("Cumulative residual", table, chart.Axis{Label: "standard deviations", Zero: true}, chart.Line{Y: own}),
		}},
		Notes: []string{fmt.Sprintf("The first principal component has %.1f%% of the variance of %d standardised daily changes in nine countries. "+
			"The paper also has Poland, Hungary, Indonesia and Thailand, which the open copy of the data barely covers.", 100*share, table.Len()-1)},
	})
	return nil
}

// ownRisk adds up what the first principal component of the standardised changes leaves of the first country's.
// It also returns that component's share of the variance.
func ownRisk(spreads [][]float64) (own []float64, share float64, err error) {
	n := len(spreads[0]) - 1
	if n <= len(spreads) {
		return nil, 0, fmt.Errorf("only %d days have every country's CDS spread", n+1)
	}
	changes := mat.NewDense(n, len(spreads), nil)
	for j, spread := range spreads {
		change := floats.SubTo(make([]float64, n), spread[1:], spread[:n])
		mean, sd := stat.MeanStdDev(change, nil)
		floats.AddConst(-mean, change)
		floats.Scale(1/sd, change)
		changes.SetCol(j, change)
	}
	var components stat.PC
	if math.IsNaN(mat.Sum(changes)) || !components.PrincipalComponents(changes, nil) {
		return nil, 0, errors.New("the CDS spreads have no principal components: one of them may never change")
	}
	var loadings mat.Dense
	var common mat.VecDense
	components.VectorsTo(&loadings)
	common.MulVec(changes, loadings.ColView(0))
	// A standardised change's coefficient on a component is its loading.
	own = make([]float64, n+1)
	for t := range n {
		own[t+1] = own[t] + changes.At(t, 0) - loadings.At(0, 0)*common.AtVec(t)
	}
	variances := components.VarsTo(nil)
	return own, variances[0] / floats.Sum(variances), nil
}

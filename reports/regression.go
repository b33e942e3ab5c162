package reports

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/regress"
)

// RegressionTable shows a fit by least squares.
func RegressionTable(title string, fit *regress.Fit) *Table {
	t := &Table{Title: title, Columns: estimateColumns(), Notes: []string{
		fmt.Sprintf("Log likelihood %.4f, R² %.4f, sigma %.4g. %s", fit.LogLikelihood, fit.RSquared, fit.Sigma, describeEvents(fit.Sample)),
		"Least squares. The robust errors are HC1, and the p-values use them.",
	}}
	for _, c := range fit.Coefficients {
		t.Rows = append(t.Rows, estimateRow(c.Name, c.Estimate, c.P))
	}
	return t
}

// SwitchingTables shows the three highest maxima of a switching regression in full, and then lists them all.
func SwitchingTables(title string, fit *regress.SwitchingFit) []*Table {
	var tables []*Table
	for i, m := range fit.Maxima[:min(3, len(fit.Maxima))] {
		t := &Table{
			Title:   fmt.Sprintf("%s: maximum %d of the %d found, log likelihood %.4f", title, i+1, len(fit.Maxima), m.LogLikelihood),
			Columns: estimateColumns(),
			Notes:   []string{describeEvents(fit.Sample)},
		}
		for k, regime := range m.Regimes {
			for _, c := range regime.Coefficients {
				t.Rows = append(t.Rows, estimateRow(fmt.Sprintf("regime %d: %s", k+1, c.Name), c.Estimate, c.P))
			}
			last := len(fit.Periods) - 1
			t.Notes = append(t.Notes, fmt.Sprintf("Regime %d holds %.1f events, and has probability %.3f at the last, %s. It is more likely than not %s.",
				k+1, regime.Events, regime.Filtered[last], fit.Periods[last], DescribeSpells(fit.Periods, regime.Smoothed)))
		}
		for _, c := range m.Common {
			t.Rows = append(t.Rows, estimateRow(c.Name, c.Estimate, c.P))
		}
		t.Rows = append(t.Rows, estimateRow("sigma", m.Sigma, math.NaN()))
		for k, regime := range m.Regimes {
			for next, p := range regime.Transition {
				name := fmt.Sprintf("Pr(%d to %d)", k+1, next+1)
				if p.Classical == 0 {
					name += ", on a bound"
				}
				t.Rows = append(t.Rows, estimateRow(name, p, math.NaN()))
			}
		}
		tables = append(tables, t)
	}
	return append(tables, maximaTable(fit))
}

func maximaTable(fit *regress.SwitchingFit) *Table {
	t := &Table{Title: "Every maximum found", Columns: Columns("", "maximum", "log likelihood", fmt.Sprintf("climbs of %d", fit.Climbs))}
	for k := range fit.Regimes {
		t.Columns = append(t.Columns, Columns("events in regime", strconv.Itoa(k+1))...)
	}
	for i, m := range fit.Maxima {
		row := []Cell{Number(float64(i+1), 0), Number(m.LogLikelihood, 4), Number(float64(m.Starts), 0)}
		for _, regime := range m.Regimes {
			row = append(row, Number(regime.Events, 1))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func estimateColumns() []Column {
	return Columns("", "", "estimate", "robust error", "classical error", "p-value")
}

func estimateRow(name string, e regress.Estimate, p float64) []Cell {
	decimals := max(4, Decimals(e.Robust, 3))
	row := []Cell{Text(name), Number(e.Value, decimals), {}, {}, Number(p, 3)}
	for j, v := range []float64{e.Robust, e.Classical} {
		if v > 0 {
			row[2+j] = Number(v, decimals)
		}
	}
	return row
}

func describeEvents(s regress.Sample) string {
	if s.Dropped > 0 {
		return fmt.Sprintf("%d events, without %d that lack a value.", s.Events, s.Dropped)
	}
	return fmt.Sprintf("%d events.", s.Events)
}

// DescribeSpells says when a probability is above one half, as in "over 2002Q1 to 2002Q3, 2012Q1".
func DescribeSpells(periods []data.Period, probability []float64) string {
	const most = 6
	var spells []string
	for t := 0; t < len(periods); t++ {
		if probability[t] <= 0.5 {
			continue
		}
		spell, first := periods[t].String(), t
		for t+1 < len(periods) && probability[t+1] > 0.5 {
			t++
		}
		if t > first {
			spell += " to " + periods[t].String()
		}
		spells = append(spells, spell)
	}
	switch {
	case spells == nil:
		return "at no event"
	case len(spells) > most:
		return fmt.Sprintf("in %d spells", len(spells))
	}
	return "over " + strings.Join(spells, ", ")
}

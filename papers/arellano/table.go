package arellano

import (
	"fmt"
	"math"
	"strings"

	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/sovereign"
)

// table sets statistics beside the paper's. A published cell is named by its column and its statistic.
type table struct {
	exhibit, title string
	statistics     []string // if nil, all of the first column's
	columns        []column
	notes          []string
}

type column struct {
	name, title string
	cases       []sovereign.Moments // the first is scored
	why         string              // a cell may differ
	quarters    int                 // behind simulated statistics
}

const (
	paperQuarters = 50_000
	penaltyWhy    = "The default penalty λ0 + λ1 = 0.02 is printed only to ±0.01, and δ not at all; they set debt and spreads."
)

// columns makes a column of each variant, with the statistics that of picks.
func (all solved) columns(of func(*economy) sovereign.Moments) (columns []column) {
	for _, variant := range all {
		c := column{name: variant[0].Variant, title: titles[variant[0].Variant], quarters: variant[0].Quarters}
		if len(variant) > 1 {
			c.why = penaltyWhy
		}
		for _, e := range variant {
			c.cases = append(c.cases, of(e))
		}
		columns = append(columns, c)
	}
	return columns
}

func simulated(e *economy) sovereign.Moments { return e.Moments }

// score scores every published cell for which we have a value.
func (t table) score(s *study.Sheet) reports.Exhibit {
	out := &reports.Table{Title: t.title, Columns: reports.Columns("", ""), Notes: t.notes}
	twoCases := false
	for _, c := range t.columns {
		headers := []string{"Paper", "Ours"}
		if len(c.cases) > 1 {
			headers, twoCases = []string{"Paper", "A", "B"}, true
		}
		out.Columns = append(out.Columns, reports.Columns(c.title, headers...)...)
	}
	if twoCases {
		out.Notes = append(out.Notes, caseNote)
	}
	if t.statistics == nil {
		for _, m := range t.columns[0].cases[caseA] {
			t.statistics = append(t.statistics, m.Name)
		}
	}
	for _, statistic := range t.statistics {
		row := []reports.Cell{reports.Text(label(statistic))}
		for _, c := range t.columns {
			row = append(row, c.score(s, t.exhibit, statistic)...)
		}
		out.Rows = append(out.Rows, row)
	}
	return reports.Exhibit{Name: strings.ToLower(strings.ReplaceAll(t.exhibit, " ", "_")) + "_cells", Table: out, InPaper: t.exhibit}
}

// score returns the paper's cell and one for each case.
func (c column) score(s *study.Sheet, exhibit, statistic string) []reports.Cell {
	cells, name := make([]reports.Cell, 1+len(c.cases)), c.name+" "+statistic
	printed, found := s.Published(exhibit, name)
	if !found {
		return cells
	}
	cells[0] = study.Row{Published: printed}.PaperCell()
	ours, found := c.cases[caseA].Get(statistic)
	if !found {
		return cells
	}
	v := study.Value{Ours: ours.Value, Error: ours.Error, Why: c.why}
	if ours.Error > 0 {
		theirs := ours.Error * math.Sqrt(float64(c.quarters)/paperQuarters)
		v.Why += fmt.Sprintf(" One simulation of the paper's 50,000 quarters has a standard error of %.2g.", theirs)
	}
	if len(c.cases) > caseB {
		other, _ := c.cases[caseB].Get(statistic)
		cells[1+caseB] = reports.Number(other.Value, printed.Decimals+1)
		v.Note = fmt.Sprintf("Printed parameters (case A); our sensitivity case B gives %v.", cells[1+caseB])
	}
	cells[1+caseA] = s.Score(exhibit, name, v).OurCell()
	return cells
}

var label = strings.NewReplacer(
	"mean_", "Mean of ", "sd_", "Sd of ", "corr_spread_", "Corr. of spread with ", "corr_output_", "Corr. of output with ",
	"cpi_inflation", "CPI inflation", "nominal_rate", "nominal rate", "trade_balance", "trade balance", "_t", ", quarter ", "welfare", "Welfare",
).Replace

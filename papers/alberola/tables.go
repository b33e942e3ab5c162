package alberola

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
)

// rowLabels are the terms in the order of the paper's tables.
var rowLabels = []struct{ term, label string }{
	{"p11", "Pr(1 to 1)"}, {"p12", "Pr(1 to 2)"}, {"p21", "Pr(2 to 1)"}, {"p22", "Pr(2 to 2)"},
	{"const", "Constant"}, {"const_R", "Constant, R"}, {"const_N", "Constant, N"}, {"const_diff", "Constant, N − R"},
	{"const_1", "Constant, state 1"}, {"const_2", "Constant, state 2"},
	{"shock", "Surprise"}, {"shock_R", "Surprise, R"}, {"shock_N", "Surprise, N"}, {"shock_diff", "Surprise, N − R"},
	{"shock_1", "Surprise, state 1"}, {"shock_2", "Surprise, state 2"},
	{"vix", "Δ VIX"}, {"commodity", "Δ commodity prices"}, {"tnote", "Δ 2-year T-note"}, {"path", "Path surprise"},
	{"sigma", "Volatility"}, {"r2", "R²"}, {"n", "Events"},
}

// An exhibit is one of the paper's tables, or a half of Table 3.
type exhibit struct {
	inPaper, name, title string
	columns              []column
}

// cause explains a difference in one cell, as far as we can.
func (e exhibit) cause(events sample, c column, cell string) string {
	switch _, controlled := c.find("commodity"); {
	case e.inPaper == "Table 2" && c.number == 2 && cell == "shock":
		return "The paper has probably lost a minus sign: without controls it has -0.07."
	case e.inPaper == "Table 3" && c.number == 1 && (strings.HasSuffix(cell, "_1 se") || strings.HasSuffix(cell, "_2 se")):
		return "The paper's errors of the coefficients in this column are over twice ours, and twice those of its own next column. We know of no cause."
	case controlled:
		return "Brent oil stands in for the CRB index, which is not public. " + events.why
	}
	return events.why
}

// score sets each cell against the paper's, and shows the table and its slopes in percent.
func (e exhibit) score(s *study.Sheet, events sample) {
	t := &reports.Table{Title: e.title, Columns: reports.Columns("", ""), Notes: []string{
		"The exchange rate is in the paper's units, 100 log10. Robust standard errors are in the rows marked s.e.",
		cmp.Or(events.standIn, e.closeness(s)),
	}}
	heights := []reports.Cell{reports.Text("Log likelihood")}
	for _, c := range e.columns {
		t.Columns = append(t.Columns, reports.Columns(fmt.Sprintf("(%d)", c.number), "ours", "paper")...)
		heights = append(heights, reports.Number(c.logLikelihood, 4), reports.Cell{})
	}
	for _, row := range rowLabels {
		values, spreads := []reports.Cell{reports.Text(row.label)}, []reports.Cell{reports.Text("s.e.")}
		for _, c := range e.columns {
			estimate, _ := c.find(row.term)
			values = append(values, e.pair(s, events, c, row.term, estimate.Value)...)
			spreads = append(spreads, e.pair(s, events, c, row.term+" se", estimate.Robust)...)
		}
		for _, cells := range [][]reports.Cell{values, spreads} {
			if slices.ContainsFunc(cells[1:], func(c reports.Cell) bool { return c.String() != "" }) {
				t.Rows = append(t.Rows, cells)
			}
		}
	}
	t.Rows = append(t.Rows, heights)
	s.Show(reports.Exhibit{Name: e.name, Table: t, InPaper: e.inPaper}, reports.Exhibit{Name: e.name + "_percent", Table: e.inPercent(s), Folded: true})
}

func cellName(c column, term string) string { return fmt.Sprintf("(%d) %s", c.number, term) }

// pair scores a cell, and returns ours and the paper's. Both are empty where the paper has none.
func (e exhibit) pair(s *study.Sheet, events sample, c column, cell string, ours float64) []reports.Cell {
	if _, ok := s.Published(e.inPaper, cellName(c, cell)); !ok {
		return make([]reports.Cell, 2)
	}
	row := s.Score(e.inPaper, cellName(c, cell), study.Value{Ours: ours, Why: e.cause(events, c, cell), StandIn: events.standIn})
	return sideBySide(row)
}

// sideBySide returns ours and the paper's. The paper's whole numbers are counts, which need no decimal.
func sideBySide(row study.Row) []reports.Cell {
	ours := row.OurCell()
	if row.Published.Decimals == 0 {
		if ours = reports.Number(row.Ours, 0); row.Verdict == study.Differs {
			ours = ours.Flagged()
		}
	}
	return []reports.Cell{ours, row.PaperCell()}
}

// closeness measures the differences by sampling error, where the scorecard measures them by rounding.
func (e exhibit) closeness(s *study.Sheet) string {
	within, all := 0, 0
	for _, c := range e.columns {
		for _, t := range c.terms {
			value, _ := s.Published(e.inPaper, cellName(c, t.name))
			if se, ok := s.Published(e.inPaper, cellName(c, t.name+" se")); ok {
				all++
				if math.Abs(t.Value-value.Value) <= se.Value {
					within++
				}
			}
		}
	}
	return fmt.Sprintf("Of our %d estimates, %d are within one of the paper's standard errors of its own.", all, within)
}

// inPercent gives the effects of a surprise in natural logarithms.
func (e exhibit) inPercent(s *study.Sheet) *reports.Table {
	t := &reports.Table{
		Title: e.title + ": the effects in percent",
		Columns: slices.Concat(reports.Columns("", "column", "effect"),
			reports.Columns("100 log10, as in the paper", "ours", "s.e.", "paper"), reports.Columns("percent", "ours", "s.e.", "paper")),
		Notes: []string{"A positive effect is a depreciation of the real, for a surprise of one unit."},
	}
	for _, c := range e.columns {
		for _, label := range rowLabels {
			estimate, ok := c.find(label.term)
			if !ok || !strings.HasPrefix(label.term, "shock") {
				continue
			}
			printed, _ := s.Published(e.inPaper, cellName(c, label.term))
			row := []reports.Cell{reports.Text(fmt.Sprintf("(%d)", c.number)), reports.Text(label.label)}
			for _, scale := range []float64{1, math.Ln10} {
				row = append(row, reports.Number(scale*estimate.Value, 3), reports.Number(scale*estimate.Robust, 3), reports.Number(scale*printed.Value, 2).Quoted())
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}

// scoreLeastSquares fills e's columns and scores them.
func (e *exhibit) scoreLeastSquares(s *study.Sheet, events sample, specifications []specification) (err error) {
	if e.columns, err = leastSquares(events.Table, specifications...); err != nil {
		return fmt.Errorf("%s, %w", e.inPaper, err)
	}
	e.score(s, events)
	return nil
}

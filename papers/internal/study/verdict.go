package study

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/lastro/lastro/reports"
)

// Rule says how every verdict is reached.
const Rule = "A cell is reproduced when ours is within half a unit of the last printed digit, plus four times our " +
	"Monte Carlo error, of the published value. That allows about three standard errors for the difference of two " +
	"simulations of equal length. The error does not count where the paths fall into a cycle. Where the paper prints NaN or " +
	"an infinity, the cell is reproduced when we too have no number. Any other cell differs, and has a note, unless the series " +
	"behind it are not at hand: then it has no data, even where we show a figure from other series."

const errorsAllowed = 4

// A Verdict is what the Rule makes of a cell.
type Verdict string

// The verdicts.
const (
	Reproduced Verdict = "reproduced"
	Differs    Verdict = "differs"
	NoData     Verdict = "no_data"
)

// A Value is our result for a cell.
type Value struct {
	Ours  float64 // NaN where we have none; Note then says why
	Error float64 // the Monte Carlo standard error, or 0 if nothing is simulated
	Note  string  // goes on the row whatever its verdict
	Why   string  // goes on the row only if it differs: the cause, as far as it is known
	// StandIn, if set, says that Ours comes from other data than the paper's. The verdict is then no_data.
	StandIn string
	// Cycles says that Ours is a mean over paths that fall into a cycle. So wide an Error would excuse any gap.
	Cycles bool
}

// A Row is one published cell beside ours.
type Row struct {
	Exhibit, Cell string
	Published     Printed
	Ours, Error   float64
	Verdict       Verdict
	Note          string
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// judged applies the Rule.
func (r Row) judged(v Value) Row {
	r.Ours, r.Error, r.Verdict, r.Note = v.Ours, v.Error, Reproduced, v.Note
	if v.StandIn != "" {
		r.Verdict, r.Note = NoData, v.StandIn
		return r
	}
	var miss string
	switch ours, theirs := finite(v.Ours), finite(r.Published.Value); {
	case ours && theirs:
		allowed := r.Published.rounding()
		if finite(v.Error) && !v.Cycles { // An unknown error excuses nothing.
			allowed += errorsAllowed * v.Error
		}
		// The margin keeps 0.125 within the rounding of 0.12, whatever binary fractions make of them.
		if gap := v.Ours - r.Published.Value; math.Abs(gap) > allowed*(1+1e-9) {
			miss = fmt.Sprintf("Ours less the paper's is %+.3g, where the rule allows %.2g.", gap, allowed)
		}
	case ours:
		miss = "The paper has no number here."
	case theirs:
		miss = "We have no number here."
	}
	if !finite(v.Ours) {
		r.Ours, r.Error = math.NaN(), math.NaN()
	}
	if miss != "" {
		r.Verdict = Differs
		r.Note = strings.Join(strings.Fields(miss+" "+v.Note+" "+cmp.Or(v.Why, unexplained(v))), " ")
	}
	return r
}

func unexplained(v Value) string {
	if v.Note != "" {
		return ""
	}
	return "We know of no cause."
}

// OurCell shows our value to one more digit than the paper's, flagged if it differs.
func (r Row) OurCell() reports.Cell {
	cell := reports.Number(r.Ours, r.Published.Decimals+1)
	if !finite(r.Published.Value) {
		cell = reports.Number(r.Ours, reports.Decimals(r.Ours, 3))
	}
	if r.Verdict == Differs {
		return cell.Flagged()
	}
	return cell
}

// PaperCell shows the published value as it is printed. It is empty in the zero Row.
func (r Row) PaperCell() reports.Cell {
	if r.Published.Text == "" || !finite(r.Published.Value) {
		return reports.Text(r.Published.Text).Quoted()
	}
	return reports.Number(r.Published.Value, r.Published.Decimals).Quoted()
}

// Totals count cells by verdict.
type Totals struct{ Reproduced, Differs, NoData int }

// Count returns the totals of the rows.
func Count(rows []Row) (t Totals) {
	for _, r := range rows {
		switch r.Verdict {
		case Reproduced:
			t.Reproduced++
		case Differs:
			t.Differs++
		case NoData:
			t.NoData++
		}
	}
	return t
}

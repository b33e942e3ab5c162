package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lastro/lastro/runs"
)

// readSummary completes the summary of a run without draws, from the normal approximation at its mode.
func readSummary(run *runs.Run) ([]runs.Summary, error) {
	summary, err := run.Summary()
	if run.Manifest.ModeOnly {
		for i := range summary {
			s := &summary[i]
			s.Mean, s.Median = s.Mode, s.Mode
			s.Q05, s.Q95 = normalInterval(*s, 0.9)
		}
	}
	return summary, err
}

func normalInterval(s runs.Summary, level float64) (low, high float64) {
	reach := s.SD * distuv.UnitNormal.Quantile((1+level)/2)
	return s.Mode - reach, s.Mode + reach
}

// objective names what the search maximised.
func objective(m *runs.Manifest) string {
	if m.MaximumLikelihood {
		return "likelihood"
	}
	return "posterior"
}

func estimateName(m *runs.Manifest) string {
	switch {
	case m.MaximumLikelihood:
		return "Maximum likelihood estimate"
	case m.ModeOnly:
		return "Posterior mode"
	}
	return "Posterior"
}

// centreName names what stands for a parameter in one number.
func centreName(m *runs.Manifest) string {
	if m.ModeOnly {
		return "estimate"
	}
	return "posterior mean"
}

// estimates is a table with a row for each parameter, which grows by groups of columns.
type estimates struct {
	*Table
	manifest *runs.Manifest
	summary  []runs.Summary
}

func newEstimates(m *runs.Manifest, summary []runs.Summary) estimates {
	t := estimates{&Table{Rows: make([][]Cell, len(summary))}, m, summary}
	t.add(Columns("", "Parameter"), func(i int) []Cell { return texts(summary[i].Parameter) })
	return t
}

// estimates is newEstimates with the model's symbols.
func (r *report) estimates() estimates {
	t := newEstimates(r.manifest, r.summary)
	for i, e := range r.model.Estimated {
		t.Rows[i][0] = Symbol(e.Name, e.TeX)
	}
	return t
}

func (t estimates) add(columns []Column, cells func(i int) []Cell) {
	t.Columns = append(t.Columns, columns...)
	for i := range t.Rows {
		t.Rows[i] = append(t.Rows[i], cells(i)...)
	}
}

// decimals are three, or as many more as show two digits of the posterior's spread.
func (t estimates) decimals(i int) int {
	s := t.summary[i]
	if s.SD >= 10 {
		return 1
	}
	return max(Decimals(cmp.Or(s.SD, s.Mean), 2), 3)
}

// addEstimates adds the run's own columns: in full for the report, or else few enough for a terminal.
func (t estimates) addEstimates(full bool) {
	if t.manifest.ModeOnly {
		t.addMode()
		return
	}
	from := 1
	if full {
		from = 0
	}
	t.add(Columns("Posterior", "Mode", "Mean", "SD", "5%", "95%")[from:], func(i int) []Cell {
		s := t.summary[i]
		return numbers(t.decimals(i), s.Mode, s.Mean, s.SD, s.Q05, s.Q95)[from:]
	})
	if !full {
		t.add(Columns("", "R-hat", "ESS"), func(i int) []Cell {
			s := t.summary[i]
			return []Cell{Number(s.RHat, 3), Number(min(s.ESSBulk, s.ESSTail), 0)}
		})
	}
}

func (t estimates) addMode() {
	columns := Columns("Posterior", "Mode", "SD", "5%", "95%")
	if t.manifest.MaximumLikelihood {
		columns = Columns("", "Estimate", "Standard error", "5%", "95%")
	}
	t.add(columns, func(i int) []Cell {
		s := t.summary[i]
		return numbers(t.decimals(i), s.Mode, s.SD, s.Q05, s.Q95)
	})
	t.Notes = append(t.Notes, "The spread and the interval are those of a normal approximation, from the curvature at the maximum.")
}

// addComparison sets the true or the published values beside ours.
func (t estimates) addComparison(published []runs.Published, full bool) {
	m := t.manifest
	if m.Truth != nil {
		inside := "Inside"
		if full {
			inside = "In the interval"
		}
		t.add(Columns("True", "Value", inside), func(i int) []Cell {
			return []Cell{Number(m.Truth[i], t.decimals(i)), yesOrNo(t.summary[i].Q05 <= m.Truth[i] && m.Truth[i] <= t.summary[i].Q95)}
		})
		t.Notes = append(t.Notes, "The data are simulated from the true values.")
	}
	if published == nil {
		return
	}
	paper := cmp.Or(m.Settings.Report.Paper, "Published")
	from, to, outcome := 1, 2, Columns(paper, "Inside")
	if full {
		if to, outcome = 5, Columns("", "Reproduced"); slices.ContainsFunc(published, func(p runs.Published) bool { return !math.IsNaN(p.Mode) }) {
			from = 0
		}
	}
	t.add(slices.Concat(Columns(paper, "Mode", "Mean", "SD", "5%", "95%")[from:to], outcome), func(i int) []Cell {
		cells := make([]Cell, to-from+1)
		if p, ok := publishedFor(published, t.summary[i].Parameter); ok {
			if copy(cells, asPrinted(p.Mode, p.Mean, p.SD, p.Q05, p.Q95)[from:to]); judged(p) {
				cells[to-from] = yesOrNo(p.Reproduced(t.summary[i].Mean))
			}
		}
		return cells
	})
	t.Notes = append(t.Notes, "A parameter is reproduced when our "+centreName(m)+" lies inside the published 90% interval.")
	var others []string
	for _, p := range published {
		if !slices.Contains(m.Parameters, p.Parameter) {
			others = append(others, p.Parameter)
		}
	}
	if others != nil {
		t.Notes = append(t.Notes, "Published, but not estimated here: "+list(others)+".")
	}
}

func yesOrNo(yes bool) Cell {
	if yes {
		return Text("yes")
	}
	return Text("no").Flagged()
}

func publishedFor(published []runs.Published, name string) (runs.Published, bool) {
	if i := slices.IndexFunc(published, func(p runs.Published) bool { return p.Parameter == name }); i >= 0 {
		return published[i], true
	}
	return runs.Published{}, false
}

// judged reports whether a paper prints enough to say that a parameter is reproduced or not.
func judged(p runs.Published) bool {
	low, _ := p.Interval()
	return !math.IsNaN(low)
}

// reproduced counts the parameters that can be judged, and describes those that miss.
func reproduced(summary []runs.Summary, published []runs.Published) (compared int, missed []string) {
	for _, s := range summary {
		if p, ok := publishedFor(published, s.Parameter); ok && judged(p) {
			if compared++; !p.Reproduced(s.Mean) {
				missed = append(missed, fmt.Sprintf("%s (%.3g against %.3g)", s.Parameter, s.Mean, p.Mean))
			}
		}
	}
	return compared, missed
}

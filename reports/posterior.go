package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/priors"
	"github.com/lastro/lastro/runs"
)

// PosteriorTable returns the run's posterior for the terminal, with the published or true values beside it.
func PosteriorTable(run *runs.Run) (*Table, error) {
	summary, err := run.Summary()
	if err != nil {
		return nil, err
	}
	published, err := run.Published()
	if err != nil {
		return nil, err
	}
	t := newEstimates(summary)
	t.addPosterior(false)
	t.addDiagnostics()
	t.addComparison(&run.Manifest, published, false)
	return t.Table, nil
}

// estimates is newEstimates with the model's symbols.
func (r *report) estimates() estimates {
	t := newEstimates(r.summary)
	for i, e := range r.model.Estimated {
		t.Rows[i][0] = Symbol(e.Name, e.TeX)
	}
	return t
}

func (r *report) posteriorTable() ([]Exhibit, error) {
	t := r.estimates()
	t.add(Columns("", "Prior"), func(i int) []Cell {
		return texts(describePrior(r.model.Estimated[i], r.manifest.Settings.Priors))
	})
	t.Notes = append(t.Notes, "A prior's parentheses hold its mean and standard deviation, and its brackets an interval.")
	t.addPosterior(true)
	t.addComparison(r.manifest, r.published, true)
	if !r.manifest.Converged { // The table's files travel without the verdict.
		t.Title += " (not converged)"
	}
	return []Exhibit{tableOf("posterior", t.Table)}, nil
}

// estimates is a table with a row for each parameter, which grows by groups of columns.
type estimates struct {
	*Table
	summary []runs.Summary
}

func newEstimates(summary []runs.Summary) estimates {
	t := estimates{&Table{Title: "Posterior distribution", Rows: make([][]Cell, len(summary))}, summary}
	t.add(Columns("", "Parameter"), func(i int) []Cell { return texts(summary[i].Parameter) })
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

// statistics returns the columns of a posterior, and the position in mode, mean, sd, q05, q95 at which they start.
func statistics(group string, withMode bool) ([]Column, int) {
	columns := Columns(group, "Mode", "Mean", "SD", "5%", "95%")
	if withMode {
		return columns, 0
	}
	return columns[1:], 1
}

func (t estimates) addPosterior(withMode bool) {
	columns, from := statistics("Posterior", withMode)
	t.add(columns, func(i int) []Cell {
		s := t.summary[i]
		return numbers(t.decimals(i), s.Mode, s.Mean, s.SD, s.Q05, s.Q95)[from:]
	})
}

func (t estimates) addDiagnostics() {
	t.add(Columns("", "R-hat", "ESS"), func(i int) []Cell {
		s := t.summary[i]
		return []Cell{Number(s.RHat, 3), Number(min(s.ESSBulk, s.ESSTail), 0)}
	})
}

func (t estimates) addComparison(m *runs.Manifest, published []runs.Published, withMode bool) {
	if m.Truth != nil {
		t.add(Columns("True", "Value", "In the interval"), func(i int) []Cell {
			inside := t.summary[i].Q05 <= m.Truth[i] && m.Truth[i] <= t.summary[i].Q95
			return []Cell{Number(m.Truth[i], t.decimals(i)), yesOrNo(inside)}
		})
		t.Notes = append(t.Notes, "The data are simulated from the true values.")
	}
	if published == nil {
		return
	}
	withMode = withMode && slices.ContainsFunc(published, func(p runs.Published) bool { return !math.IsNaN(p.Mode) })
	columns, from := statistics(cmp.Or(m.Settings.Report.Paper, "Published"), withMode)
	t.add(append(columns, Columns("", "Reproduced")...), func(i int) []Cell {
		p, ok := publishedFor(published, t.summary[i].Parameter)
		if !ok {
			return make([]Cell, len(columns)+1)
		}
		var outcome Cell
		if judged(p) {
			outcome = yesOrNo(p.Reproduced(t.summary[i].Mean))
		}
		return append(asPrinted(p.Mode, p.Mean, p.SD, p.Q05, p.Q95)[from:], outcome)
	})
	t.Notes = append(t.Notes, "A parameter is reproduced when our mean lies in the published 90% interval.")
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

var familyNames = map[priors.Family]string{
	priors.Normal: "Normal", priors.Beta: "Beta", priors.Gamma: "Gamma", priors.Uniform: "Uniform", priors.Weibull: "Weibull",
	priors.InvGamma1: "Inv. gamma 1", priors.InvGamma2: "Inv. gamma 2",
}

// describePrior states a prior as an interval where the job does.
func describePrior(e model.Estimated, stated []runs.Prior) string {
	if !e.HasPrior {
		return "none"
	}
	family := familyNames[e.Prior.Family()]
	for _, p := range stated {
		if p.Parameter == e.Name && p.Mass != nil && p.Low != nil && p.High != nil {
			return fmt.Sprintf("%s, %.4g%% in [%g, %g]", family, 100**p.Mass, *p.Low, *p.High)
		}
	}
	if e.Prior.Family() == priors.Uniform {
		low, high := e.Prior.Support()
		return fmt.Sprintf("%s [%.4g, %.4g]", family, low, high)
	}
	return strings.ReplaceAll(fmt.Sprintf("%s (%.3g, %.3g)", family, e.Prior.Mean(), e.Prior.SD()), "+Inf", "inf")
}

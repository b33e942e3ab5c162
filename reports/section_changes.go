package reports

import (
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/reports/chart"
	"github.com/lastro/lastro/runs"
)

// changedInputs says in a sentence what the two runs do not share.
func changedInputs(c *runs.Changes) string {
	var added, revised, removed int
	for _, o := range c.Observables {
		added, revised, removed = added+len(o.New), revised+len(o.Revised), removed+len(o.Removed)
	}
	var changes []string
	for _, change := range []struct {
		is   bool
		what string
	}{
		{added > 0, count(added, "new observation")}, {revised > 0, count(revised, "revised observation")},
		{removed > 0, count(removed, "removed observation")},
		{c.Model, "another model"}, {c.Settings, "other settings"}, {c.Program, "another version of the program"},
	} {
		if change.is {
			changes = append(changes, change.what)
		}
	}
	if changes == nil {
		return "The data, model and settings are the same."
	}
	return "This run has " + list(changes) + "."
}

// hasErrors reports whether the moves can be set against Monte Carlo errors.
func hasErrors(c *runs.Changes) bool {
	return slices.ContainsFunc(c.Parameters, func(m runs.Move) bool { return isNumber(float64(m.InMCSE)) })
}

func (r *report) changes() ([]Exhibit, error) {
	if r.manifest.Changes == nil {
		return nil, inapplicable("the job has no earlier converged run")
	}
	return changeExhibits(r.manifest.Changes, r.model.Variables, r.parameter), nil
}

func changeExhibits(c *runs.Changes, variables []model.Symbol, parameter func(name string) model.Symbol) (exhibits []Exhibit) {
	if len(c.Observables) > 0 {
		t := &Table{Title: "New and revised observations", Notes: []string{"In the model's units, before any demeaning."},
			Columns: append(Columns("", "Observable", "New", "Revised", "Removed"), Columns("Largest revision", "Size", "Period")...)}
		for _, o := range c.Observables {
			row := texts(words(find(variables, o.Observable)), describePeriods(o.New), describePeriods(o.Revised), describePeriods(o.Removed))
			if len(o.Revised) > 0 {
				row = append(row, significant(o.Largest), Text(o.At.String()))
			}
			t.Rows = append(t.Rows, row)
		}
		exhibits = append(exhibits, tableOf("revisions", t))
	}
	t := &Table{
		Title: "Moves since run " + c.Previous,
		Columns: slices.Concat(Columns("", "Parameter"), Columns("Posterior mean", "Before", "Now"),
			Columns("Move", "In posterior SDs", "In Monte Carlo errors")),
		Notes: []string{changedInputs(c) + " A move of more than three Monte Carlo errors is marked, in bold or with a star: sampling noise is an unlikely cause."},
	}
	if c.AtModes {
		copy(t.Columns[1:], Columns("Posterior mode", "Before", "Now"))
		t.Notes = []string{changedInputs(c) + " A run without draws has no mean and no Monte Carlo error, so both runs stand at their modes."}
	}
	for _, m := range c.Parameters {
		t.Rows = append(t.Rows, slices.Concat([]Cell{symbolCell(parameter(m.Parameter))},
			numbers(max(Decimals(float64(m.Old), 3), 3), float64(m.Old), float64(m.New)),
			[]Cell{Number(float64(m.InSD), 2), flaggedIf(m.BeyondNoise(), Number(float64(m.InMCSE), 1))}))
	}
	return append(exhibits, tableOf("moves", t))
}

func describePeriods(periods []data.Period) string {
	switch n := len(periods); n {
	case 0:
		return ""
	case 1:
		return periods[0].String()
	default:
		return fmt.Sprintf("%d in %v to %v", n, periods[0], periods[n-1])
	}
}

// A pastRun is one run of the job's history.
type pastRun struct {
	id, sampleEnd string
	rows          []runs.Past
}

func (p pastRun) of(parameter string) runs.Past {
	if i := slices.IndexFunc(p.rows, func(row runs.Past) bool { return row.Parameter == parameter }); i >= 0 {
		return p.rows[i]
	}
	return runs.Past{Mean: math.NaN(), SD: math.NaN(), Q05: math.NaN(), Q95: math.NaN()}
}

func readPast(run *runs.Run) (past []pastRun, _ error) {
	history, err := run.History()
	for _, row := range history {
		if len(past) == 0 || past[len(past)-1].id != row.RunID {
			past = append(past, pastRun{id: row.RunID, sampleEnd: row.SampleEnd})
		}
		past[len(past)-1].rows = append(past[len(past)-1].rows, row)
	}
	return past, err
}

// pastRuns shows nothing on a job's first run.
func (r *report) pastRuns() ([]Exhibit, error) {
	past, err := readPast(r.run)
	if err != nil || len(past) < 2 {
		return nil, err
	}
	const inFigure = 100
	return []Exhibit{tableOf("past_runs", pastTable(r.estimates(), past, 5, func(i int) string { return past[i].id })), r.pastFigure(past, max(len(past)-inFigure, 0))}, nil
}

// pastTable shows the newest runs, each under the label of its position.
func pastTable(t estimates, past []pastRun, newest int, label func(int) string) *Table {
	first := max(len(past)-newest, 0)
	past = past[first:]
	t.Title = "The posterior through the runs"
	for k, run := range past {
		t.add(Columns(label(first+k), "Mean", "SD"), func(i int) []Cell {
			past := run.of(t.summary[i].Parameter)
			return numbers(t.decimals(i), past.Mean, past.SD)
		})
	}
	t.Notes = []string{"The newest runs, whose samples end in " + list(each(past, func(p pastRun) string { return p.sampleEnd })) +
		". The file " + runs.HistoryFile + " has every run."}
	return t.Table
}

func (r *report) pastFigure(past []pastRun, first int) Exhibit {
	x := steps(len(past))[first:]
	var panels []chart.Panel
	for i, name := range r.manifest.Parameters {
		rows := each(past[first:], func(p pastRun) runs.Past { return p.of(name) })
		panels = append(panels, chart.Panel{Title: r.parameterTitle(i), X: chart.Axis{Scale: chart.Integers}, Layers: []chart.Layer{
			chart.Band{Name: "90% interval", X: x,
				Low: each(rows, func(p runs.Past) float64 { return p.Q05 }), High: each(rows, func(p runs.Past) float64 { return p.Q95 })},
			chart.Line{Name: "Mean", X: x, Y: each(rows, func(p runs.Past) float64 { return p.Mean })},
		}})
	}
	return figureOf("past_posteriors", "Posterior intervals through the runs", panels, "Runs are counted from the job's first.").foldedIf(len(past) < 4)
}

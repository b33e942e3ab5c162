package alberola

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/regress"
	"github.com/lastro/lastro/reports"
)

// regimes is a column of Table 3 or 7: a switching regression, and the maximum that stands for the paper's.
type regimes struct {
	number int
	fit    *regress.SwitchingFit
	shown  regress.Maximum
}

// narrativeRegimes returns 1 for each event that the paper dates as non-Ricardian, and 0 for the others.
func narrativeRegimes(events *data.Table) []int {
	marks, _ := events.Column("nonricardian")
	regimes := make([]int, len(marks))
	for i, mark := range marks {
		if mark == 1 {
			regimes[i] = 1
		}
	}
	return regimes
}

// findRegimes fits two columns, without controls and with them, and shows the maximum to which the narrative
// regimes lead. Where they lead to none, it shows the highest.
func findRegimes(ctx context.Context, events *data.Table, firstNumber int) ([]regimes, error) {
	search := regress.Search{Regimes: 2, Guess: narrativeRegimes(events)}
	var found []regimes
	for i, s := range []specification{{}, {controlled: true}} {
		d, err := s.design(events)
		if err != nil {
			return nil, err
		}
		fit, err := regress.Switching(ctx, d, search)
		if fit == nil {
			return nil, fmt.Errorf("column %d: %w", firstNumber+i, err)
		}
		if errors.Is(err, regress.ErrEmptyRegime) {
			fit.Warnings = append(fit.Warnings, err.Error())
		}
		shown := max(0, slices.IndexFunc(fit.Maxima, func(m regress.Maximum) bool { return m.FromGuess }))
		found = append(found, regimes{firstNumber + i, fit, fit.Maxima[shown]})
	}
	return found, nil
}

func (r regimes) column() column {
	c := column{number: r.number, logLikelihood: r.shown.LogLikelihood}
	for k, state := range r.shown.Regimes {
		for next, p := range state.Transition {
			c.add(fmt.Sprintf("p%d%d", k+1, next+1), p)
		}
		c.add(fmt.Sprintf("const_%d", k+1), state.Coefficients[0].Estimate)
		c.add(fmt.Sprintf("shock_%d", k+1), state.Coefficients[1].Estimate)
	}
	for _, coefficient := range r.shown.Common {
		c.add(coefficient.Name, coefficient.Estimate)
	}
	c.add("sigma", r.shown.Sigma)
	c.add("n", regress.Estimate{Value: float64(r.fit.Events)})
	return c
}

// scoreRegimes scores switching regressions, and shows all their maxima and the probability of state 2.
func (e *exhibit) scoreRegimes(s *study.Sheet, events sample, found []regimes, figure string) {
	t := &reports.Table{
		Title: e.title + ": every maximum found",
		Columns: slices.Concat(reports.Columns("", "column", "log likelihood"), reports.Columns("state 1", "constant", "surprise", "stays", "events"),
			reports.Columns("state 2", "constant", "surprise", "stays", "events"), reports.Columns("", "climbs", "")),
	}
	for _, r := range found {
		e.columns = append(e.columns, r.column())
		for _, m := range r.fit.Maxima {
			row := []reports.Cell{reports.Text(fmt.Sprintf("(%d)", r.number)), reports.Number(m.LogLikelihood, 4)}
			for k, state := range m.Regimes {
				row = append(row, reports.Number(state.Coefficients[0].Value, 3), reports.Number(state.Coefficients[1].Value, 3),
					reports.Number(state.Transition[k].Value, 3), reports.Number(state.Events, 1))
			}
			var remarks []string
			if m.FromGuess {
				remarks = append(remarks, "from the narrative")
			}
			if m.LogLikelihood == r.shown.LogLikelihood {
				remarks = append(remarks, "shown")
			}
			t.Rows = append(t.Rows, append(row, reports.Text(fmt.Sprintf("%d of %d", m.Starts, r.fit.Climbs)), reports.Text(strings.Join(remarks, "; "))))
		}
		for _, warning := range r.fit.Warnings {
			t.Notes = append(t.Notes, fmt.Sprintf("Column (%d): %s.", r.number, warning))
		}
	}
	e.score(s, events)
	s.Show(reports.Exhibit{Name: e.name + "_maxima", Table: t}, probabilityFigure(e.name+"_probability", figure, events, found))
}

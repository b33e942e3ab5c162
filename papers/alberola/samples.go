package alberola

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/quantile"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
)

// A sample is a table of events, and how it stands to the paper's.
type sample struct {
	*data.Table
	why     string // the known cause of a difference from the paper
	standIn string // why it is not the paper's sample at all, if it is not
}

const otherSources = "The paper's data are not published: we take the ECB's fixing for the BIS's rate, and the Focus survey as we have it."

// recipeOf returns a job's recipe with the columns of equation 1 and those named, so that it reads no series in vain.
func recipeOf(s *study.Sheet, job string, more ...string) (ingest.Recipe, error) {
	r, err := s.Recipe(job)
	wanted := slices.Concat([]string{"de", "shock", "nonricardian"}, controls, more)
	all := r.Observables
	r.Observables, r.Define, r.Series = nil, slices.Clone(r.Define), maps.Clone(r.Series)
	for _, f := range all {
		if slices.Contains(wanted, f.Name) {
			r.Observables = append(r.Observables, f)
		} else {
			r.Define = append(r.Define, f)
		}
	}
	return r, err
}

func decisions(ctx context.Context, s *study.Sheet, job string, more ...string) (sample, error) {
	r, err := recipeOf(s, job, more...)
	if err != nil {
		return sample{}, err
	}
	table, err := s.Series(ctx, r)
	return sample{Table: table, why: otherSources}, err
}

// fullCalendar is where a user who has the paper's survey of fiscal forecasts puts it.
const fullCalendar = "bloomberg/primary_surplus"

// releases returns the paper's fiscal events if the user has them, and else the few that an open calendar has.
func releases(ctx context.Context, s *study.Sheet) (sample, error) {
	r, err := recipeOf(s, "fiscal-events")
	if err != nil {
		return sample{}, err
	}
	full := r
	full.Start, full.Series = data.Month(2003, 4), maps.Clone(r.Series)
	for _, name := range []string{"surplus_released", "surplus_forecast"} {
		spec := full.Series[name]
		spec.ID = fullCalendar
		full.Series[name] = spec
	}
	table, err := s.Series(ctx, full)
	if !study.Lacking(err) {
		return sample{Table: table, why: "We take New York's noon rate for Bloomberg's close, and the IPCA for its core."}, err
	}
	if table, err = s.Series(ctx, r); err != nil {
		return sample{}, err
	}
	return sample{Table: table, standIn: fmt.Sprintf("Ours is from the %d releases since %s, as no open source dates the earlier ones. "+
		"For the paper's sample supply %s.csv, with the columns date, actual and forecast, in reais.", table.Len(), table.Period(0), fullCalendar)}, nil
}

func known(values []float64) []float64 { return slices.DeleteFunc(values, math.IsNaN) }

// count returns how many values have the given sign.
func count(values []float64, sign float64) (n float64) {
	for _, v := range values {
		if v*sign > 0 {
			n++
		}
	}
	return n
}

// describe scores what the paper's text says of a sample of the given kind.
func describe(s *study.Sheet, kind string, events sample) {
	t := &reports.Table{Title: "The " + kind + " events", Columns: reports.Columns("", "", "ours", "paper")}
	score := func(name string, v float64) {
		row := s.Score("Section 2", kind+" "+name, study.Value{Ours: v, Why: events.why, StandIn: events.standIn})
		t.Rows = append(t.Rows, append([]reports.Cell{reports.Text(name)}, sideBySide(row)...))
	}
	if change, ok := events.Column("change"); ok {
		change = known(change)
		score("rises", count(change, 1))
		score("cuts", count(change, -1))
		score("holds", float64(len(change))-count(change, 1)-count(change, -1))
	}
	shock, _ := events.Column("shock")
	shock = known(shock)
	slices.Sort(shock)
	score("positive shocks", count(shock, 1))
	score("negative shocks", count(shock, -1))
	score("mean shock", stat.Mean(shock, nil))
	score("median shock", quantile.Of(shock, 0.5))
	score("sd of shocks", stat.StdDev(shock, nil))
	s.Show(reports.Exhibit{Name: kind + "_events", InPaper: "Section 2", Table: t})
}

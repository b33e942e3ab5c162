// Package gate sets a new run against the one that it would replace, and finds what should keep it
// from being published unseen.
package gate

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/runs"
)

// withDefaults fills in the thresholds. Each lies well above what IBGE's revisions from 2020 to 2026
// and the ordinary quarters since 2010 bring in the built-in jobs: see docs/operations.md.
func withDefaults(g runs.Gate) runs.Gate {
	g.Revision, g.Drift = cmp.Or(g.Revision, 2), cmp.Or(g.Drift, 0.5)
	g.Observation, g.Move = cmp.Or(g.Observation, 6), cmp.Or(g.Move, 3)
	return g
}

// Judge returns the surprises in next, whose manifest has its Changes since last: those in the
// data first, since they explain the others.
func Judge(last, next *runs.Run) ([]runs.Surprise, error) {
	limits := withDefaults(next.Manifest.Settings.Gate)
	was, err := inDataUnits(last)
	if err != nil {
		return nil, err
	}
	is, err := inDataUnits(next)
	if err != nil {
		return nil, err
	}
	found := shrunk(last.Manifest.Sample, next.Manifest.Sample, limits)
	for _, name := range was.Names() {
		h := newHistory(name, label(name, &next.Manifest), was, is)
		found = slices.Concat(found, h.lost(limits), h.revised(limits))
	}
	return slices.Concat(found, improbable(last, next, is, limits), moved(next.Manifest.Changes.Parameters, limits)), nil
}

// inDataUnits returns a run's observables before demeaning, which would spread one change over all periods.
func inDataUnits(run *runs.Run) (*data.Table, error) {
	table, err := run.Observables()
	if err != nil {
		return nil, err
	}
	return shifted(table, table.Names(), run.Manifest.Means, 1)
}

// shifted adds sign times the means, which belong to the columns so named.
func shifted(table *data.Table, names []string, means []float64, sign float64) (*data.Table, error) {
	var columns [][]float64
	for _, name := range table.Names() {
		column, _ := table.Column(name)
		if i := slices.Index(names, name); i >= 0 && i < len(means) {
			floats.AddConst(sign*means[i], column)
		}
		columns = append(columns, column)
	}
	return table.WithColumns(table.Names(), columns)
}

var identifier = regexp.MustCompile(`[\pL_][\pL\pN_]*`)

// label names an observable with the raw series behind it, which are where a user must look.
func label(observable string, m *runs.Manifest) string {
	var used []string
	var follow func(formulas []ingest.Formula, name string)
	follow = func(formulas []ingest.Formula, name string) {
		for _, f := range formulas {
			if f.Name != name {
				continue
			}
			for _, word := range identifier.FindAllString(f.Text, -1) {
				if !slices.Contains(used, word) {
					used = append(used, word)
					follow(slices.Concat(m.Settings.Define, m.Settings.Observables), word)
				}
			}
		}
	}
	follow(m.Settings.Observables, observable)
	var series []string
	for _, s := range m.Series {
		if slices.Contains(used, s.Name) {
			series = append(series, s.Name)
		}
	}
	if series == nil {
		return observable
	}
	return fmt.Sprintf("%s (from %s)", observable, strings.Join(series, ", "))
}

func shrunk(was, is data.Span, limits runs.Gate) []runs.Surprise {
	if was.First.Frequency() != is.First.Frequency() {
		return nil // Then every value is lost.
	}
	early, late := max(is.First.Sub(was.First), 0), max(was.Last.Sub(is.Last), 0)
	if early+late <= limits.Lost {
		return nil
	}
	at := was.Last
	if early > late {
		at = was.First
	}
	return []runs.Surprise{{Check: "shrunk", Period: at, Size: runs.Number(early + late),
		Text: fmt.Sprintf("the sample has shrunk from %v to %v", was, is)}}
}

// moved gives the parameter that moved most, since one wrong value moves many.
func moved(moves []runs.Move, limits runs.Gate) []runs.Surprise {
	size := func(m runs.Move) float64 { return math.Abs(float64(m.InSD)) }
	far := slices.DeleteFunc(slices.Clone(moves), func(m runs.Move) bool { return !(size(m) > limits.Move) })
	if len(far) == 0 {
		return nil
	}
	m := slices.MaxFunc(far, func(a, b runs.Move) int { return cmp.Compare(size(a), size(b)) })
	return []runs.Surprise{{Check: "move", Subject: m.Parameter, Size: runs.Number(size(m)),
		Text: fmt.Sprintf("the posterior of %s has moved by %.1f sd, from %.4g to %.4g (gate.move is %g%s)",
			m.Parameter, size(m), m.Old, m.New, limits.Move, others(len(far)-1))}}
}

func others(n int) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(", and %d more exceed it", n)
}

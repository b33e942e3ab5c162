package gate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/runs"
)

// A history is one observable in the periods for which the last run had a value.
type history struct {
	name, label string
	periods     []data.Period
	was, is     []float64 // is has NaN where the value is gone
}

func newHistory(name, label string, was, is *data.Table) history {
	h, now := history{name: name, label: label}, valuesOf(is, name)
	column, _ := was.Column(name)
	for t, old := range column {
		if math.IsNaN(old) {
			continue
		}
		v, kept := now[was.Period(t)]
		if !kept {
			v = math.NaN()
		}
		h.periods, h.was, h.is = append(h.periods, was.Period(t)), append(h.was, old), append(h.is, v)
	}
	return h
}

func valuesOf(table *data.Table, name string) map[data.Period]float64 {
	column, _ := table.Column(name)
	values := make(map[data.Period]float64, len(column))
	for t, v := range column {
		if !math.IsNaN(v) {
			values[table.Period(t)] = v
		}
	}
	return values
}

func (h history) lost(limits runs.Gate) []runs.Surprise {
	var gone []data.Period
	for t, v := range h.is {
		if math.IsNaN(v) {
			gone = append(gone, h.periods[t])
		}
	}
	if len(gone) <= limits.Lost {
		return nil
	}
	return []runs.Surprise{{Check: "lost", Subject: h.name, Period: gone[0], Size: runs.Number(len(gone)),
		Text: fmt.Sprintf("%s has lost %d of its %d values, in %v (gate.lost is %d)",
			h.label, len(gone), len(h.was), data.Span{First: gone[0], Last: gone[len(gone)-1]}, limits.Lost)}}
}

// revised looks for one wrong value, and for a change of unit or definition, which moves all of them.
func (h history) revised(limits runs.Gate) []runs.Surprise {
	spread := max(stat.PopStdDev(h.was, nil), 1e-9*floats.Norm(h.was, math.Inf(1))) // Rounding alone revises a constant.
	var at, kept int
	var largest, squares float64
	for t, v := range h.is {
		if size := math.Abs(v-h.was[t]) / spread; size >= 0 {
			kept, squares = kept+1, squares+size*size
			if size > largest {
				at, largest = t, size
			}
		}
	}
	drift := math.Sqrt(squares / float64(kept))
	if !(largest > limits.Revision || drift > limits.Drift) {
		return nil
	}
	return []runs.Surprise{{Check: "revision", Subject: h.name, Period: h.periods[at], Size: runs.Number(largest),
		Text: fmt.Sprintf("%s is revised by %.1f sd in %v, from %.4g to %.4g, and by %.2f sd over all periods (gate.revision is %g, gate.drift %g)",
			h.label, largest, h.periods[at], h.was[at], h.is[at], drift, limits.Revision, limits.Drift)}}
}

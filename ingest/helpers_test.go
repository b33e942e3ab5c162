package ingest_test

import (
	"context"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/providertest"
)

// memory is a Source of series by id. It asks next, if there is one, for those that it lacks.
type memory struct {
	mu     sync.Mutex
	series map[string]data.Series
	next   ingest.Source
}

func remembering(next ingest.Source) *memory {
	return &memory{series: map[string]data.Series{}, next: next}
}

func (m *memory) Series(ctx context.Context, spec ingest.SeriesSpec) (s data.Series, o ingest.Origin, err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if _, known := m.series[spec.ID]; !known {
		m.series[spec.ID], _, err = m.next.Series(ctx, spec)
	}
	return m.series[spec.ID], o, err
}

// recipe has one BCB series for each name, whose id is its position from 1, and one observable
// for each formula, named y1, y2 and so on.
func recipe(names string, formulas ...string) ingest.Recipe {
	r := ingest.Recipe{Series: map[string]ingest.SeriesSpec{}}
	for i, name := range strings.Fields(names) {
		r.Series[name] = ingest.SeriesSpec{Source: "bcb", ID: strconv.Itoa(i + 1)}
	}
	for i, text := range formulas {
		r.Observables = append(r.Observables, ingest.Formula{Name: "y" + strconv.Itoa(i+1), Text: text})
	}
	return r
}

// holding is the Source for a recipe's series, in order.
func holding(series ...data.Series) *memory {
	m := remembering(nil)
	for i, s := range series {
		m.series[strconv.Itoa(i+1)] = s
	}
	return m
}

func consecutive(start data.Period, values ...float64) data.Series {
	s := data.Series{Values: values}
	for i := range values {
		s.Periods = append(s.Periods, start.Add(i))
	}
	return s
}

// build returns the observables as CSV with spaces for line breaks.
func build(t *testing.T, r ingest.Recipe, src ingest.Source) (string, []ingest.SeriesInfo) {
	t.Helper()
	table, infos, err := ingest.Build(t.Context(), r, src)
	if err != nil {
		t.Fatal(err)
	}
	var csv strings.Builder
	if err := table.WriteCSV(&csv); err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Fields(csv.String()), " "), infos
}

func wantError(t *testing.T, err error, usersFault bool, words ...string) {
	t.Helper()
	for _, w := range words {
		if err == nil || !strings.Contains(err.Error(), w) || badinput.Is(err) != usersFault {
			t.Errorf("got error %v (bad input: %t), want %q (%t)", err, badinput.Is(err), w, usersFault)
		}
	}
}

func wantRefusal(t *testing.T, r ingest.Recipe, src ingest.Source, words ...string) {
	t.Helper()
	_, _, err := ingest.Build(t.Context(), r, src)
	wantError(t, err, true, words...)
}

func simulated(first, last data.Period, level float64, seed uint64) (s data.Series) {
	s.Periods, s.Values = providertest.Simulated(first, last, level, seed)
	return s
}

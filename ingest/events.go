package ingest

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/timeseries"
)

// eventTable returns the observables on the days of the events, and a warning if the last ones had to wait.
func (b builder) eventTable() (*data.Table, string, error) {
	steps := b.program.results()
	columns, err := b.evaluate(steps)
	if err != nil {
		return nil, "", err
	}
	for i, column := range columns {
		if f := column.Frequency(); f != data.Daily {
			return nil, "", steps[i].errorAt(1, "it is %s, but events need a daily formula; before(x) gives each day the period before", f)
		}
	}
	columns, events := columns[:len(columns)-1], columns[len(columns)-1]
	days := events.Window(b.Start, b.End).Present().Periods
	if len(days) == 0 {
		return nil, "", fmt.Errorf("no event falls in the sample; they come from %s", b.behind(b.program.events))
	}
	// lacking returns the first observable without a value on that day, or nil.
	lacking := func(day data.Period) *step {
		if i := slices.IndexFunc(columns, func(c timeseries.Series) bool { return math.IsNaN(c.At(day)) }); i >= 0 {
			return steps[i]
		}
		return nil
	}
	whole := slices.DeleteFunc(slices.Clone(days), func(day data.Period) bool { return lacking(day) != nil })
	if len(whole) == 0 {
		last := days[len(days)-1]
		s := lacking(last)
		return nil, "", fmt.Errorf("no event has every observable: that of %s lacks %s, which is made from %s", last, s.Name, b.behind(s))
	}
	var warning string
	if n := slices.Index(days, whole[len(whole)-1]) + 1; n < len(days) {
		warning = fmt.Sprintf("the sample stops at the event of %s and leaves out the %d after it: %s has no value yet for %s",
			days[n-1], len(days)-n, lacking(days[n]).Name, days[n])
	}
	days = events.Window(cmp.Or(b.Start, whole[0]), whole[len(whole)-1]).Present().Periods
	table, err := data.NewEvents(days, b.program.names(), b.values(columns, days))
	return table, warning, err
}

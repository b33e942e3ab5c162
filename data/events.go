package data

import (
	"fmt"
	"sort"
)

// NewEvents copies columns into a table with a row for each of the days, which must ascend.
//
// To a model each event is one period, however far apart they lie: the rows are undated and
// numbered from 1. [Table.Period] gives their days.
func NewEvents(days []Period, names []string, columns [][]float64) (*Table, error) {
	return newTable(Index(1), append([]Period{}, days...), names, columns)
}

func checkDays(days []Period, rows int) error {
	if len(days) != rows {
		return fmt.Errorf("there are %d days for %d events", len(days), rows)
	}
	for i, day := range days {
		if day.frequency != Daily || i > 0 && day.Compare(days[i-1]) <= 0 {
			return fmt.Errorf("event %d is dated %q: each needs a day, later than the one before", i+1, day)
		}
	}
	return nil
}

// HasEvents reports whether the rows are events, each with a day of its own.
func (t *Table) HasEvents() bool { return t.days != nil }

// Period returns the period of row i, counted from 0, or the day of that event.
// Past the last event it returns the row's number.
func (t *Table) Period(i int) Period {
	if days := t.eventDays(); i >= 0 && i < len(days) {
		return days[i]
	}
	return t.start.Add(i)
}

func (t *Table) eventDays() []Period {
	if t.days == nil {
		return nil
	}
	return *t.days
}

// Between returns the rows that start from the start of first to the end of last.
// A bound is a row number, or a calendar period of any frequency if the rows have dates. A zero one is open.
func (t *Table) Between(first, last Period) *Table {
	i, j := 0, t.Len()
	if !last.IsZero() {
		j = t.rowsBefore(last.Add(1))
	}
	if !first.IsZero() {
		i = min(t.rowsBefore(first), j)
	}
	return t.Slice(i, j)
}

func (t *Table) rowsBefore(p Period) int {
	period := t.Period
	if p.frequency == Undated {
		period = t.start.Add
	}
	return sort.Search(t.Len(), func(i int) bool { return period(i).Compare(p) >= 0 })
}

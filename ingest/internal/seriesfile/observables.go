package seriesfile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/data"
)

func observablesOf(v view, wanted []string, o Options) (*data.Table, error) {
	tables, err := datedTables(v, wanted, o)
	if errors.Is(err, errNoTable) || (err == nil && tables[0].isTitleDate()) {
		tables = make([]*table, 1)
		tables[0], err = undatedTable(v, wanted)
	}
	if err != nil {
		return nil, err
	}
	chosen, err := candidates(tables)
	if err != nil {
		return nil, err
	}
	if wanted == nil {
		chosen = filter(chosen, func(s *candidate) bool { return s.column.holdsValues() && s.name() != "" })
		for _, s := range chosen {
			wanted = append(wanted, s.name())
		}
	} else if chosen, err = chooseColumns(chosen, wanted); err != nil {
		return nil, err
	}
	series := make([]data.Series, len(chosen))
	for j, s := range chosen {
		s.mayBeEmpty = true
		if series[j], err = s.series(o); err != nil {
			return nil, err
		}
	}
	return align(wanted, series)
}

// isTitleDate reports whether the table's one date is more likely part of a title over undated rows.
func (t *table) isTitleDate() bool { return len(t.rows) == 1 && !roleOf(t.dateHeading).isTime() }

// align sets series side by side. A period that no row has is refused: Dynare would close the gap,
// and a missing value would keep it. Scattered days are events, which count as consecutive.
func align(names []string, series []data.Series) (*data.Table, error) {
	var periods []data.Period
	for j, s := range series {
		if s.Frequency() != series[0].Frequency() {
			return nil, fmt.Errorf("column %q is %s, but %q is %s", names[j], s.Frequency(), names[0], series[0].Frequency())
		}
		if !slices.Equal(periods, s.Periods) {
			periods = distinct(append(periods, s.Periods...))
		}
	}
	if periods == nil {
		return nil, errors.New("it has no named column of numbers")
	}
	columns := make([][]float64, len(series))
	for j, s := range series {
		columns[j] = spread(s, periods)
	}
	start := periods[0]
	for i, p := range periods {
		switch {
		case p.Sub(start) == i:
		case p.Frequency() == data.Daily:
			return data.NewEvents(periods, names, columns)
		default:
			return nil, fmt.Errorf("the dates skip from %s to %s; add a row for %s, with empty cells if it is missing", periods[i-1], p, start.Add(i))
		}
	}
	return data.NewTable(start, names, columns)
}

func spread(s data.Series, periods []data.Period) []float64 {
	column, next := make([]float64, len(periods)), 0
	for i, p := range periods {
		column[i] = math.NaN()
		if next < s.Len() && s.Periods[next] == p {
			column[i], next = s.Values[next], next+1
		}
	}
	return column
}

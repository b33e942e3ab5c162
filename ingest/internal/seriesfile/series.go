package seriesfile

import (
	"cmp"
	"math"
	"slices"

	"github.com/lastro/lastro/data"
)

func seriesOf(v view, o Options) (data.Series, error) {
	tables, err := datedTables(v, nil, o)
	if err != nil {
		return data.Series{}, err
	}
	all, err := candidates(tables)
	if err != nil {
		return data.Series{}, err
	}
	if calendar := asYearsByParts(all); calendar != nil && len(matchExactly(all, o.Column)) == 0 {
		return joinParts(calendar, o)
	}
	for _, heading := range o.Usual {
		if o.Column == "" && len(matchExactly(all, heading)) > 0 {
			o.Column = heading
		}
	}
	chosen, err := chooseSeries(all, o.Column)
	if err != nil {
		return data.Series{}, err
	}
	return chosen.series(o)
}

// series reads the values, and puts them in order with one for each period.
func (s *candidate) series(o Options) (data.Series, error) {
	values, err := s.values(o)
	if err != nil {
		return data.Series{}, err
	}
	t := s.table
	period := func(i int) data.Period { return t.periods[s.position(i)] }
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(period(i).Compare(period(j)), i-j) })
	out := data.Series{Name: s.name(), Periods: make([]data.Period, 0, len(order)), Values: make([]float64, 0, len(order))}
	for k, i := range order {
		last := len(out.Values) - 1
		switch {
		case k == 0 || period(i) != out.Periods[last]:
			out.Periods, out.Values = append(out.Periods, period(i)), append(out.Values, values[i])
		case o.Duplicates == "last":
			out.Values[last] = values[i]
		case o.Duplicates == "" && values[i] != out.Values[last] && !(math.IsNaN(values[i]) && math.IsNaN(out.Values[last])):
			r, before, c := t.rows[s.position(i)], t.rows[s.position(order[k-1])], s.column.index
			return out, t.errorf(r, c, "duplicate date: %s has two values, %q here and %q at %s; remove one, or give %s",
				period(i), t.text(r, c), t.text(before, c), t.where(before, c), setting("duplicates", "first", "last"))
		}
	}
	return out, nil
}

// yearPart is the column for one month or quarter of a table that has a row for each year.
type yearPart struct {
	*candidate
	stamp
}

// asYearsByParts recognises one series laid out with years down and the twelve months or four quarters across, or the reverse.
func asYearsByParts(all []*candidate) []yearPart {
	var parts []yearPart
	for _, s := range all {
		if s.table != all[0].table || s.table.periods[0].Frequency() != data.Annual || s.labels != nil || len(s.column.headings) == 0 {
			continue
		}
		if n, f, ok := parsePart(s.column.headings[len(s.column.headings)-1]); ok && f != partForm {
			if int(n) != len(parts)+1 || (parts != nil && f != parts[0].form) {
				return nil
			}
			parts = append(parts, yearPart{s, stamp{form: f, a: n}})
		}
	}
	if len(parts) == 12 || (len(parts) == 4 && parts[0].form == quarterForm) {
		return parts
	}
	return nil
}

func joinParts(parts []yearPart, o Options) (data.Series, error) {
	var out data.Series
	for j, part := range parts {
		s, err := part.series(o)
		if err != nil {
			return out, err
		}
		if j == 0 {
			out.Periods, out.Values = make([]data.Period, len(parts)*s.Len()), make([]float64, len(parts)*s.Len())
		}
		for i, year := range s.Periods {
			part.year = int16(year.Start().Year())
			out.Periods[i*len(parts)+j], _ = part.period()
			out.Values[i*len(parts)+j] = s.Values[i]
		}
	}
	return out, nil
}

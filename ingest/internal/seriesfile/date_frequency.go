package seriesfile

import (
	"slices"

	"github.com/lastro/lastro/data"
)

// coarsen turns dates that each stand for a month, a quarter or a year into that period.
func coarsen(periods []data.Period) {
	dates := distinct(periods)
	if len(dates) < 2 {
		return
	}
	f := dates[0].Frequency()
	if f == data.Daily && standForMonths(dates) {
		f = data.Monthly
	}
	if f == data.Monthly {
		for _, coarser := range []struct {
			data.Frequency
			months int
		}{{data.Quarterly, 3}, {data.Annual, 12}} {
			first := dates[0].In(data.Monthly)
			if !slices.ContainsFunc(dates, func(p data.Period) bool { return p.In(data.Monthly).Sub(first)%coarser.months != 0 }) {
				f = coarser.Frequency
			}
		}
	}
	for i, p := range periods {
		periods[i] = p.In(f)
	}
}

// distinct returns the periods in ascending order, once each.
func distinct(periods []data.Period) []data.Period {
	dates := slices.DeleteFunc(slices.Clone(periods), data.Period.IsZero)
	slices.SortFunc(dates, data.Period.Compare)
	return slices.Compact(dates)
}

// standForMonths reports whether each day has a month to itself, and all have the same place in theirs:
// one day of the month, or its first or last working day.
func standForMonths(days []data.Period) bool {
	const holidays = 4
	same, early, late := true, true, true
	for i, p := range days {
		if i > 0 && p.In(data.Monthly) == days[i-1].In(data.Monthly) {
			return false
		}
		day, left := p.Start().Day(), p.In(data.Monthly).Add(1).In(data.Daily).Sub(p)-1
		same = same && day == days[0].Start().Day()
		early = early && day <= 1+holidays
		late = late && left <= holidays
	}
	return same || early || late
}

// isDense reports whether the periods fill much of their span, as real series do. Daily ones may be weekly.
func isDense(periods []data.Period) bool {
	dates := distinct(periods)
	if len(dates) == 0 {
		return false
	}
	span := dates[len(dates)-1].Sub(dates[0]) + 1
	if dates[0].Frequency() == data.Daily {
		return 8*len(dates) >= span
	}
	return 2*len(dates) >= span
}

// isOrdered reports whether the periods never fall, or never rise.
func isOrdered(periods []data.Period) bool {
	dates := slices.DeleteFunc(slices.Clone(periods), data.Period.IsZero)
	return slices.IsSortedFunc(dates, data.Period.Compare) || slices.IsSortedFunc(dates, func(p, q data.Period) int { return q.Compare(p) })
}

// isSteady reports whether most steps from row to row go to the next period, as few columns of values do.
func isSteady(periods []data.Period) bool {
	dates := slices.Compact(slices.DeleteFunc(slices.Clone(periods), data.Period.IsZero))
	if len(dates) < 2 {
		return false
	}
	longest := 1
	if dates[0].Frequency() == data.Daily {
		longest = 7
	}
	up, down := 0, 0
	for i := 1; i < len(dates); i++ {
		if step := dates[i].Sub(dates[i-1]); step > 0 && step <= longest {
			up++
		} else if step < 0 && step >= -longest {
			down++
		}
	}
	return 4*max(up, down) >= 3*(len(dates)-1)
}

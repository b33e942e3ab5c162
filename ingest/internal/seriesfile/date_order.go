package seriesfile

import (
	"slices"

	"github.com/lastro/lastro/data"
)

// settleDayOrder decides whether 01/02/2010 has the day first: by the option, by a number over 12,
// by which order gives a regular calendar, and last by the provider's custom.
func (d *dateColumn) settleDayOrder(o Options) error {
	first := d.find(eitherDayForm)
	if first < 0 {
		return nil
	}
	dayFirst := o.DateOrder == "dmy"
	if o.DateOrder == "" {
		var err error
		if dayFirst, err = d.inferDayFirst(); err != nil {
			return err
		}
	}
	if o.DateOrder == "" && d.stamps[first].shortYear && !d.isRegular(dayFirst, isOrdered) {
		return d.errorAt(first, "has a two-digit year and the dates are out of order, so the year may come first; "+
			"write four-digit years, or give %s", setting("date_order", "dmy", "mdy"))
	}
	for i, s := range d.stamps {
		d.stamps[i] = s.ordered(dayFirst)
	}
	return nil
}

func (s stamp) ordered(dayFirst bool) stamp {
	if s.form == eitherDayForm {
		s.form = dayForm
		if dayFirst {
			s.a, s.b = s.b, s.a
		}
	}
	return s
}

func (d *dateColumn) inferDayFirst() (bool, error) {
	find := func(test func(s stamp) bool) int {
		return slices.IndexFunc(d.stamps, func(s stamp) bool { return s.form == eitherDayForm && test(s) })
	}
	day, month := find(func(s stamp) bool { return s.a > 12 }), find(func(s stamp) bool { return s.b > 12 })
	open := find(func(s stamp) bool { return s.a != s.b })
	switch {
	case day >= 0 && month >= 0:
		return false, d.errorAt(day, "has the day first, but %q (%s) has the month first; write all dates one way",
			d.text(d.rows[month], d.index), d.where(d.rows[month], d.index))
	case day >= 0 || month >= 0 || open < 0:
		return day >= 0, nil
	}
	byDay, byMonth := d.isRegular(true, isDense), d.isRegular(false, isDense)
	if byDay != byMonth && d.isConclusive(byDay) {
		return byDay, nil
	}
	if d.dayWins {
		return true, nil
	}
	return false, d.errorAt(open, "is ambiguous: the day or the month may come first; give %s", setting("date_order", "dmy", "mdy"))
}

// isConclusive reports whether a dense reading is too long or too even to be chance.
// Three scattered days can be dense in one order alone; months across a new year cannot be days.
func (d *dateColumn) isConclusive(dayFirst bool) bool {
	return d.isRegular(dayFirst, func(periods []data.Period) bool {
		dates := distinct(periods)
		return dates[0].Frequency() != data.Daily && dates[0].In(data.Annual) != dates[len(dates)-1].In(data.Annual) && len(dates) > 2 ||
			len(dates) >= 6 && dates[0].Frequency() == data.Daily
	})
}

func (d *dateColumn) isRegular(dayFirst bool, test func([]data.Period) bool) bool {
	var periods []data.Period
	for _, s := range d.stamps {
		if s = s.ordered(dayFirst); s.form == dayForm || s.form == monthForm {
			p, _ := s.period()
			periods = append(periods, p.In(data.Daily))
		}
	}
	coarsen(periods)
	return test(periods)
}

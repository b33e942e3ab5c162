package provider

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lastro/lastro/data"
)

// A row is one observation. Its value is NaN where the provider marks it missing.
type row struct {
	period data.Period
	value  float64
}

func (r row) compare(other row) int { return r.period.Compare(other.period) }

// rows collects observations, and keeps the first fault among them.
type rows struct {
	list  []row
	fault *Error
}

func (r *rows) fail(format string, text string) {
	if r.fault == nil {
		r.fault = fault(Malformed, format, excerpt(text))
	}
}

func (r *rows) add(period data.Period, value float64) { r.list = append(r.list, row{period, value}) }

func (r *rows) day(layout, text string) data.Period {
	t, err := time.Parse(layout, text)
	if err != nil {
		r.fail("%s is not a date", text)
	}
	return data.Day(t.Year(), int(t.Month()), t.Day())
}

// dayOfTime reads midnight in Brasília, with or without summer time: only the date counts.
func (r *rows) dayOfTime(text string) data.Period {
	return r.day(time.DateOnly, text[:min(len(text), len(time.DateOnly))])
}

func orMissing(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

// number reads a value with a decimal point. An empty text, and FRED's ".", are missing.
func (r *rows) number(text string) float64 {
	text = strings.TrimSpace(text)
	if text == "" || text == "." {
		return math.NaN()
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		r.fail("%s is not a number", text)
	}
	return v
}

// frequencyOfDays infers the frequency where a provider dates months, quarters and years by a first day.
func frequencyOfDays(list []row) data.Frequency {
	f := data.Annual
	if len(list) == 1 {
		f = data.Monthly
	}
	for _, r := range list {
		if r.period.Start().Day() != 1 {
			return data.Daily
		}
		switch months := r.period.In(data.Monthly).Sub(list[0].period.In(data.Monthly)); {
		case months%3 != 0:
			f = data.Monthly
		case months%12 != 0:
			f = max(f, data.Quarterly)
		}
	}
	return f
}

// series orders the observations up to today, and drops those that are missing or repeated.
func (s *session) series(list []row, f data.Frequency) (data.Series, error) {
	slices.SortStableFunc(list, row.compare)
	var out data.Series
	for _, r := range list {
		period, last := r.period.In(f), out.Len()-1
		switch {
		case math.IsNaN(r.value) || period.Compare(s.today) > 0:
		case last < 0 || out.Periods[last] != period:
			out.Periods, out.Values = append(out.Periods, period), append(out.Values, r.value)
		case out.Values[last] != r.value:
			return data.Series{}, fault(Malformed, "two values for %s, %g and %g", period, out.Values[last], r.value)
		}
	}
	if out.Len() == 0 {
		return out, fault(UnknownSeries, "the provider has no values under this id")
	}
	return out, nil
}

package timeseries

import (
	"math"
	"time"

	"github.com/lastro/lastro/data"
)

// longestClosure is the most days in a row that daily data may lack. It passes any holiday and weekly data.
const longestClosure = 10

// Gaps returns the runs of missing values between the first value and the last.
// In daily data only runs of more than longestClosure days count.
func (s Series) Gaps() []data.Span {
	s = s.Trim()
	var gaps []data.Span
	last := 0
	for i, v := range s.Values {
		if math.IsNaN(v) {
			continue
		}
		if i-last-1 > s.Closure() {
			gaps = append(gaps, data.Span{First: s.Start.Add(last + 1), Last: s.Start.Add(i - 1)})
		}
		last = i
	}
	return gaps
}

// Aggregate reduces the values within each period of the frequency f, which is no finer than that of s.
// A period that s does not wholly cover is missing.
func (s Series) Aggregate(f data.Frequency, reduce func([]float64) float64) Series {
	s = s.Trim()
	if len(s.Values) == 0 {
		return Series{Start: s.Start.In(f)}
	}
	var values []float64
	return blank(s.Start.In(f), s.End().In(f)).fill(func(p data.Period) float64 {
		part := s.Window(p, p)
		if !covers(part, p, s) {
			return math.NaN()
		}
		values = values[:0]
		for _, v := range part.Values {
			if !math.IsNaN(v) {
				values = append(values, v)
			}
		}
		return reduce(values)
	}).Trim()
}

// covers reports whether part, the values of whole within p, stands for all of p.
func covers(part Series, p data.Period, whole Series) bool {
	if len(part.Values) == 0 || len(part.Gaps()) > 0 {
		return false
	}
	first, last := p.In(part.Frequency()), LastDay(p).In(part.Frequency())
	if part.Frequency() != data.Daily {
		return part.Start == first && part.End() == last
	}
	// Where the series goes on, days absent at the edge are a closure like any other. Where it begins
	// or ends, they may as well be data that do not exist yet, so only a holiday's worth is let pass.
	excused := func(from, to data.Period, seriesEdge bool) bool {
		days := to.Sub(from) + 1
		switch {
		case !seriesEdge:
			return days <= longestClosure
		case part.Count() <= len(part.Values)/6+1: // weekly
			return days < 7
		}
		return weekdays(from, to) <= 1
	}
	return excused(first, part.Start.Add(-1), part.Start == whole.Start) &&
		excused(part.End().Add(1), last, part.End() == whole.End())
}

func weekdays(from, to data.Period) int {
	n := 0
	for day := from; day.Compare(to) <= 0; day = day.Add(1) {
		if d := day.Start().Weekday(); d != time.Saturday && d != time.Sunday {
			n++
		}
	}
	return n
}

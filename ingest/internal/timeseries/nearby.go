package timeseries

import (
	"math"

	"github.com/lastro/lastro/data"
)

// Closure returns how many days without a value are no gap in s.
func (s Series) Closure() int {
	if s.Frequency() == data.Daily {
		return longestClosure
	}
	return 0
}

// Latest returns for each day the last value of a period that has ended by that day's close.
// A value serves until the next one is due and for at most skip days more, but after the last
// only over a weekend: the next may just not be published yet.
func (s Series) Latest(skip int) Series {
	if s = s.Trim(); len(s.Values) == 0 {
		return Series{Start: s.Start.In(data.Daily)}
	}
	out := blank(LastDay(s.Start), knownThrough(s.End()))
	for i, v := range s.Values {
		p := s.Start.Add(i)
		out.hold(v, LastDay(p), LastDay(p.Add(1)).Add(skip-1))
	}
	return out
}

// Next returns for each day the first value of a period that starts on that day or later, with at
// most skip days without one in between.
func (s Series) Next(skip int) Series {
	if s = s.Trim(); len(s.Values) == 0 {
		return Series{Start: s.Start.In(data.Daily)}
	}
	firstServed := func(p data.Period) data.Period { return p.Add(-1).In(data.Daily).Add(1) }
	out := blank(firstServed(s.Start), s.End().In(data.Daily))
	for p := s.End(); p.Compare(s.Start) >= 0; p = p.Add(-1) {
		out.hold(s.At(p), firstServed(p).Add(-skip), p.In(data.Daily))
	}
	return out
}

// hold writes v, unless it is missing, over the periods of s from first to last.
func (s Series) hold(v float64, first, last data.Period) {
	if math.IsNaN(v) {
		return
	}
	for i := max(first.Sub(s.Start), 0); i <= min(last.Sub(s.Start), len(s.Values)-1); i++ {
		s.Values[i] = v
	}
}

// knownThrough returns the day before a value after that of the period last could be due.
func knownThrough(last data.Period) data.Period {
	due := LastDay(last.Add(1))
	for last.Frequency() == data.Daily && weekdays(due, due) == 0 {
		due = due.Add(1)
	}
	return due.Add(-1)
}

// Package timeseries holds the transforms that formulas apply to dated series.
// None changes its arguments, and none gives a value to a period that has none.
package timeseries

import (
	"math"
	"slices"

	"github.com/lastro/lastro/data"
)

// A Series has one value for each period from Start on. NaN is a missing value.
// An empty Series still has a Start, and so a frequency.
type Series struct {
	Start  data.Period
	Values []float64
}

// From spreads a non-empty s over consecutive periods, from its first value to its last.
func From(s data.Series) Series {
	out := blank(s.Periods[0], s.Periods[s.Len()-1])
	for i, p := range s.Periods {
		out.Values[p.Sub(out.Start)] = s.Values[i]
	}
	return out.Trim()
}

// blank returns missing values from first to last.
func blank(first, last data.Period) Series {
	return Series{first, slices.Repeat([]float64{math.NaN()}, max(last.Sub(first)+1, 0))}
}

// Frequency returns the length of the periods.
func (s Series) Frequency() data.Frequency { return s.Start.Frequency() }

// End returns the last period.
func (s Series) End() data.Period { return s.Start.Add(len(s.Values) - 1) }

// At returns the value in p, a period of s's frequency, and NaN outside s.
func (s Series) At(p data.Period) float64 {
	if i := p.Sub(s.Start); i >= 0 && i < len(s.Values) {
		return s.Values[i]
	}
	return math.NaN()
}

// Count returns how many values are not missing.
func (s Series) Count() int {
	n := 0
	for _, v := range s.Values {
		if !math.IsNaN(v) {
			n++
		}
	}
	return n
}

// Present returns the periods that have a value, and those values.
func (s Series) Present() data.Series {
	var out data.Series
	for i, v := range s.Values {
		if !math.IsNaN(v) {
			out.Periods, out.Values = append(out.Periods, s.Start.Add(i)), append(out.Values, v)
		}
	}
	return out
}

// Trim drops the missing values at both ends.
func (s Series) Trim() Series {
	for len(s.Values) > 0 && math.IsNaN(s.Values[0]) {
		s = Series{s.Start.Add(1), s.Values[1:]}
	}
	for len(s.Values) > 0 && math.IsNaN(s.Values[len(s.Values)-1]) {
		s.Values = s.Values[:len(s.Values)-1]
	}
	return s
}

// LastDay returns the day on which p ends.
func LastDay(p data.Period) data.Period { return p.Add(1).In(data.Daily).Add(-1) }

// firstFrom returns the first period of frequency f that starts no earlier than p.
func firstFrom(p data.Period, f data.Frequency) data.Period {
	first := p.In(f)
	if first.Compare(p) < 0 {
		return first.Add(1)
	}
	return first
}

// Window keeps the periods that lie wholly between the start of from and the end of to.
// The bounds may be of any calendar frequency, and a zero one is open.
func (s Series) Window(from, to data.Period) Series {
	i, j := 0, len(s.Values)
	if !to.IsZero() {
		j = min(max(to.Add(1).In(s.Frequency()).Sub(s.Start), 0), j)
	}
	if !from.IsZero() {
		i = min(max(firstFrom(from, s.Frequency()).Sub(s.Start), 0), j)
	}
	return Series{s.Start.Add(i), s.Values[i:j]}.Trim()
}

// Over returns s on exactly the periods from first to last.
func (s Series) Over(first, last data.Period) Series {
	return blank(first, last).fill(s.At)
}

// Without blanks the periods that overlap any of the spans.
func (s Series) Without(spans []data.Span) Series {
	out := Series{s.Start, slices.Clone(s.Values)}
	for _, span := range spans {
		from := span.First.In(s.Frequency()).Sub(s.Start)
		to := LastDay(span.Last).In(s.Frequency()).Sub(s.Start)
		for i := max(from, 0); i <= min(to, len(s.Values)-1); i++ {
			out.Values[i] = math.NaN()
		}
	}
	return out
}

// fill returns a series on the periods of s with the values of f.
func (s Series) fill(f func(data.Period) float64) Series {
	out := Series{s.Start, make([]float64, len(s.Values))}
	for i := range out.Values {
		out.Values[i] = f(s.Start.Add(i))
	}
	return out
}

// Map applies f to each value that is not missing.
func (s Series) Map(f func(p data.Period, v float64) float64) Series {
	return s.fill(func(p data.Period) float64 {
		if v := s.At(p); !math.IsNaN(v) {
			return f(p, v)
		}
		return math.NaN()
	})
}

// Lag moves s n periods later.
func (s Series) Lag(n int) Series { return Series{s.Start.Add(n), s.Values} }

// Splice takes older before the period at, and newer from then on.
func Splice(older, newer Series, at data.Period) Series {
	at = firstFrom(at, newer.Frequency())
	older, newer = older.Window(data.Period{}, at.Add(-1)), newer.Window(at, data.Period{})
	if len(older.Values) == 0 {
		return newer
	}
	if len(newer.Values) == 0 {
		return older
	}
	out := newer.Over(older.Start, newer.End())
	copy(out.Values, older.Values)
	return out
}

// Accumulate folds f over the values. It ends at the first gap, since what was lost there is unknown.
func (s Series) Accumulate(f func(total, v float64) float64) Series {
	s = s.Trim()
	if gaps := s.Gaps(); len(gaps) > 0 {
		s = s.Window(data.Period{}, gaps[0].First)
	}
	var total float64
	return s.Map(func(p data.Period, v float64) float64 {
		if p != s.Start {
			v = f(total, v)
		}
		total = v
		return v
	})
}

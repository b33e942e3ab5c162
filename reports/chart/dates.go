package chart

import (
	"slices"
	"time"

	"github.com/lastro/lastro/data"
)

// dates are the periods along an axis, with their places.
type dates struct {
	periods []data.Period
	x       []float64
}

// Dates returns the places of n consecutive periods, and an axis that labels them.
func Dates(start data.Period, n int) ([]float64, Axis) {
	periods := make([]data.Period, n)
	for i := range periods {
		periods[i] = start.Add(i)
	}
	return DatesOf(periods)
}

// DatesOf is Dates for any ascending periods, such as the days of events.
func DatesOf(periods []data.Period) ([]float64, Axis) {
	x := make([]float64, len(periods))
	axis := Axis{Scale: Years, dates: &dates{periods, x}}
	for i, p := range periods {
		if p.Frequency() == data.Undated {
			x[i], axis.Scale = float64(p.Sub(data.Index(0))), Integers
			continue
		}
		t := p.Start()
		days := time.Date(t.Year(), t.Month()+1, 0, 0, 0, 0, 0, time.UTC).Day()
		x[i] = float64(t.Year()) + (float64(t.Month()-1)+float64(t.Day()-1)/float64(days))/12
	}
	return slices.Clone(x), axis
}

// Period returns the period at a place, on an axis from [Dates].
func (a Axis) Period(x float64) (data.Period, bool) {
	if a.dates != nil {
		if i, found := slices.BinarySearch(a.dates.x, x); found {
			return a.dates.periods[i], true
		}
	}
	return data.Period{}, false
}

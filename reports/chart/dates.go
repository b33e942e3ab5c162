package chart

import (
	"time"

	"github.com/lastro/lastro/data"
)

// Dates returns the places of n consecutive periods, and an axis that labels them.
func Dates(start data.Period, n int) ([]float64, Axis) {
	x := make([]float64, n)
	if start.Frequency() == data.Undated {
		for i := range x {
			x[i] = float64(start.Add(i).Sub(data.Index(0)))
		}
		return x, Axis{Scale: Integers}
	}
	for i := range x {
		t := start.Add(i).Start()
		days := time.Date(t.Year(), t.Month()+1, 0, 0, 0, 0, 0, time.UTC).Day()
		x[i] = float64(t.Year()) + (float64(t.Month()-1)+float64(t.Day()-1)/float64(days))/12
	}
	return x, Axis{Scale: Years}
}

package timeseries

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lastro/lastro/data"
)

// The plain twin steps from the day itself until it meets a value.
func TestLatestAndNextAgreeWithASearch(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		s := blank(data.Day(2020, 1, 1), data.Day(2020, 3, 31)).fill(func(data.Period) float64 {
			if r.IntN(4) > 0 {
				return math.NaN()
			}
			return r.Float64()
		}).Trim()
		skip := r.IntN(12)
		for direction, got := range map[int]Series{-1: s.Latest(skip), 1: s.Next(skip)} {
			for day := s.Start; day.Compare(s.End()) <= 0; day = day.Add(1) {
				want := math.NaN()
				for n := 0; n <= skip && math.IsNaN(want); n++ {
					want = s.At(day.Add(direction * n))
				}
				if math.Float64bits(got.At(day)) != math.Float64bits(want) {
					t.Fatalf("on %s, skipping %d in direction %d: got %g, want %g", day, skip, direction, got.At(day), want)
				}
			}
		}
	}
}

func TestALastValueServesOnlyUntilTheNextIsDue(t *testing.T) {
	for last, want := range map[data.Period]data.Period{
		data.Day(2024, 3, 7): data.Day(2024, 3, 7),  // a Thursday
		data.Day(2024, 3, 8): data.Day(2024, 3, 10), // a Friday
		data.Month(2024, 1):  data.Day(2024, 2, 28),
	} {
		if got := (Series{last, []float64{1}}).Latest(10); got.Start != LastDay(last) || got.Trim().End() != want {
			t.Errorf("%s serves from %s to %s, want until %s", last, got.Start, got.End(), want)
		}
	}
}

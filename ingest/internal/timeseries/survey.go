package timeseries

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"sort"
	"strconv"

	"github.com/lastro/lastro/data"
)

// A Horizon is what a forecast is for: a month of a year, or one of its policy meetings. Both count from 1.
type Horizon struct{ Year, Month, Meeting int }

var horizonForm = regexp.MustCompile(`^(?:[Rr]([1-9]\d?)|(0?[1-9]|1[0-2]))/(\d{4})$`)

// ParseHorizon reads 10/2002, a month, or R1/2006, the first meeting of 2006.
func ParseHorizon(text string) (Horizon, bool) {
	m := horizonForm.FindStringSubmatch(text)
	if m == nil {
		return Horizon{}, false
	}
	number := func(s string) int { n, _ := strconv.Atoi(s); return n }
	return Horizon{Year: number(m[3]), Month: number(m[2]), Meeting: number(m[1])}, true
}

func (h Horizon) String() string {
	if h.Meeting > 0 {
		return fmt.Sprintf("R%d/%d", h.Meeting, h.Year)
	}
	return fmt.Sprintf("%02d/%d", h.Month, h.Year)
}

// A Forecast is what a survey's respondents expected on one day.
type Forecast struct {
	Day data.Period
	Horizon
	Value float64
}

func (f Forecast) compare(g Forecast) int {
	return cmp.Or(f.Day.Compare(g.Day), f.Year-g.Year, f.Month-g.Month, f.Meeting-g.Meeting)
}

// A Survey is forecasts in order of day and horizon, one for each.
type Survey []Forecast

// NewSurvey orders the forecasts and drops the missing ones. Of differing values for one day and
// horizon it keeps the "first" or the "last", and with neither it fails.
func NewSurvey(list []Forecast, keep string) (Survey, error) {
	var s Survey
	for _, f := range slices.SortedStableFunc(slices.Values(list), Forecast.compare) {
		switch last := len(s) - 1; {
		case math.IsNaN(f.Value):
		case last < 0 || s[last].compare(f) != 0:
			s = append(s, f)
		case keep == "last":
			s[last] = f
		case keep != "first" && s[last].Value != f.Value:
			return nil, fmt.Errorf("the survey of %s has two values for %s, %g and %g", f.Day, f.Horizon, s[last].Value, f.Value)
		}
	}
	return s, nil
}

// Nearest returns each day's forecast for its first horizon, which shows what days the survey covers.
func (s Survey) Nearest() data.Series {
	var nearest data.Series
	for i, f := range s {
		if i == 0 || f.Day != s[i-1].Day {
			nearest.Periods, nearest.Values = append(nearest.Periods, f.Day), append(nearest.Values, f.Value)
		}
	}
	return nearest
}

// Before returns the forecasts made before p starts.
func (s Survey) Before(p data.Period) Survey {
	return s[:sort.Search(len(s), func(i int) bool { return s[i].Day.Compare(p) >= 0 })]
}

// From returns the forecasts made once p has started.
func (s Survey) From(p data.Period) Survey { return s[len(s.Before(p)):] }

// Expected returns, on the day of each decision, what the last survey before that day expected of
// it. A decision has no value until the survey reaches its eve, since surveys come out days late.
func (s Survey) Expected(decisions Series) (Series, error) {
	var err error
	var meeting Horizon
	expected := decisions.Map(func(day data.Period, _ float64) float64 {
		if year := day.Start().Year(); year != meeting.Year {
			meeting = Horizon{Year: year}
		}
		meeting.Meeting++
		if len(s) == 0 || knownThrough(s[len(s)-1].Day).Compare(day.Add(-1)) < 0 {
			return math.NaN()
		}
		v, e := s.Before(day).From(day.Add(-1-longestClosure)).last(day, meeting)
		err = cmp.Or(err, e)
		return v
	})
	return expected, err
}

// last returns the newest forecast for the meeting on that day, or for the month in which its decision takes effect.
func (s Survey) last(day data.Period, meeting Horizon) (float64, error) {
	year, month, _ := day.Add(1).Start().Date()
	for i, f := range slices.Backward(s) {
		if f.Horizon != meeting && f.Horizon != (Horizon{Year: year, Month: int(month)}) {
			continue
		}
		if i > 0 && f.Horizon == meeting && s[i-1].Day == f.Day && s[i-1].Year == f.Year {
			return 0, fmt.Errorf("%s is decision %d of its year, but the survey of %s still awaits %s; leave out any extraordinary meeting",
				day, meeting.Meeting, f.Day, s[i-1].Horizon)
		}
		return f.Value, nil
	}
	return math.NaN(), nil
}

package timeseries

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/data"
)

func walk(n int) Series {
	r := rand.New(rand.NewPCG(3, uint64(n)))
	s := Series{data.Quarter(1990, 1), make([]float64, n)}
	for i := range s.Values {
		s.Values[i] = r.NormFloat64()
	}
	floats.CumSum(s.Values, s.Values)
	return s
}

// denseHP minimises Σ(x-τ)² + λΣ(Δ²τ)² as an ordinary least-squares problem.
func denseHP(t *testing.T, x []float64, lambda float64) []float64 {
	n, root := len(x), math.Sqrt(lambda)
	a, b := mat.NewDense(2*n, n, nil), mat.NewVecDense(2*n, nil)
	for i, v := range x {
		if !math.IsNaN(v) {
			a.Set(i, i, 1)
			b.SetVec(i, v)
		}
		if i+2 < n {
			copy(a.RawRowView(n + i)[i:], []float64{root, -2 * root, root})
		}
	}
	var trend mat.VecDense
	if err := trend.SolveVec(a, b); err != nil {
		t.Fatal(err)
	}
	return trend.RawVector().Data
}

func TestHPAgreesWithDenseLeastSquares(t *testing.T) {
	for _, n := range []int{2, 3, 4, 5, 17, 120} {
		for _, lambda := range []float64{0.1, 1600, 129600} {
			for _, missing := range [][]int{nil, {0, 7, 8, 9, n - 1}} {
				s := walk(n)
				for _, i := range missing {
					if n > 10 {
						s.Values[i] = math.NaN()
					}
				}
				got, err := s.HPTrend(lambda)
				if want := denseHP(t, s.Values, lambda); err != nil || !floats.EqualApprox(got.Values, want, 1e-8) {
					t.Errorf("n %d, λ %g, missing %v: got %v (%v), want %v", n, lambda, missing, got.Values, err, want)
				}
			}
		}
	}
}

// Far from the ends, the trend of a wave of frequency ω is the wave times 1/(1 + 4λ(1 - cos ω)²).
func TestHPGain(t *testing.T) {
	for lambda, omega := range map[float64]float64{1600: 0.2, 1e11: 0.002} {
		s := Series{data.Day(1900, 1, 1), make([]float64, 40_001)}
		for i := range s.Values {
			s.Values[i] = math.Cos(omega * float64(i-20_000))
		}
		trend, err := s.HPTrend(lambda)
		want := 1 / (1 + 4*lambda*math.Pow(1-math.Cos(omega), 2))
		if err != nil || math.Abs(trend.Values[20_000]-want) > 1e-4 {
			t.Errorf("λ %g: gain %g (%v), want %g", lambda, trend.Values[20_000], err, want)
		}
	}
}

func BenchmarkHPTrend(b *testing.B) {
	for _, n := range []int{1e3, 1e6} {
		s := walk(n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if _, err := s.HPTrend(1600); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func span(t *testing.T, text string) data.Span {
	t.Helper()
	var s data.Span
	if err := s.UnmarshalText([]byte(text)); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestWhichQuartersDailyDataCover(t *testing.T) {
	businessDays := func(d time.Weekday) bool { return d != time.Saturday && d != time.Sunday }
	fridays := func(d time.Weekday) bool { return d == time.Friday }
	for _, c := range []struct {
		name, days, hole string
		open             func(time.Weekday) bool
		want             string
	}{
		{"New Year's Day and Eve", "2019-01-02:2019-12-30", "", businessDays, "Q1 Q2 Q3 Q4"},
		{"Good Friday at the end", "2023-10-02:2024-03-28", "", businessDays, "Q4 Q1"},
		{"starts mid-quarter", "2019-02-15:2019-09-30", "", businessDays, "Q2 Q3"},
		{"starts three days late", "2019-01-04:2019-09-30", "", businessDays, "Q2 Q3"},
		{"ends mid-quarter", "2019-01-01:2019-08-21", "", businessDays, "Q1 Q2"},
		{"ends two days early", "2019-01-01:2019-09-26", "", businessDays, "Q1 Q2"},
		{"closed for a week", "2019-01-01:2019-09-30", "2019-05-06:2019-05-10", businessDays, "Q1 Q2 Q3"},
		{"closed across a quarter's end", "2019-01-01:2019-09-30", "2019-03-27:2019-04-03", businessDays, "Q1 Q2 Q3"},
		{"a long hole", "2019-01-01:2019-09-30", "2019-05-06:2019-05-17", businessDays, "Q1 Q3"},
		{"a long hole at a quarter's start", "2019-01-01:2019-09-30", "2019-04-01:2019-04-20", businessDays, "Q1 Q3"},
		{"an empty quarter", "2019-01-01:2019-09-30", "2019-04-01:2019-06-30", businessDays, "Q1 Q3"},
		{"weekly", "2019-01-04:2019-12-27", "", fridays, "Q1 Q2 Q3 Q4"},
		{"weekly, a week short", "2019-01-11:2019-12-20", "", fridays, "Q2 Q3"},
	} {
		days := span(t, c.days)
		s := blank(days.First, days.Last).fill(func(p data.Period) float64 {
			if !c.open(p.Start().Weekday()) || c.hole != "" && span(t, c.hole).Contains(p) {
				return math.NaN()
			}
			return 1
		})
		var got []string
		s.Aggregate(data.Quarterly, floats.Sum).Map(func(p data.Period, v float64) float64 {
			got = append(got, p.String()[4:])
			return v
		})
		if fmt.Sprint(got) != "["+c.want+"]" {
			t.Errorf("%s: got %v, want %s", c.name, got, c.want)
		}
	}
}

func TestWindowKeepsWholePeriodsOnly(t *testing.T) {
	s := walk(12) // 1990Q1 to 1992Q4
	for bounds, want := range map[string]string{
		"1991":                  "1991Q1:1991Q4",
		"1990-02:1991-08":       "1990Q2:1991Q2",
		"1990-04-01:1990-09-30": "1990Q2:1990Q3",
		"1980Q1:2000Q1":         "1990Q1:1992Q4",
	} {
		w := s.Window(span(t, bounds).First, span(t, bounds).Last)
		if got := (data.Span{First: w.Start, Last: w.End()}).String(); got != want || w.Values[0] != s.At(w.Start) {
			t.Errorf("%s keeps %s, want %s", bounds, got, want)
		}
	}
	for _, outside := range []string{"1980", "2000", "1991-02"} {
		if w := s.Window(span(t, outside).First, span(t, outside).Last); len(w.Values) != 0 || w.Frequency() != data.Quarterly {
			t.Errorf("%s keeps %v", outside, w)
		}
	}
}

func TestWithoutBlanksEveryOverlap(t *testing.T) {
	months := Series{data.Month(2020, 1), slices.Repeat([]float64{1}, 24)}
	if got := months.Without([]data.Span{span(t, "2020Q2:2020Q4"), span(t, "2021-03-15"), span(t, "1999")}).Gaps(); fmt.Sprint(got) != "[2020-04:2020-12 2021-03]" {
		t.Errorf("got gaps %v", got)
	}
	if months.Count() != 24 {
		t.Error("the argument was changed")
	}
}

package data

import (
	"math/rand/v2"
	"testing"
	"time"
)

func TestParsePeriod(t *testing.T) {
	for text, want := range map[string]Period{
		"2019": Year(2019), " 2019q4": Quarter(2019, 4), "2019-12": Month(2019, 12), "2019M2": Month(2019, 2),
		"2020-02-29": Day(2020, 2, 29), "12": Index(12), "#2019": Index(2019),
	} {
		if got, err := ParsePeriod(text); err != nil || got != want {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "2019Q5", "2019-13", "2019-00", "2019-02-29", "2019-01-00", "20191", "latest"} {
		if got, err := ParsePeriod(text); err == nil {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

// Package time is the truth for the calendar.
func TestPeriodsFollowTheCalendar(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		day := time.Date(1800, 1, r.IntN(150_000), 0, 0, 0, 0, time.UTC)
		n := r.IntN(200) - 100
		for f, step := range map[Frequency][2]int{Annual: {12, 0}, Quarterly: {3, 0}, Monthly: {1, 0}, Daily: {0, 1}} {
			p := Day(day.Year(), int(day.Month()), day.Day()).In(f)
			if p.Start().After(day) || !p.Add(1).Start().After(day) {
				t.Fatalf("%s does not hold %s", p, day)
			}
			if q := p.Add(n); !q.Start().Equal(p.Start().AddDate(0, n*step[0], n*step[1])) || q.Sub(p) != n {
				t.Fatalf("%s plus %d is %s", p, n, q)
			}
			if back, err := ParsePeriod(p.String()); err != nil || back != p {
				t.Fatalf("%s reads back as %s, %v", p, back, err)
			}
		}
	}
}

func TestSpansSurviveText(t *testing.T) {
	for _, want := range []Span{{}, {Quarter(2020, 2), Quarter(2020, 4)}, {Year(2020), Year(2020)}, {Index(0), Index(2020)}} {
		var got Span
		text, err := want.MarshalText()
		if err != nil || got.UnmarshalText(text) != nil || got != want {
			t.Errorf("%v reads back from %q as %v", want, text, got)
		}
	}
	for _, text := range []string{"2020Q4:2020Q2", "2020Q1:2020-06", "2020Q1:"} {
		if got, err := parseSpan(text); err == nil {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

func TestSpanContains(t *testing.T) {
	s := Span{Quarter(2020, 2), Quarter(2020, 4)}
	for p, want := range map[Period]bool{
		Quarter(2020, 1): false, Quarter(2020, 2): true, Day(2020, 12, 31): true, Month(2021, 1): false, Index(8082): false, {}: false,
	} {
		if s.Contains(p) != want {
			t.Errorf("%s contains %s: want %v", s, p, want)
		}
	}
}

func TestFrequencyFromText(t *testing.T) {
	var f Frequency
	if err := f.UnmarshalText([]byte("Monthly")); err != nil || f != Monthly || f.UnmarshalText([]byte("weekly")) == nil {
		t.Errorf("got %v, %v", f, err)
	}
}

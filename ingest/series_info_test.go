package ingest_test

import (
	"context"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
)

// dated is a Source whose series were downloaded on one day.
type dated struct {
	ingest.Source
	day data.Period
}

func (d dated) Series(ctx context.Context, spec ingest.SeriesSpec) (data.Series, ingest.Origin, error) {
	s, _, err := d.Source.Series(ctx, spec)
	return s, ingest.Origin{AsOf: d.day.Start(), Vintage: d.day.Start().Add(3 * time.Hour)}, err
}

func TestASeriesThatStopsIsNamedAndNeverCarriedForward(t *testing.T) {
	gdp := simulated(data.Quarter(2024, 1), data.Quarter(2024, 4), 100, 1)
	embi := simulated(data.Day(2024, 1, 1), data.Day(2024, 7, 30), 200, 2)
	for _, c := range []struct {
		today, end data.Period
		warning    string
		stale      bool
	}{
		{data.Day(2026, 1, 5), data.Period{}, "series embi (bcb 2) ends in 2024-07-30 and is stale; later periods stay missing", true},
		{data.Day(2025, 3, 5), data.Quarter(2024, 4), "series embi (bcb 2) ends in 2024-07-30 and is stale; later periods stay missing", true},
		{data.Day(2024, 8, 5), data.Quarter(2024, 3), "series embi (bcb 2) ends in 2024-07-30, before the sample does; later periods stay missing", false},
		{data.Day(2024, 8, 5), data.Period{}, "", false},
		{data.Day(2026, 1, 5), data.Quarter(2024, 2), "", false},
	} {
		r := recipe("gdp embi", "gdp", "0 * quarterly_mean(embi) + 1")
		r.End = c.end
		got, infos := build(t, r, dated{holding(gdp, embi), c.today})
		if warning := strings.Join(infos[0].Warnings, "\n"); warning != c.warning || infos[0].Stale != c.stale {
			t.Errorf("on %s: warning %q, stale %t; want %q, %t", c.today, warning, infos[0].Stale, c.warning, c.stale)
		}
		if strings.Count(got+" ", ",1 ") != 2 {
			t.Errorf("on %s: the spread should have two quarters in %s", c.today, got)
		}
	}
}

func TestAQuarterStillRunningIsLeftOut(t *testing.T) {
	rate := simulated(data.Day(2025, 4, 1), data.Day(2025, 9, 29), 15, 1)
	if got, _ := build(t, recipe("rate", "0 * quarterly_mean(rate)"), dated{holding(rate), data.Day(2025, 9, 30)}); got != "date,y1 2025Q2,0" {
		t.Errorf("got %s", got)
	}
}

func TestOverview(t *testing.T) {
	nan := math.NaN()
	r := recipe("gdp", "gdp")
	r.Start = q1.Add(2)
	_, infos := build(t, r, dated{holding(consecutive(q1, 1, nan, 3, nan, nan, 6, nan)), data.Day(2022, 6, 1)})
	var got strings.Builder
	if err := ingest.WriteOverview(&got, infos); err != nil {
		t.Fatal(err)
	}
	want := `series  source  first   last    values  state
gdp     bcb 1   2020Q1  2021Q2  3       STALE
gaps in gdp: 2020Q2, 2020Q4:2021Q1
vintage 2022-06-01 03:00 UTC
`
	if got.String() != want || !strings.HasSuffix(infos[0].Warnings[0], "within the sample, which stay missing: 2020Q4:2021Q1") {
		t.Errorf("got\n%s%q", &got, infos[0].Warnings)
	}
}

func TestOneWarningForAllStaleSeriesAndNoneForADiscontinuedOne(t *testing.T) {
	r := recipe("a b c d", "a", "b", "c", "d")
	r.Series["c"] = ingest.SeriesSpec{Source: "bcb", ID: "3", Discontinued: true}
	src := holding(consecutive(q1, 1, math.NaN(), 3), consecutive(q1, 1), consecutive(q1, 1), consecutive(q1, 1, 2, 3, 4, 5, 6))
	_, infos := build(t, r, dated{src, data.Day(2021, 9, 1)})
	want := "series a (bcb 1) has gaps within the sample, which stay missing: 2020Q2\n" +
		"stale series, whose later periods stay missing: a (bcb 1) ends in 2020Q3, b (bcb 2) ends in 2020Q1; " +
		"declare one that has ended with discontinued = true"
	if got := strings.Join(ingest.Warnings(infos), "\n"); got != want || infos[2].Stale || !infos[2].Discontinued {
		t.Errorf("got\n%s\nand %+v", got, infos[2])
	}
}

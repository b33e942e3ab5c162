package ingest_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/providertest"
)

// allYears is the plain twin of a Source that is told which years are needed.
type allYears struct{ ingest.Source }

func (a allYears) Series(ctx context.Context, spec ingest.SeriesSpec) (data.Series, ingest.Origin, error) {
	return a.Source.Series(ctx, ingest.SeriesSpec{Source: spec.Source, ID: spec.ID})
}

func quarterlyRate(first, last data.Period, formula string) ingest.Recipe {
	r := recipe("x", formula)
	r.Start, r.End = first, last
	return r
}

func TestTheYearsNeededGiveTheSameObservablesAsAll(t *testing.T) {
	daily := []string{"x", "lag(x, 3)", "before(x)", "on_or_before(lag(x), 300)", "after(x)", "only_on(x, lag(x))", "log(x)", "cumsum(x)", "window(x, 2008-05)"}
	quarterly := []string{
		"%s", "diff(%s)", "lag(%s, 6)", "lag(%s, 2 * 3)", "hp_cycle(%s, 1600)", "x11_additive(%s)", "cumsum(%s)", "demean(%s)", "detrend(%s)",
		"window(%s, 2009)", "window(%s, 2016)", "rebase(1000 + %s, 2010)", "splice(quarterly_last(x), %s)", "splice(%s, quarterly_sum(x), 2016)", "%s * 2",
	}
	n, random := newNights(t), rand.New(rand.NewPCG(11, 0))
	n.Set("bcb", "1", simulated(data.Day(2004, 6, 1), data.Day(2020, 12, 31), 10, 1))
	source, narrower := n.online(5), 0
	for range 150 {
		formula := "quarterly_mean(" + daily[random.IntN(len(daily))] + ")"
		for range random.IntN(4) {
			formula = fmt.Sprintf(quarterly[random.IntN(len(quarterly))], "("+formula+")")
		}
		r := quarterlyRate(data.Quarter(2014, 1+random.IntN(4)), data.Quarter(2019, 1+random.IntN(4)), formula)
		if _, _, err := ingest.Build(t.Context(), r, allYears{source}); err != nil {
			continue // such as a base year outside a window
		}
		want, _ := build(t, r, allYears{source})
		got, infos := build(t, r, source)
		if infos[0].First != data.Day(2004, 6, 1) {
			narrower++
		}
		if got != want {
			t.Errorf("%s from %s on gives\n%s, want\n%s", formula, infos[0].First, got, want)
		}
	}
	if narrower < 50 {
		t.Errorf("only %d formulas needed less than all history", narrower)
	}
}

func TestANarrowVintageServesOnlyWhatItCovers(t *testing.T) {
	n := newNights(t)
	narrow := quarterlyRate(data.Quarter(2018, 1), data.Quarter(2018, 4), "quarterly_mean(x)")
	later := quarterlyRate(data.Quarter(2018, 1), data.Period{}, "quarterly_mean(x)")
	filtered := quarterlyRate(data.Quarter(2018, 1), data.Quarter(2018, 4), "hp_trend(quarterly_mean(x), 1600)")
	serve := func(seed uint64) {
		n.Set("bcb", "1", simulated(data.Day(2010, 1, 1), data.Day(2020, 12, 31), 10, seed))
	}

	serve(1)
	build(t, narrow, n.online(1))
	if asked := n.Requests(); len(asked) != 2 || !strings.HasSuffix(asked[1].URI, "dataInicial=01/01/2017&dataFinal=31/12/2018") {
		t.Errorf("asked for %v", asked)
	}
	wantRefusal(t, later, n.asOf(1), "or before that covers the years from 2017 on")
	wantRefusal(t, filtered, n.asOf(1), "covers the years up to 2018")

	oneRun := n.online(2)
	build(t, narrow, oneRun)
	wantFiltered, _ := build(t, filtered, oneRun)
	if whole, _ := build(t, filtered, allYears{oneRun}); wantFiltered != whole {
		t.Error("an earlier job's narrow download cut a filter's history")
	}

	serve(2)
	revised, infos := build(t, narrow, n.online(3))
	if infos[0].Warnings != nil {
		t.Errorf("fewer years were taken for a loss: %q", infos[0].Warnings)
	}
	n.FailAlways("bcb", providertest.Down)
	for _, source := range []ingest.Source{n.asOf(4), n.online(4)} {
		if got, _ := build(t, narrow, source); got != revised {
			t.Errorf("got %s, want the newest vintage, %s", got, revised)
		}
		if got, infos := build(t, filtered, source); got != wantFiltered || !infos[0].Vintage.Equal(january(2)) {
			t.Errorf("got %s of %s, want the last vintage with all its history", got, infos[0].Vintage)
		}
	}
}

func TestEventSourcesKeepVintages(t *testing.T) {
	n, r := newNights(t), decisions("copom - expected(focus, copom)", "after(rate) - on_or_before(rate)")
	r.Series["rate"], r.Start = ingest.SeriesSpec{Source: "ecb", ID: "EXR.D.BRL"}, data.Year(2020)
	n.Set("bcb", "copom", consecutive(data.Day(2020, 12, 9), 2))
	n.Set("ecb", "EXR.D.BRL", consecutive(data.Day(2020, 12, 9), 6, 6.5))
	for day, mean := range []float64{2.25, 1.5} {
		n.SetForecasts([]providertest.Forecast{{Day: "2020-12-08", Horizon: "R1/2020", Mean: mean}, {Day: "2020-12-08", Horizon: "R1/2021", Mean: 3}})
		build(t, r, n.online(day+1))
	}
	for _, p := range []string{"bcb", "ecb", "focus"} {
		n.FailAlways(p, providertest.Down)
	}
	for want, source := range map[string]ingest.Source{"-0.25,0.5": n.asOf(1), "0.5,0.5": n.online(3)} {
		if got, _ := build(t, r, source); got != "date,y1,y2 2020-12-09,"+want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

package ingest_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
)

var q1 = data.Quarter(2020, 1)

func TestRaggedEndAndMissingPeriods(t *testing.T) {
	r := recipe("long short unused", "diff(long)", "short")
	r.Demean, r.Missing = true, []data.Span{{First: q1.Add(2), Last: q1.Add(2)}}
	got, infos := build(t, r, holding(consecutive(q1, 0, 1, -50, -48, -42), consecutive(q1, 7, 1, 99, 3)))
	// The differences are 1, (-51), 2, 6, with a mean of 3; short is 1, (99), 3, with a mean of 2.
	if want := "date,y1,y2 2020Q2,-2,-1 2020Q3,, 2020Q4,-1,1 2021Q1,3,"; got != want || len(infos) != 2 {
		t.Errorf("got %s from %d series, want %s from 2", got, len(infos), want)
	}
}

func TestLagKeepsItsLastValueButDoesNotPassTheNewestData(t *testing.T) {
	got, _ := build(t, recipe("long short", "lag(long)", "lag(short)"), holding(consecutive(q1, 1, 2, 3), consecutive(q1, 7, 8)))
	if want := "date,y1,y2 2020Q2,1,7 2020Q3,2,8"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNamesResolveInAnyOrder(t *testing.T) {
	r := recipe("x", "y2 + b", "10 * a")
	r.Define = []ingest.Formula{{Name: "b", Text: "a + 1"}, {Name: "a", Text: "2 * x"}}
	r.Observables = append(r.Observables, ingest.Formula{Name: "x", Text: "-x"}, ingest.Formula{Name: "a", Text: "a + x"})
	if got, _ := build(t, r, holding(consecutive(q1, 1))); got != "date,y1,y2,x,a 2020Q1,23,20,-1,3" {
		t.Errorf("got %s", got)
	}
}

func TestStepsHoldToTheEndAndDoNotLengthenTheSample(t *testing.T) {
	r := recipe("x", "x", "target")
	r.Series["target"] = ingest.SeriesSpec{
		Source: "steps", Frequency: "quarterly", Steps: map[string]float64{"2019": 4.5, "2020Q3": 4, "2030": 3},
	}
	got, infos := build(t, r, holding(consecutive(q1, 0, 0, 0, 0)))
	if want := "date,y1,y2 2020Q1,0,4.5 2020Q2,0,4.5 2020Q3,0,4 2020Q4,0,4"; got != want || len(infos[0].Warnings) > 0 {
		t.Errorf("got %s with warnings %q, want %s", got, infos[0].Warnings, want)
	}
}

func TestNothingAfterTheEndIsSeen(t *testing.T) {
	r := recipe("d m q",
		"quarterly_mean(d)", "quarterly_last(hp_cycle(d, 1e6))", "quarterly_sum(x11_additive(m))", "quarterly_mean(hp_trend(m, 14400))",
		"x11_multiplicative(q)", "hp_cycle(log(q), 1600)", "detrend(cumsum(q))", "demean(q)", "splice(q, window(q, 2015))")
	r.Start, r.End, r.Demean = data.Quarter(2005, 1), data.Quarter(2012, 3), true
	through := func(end data.Period, later float64) *memory {
		var all []data.Series
		for i, f := range []data.Frequency{data.Daily, data.Monthly, data.Quarterly} {
			s := simulated(data.Year(2004).In(f), end.Add(1).In(f).Add(-1), 100, uint64(i))
			for j, p := range s.Periods {
				if p.Compare(r.End.Add(1)) >= 0 {
					s.Values[j] *= later
				}
			}
			all = append(all, s)
		}
		return holding(all...)
	}
	want, _ := build(t, r, through(r.End, 1))
	for _, later := range []float64{1, -1e6} {
		if got, _ := build(t, r, through(data.Year(2020), later)); got != want {
			t.Errorf("data after the end, times %g, changed the observables", later)
		}
	}
	// With no end given, the month after the last whole quarter must not reach the filters either.
	open, source := r, through(r.End.Add(1).In(data.Monthly), 3)
	open.End = data.Period{}
	if got, _ := build(t, open, source); got != want {
		t.Error("an open end gives other observables than naming the same end")
	}
}

func TestFormulaErrors(t *testing.T) {
	source := holding(consecutive(q1, 1, -1), consecutive(data.Month(2020, 1), 1, 2, 3))
	for _, c := range []struct {
		define, observable, name string
		column                   int
		words                    string
	}{
		{"gdp", "1 + log(ipac)", "y2", 9, `unknown name "ipac"; did you mean "ipca"?`},
		{"gdp +", "gdp", "a", 6, "formula ends"},
		{"2 * y2", "gdp + a", "y2", 7, "a depends on itself: a -> y2 -> a"},
		{"gdp", "y2", "y2", 1, "y2 -> y2"},
		{"1 + log(gdp)", "2 * a", "a", 5, "log(-1) in 2020Q2"},
		{"gdp - ipca", "a", "a", 5, "mixes quarterly and monthly"},
		{"gdp", "ipca", "y2", 1, "it is monthly, but observable y1 is quarterly"},
		{"4", "a + 1", "y2", 1, "must use a series"},
	} {
		r := recipe("gdp ipca", "gdp", c.observable)
		r.Define = []ingest.Formula{{Name: "a", Text: c.define}}
		_, _, err := ingest.Build(t.Context(), r, source)
		wantError(t, err, true, c.words, fmt.Sprintf("%s, column %d", c.name, c.column))
		if e := new(ingest.FormulaError); !errors.As(err, &e) || e.Observable != (c.name == "y2") {
			t.Errorf("%v is not the right FormulaError", err)
		}
	}
}

func TestSampleErrors(t *testing.T) {
	source := holding(consecutive(q1, 1, 2, 3), consecutive(data.Quarter(2001, 1), 5))
	for _, c := range []struct {
		start, end data.Period
		second     string
		words      string
	}{
		{q1, q1.Add(2), "old", "observable y2 has no value in the sample; it is made from series old (bcb 2), 2001Q1 to 2001Q1"},
		{data.Period{}, data.Period{}, "old", "observable y2 has no value"},
		{q1, q1.Add(9), "x", "no observable has a value after 2020Q3"},
		{q1.Add(1), q1, "x", "after its end"},
		{q1, data.Year(2020), "x", "2020, is annual"},
		{data.Index(3), q1, "x", "row number"},
	} {
		r := recipe("x old", "x", c.second)
		r.Start, r.End = c.start, c.end
		wantRefusal(t, r, source, c.words)
	}
}

func TestDeclaredRangeAndFrequency(t *testing.T) {
	r, source := recipe("rate", "rate"), holding(consecutive(q1, 4000, 13, 0.12))
	r.Series["rate"] = ingest.SeriesSpec{Source: "bcb", ID: "1", Range: []float64{1, 100}}
	r.Start = q1.Add(1)
	wantRefusal(t, r, source, "series rate (bcb 1) is 0.12 in 2020Q3, outside its declared range of 1 to 100")
	r.End = r.Start
	if got, _ := build(t, r, source); got != "date,y1 2020Q2,13" {
		t.Errorf("with the odd values outside the sample, got %s", got)
	}
	r.Series["rate"] = ingest.SeriesSpec{Source: "bcb", ID: "1", Frequency: "monthly"}
	wantRefusal(t, r, source, "it is quarterly, but its declared frequency is monthly")
}

func TestEveryUnusableSeriesIsNamed(t *testing.T) {
	backward := data.Series{Periods: []data.Period{q1.Add(1), q1}, Values: []float64{1, 2}}
	source := holding(consecutive(q1, math.NaN()), consecutive(data.Index(1), 1), backward, consecutive(q1, math.Inf(1)))
	wantRefusal(t, recipe("a b c d", "a + b + c + d"), source,
		"a (bcb 1): it has no values", "b (bcb 2): it has no dates", "c (bcb 3): 2020Q1 is out of order", "d (bcb 4): its value in 2020Q1")
}

func TestSettingErrors(t *testing.T) {
	for words, spec := range map[string]ingest.SeriesSpec{
		`did you mean "ipeadata"`: {Source: "ipeadat", ID: "X"},
		`an id such as "433"`:     {Source: "bcb", ID: "../433"},
		`only for source "ibge"`:  {Source: "fred", ID: "X", Variable: 1},
		"path and source":         {Source: "file"},
		"takes no id":             {Source: "file", Path: "x", ID: "1"},
		"frequency must be":       {Source: "fred", ID: "X", Frequency: "weekly"},
		"range must be":           {Source: "fred", ID: "X", Range: []float64{2, 1}},
		"steps need a frequency":  {Source: "steps", Steps: map[string]float64{"2020": 1}},
		`step "2020-03"`:          {Source: "steps", Frequency: "annual", Steps: map[string]float64{"2020-03": 1}},
		"one finite value":        {Source: "steps", Frequency: "quarterly", Steps: map[string]float64{"2020": 1, "2020Q1": 2}},
	} {
		wantError(t, spec.Validate(), true, words)
	}
	wantError(t, ingest.Providers{TimeoutSeconds: -1}.Validate(), true, "timeout_seconds")
	err := ingest.Providers{FRED: ingest.Endpoint{URL: "https://me:secret@127.0.0.1"}}.Validate()
	if wantError(t, err, true, "fred.url"); strings.Contains(fmt.Sprint(err), "secret") {
		t.Errorf("the password shows in %v", err)
	}
}

func TestFolder(t *testing.T) {
	dir := t.TempDir()
	write := func(name, content string) {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	r := recipe("x", "x + mine")
	r.Series["mine"] = ingest.SeriesSpec{Source: "file", Path: filepath.Join(dir, "mine.csv"), Column: "b"}
	write("mine.csv", "date,a,b\n2020Q1,0,10\n2020Q2,0,20\n")
	wantRefusal(t, r, ingest.Folder(dir), "series x (bcb 1): there is no file "+filepath.Join(dir, "bcb", "1"))

	write("bcb/1.CSV", "date,value\n2020Q1,1\n2020Q2,2\n")
	write("bcb/11.csv", "")
	write("bcb/1.bak", "")
	if got, _ := build(t, r, ingest.Folder(dir)); got != "date,y1 2020Q1,11 2020Q2,22" {
		t.Errorf("got %s", got)
	}
	write("bcb/1.json", "[]")
	wantRefusal(t, r, ingest.Folder(dir), "keep only one of", "1.CSV", "1.json")
}

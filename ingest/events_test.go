package ingest_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
)

// folderOf saves files, in which a space ends a line, and returns their Source.
func folderOf(t *testing.T, files map[string]string) ingest.Source {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(strings.ReplaceAll(text, " ", "\n")), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	return ingest.Folder(dir)
}

// decisions has an observable for each formula, on the days of the series copom.
func decisions(formulas ...string) ingest.Recipe {
	r := recipe("rate open prices", formulas...)
	r.Series["copom"] = ingest.SeriesSpec{Source: "bcb", ID: "copom", Frequency: "daily"}
	r.Series["focus"] = ingest.SeriesSpec{Source: "focus", ID: "selic"}
	r.Events = "copom"
	return r
}

// Made-up files. The market is closed on 1 February, the day after the first decision.
func twoDecisions() map[string]string {
	return map[string]string{
		"bcb/copom.csv": "date,target,meeting 2024-01-31,10,1 2024-03-20,9,2",
		"bcb/1.csv":     "date,x 2024-01-30,1 2024-01-31,2 2024-02-01,4 2024-02-02,8 2024-03-19,16 2024-03-20,32 2024-03-21,64",
		"bcb/2.csv":     "date,x 2024-01-30,1 2024-01-31,1 2024-02-02,1 2024-03-19,1 2024-03-20,1 2024-03-21,1",
		"bcb/3.csv":     "date,x 2023-12,50 2024-01,100 2024-02,200 2024-03,300",
		"focus/selic.csv": "Indicador,Data,DataReferencia,Media,baseCalculo Selic,2024-01-29,02/2024,10.1,0 Selic,2024-01-30,01/2024,11,0 " +
			"Selic,2024-01-30,02/2024,10.25,0 Selic,2024-01-30,02/2024,77,1 IPCA,2024-01-30,02/2024,0.5,0 Selic,2024-01-31,02/2024,10,0",
		"focus/selic_meetings.csv": "data,reuniao,media,mediana ,,%,% 2024-03-18,R2/2024,9.5,9.75 2024-03-19,R3/2024,8,8",
		"focus/selic_medians.csv":  "data,reuniao,mediana 2024-01-30,R1/2024,10.5",
	}
}

// The results are worked by hand.
func TestEventFormulas(t *testing.T) {
	source := folderOf(t, twoDecisions())
	for formula, want := range map[string][2]float64{
		"before(rate)":                   {1, 16},
		"on_or_before(rate)":             {2, 32},
		"on_or_after(rate)":              {2, 32},
		"after(rate)":                    {4, 64},
		"after(only_on(rate, open))":     {8, 64},
		"before(prices)":                 {50, 200},
		"on_or_before(prices)":           {100, 200},
		"before(rebase(prices, 2024Q1))": {0.25, 1},
		"log10(10^copom)":                {10, 9},
		"expected(focus, copom)":         {10.25, 9.5},
	} {
		if got, _ := build(t, decisions(formula), source); got != fmt.Sprintf("date,y1 2024-01-31,%g 2024-03-20,%g", want[0], want[1]) {
			t.Errorf("%s: got %s, want %v", formula, got, want)
		}
	}
	r := decisions("expected(focus, copom)")
	r.Series["focus"] = ingest.SeriesSpec{Source: "focus", ID: "selic", Column: "Mediana"}
	if got, _ := build(t, r, source); got != "date,y1 2024-01-31,10.5 2024-03-20,9.75" {
		t.Errorf("the medians are %s", got)
	}
}

func TestTheEventsInTheSample(t *testing.T) {
	source := folderOf(t, twoDecisions())
	for _, c := range []struct {
		formula       string
		start, end    data.Period
		want, warning string
	}{
		{"copom - before(copom, 90)", data.Period{}, data.Period{}, "2024-03-20,-1", ""},
		{"copom - before(copom, 90)", data.Year(2024), data.Quarter(2024, 1), "2024-01-31, 2024-03-20,-1", ""},
		{"after(rate)", data.Month(2024, 2), data.Day(2024, 3, 21), "2024-03-20,64", ""},
		{"after(rate)", data.Period{}, data.Day(2024, 3, 20), "2024-01-31,4", "leaves out the 1 after it: y1 has no value yet for 2024-03-20"},
	} {
		r := decisions(c.formula)
		r.Start, r.End = c.start, c.end
		got, infos := build(t, r, source)
		warnings := strings.Join(infos[0].Warnings, "")
		if got != "date,y1 "+c.want || !strings.Contains(warnings, c.warning) || strings.Contains(warnings, "leaves out") != (c.warning != "") {
			t.Errorf("%s from %s to %s: got %s, warning %q", c.formula, c.start, c.end, got, warnings)
		}
	}
}

func TestAnEventWaitsForTheSurveyOfItsEve(t *testing.T) {
	files := twoDecisions()
	files["focus/selic_meetings.csv"] = "data,reuniao,media 2024-03-15,R2/2024,9.5"
	if got, _ := build(t, decisions("expected(focus, copom)"), folderOf(t, files)); got != "date,y1 2024-01-31,10.25" {
		t.Errorf("got %s", got)
	}
}

func TestEventErrors(t *testing.T) {
	for _, c := range []struct{ events, formula, file, text, words string }{
		{"copon", "rate", "", "", `events, column 1 of "copon": unknown name "copon"; did you mean "copom"?`},
		{"prices", "rate", "", "", "it is monthly, but events need a daily formula"},
		{"copom", "prices", "", "", "observable y1"},
		{"window(copom, 2030)", "rate", "", "", "no event falls in the sample"},
		{"copom", "before(copom)", "", "", "no event has every observable: that of 2024-03-20 lacks y1"},
		{"copom", "focus", "", "", "write expected(survey, decisions)"},
		{"copom", "copom - focus", "", "", "write expected(survey, decisions)"},
		{"copom", "expected(rate, copom)", "", "", "must be a survey"},
		{"copom", "after(rate, 0.5)", "", "", "days must be whole"},
		{"copom", "before(rebase(prices, 2023))", "", "", "does not cover 2023"},
		{"copom", "expected(focus, copom)", "bcb/copom.csv", "date,x 2024-01-31,10 2024-02-14,12 2024-03-20,9", "2024-03-20 is decision 3 of its year"},
		{"copom", "expected(focus, copom)", "focus/selic_x.csv", "Data,Reuniao,Media 2024-03-18,R2/2024,1", "two values for R2/2024, 9.5 and 1"},
		{"copom", "expected(focus, copom)", "focus/selic_x.csv", "Data,Reuniao,Media 2024-03-18,soon,1", `selic_x.csv: line 2: "soon" is neither`},
		{"copom", "expected(focus, copom)", "focus/selic_x.csv", "Indicador,Data,Reuniao,Media ,2024-03-18,R2/2024,1", `line 2: the Indicador ""`},
		{"copom", "expected(focus, copom)", "focus/selic_x.csv", "Data,Reuniao,Mean 2024-03-18,R2/2024,1", "selic_x.csv: there is no column Media"},
	} {
		files, r := twoDecisions(), decisions(c.formula)
		if r.Events = c.events; c.file != "" {
			files[c.file] = c.text
		}
		if strings.Contains(c.words, "decision 3") {
			files["focus/selic_meetings.csv"] += " 2024-03-19,R2/2024,9,9"
		}
		wantRefusal(t, r, folderOf(t, files), c.words)
	}
}

// Each forecast's value is the day on which it was made, so a result shows which survey it came from.
func TestNoSurveyFromTheDayOfAnEventOnIsUsedForIt(t *testing.T) {
	random, newYear := rand.New(rand.NewPCG(16, 0)), data.Day(2023, 1, 1)
	for range 40 {
		var days []data.Period
		copom := "date,x"
		for day := newYear.Add(20); day.Sub(newYear) < 340; day = day.Add(12 + random.IntN(50)) {
			days, copom = append(days, day), copom+fmt.Sprintf(" %s,1", day)
		}
		byMeeting, next, focus := random.IntN(2) == 0, 0, "Data,DataReferencia,Media"
		want := make([]float64, len(days))
		for day := newYear; day.Sub(newYear) < 360; day = day.Add(1 + random.IntN(8)) {
			for next < len(days) && days[next].Compare(day) < 0 { // On its own day a meeting is still listed.
				next++
			}
			for ahead := range 2 {
				horizon := day.In(data.Monthly).Add(ahead).Start().Format("01/2006")
				if byMeeting {
					horizon = fmt.Sprintf("R%d/2023", next+1+ahead)
				}
				focus += fmt.Sprintf(" %s,%s,%d", day, horizon, day.Sub(newYear))
			}
			for i, event := range days {
				if day.Compare(event) < 0 {
					want[i] = float64(day.Sub(newYear))
				}
			}
		}
		source := folderOf(t, map[string]string{"bcb/copom.csv": copom, "focus/selic.csv": focus})
		table, _, err := ingest.Build(t.Context(), decisions("expected(focus, copom)"), source)
		if err != nil || table.Len() != len(days) {
			t.Fatalf("%v, with the decisions %s", err, copom)
		}
		got, _ := table.Column("y1")
		for i, day := range days {
			if math.IsNaN(got[i]) || got[i] != want[i] {
				t.Fatalf("the event of day %d used the survey of day %g, want %g", day.Sub(newYear), got[i], want[i])
			}
		}
	}
}

func TestUnavailableIsNotFaulty(t *testing.T) {
	r := recipe("a b", "a + b")
	saved := recipe("", "a")
	saved.Series["a"] = ingest.SeriesSpec{Source: "saved", ID: "vendor/a"}
	files := map[string]string{"bcb/1.csv": "date,x 2020Q1,1", "vendor/a.csv": "date,x 2020Q1,3"}
	if got, _ := build(t, saved, folderOf(t, files)); got != "date,y1 2020Q1,3" {
		t.Errorf("the saved series is %s", got)
	}
	n := newNights(t)
	for _, c := range []struct {
		recipe      ingest.Recipe
		source      ingest.Source
		unavailable bool
	}{
		{r, folderOf(t, files), true},
		{r, folderOf(t, map[string]string{"bcb/1.csv": "date,x 2020Q1,oops"}), false},
		{r, n.online(1), true},
		{r, n.asOf(1), true},
		{saved, n.online(1), true},
	} {
		if _, _, err := ingest.Build(t.Context(), c.recipe, c.source); err == nil || errors.Is(err, ingest.ErrUnavailable) != c.unavailable {
			t.Errorf("%v: want unavailable to be %t", err, c.unavailable)
		}
	}
}

package study

import (
	"math"
	"strings"
	"testing"
)

// The verdicts follow from the words of Rule.
func TestRule(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		published   string
		ours, error float64
		want        Verdict
	}{
		{"0.12", 0.125, 0, Reproduced}, {"0.12", 0.1251, 0, Differs}, {"0.120", 0.121, 0, Differs},
		{"-160", -160.5, 0, Reproduced}, {"-160", -160.6, 0, Differs},
		{"1.2e3", 1249, 0, Reproduced}, {"1.2e3", 1251, 0, Differs}, {"1.2E-3", 0.00126, 0, Differs},
		{"4.5", 4.94, 0.1, Reproduced}, {"4.5", 4.96, 0.1, Differs}, {"4.5", 4.04, 0.1, Differs},
		{"4.5", 9, nan, Differs}, {"4.5", 9, math.Inf(1), Differs}, {"4.5", nan, 0, Differs},
		{"NaN", nan, 0, Reproduced}, {"-Inf", nan, 0, Reproduced}, {"NaN", 1, 0, Differs},
	} {
		printed, err := parsePrinted(c.published)
		if err != nil {
			t.Fatal(err)
		}
		row := Row{Published: printed}.judged(Value{Ours: c.ours, Error: c.error})
		if row.Verdict != c.want || (row.Note != "") != (c.want == Differs) {
			t.Errorf("%v (%v) against %s: %s, %q", c.ours, c.error, c.published, row.Verdict, row.Note)
		}
	}
}

func TestErrorsOfCyclesAndStandInsEarnNoVerdict(t *testing.T) {
	row := Row{Published: Printed{"5", 5, 0}}
	if got := row.judged(Value{Ours: 6, Error: 1, Cycles: true}); got.Verdict != Differs || got.Error != 1 {
		t.Errorf("%+v", got)
	}
	if got := row.judged(Value{Ours: 5, StandIn: "Other data."}); got.Verdict != NoData || got.Ours != 5 || got.Note != "Other data." {
		t.Errorf("%+v", got)
	}
}

func TestPublishedValuesAreChecked(t *testing.T) {
	const head = "# A paper.\nexhibit,cell,published\n"
	for text, want := range map[string]string{
		"exhibit,cell,published\n": "source",
		"# A paper.\ntable,x,y\n":  "columns",
		head + "T,a,1\nT,a,2\n":    "T, a comes twice",
		head + "T,a,1.5%\n":        `T, a: "1.5%" is not a number`,
	} {
		if _, err := readCard(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v; want %q", text, err, want)
		}
	}
}

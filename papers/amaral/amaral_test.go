package amaral

import (
	"math"
	"strings"
	"testing"

	"github.com/lastro/lastro/analysis/fiscal"
	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/papers/internal/studytest"
)

// The truth here is the paper: short paths must meet his numbers within their own errors.
func TestWithoutData(t *testing.T) {
	r := studytest.Run(t, Paper(), "")
	byExhibit := map[string][]study.Row{}
	for _, row := range r.Rows {
		byExhibit[row.Exhibit] = append(byExhibit[row.Exhibit], row)
		if needsData := row.Exhibit == "Table 4" || row.Exhibit == "Table 17"; needsData != (row.Verdict == study.NoData) {
			t.Errorf("%+v", row)
		}
	}
	for _, exhibit := range []string{"Figure 2", "Table 6", "Table 7", "Table 8", "Table 9", "Table 11", "Table 13", "Table 14", "Table 15"} {
		if totals := study.Count(byExhibit[exhibit]); totals.Differs*5 > totals.Reproduced {
			t.Errorf("%s: %+v", exhibit, totals)
		}
	}
	// (1.011/0.989/(1 - 0.05*0.02089))^4 - 1, from the Euler equation.
	if row := studytest.Row(t, r, "Table 6", "i rule 1 all quarters steady state"); math.Abs(row.Ours-9.657) > 5e-4 {
		t.Errorf("%+v", row)
	}
	if row := studytest.Row(t, r, "Table 14", "rule 2 phi_pi=1 gamma_tau=0.15"); !math.IsNaN(row.Ours) || row.Verdict != study.Reproduced || row.Note == "" {
		t.Errorf("like him, we have no solution, and must say so: %+v", row)
	}
	if row := studytest.Row(t, r, "Table 16", "rule 1 phi_pi=1.25 gamma_tau=0.125"); !strings.Contains(row.Note, "cycle") {
		t.Errorf("the paths cycle, and the note must say so: %+v", row)
	}
	studytest.Figures(t, r, strings.Fields("2 3 4 5 8 9 10 11 12 13 15 16 17 18 19 27 28 29 30 31 32 33 34 35")...)
	// His text: at high risk the correlation is positive under rule 1, and negative under rule 4.
	corner := func(table string) float64 { return studytest.Number(t, studytest.Table(t, r, table)[2][3]) }
	if first, fourth := corner("figure_36"), corner("figure_39"); first < 0.2 || fourth > -0.2 {
		t.Errorf("correlations %v and %v", first, fourth)
	}
}

func TestEstimation(t *testing.T) {
	p := Paper()
	p.Published, p.Sections = "# Tables 4 and 17.\nexhibit,cell,published\n"+job.Published(), p.Sections[:1]
	r := studytest.Run(t, p, testenv.Shared(t, "data"))
	// Spending is the series that the providers have revised least since his Table 17.
	for _, cell := range []string{"obs_g mean", "obs_g sd", "obs_g ar1"} {
		if row := studytest.Row(t, r, "Table 17", cell); row.Verdict != study.Reproduced {
			t.Errorf("%+v", row)
		}
	}
	if row := studytest.Row(t, r, "Table 4", "phi_y mean"); row.Verdict != study.Differs || !strings.Contains(row.Note, "outside") {
		t.Errorf("%+v", row)
	}
}

// His program departs from his equations in that firms have no markup, and the first quarter's
// spending already answers output at the Laffer peak. With both, the gaps in Table 5 close.
func TestTable5UnderTheAuthorsStart(t *testing.T) {
	base, err := fiscal.Amaral().With(fiscal.Change{Name: "theta", Value: 1e12})
	if err != nil {
		t.Fatal(err)
	}
	peakOutput := base.Revenue(base.PeakRate(), fiscal.State{}) / base.PeakRate()
	for _, row := range table5(base) {
		for _, v := range row.cases() {
			p, err := base.With(fiscal.Change{Name: row.name, Value: v.value})
			if err != nil {
				t.Fatal(err)
			}
			d, err := fiscal.SimulateFrom(t.Context(), p, fiscal.State{G: p.RhoGY * math.Log(peakOutput)}, fiscal.Settings{Paths: 3000, Quarters: 200, Seed: 1})
			if err != nil {
				t.Fatal(err)
			}
			t.Logf("%s: %+.2f, %+.2f", v.name(), d.Mean-v.printed("mean"), d.SD-v.printed("sd"))
			if !(math.Abs(d.Mean-v.printed("mean")) <= 1) {
				t.Errorf("%s: mean %.1f, published %.1f", v.name(), d.Mean, v.printed("mean"))
			}
		}
	}
}

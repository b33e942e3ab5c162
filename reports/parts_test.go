package reports

import (
	"html/template"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/runs"
)

// exact returns draws without sampling error: the quantiles of a distribution.
func exact(quantile func(float64) float64) marginal {
	return marginal{sorted: each(steps(20000), func(i float64) float64 { return quantile((i - 0.5) / 20000) })}
}

func TestDensityMeetsTheTrueOneUpToItsBounds(t *testing.T) {
	normal := distuv.UnitNormal
	for name, c := range map[string]struct {
		quantile, density func(float64) float64
		lower, upper      float64
	}{
		"normal":  {normal.Quantile, normal.Prob, math.Inf(-1), math.Inf(1)},
		"uniform": {func(p float64) float64 { return 1 + 2*p }, func(float64) float64 { return 0.5 }, 1, 3},
		"half-normal": {func(p float64) float64 { return normal.Quantile(p / 2) },
			func(x float64) float64 { return 2 * normal.Prob(x) }, math.Inf(-1), 0},
	} {
		x, y := density(exact(c.quantile), c.lower, c.upper)
		if worst := floats.Distance(y, each(x, c.density), math.Inf(1)); worst > 0.025*slices.Max(y) || x[0] < c.lower || x[len(x)-1] > c.upper {
			t.Errorf("%s: off by %v on %v to %v", name, worst, x[0], x[len(x)-1])
		}
	}
	if x, _ := density(exact(func(float64) float64 { return 3 }), 0, 5); x != nil {
		t.Errorf("constant draws have a density on %v", x)
	}
}

func TestPiled(t *testing.T) {
	for name, c := range map[string]struct {
		quantile func(float64) float64
		want     bool
	}{
		"exponential":   {distuv.Exponential{Rate: 3}.Quantile, true},
		"half-normal":   {func(p float64) float64 { return distuv.UnitNormal.Quantile(0.5 + p/2) }, true},
		"flat":          {func(p float64) float64 { return p }, false},
		"inverse gamma": {distuv.InverseGamma{Alpha: 2, Beta: 1}.Quantile, false},
	} {
		s := runs.Summary{Q05: c.quantile(0.05), Q95: c.quantile(0.95)}
		_, below := piled(model.Estimated{Lower: 0, Upper: math.Inf(1)}, s)
		_, above := piled(model.Estimated{Lower: math.Inf(-1), Upper: 0}, runs.Summary{Q05: -s.Q95, Q95: -s.Q05})
		if below != c.want || above != c.want {
			t.Errorf("%s: piled is %v at a lower bound and %v at an upper one", name, below, above)
		}
	}
}

func TestRankSharesShowAChainThatStaysApart(t *testing.T) {
	all := marginal{sorted: steps(8)}
	if got := rankShares([]float64{8, 5, 7, 2}, all, 4); !slices.Equal(got, []float64{0.25, 0, 0.25, 0.5}) {
		t.Errorf("got %v", got)
	}
}

func TestShocksThatDifferByCaseKeepTheirFilesApart(t *testing.T) {
	got := responseNames([]string{"e", "u", "E"})
	if !slices.Equal(got, []string{"responses_e", "responses_u", "responses_E-3"}) {
		t.Errorf("got %v", got)
	}
}

func TestAPageOverTheLimitLosesItsLargestExhibits(t *testing.T) {
	p := pageView{Page: &Page{}, Sections: []sectionView{{Shown: []*shown{
		{Body: "small", Files: []Link{{"SVG", "figures/small.svg"}}}, {Body: template.HTML(strings.Repeat("x", 9000)), Files: []Link{{"SVG", "figures/big.svg"}}},
	}}}}
	html, err := p.render(5000)
	for _, want := range []string{"small", "too large", `href="figures/big.svg"`} {
		if err != nil || len(html) > 5000 || !strings.Contains(string(html), want) {
			t.Errorf("%d bytes (%v), want %q among them", len(html), err, want)
		}
	}
}

func TestCheckNamesEachMistake(t *testing.T) {
	m := &model.Model{
		Variables: []model.Symbol{{Name: "output"}, {Name: "gap"}}, Declared: 2, Observed: []int{0}, Shocks: []model.Symbol{{Name: "demand"}},
	}
	figure := func(name, shock, of string) runs.Report {
		return runs.Report{Figures: []runs.ReportFigure{{Name: name, Panels: []runs.ReportPanel{{Shock: shock, Lines: []runs.ReportLine{{Of: []string{of}}}}}}}}
	}
	const header = "table,row,column,value\n"
	for _, c := range []struct {
		settings   runs.Report
		file, want string
	}{
		{runs.Report{Variables: []string{"ouptut"}}, "", `jobs.j.report.variables: there is no variable "ouptut"; did you mean "output"?`},
		{runs.Report{Correlations: [][]string{{"output", "gap"}}}, "", `no observable "gap"`},
		{runs.Report{Shocks: []runs.ReportShock{{Name: "demnad"}}}, "", `did you mean "demand"`},
		{runs.Report{Shocks: []runs.ReportShock{{Name: "demand", Unit: "pi"}}}, "", `no variable "pi"`},
		{runs.Report{InPaper: map[string]string{"momnets": "Table 1"}}, "", `did you mean "moments"`},
		{figure("trace", "", "gap"), "", "choose another name"},
		{figure("f", "", "pi"), "", `no variable or shock "pi"`},
		{figure("f", "demand", "demand"), "", `no variable "demand"`},
		{runs.Report{Regimes: []string{"calm", "wild"}}, "", "there are 2 labels, and the model has 1 regime"},
		{runs.Report{PublishedTables: "t.csv"}, header + "data,output,sd,1,5\n", "t.csv:2: there are 5 cells"},
		{runs.Report{PublishedTables: "t.csv"}, "a,b\n", "t.csv:1: the header"},
		{runs.Report{PublishedTables: "t.csv"}, header + "# why\nvariance_5,output,demand,1\n", `t.csv:3: there is no table "variance_5"`},
		{runs.Report{PublishedTables: "t.csv"}, header + "moments,std gap,data,1\n", `no row "std gap"`},
		{runs.Report{PublishedTables: "t.csv"}, header + "data,output,std,1\n", `did you mean "sd"`},
		{runs.Report{PublishedTables: "t.csv"}, header + "data,output,sd,1%\n", "not a number"},
		{runs.Report{PublishedTables: "t.csv"}, header + "data,output,sd,1\ndata,output,sd,2\n", "t.csv:3: this cell already"},
	} {
		err := CheckSettings(m, runs.Settings{Name: "j", Published: "p.csv", Report: c.settings}, func(string) ([]byte, error) { return []byte(c.file), nil })
		if !badinput.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

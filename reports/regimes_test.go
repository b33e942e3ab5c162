package reports_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/reports"
)

// The observable has no dynamics, so Hamilton's filter is exact. Only the wild regime's sd is estimated.
const volatile = `var y x; varexo e u; parameters(c, 2) sd rho; parameters c_tp_1_2 c_tp_2_1;
	c_tp_1_2 = 0.1; c_tp_2_1 = 0.3; sd(c,1) = 1; sd(c,2) = 4; rho(c,1) = 0.5; rho(c,2) = 0.9;
	model(linear); y = sd*e; x = rho*x(-1) + u; end; shocks; var e = 1; var u = 4; end; varobs y;
	estimated_params; sd(c,2), 4, , , gamma_pdf, 4, 1; end;`

// calmThenWild is simulated, and ends on an observation that only the wild regime explains well.
func calmThenWild() []float64 {
	y := autoregression(3, 0, 40)
	floats.Scale(4, y[10:20])
	y[39] = 3
	return y
}

// hamilton returns the probability of the wild regime before and after the last observation.
func hamilton(y []float64, sd float64) (before, after float64) {
	after = 0.25
	for _, v := range y {
		before = 0.7*after + 0.1*(1-after)
		wild := before * distuv.Normal{Sigma: sd}.Prob(v)
		after = wild / (wild + (1-before)*distuv.UnitNormal.Prob(v))
	}
	return before, after
}

func TestASwitchingModelAtItsMode(t *testing.T) {
	y := calmThenWild()
	f := newProject(t, volatile+"estimation; stoch_simul;", asCSV("date,y", y),
		"report = { regimes = ['Calm', 'Wild'], variables = ['x'], shocks = [{ name = 'u', unit = 'x', size = 3 }] }").run(pipeline.Options{ModeOnly: true})
	f.complete()
	sd := f.Manifest.Mode.Point[0]
	before, after := hamilton(y, sd)
	f.says("The regime in 2009Q4", fmt.Sprintf(`"Wild", with probability %.2f; before the last observation that was %.2f`, after, before))
	for _, part := range []string{"variance decomposition", "historical decomposition", "table of moments", "predictive check", "stoch_simul"} {
		f.says(part + " is not shown: it is computed only for models with one regime")
	}
	near(t, "before", f.cell("tables/regimes_now.csv", "Before the last observation: Probability", "Wild"), before, 1e-10)
	near(t, "after", f.cell("tables/regimes_now.csv", "After it: Probability", "Calm"), 1-after, 1e-10)
	contains(t, onTerminal(t, must(reports.RunTables(f.Run))...), fmt.Sprintf("Wild %.3f %.3f", before, after))
	_, then := hamilton(y[:11], sd)
	near(t, "filtered", f.cell("figures/regimes_filtered.csv", "value", "Wild", "Probability", "2002Q3"), then, 1e-10)
	near(t, "smoothed", f.cell("figures/regimes_smoothed.csv", "value", "Wild", "Probability", "2009Q4"), after, 1e-10)
	near(t, "the smoothed shock", f.cell("figures/smoothed_shocks.csv", "value", "e", "Smoothed, at the mode", "2009Q4"), 3*(after/sd+1-after), 1e-10)
	near(t, "a calm response", f.cell("figures/responses_u.csv", "value", "x", "Calm", "3"), 3*0.5*0.5, 1e-9)
	near(t, "a wild response", f.cell("figures/responses_u.csv", "value", "x", "Wild", "3"), 3*0.9*0.9, 1e-9)

	// Next period y is a mixture of two normals. The tolerances are four errors of 4,000 paths.
	next, high := 0.7*after+0.1*(1-after), f.cell("tables/forecast_numbers.csv", "95%", "y", "2010Q1")
	near(t, "the next regime", f.cell("figures/forecasts.csv", "value", "Probability of each regime", "Wild", "2010Q1"), next, 0.032)
	near(t, "the mass under the upper limit", next*distuv.Normal{Sigma: sd}.CDF(high)+(1-next)*distuv.UnitNormal.CDF(high), 0.95, 0.014)
	contains(t, onTerminal(t, must(reports.Forecast(t.Context(), f.Run, 1, "y"))), reports.Number(high, 3).String())

	s := reports.Simulation{Scenario: analysis.Scenario{Periods: 1, Paths: 4000}, Draws: 1, Out: t.TempDir() + "/p.csv"}
	must(reports.Simulate(t.Context(), f.Run, s))
	rows, wild := must(csv.NewReader(strings.NewReader(fileText(s.Out))).ReadAll()), 0.0
	for _, row := range rows {
		if row[2] == "2" {
			wild++
		}
	}
	near(t, "the share of "+rows[0][2]+" 2", wild/4000, next, 0.032)
	s.Conditions = []string{"y=1"}
	if _, err := reports.Simulate(t.Context(), f.Run, s); !badinput.Is(err) {
		t.Errorf("a condition gave %v", err)
	}
}

// The posterior has one parameter, so quadrature gives the mean of Hamilton's probability over it.
// The second chain changes nothing that is observed, and so keeps its ergodic probabilities.
func TestRegimesOverThePosteriorAndByChain(t *testing.T) {
	y := calmThenWild()
	model := strings.Replace(volatile, "model(linear); y = sd*e; x = rho*x(-1) + u;",
		"parameters(d, 2) k; k(d,1) = 1; k(d,2) = 2; parameters d_tp_1_2 d_tp_2_1; d_tp_1_2 = 0.2; d_tp_2_1 = 0.3; model(linear); y = sd*e; x = rho*k*u;", 1)
	f := newProject(t, model, asCSV("date,y", y), "").run(pipeline.Options{})
	f.complete()
	f.says("no variable has a lag", "Regime 4 (c=2, d=2)")
	p := must(f.Posterior())
	var mass, sum float64
	for sd := 0.5; sd < 12; sd += 0.05 {
		weight := math.Exp(must(p.Evaluate([]float64{sd})).LogPosterior()) * 0.05
		_, after := hamilton(y, sd)
		mass, sum = mass+weight, sum+weight*after
	}
	now := func(column, set string) float64 { return f.cell("tables/regimes_now.csv", "After it: "+column, set) }
	near(t, "the probability", now("Probability", "c=2"), sum/mass, 0.003)
	near(t, "the idle chain's", now("Probability", "d=2"), 0.4, 1e-10)
	if !(now("5%", "c=2") < sum/mass && sum/mass < now("95%", "c=2")) {
		t.Errorf("the interval is %v to %v", now("5%", "c=2"), now("95%", "c=2"))
	}
	near(t, "the marginal likelihood", f.cell("tables/marginal_likelihood.csv", "Log marginal likelihood", "Bridge sampling"), math.Log(mass), 0.02)
}

func TestEventsAreNamedByTheirDays(t *testing.T) {
	observations := "date,y\n2024-01-31,0.3\n2024-03-20,-5\n2024-05-08,4\n2024-06-19,0.1\n2024-07-31,-0.4\n"
	f := newProject(t, volatile, observations, "").run(pipeline.Options{ModeOnly: true})
	f.complete()
	f.says("2024-01-31 to 2024-07-31", "The regime on 2024-07-31", "the dates of the next ones are not known")
	_, want := hamilton([]float64{0.3, -5}, f.Manifest.Mode.Point[0])
	near(t, "the second event", f.cell("figures/regimes_filtered.csv", "value", "Regime 2 (c=2)", "Probability", "2024-03-20"), want, 1e-10)
}

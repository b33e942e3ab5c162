package regress

import (
	"testing"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/testenv"
)

func sharedTable(tb testing.TB, name string, columns ...string) *data.Table {
	tb.Helper()
	table, err := ingest.ReadTable(testenv.Shared(tb, name), columns, ingest.Reading{})
	if err != nil {
		tb.Fatal(err)
	}
	return table
}

// The three examples of Stata's manual of mswitch, as statsmodels' tests record them.
func TestStataExamples(t *testing.T) {
	table := sharedTable(t, "data/stata/usmacro.csv", "fedfunds", "ogap", "inf")
	for _, c := range []struct {
		formula       string
		events        int
		height, sigma float64
		toFirst       [2]float64
		coefficients  [2][]float64
	}{
		{"fedfunds ~ 1", 226, -508.63592, 2.107562, [2]float64{0.9820939, 0.0503587}, [2][]float64{{3.70877}, {9.556793}}},
		{"fedfunds ~ lag(fedfunds)", 225, -264.71069, 0.6915759, [2]float64{0.6378175, 0.1306295},
			[2][]float64{{0.724457, 0.7631424}, {-0.0988764, 1.061174}}},
		{"fedfunds ~ lag(fedfunds) + ogap + inf", 222, -229.25614, 0.5764495, [2]float64{0.7279288, 0.2114578},
			[2][]float64{{0.6554954, 0.8314458, 0.1355425, -0.0273928}, {-0.0944924, 0.9292574, 0.0343072, 0.2125275}}},
	} {
		fit := fitSwitching(t, design(t, table, c.formula), Search{Regimes: 2})
		near(t, c.formula+": the events", float64(fit.Events), float64(c.events), 0)
		near(t, c.formula+": the log likelihood", fit.LogLikelihood, c.height, 1e-5)
		near(t, c.formula+": sigma", fit.Sigma.Value, c.sigma, 1e-5)
		for k, regime := range fit.Regimes {
			near(t, c.formula+": a transition", regime.Transition[0].Value, c.toFirst[k], 1e-5)
			for j, want := range c.coefficients[k] {
				near(t, c.formula+": "+regime.Coefficients[j].Name, regime.Coefficients[j].Value, want, 1e-5)
			}
			if c.formula == "fedfunds ~ 1" {
				near(t, "a transition's error", regime.Transition[0].Classical, []float64{0.0104002, 0.0268434}[k], 1e-5)
				near(t, "a constant's error", regime.Coefficients[0].Classical, []float64{0.1767083, 0.2999889}[k], 1e-5)
			}
		}
	}
}

// BenchmarkSwitching times a whole fit of Alberola et al.'s Table 3: 24 climbs, and every maximum with its errors.
func BenchmarkSwitching(b *testing.B) {
	table := sharedTable(b, "reference/alberola_events.csv", "de", "shock", "vix", "commodity", "tnote")
	for name, d := range map[string]Design{
		"plain":    design(b, table, "de ~ shock"),
		"controls": design(b, table, "de ~ shock + vix + commodity + tnote", "vix", "commodity", "tnote"),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				fitSwitching(b, d, Search{Regimes: 2})
			}
		})
	}
}

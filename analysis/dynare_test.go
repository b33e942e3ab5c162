package analysis

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/model"
)

const (
	wideStart    = "estimation(lik_init=2);"
	diffuseStart = "estimation(diffuse_filter);"
)

// runDynare runs testdata's models, followed by their commands, and returns the matrices that they put.
func runDynare(t *testing.T) map[string]*mat.Dense {
	files := map[string]string{}
	for _, name := range []string{"cycle", "trend", "calvo"} {
		source := testdata(name + ".mod")
		files[name+".mod"] = source + testdata(name+".commands")
		table := simulated(parse(source), 30, 1)
		lines := []string{strings.Join(table.Names(), ",")}
		for i := range table.Len() {
			var cells []string
			for _, name := range table.Names() {
				values, _ := table.Column(name)
				cells = append(cells, fmt.Sprint(values[i]))
			}
			lines = append(lines, strings.Join(cells, ","))
		}
		files[name+"_data.csv"] = strings.Join(lines, "\n") + "\n"
	}
	return testenv.Dynare(t, files, "cycle.mod", "trend.mod", "calvo.mod")
}

func covariance(m *Moments) *mat.Dense {
	var cov mat.Dense
	cov.Apply(func(i, j int, c float64) float64 { return c * m.Std[i] * m.Std[j] }, m.Correlation)
	return &cov
}

func fromRow(m *mat.Dense, first int) mat.Matrix {
	rows, columns := m.Dims()
	return m.Slice(first, rows, 0, columns)
}

func TestAgainstDynare(t *testing.T) {
	const tolerance = 1e-8
	dynare := runDynare(t)
	p, s := estimated(testdata("cycle.mod"))

	t.Run("moments and responses", func(t *testing.T) {
		moments := must(ModelMoments(s, 3))
		near(t, "mean", row(moments.Mean...), dynare["mean"], tolerance)
		near(t, "variance", covariance(moments), dynare["variance"], tolerance)
		near(t, "autocorrelation", moments.Autocorrelation, dynare["autocorrelation"], tolerance)
		near(t, "responses", pickColumns(must(Responses(s, nil, 8))[1], count(4)), dynare["responses_e_g"], tolerance)
		for v, shares := range must(VarianceShares(s, nil, []int{1, 5, LongRun})) {
			near(t, "shares of "+moments.Names[v], shares, dynare[fmt.Sprint("shares_", v)], tolerance)
		}
	})
	t.Run("smoother and forecast", func(t *testing.T) {
		smoothed := must(Smooth(p, s))
		near(t, "variables", smoothed.Variables, dynare["variables"], tolerance)
		near(t, "shocks", smoothed.Shocks, dynare["shocks"], tolerance)
		dynare["errors"].Set(5, 0, 0) // Where the value is missing, Dynare gives NaN for its error's expectation.
		near(t, "measurement error", smoothed.Errors.ColView(1), dynare["errors"], tolerance)
		near(t, "history", smoothed.History()[0], dynare["history_y"], tolerance)
		near(t, "forecast", must(Forecast(t.Context(), p, s, 6)).Mean, dynare["forecast"], tolerance)
	})
	t.Run("wide start", func(t *testing.T) {
		p, s := estimated(testdata("cycle.mod") + wideStart)
		near(t, "log posterior", row(must(p.Evaluate(p.Initial())).LogPosterior()), dynare["wide_posterior"], tolerance)
		smoothed := must(Smooth(p, s))
		near(t, "variables", smoothed.Variables, dynare["wide_variables"], tolerance)
		// Dynare reports shocks for the first period too, though under this start they play no part in it.
		near(t, "shocks", fromRow(smoothed.Shocks, 1), fromRow(dynare["wide_shocks"], 1), tolerance)
	})
	t.Run("unit roots", func(t *testing.T) {
		p, s := estimated(testdata("trend.mod") + diffuseStart)
		near(t, "log posterior", row(must(p.Evaluate(p.Initial())).LogPosterior()), dynare["trend_posterior"], tolerance)
		near(t, "variance", covariance(must(ModelMoments(s, 0))), dynare["trend_variance"], tolerance)
		smoothed := must(Smooth(p, s))
		forecast := must(Forecast(t.Context(), p, s, 6)).Mean
		// The data say nothing of the price level. We anchor it before the first period, and Dynare in it.
		const price = 5
		anchor := smoothed.Variables.At(0, price)
		for _, m := range []*mat.Dense{smoothed.Variables, forecast} {
			for i := range m.RawMatrix().Rows {
				m.Set(i, price, m.At(i, price)-anchor)
			}
		}
		near(t, "variables", smoothed.Variables, dynare["trend_variables"], tolerance)
		near(t, "shocks", smoothed.Shocks, dynare["trend_shocks"], tolerance)
		near(t, "forecast", forecast, dynare["trend_forecast"], tolerance)
	})
	t.Run("marginal likelihood", func(t *testing.T) {
		laplace := must(Laplace(dynare["laplace"].At(0, 1), symmetric(dynare["mode_covariance"])))
		near(t, "Laplace", row(laplace), row(dynare["laplace"].At(0, 0)), tolerance)
		evidence := must(HarmonicMean(drawsOf(dynare["draws"]), p.Target()))
		near(t, "harmonic mean", row(evidence.Uncorrected), dynare["harmonic_mean"], tolerance)
	})
	t.Run("identification", func(t *testing.T) {
		m := parse(testdata("calvo.mod"))
		got := identify(t, m)
		near(t, "rank", row(float64(got.Rank)), dynare["rank"], 0)
		sets := append([][]string{got.NoEffect}, got.Confounded...)
		members := mat.NewDense(len(sets), len(m.Estimated), nil)
		for i, set := range sets {
			for j, e := range m.Estimated {
				if slices.Contains(set, e.Name) {
					members.Set(i, j, 1)
				}
			}
		}
		near(t, "parameters concerned", members, dynare["unidentified"], 0)
	})
	t.Run("conditional forecast", func(t *testing.T) {
		paths := simulate(t, ensembleOf(p, s), Scenario{
			Periods: 3, Paths: 1, FromSteadyState: true, Expected: true,
			Conditions: []Given{{"i", []float64{2.5, 2.5, 2.25}}}, Instruments: []string{"e_i"},
		})
		near(t, "path", paths[0].Variables, dynare["conditional"].Slice(1, 4, 0, 6), tolerance)
		exact := must(ConditionalForecast(p, s, model.ConditionalForecast{
			Paths: []model.Path{{Variable: 2, Values: []float64{2.5, 2.5, 2.25}}}, Controlled: []int{2}, Periods: 3, At: model.Calibration,
		}))
		near(t, "mean", exact.Variables.Mean, dynare["conditional"].Slice(1, 4, 0, 6), tolerance)
	})
}

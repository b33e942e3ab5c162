package reports_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/pipeline"
)

// Every expected value is a closed form of the AR(1) at the run's mode, or a statistic of the data.
func TestTheReportOfAnAutoregression(t *testing.T) {
	y := autoregression(1, 0.7, 80)
	floats.AddConst(5, y)
	mean, sd := stat.MeanStdDev(y, nil)
	f := newProject(t, arModel, asCSV("date,y", y), "demean = true\nreport = { data_scale = 100 }").run(pipeline.Options{})
	f.complete()
	f.says("Converged", "2000Q1 to 2019Q4", "before demeaning")
	rho, sigma := f.Manifest.Mode.Point[0], f.Manifest.Mode.Point[1]

	near(t, "the mean", f.cell("tables/posterior.csv", "Posterior: Mean", "rho"), f.cell("summary.csv", "mean", "rho"), 0)
	near(t, "the third response", f.cell("figures/responses_e.csv", "value", "y", "At the mode", "3"), 100*sigma*rho*rho, 1e-10)
	near(t, "the model's sd", f.cell("tables/moments.csv", "Model: Mode", "std(y)"), 100*sigma/math.Sqrt(1-rho*rho), 1e-8)
	near(t, "the model's autocorrelation", f.cell("tables/moments.csv", "Model: Mode", "ar1(y)"), rho, 1e-10)
	near(t, "the data's sd", f.cell("tables/moments.csv", "Data", "std(y)"), 100*sd, 1e-9)
	near(t, "the data's mean", f.cell("tables/data.csv", "Sample: Mean", "y"), 100*mean, 1e-9)
	near(t, "a smoothed shock", f.cell("figures/smoothed_shocks.csv", "value", "e", "Smoothed, at the mode", "2001Q1"), y[4]-mean-rho*(y[3]-mean), 1e-9)
	near(t, "a smoothed value", f.cell("figures/smoothed_series.csv", "value", "y", "Smoothed, at the mode", "2001Q1"), 100*y[4], 1e-7)
	near(t, "the decomposition's total", f.cell("figures/decomposition.csv", "value", "y", "Total", "2019Q4"), 100*(y[79]-mean), 1e-7)
	near(t, "the shock's part, once the start has faded", f.cell("figures/decomposition_bands.csv", "value", "y", "e", "2019Q4"), 100*(y[79]-mean), 1e-4)

	// One period ahead, parameter uncertainty is small beside the shock's.
	forecast := func(series string) float64 {
		return f.cell("figures/forecasts.csv", "value", "y", series, "2020Q1") / 100
	}
	near(t, "the forecast", forecast("Median"), mean+rho*(y[79]-mean), 0.1)
	near(t, "the fan's width", forecast("90% band, high")-forecast("90% band, low"), 2*1.645*sigma, 0.2)
}

// With y ~ N(mu, 1) and mu ~ N(0, 1), the data are normal with covariance I + 11'.
func TestMarginalLikelihoodOfAModelWithoutStatesOrDates(t *testing.T) {
	y := autoregression(2, 0, 30)
	n, sum := float64(len(y)), floats.Sum(y)
	want := -(n*math.Log(2*math.Pi) + math.Log(1+n) + floats.Dot(y, y) - sum*sum/(1+n)) / 2
	p := newProject(t, `var y; varexo e; parameters mu; mu = 0; model(linear); y = mu + e; end;
		steady_state_model; y = mu; end; shocks; var e; stderr 1; end; varobs y;
		estimated_params; mu, 0, , , normal_pdf, 0, 1; end;`, asCSV("y", y), "")
	for sampler, method := range map[string]string{"mh": "Bridge sampling", "smc": "Sequential Monte Carlo"} {
		f := p.run(pipeline.Options{Sampler: sampler})
		f.complete()
		f.says("1 to 30")
		near(t, method, f.cell("tables/marginal_likelihood.csv", "Log marginal likelihood", method), want, 0.15)
		near(t, "the harmonic mean", f.cell("tables/marginal_likelihood.csv", "Log marginal likelihood", "Modified harmonic mean"), want, 0.15)
		near(t, "Laplace", f.cell("tables/marginal_likelihood.csv", "Log marginal likelihood", "Laplace approximation"), want, 1e-4)
		if sampler == "smc" {
			f.says("particles, which have no order")
		}
	}
}

// The shocks have sd 1 and 2 and correlation 0.6, so with v first the Cholesky factor is (2, 0.6) and (0, 0.8).
func TestOrderNamesScalesAndPublishedValues(t *testing.T) {
	a, b := autoregression(3, 0.5, 40), autoregression(4, 0, 40)
	p := newProject(t, `var x a b; varexo u v; parameters rho; rho = 0.5;
		model(linear); a = rho*a(-1) + u; b = v; x = a + b; end;
		shocks; var u; stderr 1; var v; stderr 2; corr u, v = 0.6; end; varobs a b;
		estimated_params; rho, 0.5, , , beta_pdf, 0.5, 0.2; end;`, asCSV("date,a,b", a, b), `
published = "p.csv"
[jobs.test.report]
paper = "Roe (2000)"
published_tables = "t.csv"
variables = ["b", "x", "a"]
variance_horizons = [1, 0]
shocks = [{ name = "v", label = "First", unit = "a", size = -3 }]
in_paper = { mine = "Figure 9" }
figures = [{ name = "mine", panels = [
  { title = "p", lines = [{ of = ["a", "b"], label = "l", scale = 2, window = 3 }, { of = ["v"] }] },
  { shock = "u", lines = [{ of = ["x"] }] },
] }]`)
	p.write("p.csv", "parameter,mean,q05,q95\nrho,0.95,0.9,0.99\nother,1,0,2\n")
	p.write("t.csv", "table,row,column,value\ncholesky,v,u,0.50\nvariance_1,a,u,77\nmoments,cor a b,model,0.25\ndata,b,sd,9\n")
	f := p.run(pipeline.Options{})
	f.complete()
	f.says("0 of 1 reproduced", "Roe (2000), Figure 9", "not estimated here: other", "0.50")

	for _, c := range []struct {
		file, column string
		row          []string
		want         float64
	}{
		{"tables/cholesky.csv", "This run: v", []string{"First"}, 2},
		{"tables/cholesky.csv", "This run: u", []string{"First"}, 0.6},
		{"tables/cholesky.csv", "This run: u", []string{"u"}, 0.8},
		{"tables/cholesky.csv", "Roe (2000): u", []string{"First"}, 0.5},
		{"tables/variance.csv", "Orthogonal shock: u", []string{"a", "1", "This run"}, 64},
		{"tables/variance.csv", "Orthogonal shock: u", []string{"a", "1", "Roe (2000)"}, 77},
		{"tables/variance.csv", "Orthogonal shock: v", []string{"b", "long run"}, 100},
		{"tables/variance_bands.csv", "Median", []string{"x", "1", "u"}, 100 * 0.64 / (0.64 + 2.6*2.6)},
		{"tables/moments.csv", "Roe (2000): Model", []string{"cor(a, b)"}, 0.25},
		{"tables/data.csv", "Roe (2000): SD", []string{"b"}, 9},
		{"figures/responses_v.csv", "value", []string{"b", "Median", "1"}, -3 / 0.6 * 2},
		{"figures/responses_v.csv", "value", []string{"x", "At the mode", "1"}, -13},
		{"figures/responses_u.csv", "value", []string{"x", "90% band, high", "1"}, 0.8},
		{"figures/smoothed_series.csv", "value", []string{"x", "90% band, low", "2000Q2"}, a[1] + b[1]},
		{"figures/mine.csv", "value", []string{"p", "l", "2000Q3"}, 2 * (floats.Sum(a[:3]) + floats.Sum(b[:3]))},
		{"figures/mine.csv", "value", []string{"p", "v", "2000Q3"}, b[2]},
		{"figures/mine.csv", "value", []string{"u", "x", "1"}, 0.8},
	} {
		near(t, c.file+" "+c.row[0], f.cell(c.file, c.column, c.row...), c.want, 1e-9)
	}
}

// The data columns of the papers' own tables are the expected values, to the digits that they print.
func TestThePapersTablesAndFigures(t *testing.T) {
	run := func(job string) finished {
		return runJob(t, pipeline.Options{From: testenv.Shared(t, "data"), Out: t.TempDir(), Draws: 200}, job)
	}
	maya := run("maya")
	maya.complete()
	for _, place := range []string{"Table 1", "Table 2", "Table 3", "Table 4", "Figure 4", "Figure 5", "Figure 6"} {
		maya.says("Maya (2021), " + place)
	}
	for moment, want := range map[string]float64{"std(y)": 1.5, "std(c)": 2.4, "std(i)": 1.6} {
		near(t, moment, maya.cell("tables/moments.csv", "Data", moment), want, 0.05)
	}
	near(t, "inflation on impact", maya.cell("figures/policy_responses.csv", "value", "Non-Ricardian fiscal", "Inflation, π", "1"), 1, 1e-12)

	amaral := run("amaral")
	amaral.complete()
	for _, place := range []string{"Table 4", "Table 17", "Figure 20", "Figure 21", "Figure 22", "Figure 23", "Figure 24", "Figure 25", "Figure 26"} {
		amaral.says("Amaral (2021), " + place)
	}
	amaral.says("Gamma, 99% in [1.5, 3.5]")
	// IBGE has revised the accounts since.
	near(t, "mean consumption growth", amaral.cell("tables/data.csv", "Sample: Mean", "Consumption growth"), 0.68, 0.03)
}

func BenchmarkWrite(b *testing.B) {
	for _, job := range []string{"amaral", "maya"} {
		b.Run(job, func(b *testing.B) {
			f := runJob(b, pipeline.Options{Data: testenv.Shared(b, "reference/"+job+"_observables.csv"), Out: b.TempDir()}, job)
			for b.Loop() {
				f.rewrite()
			}
		})
	}
}

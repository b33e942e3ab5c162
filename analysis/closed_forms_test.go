package analysis

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/model"
)

// The expected values integrate the textbook spectrum of the cycle of an AR(1): the squared gain
// (4λ(1-cos ω)² / (1 + 4λ(1-cos ω)²))² over |1 - ρ exp(iω)|².
func TestCycleMomentsAreThoseOfTheSpectrum(t *testing.T) {
	s := calibrated(parse(`var a walk sum seasonal still; varexo e u; model(linear);
		a = 0.99*a(-1) + e; walk = walk(-1) + u; sum = a + walk; seasonal = -seasonal(-1) + u; still = 0*e; end;
		shocks; var e; stderr 1; var u; stderr 2; end;`))
	for _, lambda := range []float64{6.25, 1600, 129600} {
		covariance := func(rho float64, lag int) (sum float64) {
			const n = 1 << 13
			for i := range n {
				w := math.Pi * (float64(i) + 0.5) / n
				g := 4 * lambda * math.Pow(1-math.Cos(w), 2)
				sum += math.Pow(g/(1+g)/cmplx.Abs(1-cmplx.Rect(rho, w)), 2) * math.Cos(w*float64(lag)) / n
			}
			return sum
		}
		m, shares, err := CycleMoments(s, lambda, 2)
		if err != nil {
			t.Fatal(err)
		}
		a, walk := covariance(0.99, 0), 4*covariance(1, 0)
		near(t, "sd", row(m.Std...), row(math.Sqrt(a), math.Sqrt(walk), math.Sqrt(a+walk), nan, 0), 1e-9)
		near(t, "second autocorrelation", row(m.Autocorrelation.At(1, 0)), row(covariance(0.99, 2)/a), 1e-9)
		near(t, "correlation", row(m.Correlation.At(0, 2)), row(math.Sqrt(a/(a+walk))), 1e-9)
		near(t, "shares", shares.ColView(0), column(100, 0, 100*a/(a+walk), nan, nan), 1e-9)
	}
	if _, _, err := CycleMoments(s, 0, 1); !badinput.Is(err) {
		t.Errorf("a smoothing parameter of 0 gave %v", err)
	}
}

// With x = 0.5 x(-1) + e + u held by e, the shock e is the target less 0.5 x(-1) and u; free, e is zero.
func TestConditionalForecastInClosedForm(t *testing.T) {
	p, s := estimated(`var x z; varexo e u; parameters rho; rho = 0.5; model(linear); x = rho*x(-1) + e + u; z = u; end;
		shocks; var e; stderr 5; var u; stderr 2; end; varobs x z; estimated_params; rho, 0.5; end;`)
	last := must(Smooth(p, s)).Variables.At(29, 0)
	request := model.ConditionalForecast{Paths: []model.Path{{Variable: 0, Values: []float64{4, nan, 1}}}, Controlled: []int{0}, Periods: 4}
	c := must(ConditionalForecast(p, s, request))
	const z90 = 1.2815515655446004 // The default level is 0.8.
	near(t, "mean", c.Variables.Mean.ColView(0), column(4, 2, 1, 0.5), 1e-12)
	near(t, "upper limit", c.Variables.High.ColView(0), column(4, 2+2*z90, 1, 0.5+2*z90), 1e-12)
	near(t, "shock", c.Shocks.Low.ColView(0), column(4-last/2-2*z90, 0, -math.Sqrt(5)*z90, 0), 1e-12)

	request.At = model.Calibration
	near(t, "from the steady state", row(must(ConditionalForecast(p, s, request)).Shocks.Mean.At(0, 0)), row(4), 1e-12)
	request.Paths[0].Variable = 1
	if _, err := ConditionalForecast(p, s, request); !badinput.Is(err) {
		t.Errorf("holding z by a shock that does not move it gave %v", err)
	}
}

// The quartiles of a normal are 0.6745 standard deviations from its mean.
func TestBandsAtAnotherLevel(t *testing.T) {
	p := observeAR1(1, 5)
	e := must(NewEnsemble(t.Context(), p, [][]float64{{0.1, 3}, {0.2, 3}, {0.3, 3}, {0.4, 3}, {0.5, 3}})).AtLevel(0.5)
	b := must(e.Responses(t.Context(), nil, 2))[0]
	near(t, "responses", row(b.Low.At(1, 0), b.High.At(1, 0), b.Q95.At(1, 0)), row(0.4, 0.8, 0.96), 1e-12)
	b = must(must(NewEnsemble(t.Context(), p, [][]float64{{0.5, 3}})).AtLevel(0.5).Forecast(t.Context(), 1))
	near(t, "forecast", b.High, row(4+2*0.6744897501960817), 1e-9)
}

// Independent half-normal densities without their constant integrate to (π/2)^(dim/2). The chains are
// autoregressions folded at the bound, so they are slow, and far from normal.
func TestBridgeIsRightWithinItsError(t *testing.T) {
	const dim, n, repeats = 6, 4000, 20
	evaluate := func(theta []float64) mcmc.Density {
		return mcmc.Density{LogLikelihood: -mat.Dot(mat.NewVecDense(dim, theta), mat.NewVecDense(dim, theta)) / 2}
	}
	target := mcmc.Target{Names: make([]string, dim), Lower: make([]float64, dim), Upper: slices.Repeat([]float64{math.Inf(1)}, dim),
		NewEvaluator: func() func([]float64) mcmc.Density { return evaluate }}
	var scores []float64
	for seed := range repeats {
		r := parallel.Stream(7, seed)
		x, thetas, logs := fillNormal(r, make([]float64, dim)), make([][]float64, n), make([]float64, n)
		for d := range thetas {
			for i := range x {
				x[i] = 0.96*x[i] + 0.28*r.NormFloat64()
				thetas[d] = append(thetas[d], math.Abs(x[i]))
			}
			logs[d] = evaluate(thetas[d]).LogPosterior()
		}
		value, standardError, err := Bridge(t.Context(), thetas, logs, target)
		if err != nil || standardError > 0.1 {
			t.Fatalf("got %v ± %v, %v", value, standardError, err)
		}
		scores = append(scores, (value-dim/2*math.Log(math.Pi/2))/standardError)
	}
	if mean, sd := stat.MeanStdDev(scores, nil); math.Abs(mean) > 1 || sd < 0.5 || sd > 1.6 {
		t.Errorf("the misses, in standard errors, have mean %v and sd %v", mean, sd)
	}
	if _, _, err := Bridge(t.Context(), nil, nil, target); err == nil {
		t.Error("no draws gave an estimate")
	}
}

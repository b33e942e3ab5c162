package analysis

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/mcmc"
)

// drawsOf serves rows that hold the log posterior and then the parameters.
func drawsOf(m *mat.Dense) Draws {
	return func(visit func(float64, []float64)) error {
		for i := range m.RawMatrix().Rows {
			visit(m.At(i, 0), m.RawRowView(i)[1:])
		}
		return nil
	}
}

// With rho fixed, the AR(1)'s data are normal and linear in mu, whose prior is normal: their marginal
// distribution is normal too, and so is the posterior.
func TestEvidenceOfANormalMean(t *testing.T) {
	x := []float64{1, 4, 2.5, 6, 3, 0.5}
	p := observeAR1(x...)
	target := p.Target()
	given, marginal := mat.NewSymDense(len(x), nil), mat.NewSymDense(len(x), nil)
	for i := range x {
		for j := range i + 1 {
			given.SetSym(i, j, 4/0.75*math.Pow(0.5, float64(i-j)))
			marginal.SetSym(i, j, given.At(i, j)+100)
		}
	}
	normal, _ := distmv.NewNormal(make([]float64, len(x)), marginal, nil)
	want := normal.LogProb(x) - math.Log(1.98) // The density carries rho's flat prior.

	var weights mat.VecDense
	if err := weights.SolveVec(given, mat.NewVecDense(len(x), slices.Repeat([]float64{1}, len(x)))); err != nil {
		t.Fatal(err)
	}
	variance := 1 / (mat.Sum(&weights) + 0.01)
	mode := variance * mat.Dot(&weights, mat.NewVecDense(len(x), x))
	evaluate := target.NewEvaluator()

	laplace := must(Laplace(evaluate([]float64{0.5, mode}).LogPosterior(), mat.NewSymDense(2, []float64{0, 0, 0, variance})))
	near(t, "Laplace", row(laplace), row(want), 1e-10)

	draws, r := mat.NewDense(20000, 3, nil), parallel.Stream(1, 0)
	for i := range 20000 {
		theta := []float64{0.5, mode + math.Sqrt(variance)*r.NormFloat64()}
		draws.SetRow(i, append([]float64{evaluate(theta).LogPosterior()}, theta...))
	}
	// The estimate's standard error is about 0.007.
	if got := must(HarmonicMean(drawsOf(draws), target)); math.Abs(got.LogDensity-want) > 0.03 || got.Spread > 0.1 {
		t.Errorf("got %+v, want %v", got, want)
	}
}

// A flat density on a triangle times a cube integrates to 1/2. Part of the weighting density lies past
// the bounds, and part where the target rejects.
func TestHarmonicMeanAllowsForTheSupport(t *testing.T) {
	const dim, n = 8, 20000
	target := mcmc.Target{
		Names: make([]string, dim), Lower: make([]float64, dim), Upper: slices.Repeat([]float64{1}, dim),
		NewEvaluator: func() func([]float64) mcmc.Density {
			return func(theta []float64) mcmc.Density {
				if slices.Min(theta) < 0 || slices.Max(theta) > 1 {
					t.Errorf("evaluated outside the bounds, at %v", theta)
				}
				if theta[0] > theta[1] {
					return mcmc.Density{Rejected: 1}
				}
				return mcmc.Density{}
			}
		},
	}
	draws, r := mat.NewDense(n, dim+1, nil), parallel.Stream(2, 0)
	for i := range n {
		theta := draws.RawRowView(i)[1:]
		for j := range theta {
			theta[j] = r.Float64()
		}
		slices.Sort(theta[:2])
	}
	got := must(HarmonicMean(drawsOf(draws), target))
	if want := math.Log(0.5); math.Abs(got.LogDensity-want) > 0.05 || got.Uncorrected-want < 0.15 {
		t.Errorf("got %+v, want %v, and more without the correction", got, want)
	}
}

func TestEvidenceFailures(t *testing.T) {
	target := observeAR1(1, 2).Target()
	if _, err := Laplace(0, mat.NewSymDense(2, []float64{1, 2, 2, 1})); err == nil {
		t.Error("Laplace accepted an indefinite covariance")
	}
	if _, err := HarmonicMean(drawsOf(repeatRow([]float64{-1, 0.5, 3}, 50)), target); err == nil {
		t.Error("HarmonicMean accepted a chain that never moved")
	}
	broken := errors.New("broken")
	if _, err := HarmonicMean(func(func(float64, []float64)) error { return broken }, target); !errors.Is(err, broken) {
		t.Errorf("got %v, want the reader's error", err)
	}
}

func TestCurvatureStaysInsideTheBounds(t *testing.T) {
	target := mcmc.Target{
		Names: []string{"free", "bounded", "fixed"}, Lower: []float64{math.Inf(-1), 0, 7}, Upper: []float64{math.Inf(1), 0.3, 7},
		NewEvaluator: func() func([]float64) mcmc.Density {
			return func(theta []float64) mcmc.Density {
				if theta[0] > 4 {
					return mcmc.Density{Rejected: 1}
				}
				return mcmc.Density{LogLikelihood: -theta[0] * theta[0], LogPrior: -theta[1]}
			}
		},
	}
	got := must(Curvature(t.Context(), target, []float64{1, 0, 7}, mat.NewDiagDense(3, []float64{4, 1, 0})))
	for i, want := range [][]float64{{-3, 5, 31}, {0, 0.3, 16}, {7, 7, 1}} {
		v := got[i].Values
		near(t, got[i].Name+": first, last, count", row(v[0], v[len(v)-1], float64(len(v))), row(want...), 0)
	}
	free := got[0]
	near(t, "log posterior", row(free.LogPosterior[0], free.LogPosterior[15], free.LogPosterior[30]), row(-9, -1, nan), 1e-15)
	near(t, "parts", row(got[1].LogLikelihood[15], got[1].LogPrior[15]), row(-1, -0.3), 1e-15)
}

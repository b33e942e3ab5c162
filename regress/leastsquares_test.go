package regress

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// weighted solves the normal equations X'WXβ = X'Wy, and returns the residuals too.
func weighted(t *testing.T, d Design, w []float64) (beta, residuals []float64) {
	n := len(w)
	x, y := mat.NewDense(n, len(d.X), nil), mat.NewVecDense(n, d.Y.Values)
	for j, c := range d.X {
		x.SetCol(j, c.Values)
	}
	var xw, normal mat.Dense
	var b, u mat.VecDense
	xw.Mul(x.T(), mat.NewDiagDense(n, w))
	normal.Mul(&xw, x)
	b.MulVec(&xw, y)
	if err := b.SolveVec(&normal, &b); err != nil {
		t.Fatal(err)
	}
	u.MulVec(x, &b)
	u.SubVec(y, &u)
	return b.RawVector().Data, u.RawVector().Data
}

// checkByJackknife uses that a sandwich is the infinitesimal jackknife: the sum of squared derivatives by each event's weight.
func checkByJackknife(t *testing.T, fit *Fit, estimator func(w []float64) []float64) {
	const h = 1e-4
	w := slices.Repeat([]float64{1}, fit.Events)
	beta := estimator(w)
	variances, ofSum := make([]float64, len(beta)), 0.0
	for i := range w {
		w[i] = 1 + h
		up := estimator(w)
		w[i] = 1 - h
		down := estimator(w)
		w[i] = 1
		for j := range beta {
			slope := (up[j] - down[j]) / (2 * h)
			variances[j] += slope * slope
		}
		slope := (up[1] + up[0] - down[1] - down[0]) / (2 * h)
		ofSum += slope * slope
	}
	scale := float64(fit.Events) / float64(fit.Events-len(beta))
	for j, c := range fit.Coefficients {
		near(t, c.Name, c.Value, beta[j], 1e-12)
		near(t, c.Name+"'s error", c.Robust, math.Sqrt(scale*variances[j]), 1e-8)
	}
	near(t, "a sum's error", fit.Sum(1, 0).Robust, math.Sqrt(scale*ofSum), 1e-8)
}

func TestRobustErrors(t *testing.T) {
	d := design(t, simulated(t, 1, 40, -1, 1), "y ~ x + z + x:z")
	fit, err := LeastSquares(d)
	if err != nil {
		t.Fatal(err)
	}
	checkByJackknife(t, fit, func(w []float64) []float64 {
		beta, _ := weighted(t, d, w)
		return beta
	})
}

func TestTwoStepErrors(t *testing.T) {
	// z is in the first step only, so that its residual is not orthogonal to the second's.
	table := simulated(t, 2, 40, -1, 1)
	d, first := design(t, table, "y ~ x"), design(t, table, "w ~ z")
	fit, err := TwoStep(d, first, "left")
	if err != nil {
		t.Fatal(err)
	}
	checkByJackknife(t, fit, func(w []float64) []float64 {
		_, left := weighted(t, first, w)
		beta, _ := weighted(t, Design{Y: d.Y, X: append(slices.Clone(d.X), Column{Values: left})}, w)
		return beta
	})
}

// By hand: the slope is Sxy/Sxx = 4/5, the sum of squared residuals 1.8 of 5, and the fifth row is left out.
func TestLineByHand(t *testing.T) {
	fit, err := LeastSquares(design(t, newTable(t, []string{"y", "x"}, []float64{1, 3, 2, 4, 9}, []float64{1, 2, 3, 4, math.NaN()}), "y ~ x"))
	if err != nil {
		t.Fatal(err)
	}
	slope := fit.Coefficients[1]
	near(t, "the slope", slope.Value, 0.8, 1e-14)
	near(t, "its classical error", slope.Classical, math.Sqrt(1.8/2/5), 1e-14)
	z := slope.Value / slope.Robust
	near(t, "its p-value, with two degrees of freedom", slope.P, 1-z/math.Sqrt(2+z*z), 1e-12)
	near(t, "R²", fit.RSquared, 1-1.8/5, 1e-14)
	near(t, "the log likelihood", fit.LogLikelihood, -2*math.Log(2*math.Pi*1.8/4)-2, 1e-13)
	if fit.Sample != (Sample{Events: 4, Dropped: 1}) {
		t.Errorf("the sample is %+v", fit.Sample)
	}
}

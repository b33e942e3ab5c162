package priors

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/lastro/lastro/internal/badinput"
)

var nan, inf = math.NaN(), math.Inf(1)

// The log densities are from Dynare 5.3: its *_specification functions, then priordens.
var dynare = []struct {
	family                  Family
	mean, sd, third, fourth float64
	x, logPDF               float64
}{
	{Beta, 0.75, 0.15, nan, nan, 0.6, 0.25297432929},
	{Beta, 1.5, 0.2, 1, 3, 1.2, -0.262132225939},
	{Gamma, 0.4, 0.15, nan, nan, 0.73, -1.22387414025},
	{Gamma, 2, 0.5, 1, nan, 1.7, -0.116606856565},
	{InvGamma1, 0.1, 2, nan, nan, 0.46, -2.74291740963},
	{InvGamma1, 0.4, 4, nan, nan, 0.3, 0.765705106634},
	{InvGamma1, 0.5, inf, nan, nan, 0.2, 1.00099988224},
	{InvGamma1, 1, 0.01, nan, nan, 1.01, 3.16958368521},
	// Dynare 5.3 adds an inverse gamma's shift to its mean: these two shifted rows are its values for a mean of 2.
	{InvGamma1, 2.5, 1, 0.5, nan, 1.9, -0.326951245499},
	{InvGamma2, 0.4, 0.3, nan, nan, 0.5, -0.0322717225404},
	{InvGamma2, 0.4, inf, nan, nan, 0.5, -0.553139922068},
	{InvGamma2, 2.5, 1, 0.5, nan, 1.9, -0.470143984023},
	{Weibull, 2, 0.7, nan, nan, 1.1, -1.28208591421},
	// Dynare 5.3 shifts a Weibull's bounds and not its density: this is its value at 1.1.
	{Weibull, 2, 0.7, 0.5, nan, 1.6, -0.630545646431},
	{Normal, -1, 0.25, nan, nan, -0.3, -3.45264417208},
	// These two are minus the log of the width.
	{Uniform, nan, nan, -2, 2, 1, -math.Log(4)},
	{Uniform, 1, 0.5, nan, nan, 1, -math.Log(math.Sqrt(3))},
}

func eachPrior(t *testing.T, check func(t *testing.T, p Prior, x, logPDF float64)) {
	for _, c := range dynare {
		p, err := FromMoments(c.family, c.mean, c.sd, c.third, c.fourth)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(p.String(), func(t *testing.T) { check(t, p, c.x, c.logPDF) })
	}
}

func TestLogPDFIsDynares(t *testing.T) {
	eachPrior(t, func(t *testing.T, p Prior, x, want float64) {
		if got := p.LogPDF(x); !scalar.EqualWithinAbs(got, want, 1e-7) {
			t.Errorf("LogPDF(%g) = %.12g, want %.12g", x, got, want)
		}
		low, high := p.Support()
		for _, outside := range []float64{low - 1e-9, high + 1e-9, nan} {
			if got := p.LogPDF(outside); !math.IsInf(got, -1) {
				t.Errorf("LogPDF(%g) = %g outside the support", outside, got)
			}
		}
		if n := testing.AllocsPerRun(10, func() { p.LogPDF(x) }); n != 0 {
			t.Errorf("%g allocations", n)
		}
	})
}

func TestNoPointIsAboveTheMode(t *testing.T) {
	eachPrior(t, func(t *testing.T, p Prior, _, _ float64) {
		for mass := 0.001; mass < 1; mass += 0.001 {
			if x := p.Quantile(mass); p.LogPDF(x) > p.LogPDF(p.Mode())+1e-12 {
				t.Fatalf("the density is higher at %g than at the mode, %g", x, p.Mode())
			}
		}
	})
}

func TestCDFAndQuantileFollowTheDensity(t *testing.T) {
	eachPrior(t, func(t *testing.T, p Prior, _, _ float64) {
		mass := quad.Fixed(func(x float64) float64 { return math.Exp(p.LogPDF(x)) }, p.Quantile(0.1), p.Quantile(0.8), 100, nil, 0)
		if !scalar.EqualWithinAbs(mass, 0.7, 1e-9) {
			t.Errorf("the density integrates to %.12g between the 10%% and 80%% quantiles", mass)
		}
		// 1e-10 is Dynare's default prior_trunc.
		for _, want := range []float64{1e-10, 0.01, 0.5} {
			below, above := p.CDF(p.Quantile(want)), p.tail(p.Quantile(1-want), true)
			if !scalar.EqualWithinRel(below, want, 1e-5) || !scalar.EqualWithinRel(above, want, 1e-5) {
				t.Errorf("the quantiles for %g leave %g below and %g above", want, below, above)
			}
		}
		if low, high := p.Support(); p.Quantile(0) != low || p.Quantile(1) != high || !math.IsNaN(p.Quantile(2)) {
			t.Error("wrong quantiles at and beyond the ends")
		}
	})
}

func TestRandFollowsTheCDF(t *testing.T) {
	eachPrior(t, func(t *testing.T, p Prior, _, _ float64) {
		r, draws := rand.New(rand.NewPCG(1, 2)), make([]float64, 5000)
		for i := range draws {
			draws[i] = p.Rand(r)
		}
		slices.Sort(draws)
		n := float64(len(draws))
		for i, x := range draws {
			// Kolmogorov's statistic passes 1.95/√n once in a thousand times.
			if gap := math.Abs(p.CDF(x) - (float64(i)+0.5)/n); gap > 1.95/math.Sqrt(n) {
				t.Fatalf("the draws' distribution is %g off at %g", gap, x)
			}
		}
	})
}

func TestShapeGivesTheMomentsOfItsDensity(t *testing.T) {
	for _, f := range []Family{Gamma, InvGamma1, InvGamma2, Weibull} {
		for _, shape := range []float64{9, 600} {
			p, err := FromShape(f, shape, 2)
			if err != nil {
				t.Fatal(err)
			}
			expect := func(g func(float64) float64) float64 {
				return quad.Fixed(func(x float64) float64 { return g(x) * math.Exp(p.LogPDF(x)) }, p.Quantile(1e-15), p.Quantile(1-1e-15), 500, nil, 0)
			}
			mean := expect(func(x float64) float64 { return x })
			sd := math.Sqrt(expect(func(x float64) float64 { return (x - mean) * (x - mean) }))
			if !scalar.EqualWithinRel(p.Mean(), mean, 1e-8) || !scalar.EqualWithinRel(p.SD(), sd, 1e-7) {
				t.Errorf("%v: quadrature gives mean %g and sd %g", p, mean, sd)
			}
		}
	}
}

// Read as (s, ν), the pair (0.4, 4) has mean 0.4 √2 Γ(1.5)/Γ(2) = 0.5013. A model file means its moments.
func TestInverseGammaTakesMoments(t *testing.T) {
	byMoments, _ := FromMoments(InvGamma1, 0.4, 4, nan, nan)
	byShape, _ := FromShape(InvGamma1, 4.0/2, 4*0.4*0.4/2)
	mean, _ := standardMoments(InvGamma1, byMoments.shape, 0)
	if !scalar.EqualWithinAbs(mean*byMoments.scale, 0.4, 1e-12) || !scalar.EqualWithinAbs(byShape.Mean(), 0.5013, 1e-4) {
		t.Errorf("got %v and %v", byMoments, byShape)
	}
}

func TestShiftedPriorsHaveTheStatedMoments(t *testing.T) {
	for _, f := range []Family{Gamma, InvGamma1, InvGamma2, Weibull} {
		p, err := FromMoments(f, 0.15, 0.01, 0.1, nan)
		if err != nil {
			t.Fatal(err)
		}
		moment := func(power float64) float64 {
			return quad.Fixed(func(x float64) float64 { return math.Pow(x-0.15, power) * math.Exp(p.LogPDF(x)) }, 0.1, 0.6, 2000, nil, 0)
		}
		if !scalar.EqualWithinAbs(moment(1), 0, 1e-9) || !scalar.EqualWithinAbs(moment(2), 1e-4, 1e-9) || p.Mean() != 0.15 {
			t.Errorf("%v: by quadrature the mean is off by %g, and the variance is %g", p, moment(1), moment(2))
		}
	}
}

func TestFromIntervalRecoversADistribution(t *testing.T) {
	eachPrior(t, func(t *testing.T, want Prior, x, logPDF float64) {
		if low, _ := want.Support(); low > 0 && want.Family() != Uniform {
			return // an interval cannot state a shift
		}
		got, err := FromInterval(want.Family(), want.Quantile(0.025), want.Quantile(0.975), 0.95)
		if err != nil || !scalar.EqualWithinAbs(got.LogPDF(x), logPDF, 1e-6) {
			t.Errorf("got %v, %v", got, err)
		}
	})
}

func TestImpossibleRequests(t *testing.T) {
	failure := func(_ Prior, err error) error { return err }
	for want, err := range map[string]error{
		"must be below 0.5":         failure(FromMoments(Beta, 0.5, 0.5, nan, nan)),
		"inside a finite support":   failure(FromMoments(Beta, 1.2, 0.1, nan, nan)),
		"above a finite lower end":  failure(FromMoments(Gamma, 1, 0.1, 2, nan)),
		"only an inverse gamma":     failure(FromMoments(Normal, 0, inf, nan, nan)),
		"is 0, and must be":         failure(FromMoments(Gamma, 1, 0, nan, nan)),
		"needs a finite mean":       failure(FromMoments(Uniform, nan, nan, 0, nan)),
		"ends 1 and 1":              failure(FromMoments(Uniform, nan, nan, 1, 1)),
		"unknown prior family":      failure(FromMoments(0, 1, 1, nan, nan)),
		"mass below 0":              failure(FromInterval(InvGamma2, 0, 0.035, 0.95)),
		"strictly between 0 and 1":  failure(FromInterval(Beta, 0.5, 1, 0.9)),
		"a fraction such as":        failure(FromInterval(Normal, 0, 1, 95)),
		"all its mass":              failure(FromInterval(Normal, 0, 1, 1)),
		"bounds 2 and 1":            failure(FromInterval(Gamma, 2, 1, 0.9)),
		"has a central mass of 0.9": failure(FromInterval(Gamma, 1e-300, 1, 0.9)),
		"have a shape and a scale":  failure(FromShape(Normal, 1, 1)),
		"the shape -1":              failure(FromShape(Gamma, -1, 1)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) || !badinput.Is(err) {
			t.Errorf("got %v, want a bad-input error with %q", err, want)
		}
	}
}

func TestFamilyNames(t *testing.T) {
	for f := Normal; f <= Weibull; f++ {
		text, _ := f.MarshalText()
		var got Family
		if err := got.UnmarshalText(append(text, "_PDF"...)); err != nil || got != f {
			t.Errorf("%s reads as %v, %v", text, got, err)
		}
	}
	if f, _ := ParseFamily("inv_gamma_pdf"); f != InvGamma1 {
		t.Errorf("inv_gamma_pdf reads as %v", f)
	}
	if _, err := ParseFamily("cauchy"); err == nil {
		t.Error("cauchy was accepted")
	}
}

package priors

import (
	"math"

	"github.com/lastro/lastro/internal/badinput"
)

// FromMoments returns the prior that a row of Dynare's estimated_params states. NaN marks a number
// that is not given.
//
//	family                       third, fourth
//	Normal                       not used: they bound the parameter, and leave the density as it is
//	Beta                         the ends of the support; 0 and 1 by default
//	Gamma, InvGamma*, Weibull    the lower end, 0 by default; not used
//	Uniform                      the ends; with both given, mean and sd are not used
//
// An inverse gamma's sd may be +Inf. The mean is that of the shifted distribution, as in Dynare 6;
// Dynare 5 added the shift to an inverse gamma's.
func FromMoments(f Family, mean, sd, third, fourth float64) (Prior, error) {
	if f == Uniform && !math.IsNaN(third) && !math.IsNaN(fourth) {
		return uniform(third, fourth)
	}
	switch {
	case f < Normal || f > Weibull:
		return Prior{}, badinput.Errorf("unknown prior family %v", f)
	case !finite(mean) || math.IsNaN(sd):
		return Prior{}, badinput.Errorf("%v prior: it needs a finite mean and a standard deviation", f)
	case sd <= 0:
		return Prior{}, badinput.Errorf("%v prior: the standard deviation is %g, and must be positive", f, sd)
	case math.IsInf(sd, 1) && f != InvGamma1 && f != InvGamma2:
		return Prior{}, badinput.Errorf("%v prior: only an inverse gamma may have an infinite standard deviation", f)
	}
	var p Prior
	var err error
	switch f {
	case Normal:
		p = standard(Normal, mean, sd, 0, 0)
	case Uniform:
		p, err = uniform(mean-math.Sqrt(3)*sd, mean+math.Sqrt(3)*sd)
	case Beta:
		p, err = betaFromMoments(mean, sd, given(third, 0), given(fourth, 1))
	default:
		p, err = positiveFromMoments(f, mean, sd, given(third, 0))
	}
	if err != nil {
		return Prior{}, err
	}
	if !finite(p.logConstant) {
		return Prior{}, badinput.Errorf("%v prior: mean %g and standard deviation %g are beyond the range of the arithmetic", f, mean, sd)
	}
	p.mean, p.sd = mean, sd // as stated, without the rounding of the round trip
	return p, nil
}

func given(x, otherwise float64) float64 {
	if math.IsNaN(x) {
		return otherwise
	}
	return x
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func uniform(low, high float64) (Prior, error) {
	if !finite(high-low) || low >= high {
		return Prior{}, badinput.Errorf("uniform prior: the ends %g and %g must be finite and in ascending order", low, high)
	}
	p := standard(Uniform, low, high-low, 0, 0)
	p.high = high
	return p, nil
}

func betaFromMoments(mean, sd, low, high float64) (Prior, error) {
	if !finite(high-low) || mean <= low || mean >= high {
		return Prior{}, badinput.Errorf("beta prior: the mean %g must lie inside a finite support, here %g to %g", mean, low, high)
	}
	largest := math.Sqrt((mean - low) * (high - mean))
	if sd >= largest {
		return Prior{}, badinput.Errorf("beta prior: with mean %g the standard deviation must be below %.6g, and is %g", mean, largest, sd)
	}
	m, s := (mean-low)/(high-low), sd/(high-low)
	count := m*(1-m)/(s*s) - 1
	p := standard(Beta, low, high-low, m*count, (1-m)*count)
	p.high = high
	return p, nil
}

// positiveFromMoments serves the families with one shape, which the ratio of sd to mean fixes.
func positiveFromMoments(f Family, mean, sd, shift float64) (Prior, error) {
	if !finite(shift) || mean <= shift {
		return Prior{}, badinput.Errorf("%v prior: the mean %g must lie above a finite lower end, here %g", f, mean, shift)
	}
	ratio := sd / (mean - shift)
	narrower := func(shape float64) bool {
		m, s := standardMoments(f, shape, 0)
		return s <= ratio*m
	}
	var shape float64
	switch {
	case f == Gamma:
		shape = 1 / (ratio * ratio)
	case f == InvGamma2:
		shape = 2 + 1/(ratio*ratio)
	case f == InvGamma1 && math.IsInf(sd, 1):
		shape = 1
	case f == InvGamma1:
		shape = bisect(1, math.MaxFloat64, narrower)
	default:
		shape = bisect(0.01, 1e9, narrower)
	}
	unitMean, _ := standardMoments(f, shape, 0)
	return standard(f, shift, (mean-shift)/unitMean, shape, 0), nil
}

// FromShape returns a gamma, inverse gamma or Weibull prior from its textbook shape a and scale b:
//
//	Gamma       density ∝ x^(a-1) exp(-x/b)
//	InvGamma2   density ∝ x^(-a-1) exp(-b/x)
//	InvGamma1   the square of x is InvGamma2 with this shape and scale; Dynare's ν is 2a and its s is 2b
//	Weibull     density ∝ x^(a-1) exp(-(x/b)^a)
func FromShape(f Family, shape, scale float64) (Prior, error) {
	if f != Gamma && f != InvGamma1 && f != InvGamma2 && f != Weibull {
		return Prior{}, badinput.Errorf("%v prior: only gamma, inverse gamma and Weibull priors have a shape and a scale", f)
	}
	if !finite(shape) || !finite(scale) || shape <= 0 || scale <= 0 {
		return Prior{}, badinput.Errorf("%v prior: the shape %g and the scale %g must be positive", f, shape, scale)
	}
	if f == InvGamma1 {
		scale = math.Sqrt(scale)
	}
	return standard(f, 0, scale, shape, 0), nil
}

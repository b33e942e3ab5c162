package priors

import (
	"fmt"
	"math"
)

// Prior is a distribution of one parameter. It is a comparable value, safe for concurrent use.
type Prior struct {
	family Family
	// The parameter is shift + scale*u, and u has the family's standard form with these shapes.
	shift, scale  float64
	shape, shape2 float64
	low, high     float64
	logConstant   float64
	mean, sd      float64
}

// standard returns the family's distribution with the given location, scale and shapes.
func standard(f Family, shift, scale, shape, shape2 float64) Prior {
	p := Prior{family: f, shift: shift, scale: scale, shape: shape, shape2: shape2, low: shift, high: math.Inf(1)}
	switch f {
	case Normal:
		p.low = math.Inf(-1)
		p.logConstant = -0.5 * math.Log(2*math.Pi)
	case Beta:
		p.high = shift + scale
		p.logConstant = lgamma(shape+shape2) - lgamma(shape) - lgamma(shape2)
	case Uniform:
		p.high = shift + scale
	case Gamma, InvGamma2:
		p.logConstant = -lgamma(shape)
	case InvGamma1:
		p.logConstant = math.Ln2 - lgamma(shape)
	case Weibull:
		p.logConstant = math.Log(shape)
	}
	p.logConstant -= math.Log(scale)
	mean, sd := standardMoments(f, shape, shape2)
	p.mean, p.sd = shift+scale*mean, scale*sd
	return p
}

// standardMoments returns the mean and standard deviation at shift 0 and scale 1.
func standardMoments(f Family, a, b float64) (mean, sd float64) {
	inf := math.Inf(1)
	switch f {
	case Beta:
		return a / (a + b), math.Sqrt(a*b/(a+b+1)) / (a + b)
	case Uniform:
		return 0.5, 1 / math.Sqrt(12)
	case Gamma:
		return a, math.Sqrt(a)
	case InvGamma1:
		if a <= 0.5 {
			return inf, inf
		}
		mean = math.Exp(logGammaHalfRatio(a)) / math.Sqrt(a)
		if a <= 1 {
			return mean, inf
		}
		return mean, mean * math.Sqrt(math.Expm1(-2*logGammaHalfRatio(a)-math.Log1p(-1/a)))
	case InvGamma2:
		if a <= 1 {
			return inf, inf
		}
		if a <= 2 {
			return 1 / (a - 1), inf
		}
		return 1 / (a - 1), 1 / ((a - 1) * math.Sqrt(a-2))
	case Weibull:
		mean = math.Gamma(1 + 1/a)
		return mean, mean * math.Sqrt(math.Expm1(lgamma(1+2/a)-2*lgamma(1+1/a)))
	default:
		return 0, 1
	}
}

// logGammaHalfRatio is log(√a Γ(a-½)/Γ(a)). For large a the two log gammas cancel, so a series takes over.
func logGammaHalfRatio(a float64) float64 {
	if a > 500 {
		return (3.0/8 + (1.0/8+(3.0/64+1/(64*a))/a)/a) / a
	}
	return 0.5*math.Log(a) + lgamma(a-0.5) - lgamma(a)
}

func lgamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}

// Family returns the kind of distribution.
func (p Prior) Family() Family { return p.family }

// Mean returns the mean, which may be +Inf.
func (p Prior) Mean() float64 { return p.mean }

// SD returns the standard deviation, which may be +Inf.
func (p Prior) SD() float64 { return p.sd }

// Mode returns where the density is highest: the middle of a flat one, and the lower end if both are.
func (p Prior) Mode() float64 {
	a, b, u := p.shape, p.shape2, 0.0
	switch f := p.family; {
	case f == Uniform, f == Beta && a == 1 && b == 1:
		u = 0.5
	case f == Beta && a > 1 && b > 1:
		u = (a - 1) / (a + b - 2)
	case f == Beta && a >= 1 && b <= 1:
		u = 1
	case f == Gamma:
		u = max(a-1, 0)
	case f == InvGamma1:
		u = math.Sqrt(2 / (2*a + 1))
	case f == InvGamma2:
		u = 1 / (a + 1)
	case f == Weibull && a > 1:
		u = math.Pow(1-1/a, 1/a)
	}
	return p.shift + p.scale*u
}

// Support returns the bounds outside which the density is zero.
func (p Prior) Support() (low, high float64) { return p.low, p.high }

// LogPDF returns the log density at x, or -Inf outside the support. It does not allocate.
func (p Prior) LogPDF(x float64) float64 {
	if !(x >= p.low && x <= p.high) || math.IsInf(x, 0) {
		return math.Inf(-1)
	}
	if p.family == Uniform {
		return p.logConstant
	}
	u := (x - p.shift) / p.scale
	switch {
	case p.family == Normal:
		return p.logConstant - 0.5*u*u
	case u == 0 || x == p.high:
		// As in Dynare, the ends are excluded: the density may be infinite there.
		return math.Inf(-1)
	case p.family == Beta:
		return p.logConstant + (p.shape-1)*math.Log(u) + (p.shape2-1)*math.Log((p.high-x)/p.scale)
	case p.family == Gamma:
		return p.logConstant + (p.shape-1)*math.Log(u) - u
	case p.family == InvGamma1:
		return p.logConstant - (2*p.shape+1)*math.Log(u) - 1/(u*u)
	case p.family == InvGamma2:
		return p.logConstant - (p.shape+1)*math.Log(u) - 1/u
	default:
		log := math.Log(u)
		return p.logConstant + (p.shape-1)*log - math.Exp(p.shape*log)
	}
}

// String gives the family with its mean and standard deviation, and any bounds that are not the usual ones.
func (p Prior) String() string {
	switch {
	case p.family == Uniform:
		return fmt.Sprintf("uniform(%.6g, %.6g)", p.low, p.high)
	case p.family == Beta && (p.low != 0 || p.high != 1):
		return fmt.Sprintf("beta(mean %.6g, sd %.6g, on %.6g to %.6g)", p.mean, p.sd, p.low, p.high)
	case p.family != Normal && p.low != 0:
		return fmt.Sprintf("%v(mean %.6g, sd %.6g, above %.6g)", p.family, p.mean, p.sd, p.low)
	default:
		return fmt.Sprintf("%v(mean %.6g, sd %.6g)", p.family, p.mean, p.sd)
	}
}

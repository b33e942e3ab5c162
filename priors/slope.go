package priors

import "math"

// LogPDFSlope returns the derivative of LogPDF at x, where that is finite. It does not allocate.
func (p Prior) LogPDFSlope(x float64) float64 {
	u := (x - p.shift) / p.scale
	var slope float64 // by u
	switch p.family {
	case Normal:
		slope = -u
	case Beta:
		slope = (p.shape-1)/u - (p.shape2-1)*p.scale/(p.high-x)
	case Gamma:
		slope = (p.shape-1)/u - 1
	case InvGamma1:
		slope = (2/(u*u) - 2*p.shape - 1) / u
	case InvGamma2:
		slope = (1/u - p.shape - 1) / u
	case Weibull:
		slope = (p.shape - 1 - p.shape*math.Pow(u, p.shape)) / u
	case Uniform:
	}
	return slope / p.scale
}

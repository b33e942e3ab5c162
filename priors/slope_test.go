package priors

import (
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
)

// The expected values are central differences of LogPDF.
func TestLogPDFSlope(t *testing.T) {
	eachPrior(t, func(t *testing.T, p Prior, x, _ float64) {
		const h = 1e-6
		if got, want := p.LogPDFSlope(x), (p.LogPDF(x+h)-p.LogPDF(x-h))/(2*h); !scalar.EqualWithinAbsOrRel(got, want, 1e-7, 1e-7) {
			t.Errorf("LogPDFSlope(%g) = %.10g, want %.10g", x, got, want)
		}
	})
}

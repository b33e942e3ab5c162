package posterior

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

// The expected values are Dynare 5.3's. Those of learnt_in and var_log, which it cannot read, are its
// value for the same model without those words.
func TestStatementsThatDecideThePosterior(t *testing.T) {
	for name, want := range map[string]float64{
		"script": -174.904507, "colon_size": -174.904507, "sticky_options": -136.136821, "learnt_in": 76.678586, "var_log": 76.678586,
	} {
		p := fault(t, name)
		if d := must(p.Evaluate(p.Initial())); math.Abs(d.LogPosterior()-want) > 1e-6 {
			t.Errorf("%s: got %+v, want a sum of %v", name, d, want)
		}
	}
	if fault(t, "stale_datafile").CheckDataFile() == nil {
		t.Error("a stale datafile is accepted")
	}
}

// The expected means are from a separate quadrature, given with the shared files.
func TestPosteriorMeansWithinImpliedBounds(t *testing.T) {
	for name, want := range map[string]float64{"truncated_normal": 0.549, "negative_stderr": 0.920} {
		p := fault(t, name)
		e := p.Model().Estimated[0]
		moment := func(power float64) float64 {
			return quad.Fixed(func(x float64) float64 {
				d := must(p.Evaluate([]float64{x}))
				return math.Pow(x, power) * math.Exp(d.LogPosterior())
			}, e.Lower, e.Upper, 300, nil, 0)
		}
		if mean := moment(1) / moment(0); math.Abs(mean-want) > 1e-3 {
			t.Errorf("%s: the mean is %.4f, want %v", name, mean, want)
		}
	}
}

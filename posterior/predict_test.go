package posterior

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The expected values are an AR(1)'s and a random walk's, by hand.
func TestPredictions(t *testing.T) {
	const shocks = "shocks; var e = 9; end; varobs x;"
	for _, c := range []struct {
		source   string
		mean, sd []float64
	}{
		{"var x; varexo e; model; x = 1 + 0.5*x(-1) + e; end;" + shocks, []float64{2, 3, 2.5, 1}, []float64{math.Sqrt(12), 3, math.Sqrt(11.25), 3}},
		{"var x; varexo e; model(linear); x = x(-1) + e; end;" + shocks + "estimation(diffuse_filter);", []float64{0, 4, 4, 0}, []float64{math.Inf(1), 3, math.Sqrt(18), 3}},
	} {
		x := []float64{4, math.NaN(), 0, 1}
		got := must(must(join(c.source, x, x)).Predictions(nil))
		if mean, sd := got.Mean.RawMatrix().Data, got.SD.RawMatrix().Data; !floats.EqualApprox(mean, c.mean, 1e-9) || !floats.EqualApprox(sd, c.sd, 1e-9) {
			t.Errorf("%s\nmeans %v and sds %v, want %v and %v", c.source, mean, sd, c.mean, c.sd)
		}
	}
}

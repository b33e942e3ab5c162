package regress

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lastro/lastro/data"
)

func near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		tb.Errorf("%s is %.10g, want %.10g within %g", what, got, want, tolerance)
	}
}

func design(tb testing.TB, table *data.Table, text string, common ...string) Design {
	tb.Helper()
	formula, err := ParseFormula(text, common...)
	if err != nil {
		tb.Fatal(err)
	}
	d, err := formula.Design(table)
	if err != nil {
		tb.Fatal(err)
	}
	return d
}

func newTable(tb testing.TB, names []string, columns ...[]float64) *data.Table {
	tb.Helper()
	table, err := data.NewTable(data.Index(1), names, columns)
	if err != nil {
		tb.Fatal(err)
	}
	return table
}

// simulated draws y = k + slopes[k] x + 0.5 z + 0.4 e, where the regime k stays with probability 0.9, and w = x + z + noise.
func simulated(tb testing.TB, seed uint64, n int, slopes ...float64) *data.Table {
	r, k := rand.New(rand.NewPCG(seed, 0)), 0
	y, x, z, w := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for t := range n {
		if len(slopes) > 1 && r.Float64() > 0.9 {
			k = (k + 1 + r.IntN(len(slopes)-1)) % len(slopes)
		}
		x[t] = r.NormFloat64()
		z[t] = 0.5*x[t] + r.NormFloat64()
		w[t] = x[t] + z[t] + r.NormFloat64()
		y[t] = float64(k) + slopes[k]*x[t] + 0.5*z[t] + 0.4*r.NormFloat64()
	}
	return newTable(tb, []string{"y", "x", "z", "w"}, y, x, z, w)
}

func fitSwitching(tb testing.TB, d Design, search Search) *SwitchingFit {
	tb.Helper()
	fit, err := Switching(tb.Context(), d, search)
	if err != nil {
		tb.Fatal(err)
	}
	return fit
}

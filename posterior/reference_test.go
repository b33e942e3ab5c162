package posterior

import (
	"math"
	"testing"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/model"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// paper returns a shipped model on the real observables.
func paper(tb testing.TB, name string) *Posterior {
	tb.Helper()
	table := must(ingest.ReadTable(testenv.Shared(tb, "reference/"+name+"_observables.csv"), nil, ingest.Reading{}))
	return must(New(must(model.Load("../models/"+name+".mod")), table))
}

// The expected values are Dynare 5.3's, at the initial values of estimated_params.
func TestBothPapersMeetDynare(t *testing.T) {
	for _, c := range []struct {
		name              string
		likelihood, prior float64
	}{{"maya", -937.41565675, -23.85835069}, {"amaral", 1284.62460979, 7.18394236}} {
		p := paper(t, c.name)
		d := must(p.Evaluate(p.Initial()))
		if math.Abs(d.LogLikelihood-c.likelihood) > 1e-6 || math.Abs(d.LogPrior-c.prior) > 1e-6 {
			t.Errorf("%s: likelihood %.8f and prior %.8f, want %.8f and %.8f", c.name, d.LogLikelihood, d.LogPrior, c.likelihood, c.prior)
		}
	}
}

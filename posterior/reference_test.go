package posterior

import (
	"math"
	"testing"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/mcmc"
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

// fault returns the posterior of a folder of the shared faults.
func fault(tb testing.TB, name string) *Posterior {
	tb.Helper()
	m := must(model.Load(testenv.Shared(tb, "faults/"+name+"/m.mod")))
	return must(New(m, must(ingest.ReadTable(m.Options.DataFile, nil, ingest.Reading{}))))
}

// The expected values are Dynare 5.3's.
func TestMixedFrequencyAndMaximumLikelihoodMeetDynare(t *testing.T) {
	p := fault(t, "mixed_frequency")
	if got := must(p.Evaluate(p.Initial())).LogPosterior(); math.Abs(got+79.392974) > 1e-6 {
		t.Errorf("mixed frequency: log posterior %.6f", got)
	}
	if warnings := p.Warnings(); warnings != nil { // Its short sample happens to lie 1.5 sd from zero.
		t.Errorf("mixed frequency: %q", warnings)
	}
	mode := must(mcmc.FindMode(t.Context(), fault(t, "ml").Target(), mcmc.Search{}))
	if rho, se := mode.Point[0], math.Sqrt(mode.Covariance.At(0, 0)); math.Abs(rho-0.8529) > 1e-4 || math.Abs(se-0.0653) > 1e-4 {
		t.Errorf("maximum likelihood: rho %.4f with standard error %.4f", rho, se)
	}
}

// The posterior mean of b is 0.730 by Dynare 5.3, and 0.589 without the restriction.
func TestIRFCalibrationMeetsDynare(t *testing.T) {
	density := fault(t, "irf_calibration").Target().NewEvaluator()
	var mass, moment float64
	for b := 0.00025; b < 2; b += 0.0005 {
		weight := math.Exp(density([]float64{b}).LogPosterior())
		mass, moment = mass+weight, moment+b*weight
	}
	if mean := moment / mass; !(math.Abs(mean-0.730) < 1e-3) {
		t.Errorf("the mean of b is %.4f", mean)
	}
}

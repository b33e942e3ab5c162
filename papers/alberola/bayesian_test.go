package alberola

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lastro/lastro"
	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/posterior"
)

// The model file goes through the solver and the switching Kalman filter, and package regress through neither.
func TestModelFileIsTheSwitchingRegression(t *testing.T) {
	events := simulatedEvents()
	p := must(posterior.New(must(model.LoadFS(lastro.Builtin(), "models/alberola.mod")), events))
	shocks, _ := events.Column("shock")
	ofShocks := 0.0
	for _, v := range shocks {
		ofShocks += distuv.Normal{Sigma: 0.33}.LogProb(v)
	}
	m := must(findRegimes(t.Context(), events, 1))[0].shown
	r, n := m.Regimes[0], m.Regimes[1]
	theta := []float64{
		r.Coefficients[0].Value, n.Coefficients[0].Value, r.Coefficients[1].Value, n.Coefficients[1].Value - r.Coefficients[1].Value,
		r.Transition[1].Value, n.Transition[0].Value, m.Sigma.Value,
	}
	near(t, "the log likelihood", must(p.Evaluate(theta)).LogLikelihood-ofShocks, m.LogLikelihood, 1e-9)
	probabilities := must(p.Probabilities(theta))
	for i := range shocks {
		near(t, "a filtered probability", probabilities.Filtered.At(i, 1), n.Filtered[i], 1e-9)
		near(t, "a smoothed probability", probabilities.Smoothed.At(i, 1), n.Smoothed[i], 1e-9)
	}
}

// The means are from importance sampling in R, with its own densities and filter and an effective size of 21,000.
func TestPosteriorOfThePapersSample(t *testing.T) {
	runSections(t, testenv.Shared(t, "data"), bayesian, func(ctx context.Context, s *study.Sheet) error {
		summary := must(must(s.Job(ctx, "alberola")).Summary())
		for i, want := range []float64{-0.024, -0.029, -0.221, 0.569, 0.051, 0.054, 0.407} {
			p := summary[i]
			near(t, p.Parameter, p.Mean, want, 5e-4+4*math.Hypot(p.MCSEMean, p.SD/math.Sqrt(21000)))
		}
		return nil
	})
}

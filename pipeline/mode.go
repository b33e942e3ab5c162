package pipeline

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sirupsen/logrus"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/runs"
)

// mode is the first stage: the search for the mode, from the warm start if there is one.
func (w *work) mode(ctx context.Context, former [][]float64) (mode *mcmc.Mode, err error) {
	if mode = new(mcmc.Mode); w.restore("mode", mode.UnmarshalBinary) {
		return mode, nil
	}
	if why := w.posterior.NoGradient(); why != nil {
		w.log.WithField("reason", why.Error()).Info("there is no exact gradient, so differences serve")
	}
	s := w.manifest.Settings.Sampler
	search := mcmc.Search{Former: former, Starts: s.Starts, Highest: s.HighestPeak || w.manifest.MaximumLikelihood}
	if saved := w.posterior.Model().SavedMode(); saved != nil {
		search.Also = [][]float64{saved}
	}
	if mode, err = w.findMode(ctx, search); err != nil {
		return nil, err
	}
	return mode, w.save("mode", mode)
}

func (w *work) findMode(ctx context.Context, search mcmc.Search) (*mcmc.Mode, error) {
	w.progress.set("mode", 0, 0)
	search.Seed = uint64(w.manifest.Seed)
	mode, err := mcmc.FindMode(ctx, w.target, search)
	if err != nil {
		return nil, err
	}
	w.log.WithFields(logrus.Fields{"log_posterior": rounded(mode.Density.LogPosterior()), "evaluations": mode.Evaluations}).Info("mode found")
	w.warn(mode.Warnings)
	return mode, nil
}

// runToMode stands in for a sampler in a run that stops at the mode.
func (w *work) runToMode(ctx context.Context) (*sample, error) {
	mode, err := w.mode(ctx, nil)
	if err != nil {
		return nil, err
	}
	s := &sample{mode: mode, verdict: mcmc.Verdict{Converged: !mode.Unsettled}, close: func() {}}
	if mode.Unsettled {
		s.verdict.Failures = []mcmc.Warning{{Text: "the search stopped while the density was still rising"}}
	}
	s.sampling.MultivariatePSRF = runs.Number(math.NaN())
	return s, nil
}

// modeRows is the summary of such a run. Where the curvature could not be measured there is no standard deviation.
func modeRows(names []string, mode *mcmc.Mode) []runs.Summary {
	rows, none := make([]runs.Summary, len(names)), math.NaN()
	for i, name := range names {
		rows[i] = runs.Summary{
			Parameter: name, Mode: mode.Point[i], SD: math.Sqrt(mode.Covariance.At(i, i)), Mean: none, Q05: none, Median: none, Q95: none,
			HPDLow: none, HPDHigh: none, PSRF: none, RHat: none, ESSBulk: none, ESSTail: none, MCSEMean: none,
		}
		if slices.Contains(mode.Irregular, i) {
			rows[i].SD = none
		}
	}
	return rows
}

// settleMode climbs from the best draw, when there is no mode yet or that draw lies above it.
func (w *work) settleMode(ctx context.Context, s *sample, best runs.Draw) error {
	const tolerance = 1e-3
	if s.mode != nil && best.LP <= s.mode.Density.LogPosterior()+tolerance {
		return nil
	}
	mode, err := w.findMode(ctx, mcmc.Search{Former: [][]float64{best.Theta}})
	if err != nil {
		return err
	}
	if s.mode != nil {
		mode.Evaluations += s.mode.Evaluations
		mode.Warnings = append(mode.Warnings, mcmc.Warning{Text: fmt.Sprintf(
			"a draw lay %.3g above the first mode in log posterior, so the search was repeated from it", best.LP-s.mode.Density.LogPosterior())})
		for _, earlier := range s.mode.Warnings { // One may tell of a higher peak elsewhere.
			earlier.Text += " (in the first search)"
			mode.Warnings = append(mode.Warnings, earlier)
		}
		mode.Recall(s.mode)
	}
	s.mode = mode
	return nil
}

// describeMode sets the manifest's mode, and says whether it is a local one.
func (w *work) describeMode(m *runs.Manifest, mode *mcmc.Mode) {
	m.Mode = &runs.Mode{Point: mode.Point, LogPosterior: mode.Density.LogPosterior(), Warnings: sentences(mode.Warnings)}
	for i := range mode.Point {
		m.Mode.Covariance = append(m.Mode.Covariance, mat.Row(nil, i, mode.Covariance))
	}
	if mode.Laplace.Defined() && !m.MaximumLikelihood {
		m.Mode.Laplace = &mode.Laplace.Value
	}
	if point := w.posterior.Model().SavedMode(); point != nil {
		m.Mode.Saved = &runs.SavedMode{File: w.posterior.Model().Options.ModeFile, Point: point, LogPosterior: runs.Number(math.NaN())}
		if d, err := w.posterior.Evaluate(point); err == nil {
			m.Mode.Saved.LogPosterior = runs.Number(d.LogPosterior())
		}
	}
	for _, p := range mode.Peaks {
		m.Mode.Peaks = append(m.Mode.Peaks, runs.Peak{Point: p.Point, LogPosterior: p.LogPosterior, LogMass: p.LogMass - mode.Peaks[0].LogMass, Sampled: p.Sampled})
	}
	if m.LocalPeak = mode.Local(); !m.LocalPeak && m.WarmStart != nil && len(m.WarmStart.Caveats) > 0 {
		m.LocalPeak, m.Mode.Peaks = true, m.WarmStart.Peaks
	}
	if len(m.Mode.Peaks) < 2 {
		m.Mode.Peaks = nil
	}
}

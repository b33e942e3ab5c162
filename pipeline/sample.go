package pipeline

import (
	"context"
	"errors"
	"math"
	"os"
	"slices"

	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/runs"
)

// A sample is what any sampler hands over.
type sample struct {
	mode      *mcmc.Mode // nil when the sampler needs none
	summaries []mcmc.Summary
	verdict   mcmc.Verdict
	counts    mcmc.Counts // without mode search and warm-up
	sampling  runs.Sampling
	// each visits the draws, and transitions, under nuts, the values of transitionColumns.
	each, transitions visitor
	close             func()
}

// A visitor goes through the rows of one chain, counted from 0.
type visitor func(chain int, visit func(logPosterior float64, values []float64) error) error

// write streams every chain's rows into a file of the run, and shows each to see.
func (s *sample) write(ctx context.Context, path string, columns []string, rows visitor, see func(chain int, lp float64, values []float64)) (err error) {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	out := runs.NewDrawWriter(f, columns)
	for chain := range s.sampling.Chains {
		iteration := 0
		err := rows(chain, func(lp float64, values []float64) error {
			if iteration++; iteration%4096 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			see(chain, lp, values)
			return out.Append(chain+1, iteration, lp, values)
		})
		if err != nil {
			return err
		}
	}
	return out.Close()
}

// writeDraws writes draws.parquet. On the way it finds the multivariate PSRF and the best draw.
func (s *sample) writeDraws(ctx context.Context, run *runs.Run) (best runs.Draw, err error) {
	var scatter mcmc.Scatter
	best.LP = math.Inf(-1)
	err = s.write(ctx, run.Path(runs.DrawsFile), run.Manifest.Parameters, s.each, func(chain int, lp float64, theta []float64) {
		if lp > best.LP {
			best.LP, best.Theta = lp, slices.Clone(theta)
		}
		scatter.Add(chain, theta)
	})
	s.sampling.MultivariatePSRF = runs.Number(scatter.PSRF().Value)
	return best, err
}

// describe completes the manifest.
func (s *sample) describe(m *runs.Manifest) {
	m.Converged, m.Problems = s.verdict.Converged, sentences(s.verdict.Failures)
	m.Sampling = s.sampling
	m.Sampling.Sampler, m.Sampling.ModeEvaluations = m.Settings.Sampler.Name, int64(s.mode.Evaluations)
	if m.ModeOnly {
		m.Sampling.Sampler = "none"
	}
	if m.WarmStart != nil {
		m.Sampling.Warnings = append(m.Sampling.Warnings, m.WarmStart.Caveats...)
	}
	m.Sampling.FittedAcceptance, m.Sampling.Gradients = s.counts.Fitted.Fraction(), int64(s.counts.Gradients)
	for _, r := range s.counts.Rejections {
		if r.Count > 0 {
			m.Sampling.Rejections = append(m.Sampling.Rejections, runs.Rejection{Cause: r.Cause, Count: int64(r.Count)})
		}
	}
	m.Evaluations = m.Sampling.ModeEvaluations + m.Sampling.WarmupEvaluations + int64(s.counts.Evaluations)
}

func (s *sample) rows() []runs.Summary {
	rows := make([]runs.Summary, len(s.summaries))
	for i, p := range s.summaries {
		rows[i] = runs.Summary{
			Parameter: p.Name, Mode: s.mode.Point[i], Mean: p.Mean, SD: p.SD, Q05: p.Q05, Median: p.Median, Q95: p.Q95,
			HPDLow: p.HPDLow, HPDHigh: p.HPDHigh, PSRF: p.PSRF.Value, RHat: p.RHat.Value,
			ESSBulk: p.ESSBulk.Value, ESSTail: p.ESSTail.Value, MCSEMean: p.MCSE.Value,
		}
	}
	return rows
}

func sentences(warnings []mcmc.Warning) []string {
	var text []string
	for _, w := range warnings {
		text = append(text, w.String())
	}
	return text
}

package mcmc

import (
	"context"

	"github.com/lastro/lastro/internal/parallel"
)

// Draws is one chain's draws, or one run's particles, held in memory.
type Draws struct {
	// Columns has one slice a parameter.
	Columns      [][]float64
	LogPosterior []float64
}

func (d *Draws) add(theta []float64, logPosterior float64) {
	if d.Columns == nil {
		d.Columns = make([][]float64, len(theta))
	}
	for i, v := range theta {
		d.Columns[i] = append(d.Columns[i], v)
	}
	d.LogPosterior = append(d.LogPosterior, logPosterior)
}

// Row returns draw k.
func (d Draws) Row(k int) []float64 {
	theta := make([]float64, len(d.Columns))
	for i, column := range d.Columns {
		theta[i] = column[k]
	}
	return theta
}

// Result is a posterior sample with its diagnostics.
type Result struct {
	Chains []Draws
	// Summaries has one element a parameter. Verdict leaves out the fixed ones.
	Summaries []Summary
	Verdict   Verdict
	// Counts is the work that made the draws, without any warm-up.
	Counts Counts
}

// Sample runs a tuning's chains in parallel for as long as [Tuning.Length] says, starts them afresh when
// [Tuning.Revision] says so, and keeps the draws in memory. To stream or checkpoint them, drive each [Chain] directly.
func Sample(ctx context.Context, t Target, tuning *Tuning) (*Result, error) {
	s := tuning.Settings()
	chains := make([]*Chain, s.Chains)
	for i := range chains {
		var err error
		if chains[i], err = NewChain(t, tuning, i); err != nil {
			return nil, err
		}
	}
	r := &Result{Chains: make([]Draws, s.Chains)}
	for {
		more := tuning.Length(chains[0].Len(), r.Verdict) - chains[0].Len()
		if more == 0 {
			break
		}
		err := parallel.For(ctx, len(chains), func(i int) error {
			return chains[i].Run(ctx, more, func(theta []float64, logPosterior float64) error {
				r.Chains[i].add(theta, logPosterior)
				return nil
			})
		})
		if err != nil {
			return nil, err
		}
		if err := r.judge(ctx, t, s.Criteria, Summarize); err != nil {
			return nil, err
		}
		revision, err := tuning.Revision(chains[0].Len(), r.Verdict, r.Each)
		if err != nil {
			return nil, err
		}
		if revision != nil {
			if tuning, err = revision.Tune(ctx, t, Monitor{}); err != nil {
				return nil, err
			}
			return Sample(ctx, t, tuning)
		}
	}
	for _, c := range chains {
		r.Counts.Add(c.Counts())
	}
	return r, nil
}

// Each visits one chain's draws in order.
func (r *Result) Each(chain int, visit func(logPosterior float64, theta []float64) error) error {
	for k, logPosterior := range r.Chains[chain].LogPosterior {
		if err := visit(logPosterior, r.Chains[chain].Row(k)); err != nil {
			return err
		}
	}
	return nil
}

// judge sets the summaries and the verdict.
func (r *Result) judge(ctx context.Context, t Target, c Criteria, summarize func(string, [][]float64) Summary) error {
	r.Summaries = make([]Summary, len(t.Names))
	err := parallel.For(ctx, len(t.Names), func(i int) error {
		column := make([][]float64, len(r.Chains))
		for k, d := range r.Chains {
			column[k] = d.Columns[i]
		}
		r.Summaries[i] = summarize(t.Names[i], column)
		return nil
	})
	var free []Summary
	for _, i := range t.free() {
		free = append(free, r.Summaries[i])
	}
	r.Verdict = c.Judge(free)
	return err
}

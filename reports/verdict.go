package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/runs"
)

// ifAny keeps a finding only when it has items.
func (f Finding) ifAny() Finding {
	if len(f.Items) == 0 {
		return Finding{}
	}
	return f
}

// atMost counts the items past the first n.
func atMost(n int, items []string) []string {
	if len(items) <= n+1 {
		return items
	}
	return append(items[:n:n], fmt.Sprintf("And %d more.", len(items)-n))
}

// verdict puts first what most limits the use of the results.
func (r *report) verdict(sections []section) []Finding {
	m := r.manifest
	sampler := Finding{Level: Warning, Heading: "The sampler's warnings", Items: each(slices.Concat(m.Mode.Warnings, m.Sampling.Warnings), sentence)}
	findings := slices.DeleteFunc([]Finding{
		r.convergence(), r.simulation(), r.freshness(), sampler.ifAny(), r.bounds(), r.learning(), omissions(sections), r.reproduction(), r.movement(),
	}, func(f Finding) bool { return f.Heading == "" })
	if m.Converged && slices.ContainsFunc(findings, func(f Finding) bool { return f.Level == Warning }) {
		findings[0].Text += " Read the warnings below before you quote a result."
	}
	return findings
}

func (r *report) convergence() Finding {
	if !r.manifest.Converged {
		return Finding{Level: Bad, Heading: "Not converged", Items: atMost(3, each(r.manifest.Problems, sentence)),
			Text: "The draws do not yet describe the posterior. Do not quote any number in this report." + r.worstDiagnostics(),
			Advice: "Run it again with more draws: leave out --draws to sample until converged, and raise --max-draws if that stops short. " +
				"If the chains stay apart in the trace plots, the posterior may have several modes: try --sampler smc, or tighter priors."}
	}
	f := Finding{Level: Good, Heading: "Converged", Text: "The draws pass the convergence test." + r.worstDiagnostics()}
	if r.draws.chains == 1 && !r.particles() {
		f.Advice = "There is one chain, which cannot reveal a mode that it never visited. Use --chains 4 for a stronger test."
	}
	return f
}

// worstDiagnostics passes over undefined ones: those of a fixed parameter, or among the manifest's problems.
func (r *report) worstDiagnostics() string {
	rhat, ess := 0.0, math.Inf(1)
	for _, s := range r.summary {
		if !math.IsNaN(s.RHat + s.ESSBulk + s.ESSTail) {
			rhat, ess = max(rhat, s.RHat), min(ess, s.ESSBulk, s.ESSTail)
		}
	}
	if rhat == 0 {
		return ""
	}
	return fmt.Sprintf(" The largest R-hat is %.3f, and the worst-sampled parameter has %s.", rhat, count(int(ess), "effective draw"))
}

func (r *report) simulation() Finding {
	if !r.manifest.Simulated {
		return Finding{}
	}
	f := Finding{Level: Warning, Heading: "Simulated data", Text: "The series were generated from the model, and say nothing about any real economy."}
	inside := 0
	for i, truth := range r.manifest.Truth {
		if r.summary[i].Q05 <= truth && truth <= r.summary[i].Q95 {
			inside++
		}
	}
	if n := len(r.manifest.Truth); n > 0 {
		f.Text += fmt.Sprintf(" Of the %d true values, %d lie in their 90%% intervals.", n, inside)
	}
	return f
}

func (r *report) freshness() Finding {
	f := Finding{Level: Note, Heading: "Notes on the data"}
	// Failed downloads come first, and then the series that stop earliest.
	series := slices.SortedStableFunc(slices.Values(r.manifest.Series), func(a, b ingest.SeriesInfo) int {
		return cmp.Or(cmp.Compare(b.Fallback, a.Fallback), a.Last.Start().Compare(b.Last.Start()))
	})
	for _, s := range series {
		f.Items = append(f.Items, each(s.Warnings, sentence)...)
		if s.Stale || s.Fallback != "" {
			f.Level, f.Heading = Warning, "Stale data"
			f.Advice = "The estimate uses what there is; Provenance lists every series. Run it again when the provider has newer values, or replace the series."
		}
	}
	f.Items = atMost(4, f.Items)
	return f.ifAny()
}

func (r *report) reproduction() Finding {
	var missed []string
	compared := 0
	for _, s := range r.summary {
		if p, ok := publishedFor(r.published, s.Parameter); ok && judged(p) {
			compared++
			if !p.Reproduced(s.Mean) {
				missed = append(missed, fmt.Sprintf("%s (%.3g against %.3g)", s.Parameter, s.Mean, p.Mean))
			}
		}
	}
	if compared == 0 {
		return Finding{}
	}
	f := Finding{Level: Good, Heading: fmt.Sprintf("%d of %d reproduced", compared-len(missed), compared),
		Text: "Each posterior mean lies in the 90% interval of " + cmp.Or(r.plan.Paper, "the publication")}
	if len(missed) > 0 {
		f.Level, f.Text = Note, f.Text+", except for "+list(missed)
	}
	f.Text += "."
	return f
}

// piled returns the bound that a parameter's draws press against, if any. The 5% of draws nearest to it
// then cover under 4% of the 90% interval's width. That share is 5.6% for a flat posterior, 3.3% for
// a half-normal and 1.7% for an exponential.
func piled(e model.Estimated, s runs.Summary) (bound float64, ok bool) {
	near := 0.04 * (s.Q95 - s.Q05)
	if s.Q05-e.Lower < near {
		return e.Lower, true
	}
	return e.Upper, e.Upper-s.Q95 < near
}

func (r *report) piledParameters() (described []string) {
	for i, e := range r.model.Estimated {
		if bound, ok := piled(e, r.summary[i]); ok {
			// Truncating a prior's tails moves its bounds by a hair.
			described = append(described, fmt.Sprintf("%s at %.4g", e.Name, math.Round(bound*1e8)/1e8))
		}
	}
	return described
}

func (r *report) bounds() Finding {
	described := r.piledParameters()
	if described == nil {
		return Finding{}
	}
	return Finding{Level: Warning, Heading: "Piled against a bound",
		Text:   "The draws press against the limit of the prior: " + list(described) + ".",
		Advice: "Such an estimate depends on the bound. Widen it, unless theory requires it."}
}

// priorQuantile is that of the prior cut to the parameter's bounds.
func priorQuantile(e model.Estimated, mass float64) float64 {
	low, high := e.Prior.CDF(e.Lower), e.Prior.CDF(e.Upper)
	return e.Prior.Quantile(low + mass*(high-low))
}

// unmoved reports whether the posterior's 90% interval is within a fifth of the prior's in width, and its
// median within 15% of that width of the prior's, which is half a standard deviation of a normal prior.
func unmoved(e model.Estimated, s runs.Summary) bool {
	if !e.HasPrior {
		return false
	}
	width := priorQuantile(e, 0.95) - priorQuantile(e, 0.05)
	return math.Abs(s.Q95-s.Q05-width) < 0.2*width && math.Abs(s.Median-priorQuantile(e, 0.5)) < 0.15*width
}

func (r *report) learning() Finding {
	var which []string
	for i, e := range r.model.Estimated {
		if unmoved(e, r.summary[i]) {
			which = append(which, e.Name)
		}
	}
	if which == nil {
		return Finding{}
	}
	return Finding{Level: Warning, Heading: "Hardly moved by the data",
		Text:   "The posterior is close to the prior for " + list(which) + ".",
		Advice: "Read such an estimate as an assumption. The command \"estimate check\" tests whether the model identifies it."}
}

func (r *report) movement() Finding {
	c := r.manifest.Changes
	if c == nil {
		return Finding{}
	}
	var moved []string
	largestFirst := func(a, b runs.Move) int {
		return cmp.Compare(math.Abs(float64(b.InSD)), math.Abs(float64(a.InSD)))
	}
	for _, m := range slices.SortedStableFunc(slices.Values(c.Parameters), largestFirst) {
		if m.BeyondNoise() {
			moved = append(moved, fmt.Sprintf("%s (%+.2f sd)", m.Parameter, m.InSD))
		}
	}
	f := Finding{Level: Note, Heading: "Since the last run", Text: changedInputs(c) + " No posterior mean moved beyond Monte Carlo error."}
	if moved != nil {
		f.Text = changedInputs(c) + " Moved beyond Monte Carlo error: " + list(moved) + "."
	}
	return f
}

func omissions(sections []section) Finding {
	f := Finding{Level: Warning, Heading: "Missing from this report"}
	for _, s := range sections {
		for _, p := range s.parts {
			if p.failed {
				f.Items = append(f.Items, p.what+": "+p.reason)
			}
		}
	}
	return f.ifAny()
}

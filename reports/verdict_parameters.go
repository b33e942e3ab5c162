package reports

import (
	"fmt"
	"math"

	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/runs"
)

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
	if !r.sampled() {
		return Finding{Level: Warning, Heading: "Close to a bound", Text: "The 90% interval reaches a bound: " + list(described) + ".",
			Advice: "The normal approximation, and the standard deviations that come from it, are poor there."}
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
		if r.sampled() && unmoved(e, r.summary[i]) {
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

package reports

import (
	"fmt"
	"strings"

	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/priors"
	"github.com/lastro/lastro/runs"
)

func (r *report) posteriorTable() ([]Exhibit, error) {
	t := r.estimates()
	if t.Title = "Posterior distribution"; !r.sampled() {
		t.Title = estimateName(r.manifest)
	}
	if !r.manifest.MaximumLikelihood {
		t.add(Columns("", "Prior"), func(i int) []Cell {
			return texts(describePrior(r.model.Estimated[i], r.manifest.Settings.Priors))
		})
		t.Notes = append(t.Notes, "A prior's parentheses hold its mean and standard deviation, and its brackets an interval.")
	}
	t.addEstimates(true)
	if level := r.plan.Level; level != 0 {
		t.add(Columns("Shortest "+percent(level), "From", "To"), func(i int) []Cell {
			low, high := normalInterval(r.summary[i], level)
			if r.sampled() {
				low, high = r.draws.marginals[i].low, r.draws.marginals[i].high
			}
			return numbers(t.decimals(i), low, high)
		})
	}
	t.addComparison(r.published, true)
	switch { // The table's files travel without the verdict.
	case !r.manifest.Converged:
		t.Title += " (not converged)"
	case r.manifest.LocalPeak:
		t.Title += " (on a local peak)"
	}
	return []Exhibit{tableOf("posterior", t.Table)}, nil
}

var familyNames = map[priors.Family]string{
	priors.Normal: "Normal", priors.Beta: "Beta", priors.Gamma: "Gamma", priors.Uniform: "Uniform", priors.Weibull: "Weibull",
	priors.InvGamma1: "Inv. gamma 1", priors.InvGamma2: "Inv. gamma 2",
}

// describePrior states a prior as an interval where the job does.
func describePrior(e model.Estimated, stated []runs.Prior) string {
	if !e.HasPrior {
		return "none"
	}
	family := familyNames[e.Prior.Family()]
	for _, p := range stated {
		if p.Parameter == e.Name && p.Mass != nil && p.Low != nil && p.High != nil {
			return fmt.Sprintf("%s, %.4g%% in [%g, %g]", family, 100**p.Mass, *p.Low, *p.High)
		}
	}
	if e.Prior.Family() == priors.Uniform {
		low, high := e.Prior.Support()
		return fmt.Sprintf("%s [%.4g, %.4g]", family, low, high)
	}
	return strings.ReplaceAll(fmt.Sprintf("%s (%.3g, %.3g)", family, e.Prior.Mean(), e.Prior.SD()), "+Inf", "inf")
}

package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/ingest"
	"github.com/lastro/lastro/runs"
)

// ifAny keeps a finding only when it has text or items.
func (f Finding) ifAny() Finding {
	if f.Text == "" && len(f.Items) == 0 {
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
	if !r.sampled() {
		sampler.Heading = "The search's warnings"
	}
	notices := Finding{Level: Note, Heading: "Notices on the model's file", Items: atMost(8, each(m.Notices, sentence))}
	headline, rest := r.convergence(), []Finding{
		r.misread(), r.regimeNow(), Finding{Level: Note, Heading: "About this job", Text: r.plan.Note}.ifAny(),
		r.simulation(), r.freshness(), sampler.ifAny(), savedModeFinding(m), r.bounds(), r.learning(), omissions(sections),
		r.reproduction(), r.movement(), notices.ifAny(),
	}
	if headline.Level == Good && slices.ContainsFunc(rest, func(f Finding) bool { return f.Level == Warning && f.Heading != "" }) {
		headline.Text += " Read the warnings below before you quote a result."
	}
	return slices.DeleteFunc(slices.Concat([]Finding{r.held(), r.onLocalPeak(headline)}, rest), func(f Finding) bool { return f.Heading == "" })
}

func (r *report) misread() Finding {
	if r.model.Misread() == "" {
		return Finding{}
	}
	return Finding{Level: Warning, Heading: "Made by an earlier version", Text: capital(sentence(r.model.Misread()))}
}

func (r *report) held() Finding {
	if len(r.manifest.Surprises) == 0 {
		return Finding{}
	}
	return Finding{Level: Bad, Heading: "Held back by the gate",
		Text:   "When it finished, this run differed too much from the job's last to be published unseen. It becomes the job's latest only by being accepted.",
		Items:  atMost(12, each(r.manifest.Surprises, func(s runs.Surprise) string { return sentence(s.Text) })),
		Advice: "Check the data. If they are right, run the job again with --accept, which publishes this run without sampling again."}
}

func (r *report) convergence() Finding {
	m := r.manifest
	problems := atMost(3, each(m.Problems, sentence))
	switch {
	case !m.Converged && m.ModeOnly:
		return Finding{Level: Bad, Heading: "Not converged", Items: problems, Text: "The search did not settle on a maximum. Do not quote any number in this report.",
			Advice: "Try other initial values, or more starts."}
	case !m.Converged:
		return Finding{Level: Bad, Heading: "Not converged", Items: problems,
			Text: "The draws do not yet describe the posterior. Do not quote any number in this report." + r.worstDiagnostics(),
			Advice: "Run it again with more draws: leave out --draws to sample until converged, and raise --max-draws if that stops short. " +
				"If the chains stay apart in the trace plots, the posterior may have several modes: try --sampler smc, or tighter priors."}
	case m.ModeOnly:
		return Finding{Level: Good, Heading: estimateName(m), Text: fmt.Sprintf("The search converged, at a log %s of %.4f. Nothing was sampled: "+
			"every result is at this mode, without uncertainty about the parameters.", objective(m), m.Mode.LogPosterior)}
	}
	f := Finding{Level: Good, Heading: "Converged", Text: "The draws pass the convergence test." + r.worstDiagnostics()}
	if r.draws.chains == 1 && !r.particles() {
		f.Advice = "There is one chain, which cannot reveal a mode that it never visited. Use --chains 4 for a stronger test."
	}
	return f
}

// onLocalPeak amends the headline when a far heavier peak is known.
func (r *report) onLocalPeak(f Finding) Finding {
	if !r.manifest.LocalPeak {
		return f
	}
	f.Table = peakTable(r.manifest, r.estimates(), 3, 5)
	if !r.manifest.Converged {
		f.Text += " The run is also on a local peak."
		return f
	}
	f.Level, f.Heading = Warning, "Converged on a local peak"
	f.Text = "The run converged on a local peak: another holds far more of the mass, and this report does not describe it. " + f.Text
	f.Advice = "If the other peak makes economic sense, set highest_peak = true in the job's sampler table. If not, rule it out with a prior or a bound."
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
	warnings := each(ingest.Warnings(r.manifest.Series), sentence)
	slices.Reverse(warnings) // The stale series come last, and must not be cut off.
	f.Items = atMost(4, warnings)
	if slices.ContainsFunc(r.manifest.Series, func(s ingest.SeriesInfo) bool { return s.Stale || s.Fallback != "" }) {
		f.Level, f.Heading = Warning, "Stale data"
		f.Advice = "The estimate uses what there is; Provenance lists every series. Run it again when the provider has newer values, or replace the series."
	}
	return f.ifAny()
}

func (r *report) reproduction() Finding {
	compared, missed := reproduced(r.summary, r.published)
	if compared == 0 {
		return Finding{}
	}
	f := Finding{Level: Good, Heading: fmt.Sprintf("%d of %d reproduced", compared-len(missed), compared),
		Text: "Each " + centreName(r.manifest) + " lies in the 90% interval of " + cmp.Or(r.plan.Paper, "the publication")}
	if len(missed) > 0 {
		f.Level, f.Text = Note, f.Text+", except for "+list(missed)
	}
	f.Text += "."
	return f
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
	f := Finding{Level: Note, Heading: "Since the last run", Text: changedInputs(c)}
	if moved != nil {
		f.Text += " Moved beyond Monte Carlo error: " + list(moved) + "."
	} else if hasErrors(c) {
		f.Text += " No posterior mean moved beyond Monte Carlo error."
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

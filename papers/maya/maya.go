// Package maya reproduces Maya (2021), "Public Financing Under Fiscal Dominance, and Its Macroeconomic
// Implications", from the built-in job of that name.
package maya

import (
	"context"

	"github.com/lastro/lastro/papers/internal/estimates"
	"github.com/lastro/lastro/papers/internal/study"
	"github.com/lastro/lastro/reports"
)

var job = estimates.Job{Name: "maya", Posterior: "Table 1", Tables: []estimates.Table{
	{Name: "cholesky", Exhibit: "Table 2"},
	{Name: "variance_5", Exhibit: "Table 3", Prefix: "horizon 5"},
	{Name: "variance_500", Exhibit: "Table 3", Prefix: "horizon 500"},
	{Name: "moments", Exhibit: "Table 4"},
}}

// Paper returns the reproduction.
func Paper() study.Paper {
	const title = "Public Financing Under Fiscal Dominance, and Its Macroeconomic Implications"
	return study.Paper{
		Name: job.Name, Citation: "Maya (2021)", Title: title,
		Published: "# Livio Maya (2021), “" + title + "”, Tables 1-4.\nexhibit,cell,published\n" + job.Published(),
		Sections:  []study.Section{{Title: "Estimation", Scores: []string{"Table 1", "Table 2", "Table 3", "Table 4"}, Run: estimate}},
	}
}

const ownData = "His data are not published, so ours are rebuilt from the providers' series."

func estimate(ctx context.Context, s *study.Sheet) error {
	s.Find(reports.Finding{
		Level: reports.Warning, Heading: "His Tables 3 and 4 do not seem to come from his printed equations",
		Text: "At his published estimates the model gives his output and consumption rows to within 2 points, but not the rest, whatever the data.",
		Items: []string{
			"In his tables monetary shocks alone give inflation a standard deviation of 3.7 (63.5% of 4.6 squared), above the whole of the " +
				"interest rate's, 2.8. In the printed model so persistent a shock moves the two together.",
			"Fitting 17 parameters to those tables leaves the standard deviations of the interest rate and the surplus at 3.7 and 3.9, against his 2.8 and 5.0.",
			"A wedge of about a quarter between consumer and producer inflation closes most of that, which points at his equation 19. " +
				"No single change that was tried gives his tables, or his lambda.",
		},
		Advice: "We keep the printed model. These figures come from a separate study of it, and are not computed in this run.",
	})
	s.Say(ownData + " The observables are not demeaned: the paper does not say, and its persistence estimates come out only so. " +
		"Table 1 prints the bounds of th_ie in reverse. Where the appendix and the main text differ, the model follows the text.")
	s.Say("Figures 4 to 6 are in the job's report.")
	run, err := s.Job(ctx, job.Name)
	if err != nil {
		return err
	}
	if err := job.ScorePosterior(s, run, ownData); err != nil {
		return err
	}
	s.Find(reports.Finding{
		Level: reports.Warning, Heading: "The posterior is a local one", Items: run.Manifest.Mode.Warnings,
		Text: "The job starts from the paper's estimates and samples the peak that they lead to, as Dynare would. Nearly all the mass " +
			"is at another, an almost closed economy with lambda near 0.005. No peak is known near his lambda of 0.15.",
	})
	return scoreAtMode(s, run)
}

package main

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

// printResult shows a finished run: its tables, where to read on, and in the last line what the result is.
func printResult(w io.Writer, result *pipeline.Result) error {
	run, err := runs.Open(result.Dir)
	if err != nil {
		return err
	}
	tables, err := reports.RunTables(run)
	if err != nil {
		return err
	}
	for _, table := range tables {
		fmt.Fprintln(w)
		if err := table.WriteText(w); err != nil {
			return err
		}
	}
	m := &run.Manifest
	fmt.Fprintln(w)
	if e := m.Sampling.LogMarginal; e != nil {
		fmt.Fprintf(w, "Log marginal likelihood: %.2f ± %.2f.\n", e.Value, e.Error)
	} else if m.ModeOnly && m.Mode.Laplace != nil {
		fmt.Fprintf(w, "Log marginal likelihood, by the Laplace approximation: %.2f.\n", *m.Mode.Laplace)
	}
	if !result.Published {
		fmt.Fprintf(w, "Not published as latest. The run is in %s\n", result.Dir)
	}
	_, err = fmt.Fprintf(w, "Report: %s\n%s\n", filepath.Join(result.Dir, runs.ReportFile), verdict(m, result))
	return err
}

func verdict(m *runs.Manifest, result *pipeline.Result) string {
	work := fmt.Sprintf("%d evaluations in %.1f s", m.Evaluations, m.SamplingSeconds)
	switch {
	case m.MaximumLikelihood:
		work = fmt.Sprintf("log likelihood %.4f at the maximum, %s", m.Mode.LogPosterior, work)
	case m.ModeOnly:
		work = fmt.Sprintf("log posterior %.4f at the mode, no draws, %s", m.Mode.LogPosterior, work)
	default:
		work = fmt.Sprintf("%d × %d draws, %s", m.Sampling.Chains, m.Sampling.Draws, work)
	}
	if !result.Converged {
		return "NOT converged: " + work + ". Do not rely on these figures. " + remedy(m)
	}
	state := "Converged"
	if m.LocalPeak {
		state = "The run converged on a local peak"
	}
	switch {
	case result.Held:
		return state + ", but is HELD BACK by the gate. Check the data; --accept publishes it."
	case result.Unchanged && m.LocalPeak:
		return fmt.Sprintf("Unchanged since run %s, which converged on a local peak. --force samples again.", m.RunID)
	case result.Unchanged:
		return fmt.Sprintf("Unchanged since run %s, so nothing was sampled. --force samples again.", m.RunID)
	}
	return state + ": " + work + "."
}

func remedy(m *runs.Manifest) string {
	switch {
	case m.ModeOnly:
		return "Try other initial values."
	case m.Sampling.LogMarginal != nil:
		return fmt.Sprintf("For more particles, run with --draws %d.", 4*m.Sampling.Draws)
	}
	return fmt.Sprintf("To sample for longer, run with --max-draws %d and no --draws.", max(100_000, 4*m.Sampling.Draws))
}

package main

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"

	"github.com/lastro/lastro/pipeline"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

// printResult shows a finished run: the posterior table, the verdict, and where to read on.
func printResult(w io.Writer, result *pipeline.Result) error {
	run, err := runs.Open(result.Dir)
	if err != nil {
		return err
	}
	table, err := reports.PosteriorTable(run)
	if err != nil {
		return err
	}
	m := &run.Manifest
	table.Title = describeRun(m)
	if err := table.WriteText(w); err != nil {
		return err
	}
	if err := printReproduced(w, run); err != nil {
		return err
	}
	work := fmt.Sprintf("%d × %d draws, %d evaluations in %.1f s", m.Sampling.Chains, m.Sampling.Draws, m.Evaluations, m.SamplingSeconds)
	verdict := "Converged: " + work + "."
	switch {
	case result.Unchanged:
		verdict = fmt.Sprintf("Unchanged since run %s, so nothing was sampled. --force samples again.", m.RunID)
	case !result.Converged:
		verdict = fmt.Sprintf("NOT converged: %s. Do not rely on these figures. To sample for longer, run with --max-draws %d and no --draws.", work, max(100_000, 4*m.Sampling.Draws))
		if m.Sampling.LogMarginal != nil {
			verdict = fmt.Sprintf("NOT converged: %s. Do not rely on these figures. For more particles, run with --draws %d.", work, 4*m.Sampling.Draws)
		}
	}
	if e := m.Sampling.LogMarginal; e != nil {
		verdict += fmt.Sprintf("\nLog marginal likelihood: %.2f ± %.2f.", e.Value, e.Error)
	}
	_, err = fmt.Fprintf(w, "\n%s\nReport: %s\n\n", verdict, filepath.Join(result.Dir, runs.ReportFile))
	return err
}

func printReproduced(w io.Writer, run *runs.Run) error {
	published, err := run.Published()
	if err != nil {
		return err
	}
	summary, err := run.Summary()
	if err != nil {
		return err
	}
	reproduced, judged := 0, 0
	for _, p := range published {
		i := slices.IndexFunc(summary, func(s runs.Summary) bool { return s.Parameter == p.Parameter })
		if low, _ := p.Interval(); i < 0 || math.IsNaN(low) {
			continue
		}
		if judged++; p.Reproduced(summary[i].Mean) {
			reproduced++
		}
	}
	if judged > 0 {
		_, err = fmt.Fprintf(w, "Reproduced: %d of %d parameters.\n", reproduced, judged)
	}
	return err
}

func describeRun(m *runs.Manifest) string {
	text := fmt.Sprintf("Posterior of %s, %v to %v", m.Job, m.Sample.First, m.Sample.Last)
	if m.Simulated {
		text += ", on SIMULATED data"
	}
	return text
}

package pipeline

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/runs"
)

// writeRun writes the whole run folder out of sight, and only then moves it into the job's folder.
func (w *work) writeRun(ctx context.Context, s *sample) error {
	dir := filepath.Join(w.store.Dir, "out")
	defer os.RemoveAll(dir) // On a full disk, this makes room for the status file.
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	if err := os.CopyFS(dir, os.DirFS(w.inputs.Dir)); err != nil {
		return err
	}
	w.progress.set("report", 0, 0)
	run := &runs.Run{Dir: dir, Manifest: w.manifest}
	best, err := s.writeDraws(ctx, run)
	if err != nil {
		return err
	}
	if err := w.settleMode(ctx, s, best); err != nil {
		return err
	}
	s.describe(&run.Manifest)
	rows := s.rows()
	if err := writeFile(run, runs.SummaryFile, func(out io.Writer) error { return runs.WriteSummary(out, rows) }); err != nil {
		return err
	}
	if err := w.writeHistory(run, rows); err != nil {
		return err
	}
	run.Manifest.Finished = time.Now().UTC()
	err = writeFile(run, runs.ManifestFile, func(out io.Writer) error {
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		return encoder.Encode(run.Manifest)
	})
	if err != nil {
		return err
	}
	if err := reports.Write(ctx, run); err != nil {
		return err
	}
	return w.folder.Adopt(dir, run.Manifest.RunID)
}

func writeFile(run *runs.Run, name string, fill func(io.Writer) error) error {
	var content bytes.Buffer
	if err := fill(&content); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return os.WriteFile(run.Path(name), content.Bytes(), 0o666)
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
	}
	s.mode = mode
	return nil
}

// writeHistory sets the run against the job's last: the changes, and the history with this run added.
func (w *work) writeHistory(run *runs.Run, rows []runs.Summary) (err error) {
	var history []runs.Past
	m := &run.Manifest
	if last := w.lastRun(); last != nil {
		if m.Changes, err = runs.Compare(last, run); err != nil {
			return err
		}
		if history, err = last.History(); err != nil {
			return err
		}
	}
	for _, r := range rows {
		history = append(history, runs.Past{
			RunID: m.RunID, SampleEnd: m.Sample.Last.String(), Parameter: r.Parameter,
			Mean: r.Mean, SD: r.SD, Q05: r.Q05, Q95: r.Q95, MCSEMean: r.MCSEMean,
		})
	}
	return writeFile(run, runs.HistoryFile, func(out io.Writer) error { return runs.WriteHistory(out, history) })
}

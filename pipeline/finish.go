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
	rows, err := w.writeSample(ctx, s, run)
	if err != nil {
		return err
	}
	s.describe(&run.Manifest)
	w.describeMode(&run.Manifest, s.mode)
	if err := writeFile(run, runs.SummaryFile, func(out io.Writer) error { return runs.WriteSummary(out, rows) }); err != nil {
		return err
	}
	if err := w.writeHistory(run, rows); err != nil {
		return err
	}
	if run.Manifest.Surprises == nil {
		if err := os.RemoveAll(run.Path(runs.AcceptedFile)); err != nil { // --accept had nothing to overrule.
			return err
		}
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
	if err := writeReport(ctx, run); err != nil {
		return err
	}
	return w.folder.Adopt(dir, run.Manifest.RunID)
}

// writeSample writes the draws, if there are any, and returns the summary.
func (w *work) writeSample(ctx context.Context, s *sample, run *runs.Run) ([]runs.Summary, error) {
	if run.Manifest.ModeOnly {
		return modeRows(run.Manifest.Parameters, s.mode), nil
	}
	best, err := s.writeDraws(ctx, run)
	if err == nil && s.transitions != nil {
		err = w.writeTransitions(ctx, s, run)
	}
	if err == nil {
		err = w.settleMode(ctx, s, best)
	}
	if err != nil {
		return nil, err
	}
	return s.rows(), nil
}

func writeFile(run *runs.Run, name string, fill func(io.Writer) error) error {
	var content bytes.Buffer
	if err := fill(&content); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return os.WriteFile(run.Path(name), content.Bytes(), 0o666)
}

// writeHistory sets the run against the job's last: the changes, the gate's surprises, and the history with this run added.
func (w *work) writeHistory(run *runs.Run, rows []runs.Summary) (err error) {
	var history []runs.Past
	m := &run.Manifest
	if last := w.lastRun(); last != nil {
		if m.Changes, err = runs.Compare(last, run); err != nil {
			return err
		}
		if err := judge(last, run); err != nil {
			return err
		}
		if history, err = last.History(); err != nil {
			return err
		}
	}
	for _, r := range rows {
		if m.ModeOnly {
			r.Mean = r.Mode
		}
		history = append(history, runs.Past{
			RunID: m.RunID, SampleEnd: m.Sample.Last.String(), Parameter: r.Parameter,
			Mean: r.Mean, SD: r.SD, Q05: r.Q05, Q95: r.Q95, MCSEMean: r.MCSEMean,
		})
	}
	return writeFile(run, runs.HistoryFile, func(out io.Writer) error { return runs.WriteHistory(out, history) })
}

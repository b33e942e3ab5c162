package pipeline

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/pipeline/internal/gate"
	"github.com/lastro/lastro/runs"
)

// ErrHeld is the error of a run that converged, with its folder and report, but that the gate keeps
// from `latest`. [Options.Accept] publishes it.
var ErrHeld = errors.New("held back by the gate")

// experiment reports whether the job runs on other data than its own, or for another purpose than to renew its posterior.
func (j *Job) experiment() bool {
	o := j.pipeline.options
	return !j.inStudy && (!o.End.IsZero() || !o.AsOf.IsZero() || o.Data != "" || o.ModeOnly || j.repeats != nil)
}

// guardFolder gates an experiment whose own settings know nothing of the gated job that it shares a folder with.
func (j *Job) guardFolder() {
	if !j.experiment() {
		return
	}
	namesake, _ := j.pipeline.file.Job(j.Name())
	latest, _ := j.folder.Latest()
	if namesake.Gate.On() || latest != nil && latest.Manifest.Settings.Gate.On() {
		j.settings.Gate.Enabled = new(true)
	}
	j.aside = j.settings.Gate.On() && (latest != nil || j.folder.Has(runs.Latest))
}

// publishable reports whether a run is one that `latest` may name, experiments aside.
func publishable(run *runs.Run) bool {
	return run.Manifest.Converged && !run.Held() && (!run.Manifest.Experiment || !run.Manifest.Settings.Gate.On())
}

// judge sets the surprises of a gated job's regular run.
func judge(last, run *runs.Run) (err error) {
	m := &run.Manifest
	// An experiment on a file of its own says nothing about the job's data.
	unrelated := last.Manifest.Experiment && last.Manifest.Origin.Data != m.Origin.Data
	if m.Settings.Gate.On() && !m.Experiment && !unrelated {
		m.Surprises, err = gate.Judge(last, run)
	}
	return err
}

// waiting returns the job's newest regular run, if the gate holds it.
func (e *env) waiting() *runs.Run {
	all, _ := runs.List(e.folder.Dir)
	i := slices.IndexFunc(all, func(r *runs.Run) bool { return r.Manifest.Converged && !r.Manifest.Experiment })
	if i < 0 || !all[i].Held() {
		return nil
	}
	return all[i]
}

// settleHeld deals with a held run of the same inputs, which is not sampled again: it stays held,
// or is accepted. With no such run the result is nil.
func (j *Job) settleHeld(in *inputs) (*Result, error) {
	o, held, m := j.pipeline.options, j.waiting(), &in.manifest
	if m.Experiment || !m.Settings.Gate.On() {
		return nil, nil
	}
	same := false
	if held != nil {
		was := held.Manifest.Hashes
		if o.Accept {
			was.Program = m.Hashes.Program // An upgrade does not change what the user has looked at.
		}
		same = was == m.Hashes
	}
	switch {
	case same && !o.Force && held.Check() == nil:
		if o.Accept {
			if err := atomicfile.WriteBytes(held.Path(runs.AcceptedFile), acceptance()); err != nil {
				return nil, err
			}
		}
		return j.conclude(held)
	case o.Accept && held != nil && !same:
		j.log.WithField("held", held.Manifest.RunID).Warn("--accept does not apply: the inputs have changed since that run was held, so the gate judges them anew")
	case o.Accept:
		in.files = append(in.files, file{runs.AcceptedFile, acceptance()})
	}
	return nil, nil
}

func acceptance() []byte {
	return fmt.Appendf(nil, "Accepted with --accept at %s.\n", time.Now().UTC().Format(time.RFC3339))
}

func heldError(run *runs.Run, dir string) error {
	var text strings.Builder
	for _, s := range run.Manifest.Surprises {
		text.WriteString("\n  " + s.Text)
	}
	return fmt.Errorf("%w, so `latest` stays as it was:%s\nThe run is in %s. If it is right, the same command with --accept publishes it", ErrHeld, &text, dir)
}

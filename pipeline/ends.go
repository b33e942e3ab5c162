package pipeline

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/atomicfile"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/pipeline/internal/expanding"
	"github.com/lastro/lastro/pipeline/internal/jobfolder"
	"github.com/lastro/lastro/runs"
)

// A study on expanding samples lives in <job>/ends: a job folder for each end, the two files below,
// and the collated tables. The job's own runs and `latest` are left alone.
const (
	endsDir      = "ends"
	outcomesFile = "outcomes.arrow"
	studyFile    = "ends.json"
)

type studyPlan struct {
	FormatVersion int       `json:"format_version"`
	Ends          data.Span `json:"ends"`
}

// RunEnds estimates the job on each sample that stops within ends, and writes parameter paths and
// forecast scores to <out>/<job>/ends. A summary goes to out. A sample that fails does not stop the
// others, and the same call later redoes only what is missing or has changed.
func (j *Job) RunEnds(ctx context.Context, ends data.Span, out io.Writer) error {
	study := j.study()
	lock, err := study.folder.Lock()
	if err != nil {
		return err
	}
	defer lock.Release()
	if err := j.planStudy(ctx, ends); err != nil {
		return err
	}
	for i := range ends.Len() {
		sample := j.until(ends.First.Add(i))
		if _, err := sample.Run(ctx); ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		} else if err != nil {
			sample.log.WithError(err).Error("going on to the next sample")
		}
	}
	return study.collate(ctx, out)
}

// below returns the environment of a folder inside e's. Only a job itself reports metrics.
func (e *env) below(name string) *env {
	inner := *e
	inner.folder.Dir, inner.policy.Metrics = filepath.Join(e.folder.Dir, name), ""
	return &inner
}

func (j *Job) study() *env { return j.below(endsDir) }

func (e *env) sample(end data.Period) *env {
	inner := e.below(end.String())
	inner.log = e.log.WithField("end", end)
	return inner
}

// until returns the job on a shorter sample. It starts cold, so that its draws do not depend on
// which other samples ran first.
func (j *Job) until(end data.Period) *Job {
	p := *j.pipeline
	p.options.End, p.options.Cold, p.options.Overview = end, true, io.Discard
	p.options.Macros = nil // The job's settings have them already.
	sample := p.newJob(j.settings, j.paths)
	sample.env, sample.inStudy, sample.settings.Gate = j.study().sample(end), true, runs.Gate{}
	return sample
}

// planStudy checks the ends, and stores the outcomes: the observables on the job's whole sample.
func (j *Job) planStudy(ctx context.Context, ends data.Span) error {
	if j.repeats != nil {
		return badinput.Errorf("--ends needs a job or a model file: a run's folder has only its own sample")
	}
	whole := j
	if own := j.settings.End.Period; own.Frequency() == ends.Last.Frequency() && !own.IsZero() && own.Compare(ends.Last) < 0 {
		whole = j.until(ends.Last)
	}
	in, err := whole.gather(ctx)
	if err != nil {
		return err
	}
	held := data.Span{First: in.observables.Start(), Last: in.observables.End()}
	switch {
	case in.manifest.ModeOnly:
		return badinput.Errorf("--ends scores forecasts over the posterior, and %s stops at the mode", j.Name())
	case len(in.model.Chains) > 0:
		return badinput.Errorf("--ends scores the forecasts of a model with one regime, and %s has Markov chains", j.settings.Model)
	case in.observables.HasEvents():
		return badinput.Errorf("--ends needs a sample of regular periods, and %s has events", j.Name())
	case in.model.Options.Observations > 0:
		return badinput.Errorf("%s fixes its sample with nobs, so --ends cannot expand it", j.settings.Model)
	case ends.First.Frequency() != held.First.Frequency() || !held.Contains(ends.First) || !held.Contains(ends.Last):
		return badinput.Errorf("--ends %v does not lie within the observables, which cover %v", ends, held)
	}
	column := 0
	outcomes, err := mapColumns(in.observables, func(values []float64) {
		for t := 0; t < len(values) && in.manifest.Means != nil; t++ {
			values[t] += in.manifest.Means[column]
		}
		column++
	})
	if err != nil {
		return err
	}
	dir := j.study().folder.Dir
	if err := atomicfile.Write(filepath.Join(dir, outcomesFile), outcomes.WriteIPC); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, studyFile), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(studyPlan{FormatVersion: 1, Ends: ends})
	})
}

func (e *env) studyEnds() (data.Span, error) {
	content, err := os.ReadFile(filepath.Join(e.folder.Dir, studyFile))
	var plan studyPlan
	if err == nil {
		err = json.Unmarshal(content, &plan)
	}
	return plan.Ends, err
}

func (e *env) outcomes() (*data.Table, error) {
	f, err := os.Open(filepath.Join(e.folder.Dir, outcomesFile))
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return data.ReadIPC(f)
}

// collate writes the study's tables from the samples whose last attempt converged.
func (e *env) collate(ctx context.Context, out io.Writer) error {
	ends, err := e.studyEnds()
	if err != nil {
		return err
	}
	outcomes, err := e.outcomes()
	if err != nil {
		return err
	}
	study := expanding.New(ends)
	var left []string
	cause := ErrNotConverged
	for i := range ends.Len() {
		end := ends.First.Add(i)
		folder := e.sample(end).folder
		status, _ := folder.Status() // Without one, the state is empty.
		if status.State != jobfolder.Converged && status.State != jobfolder.Unchanged {
			left = append(left, end.String())
			if status.State != jobfolder.NotConverged {
				cause = errors.New(cmp.Or(status.Message, "not finished"))
			}
			continue
		}
		run, err := folder.Run(status.RunID)
		if err == nil {
			err = study.Add(ctx, end, run, outcomes)
		}
		if err != nil {
			return fmt.Errorf("the sample to %v: %w", end, err)
		}
	}
	if err := errors.Join(study.Write(e.folder.Dir), study.Accuracy().WriteText(out)); err != nil {
		return err
	}
	if _, err := fmt.Fprintf(out, "\nParameter paths and forecast scores: %s\n", e.folder.Dir); err != nil || left == nil {
		return err
	}
	return fmt.Errorf("the tables leave out the samples to %s: %w", strings.Join(left, ", "), cause)
}
